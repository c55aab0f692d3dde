"""One export as a table of orders. Nothing is coded here, and no row is dropped: one that is unusable says why."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import counted, quoted
from wearout.core.records.lives.casting import HISTORY, Casting
from wearout.core.records.lives.flag_roles import find_flag, find_reason
from wearout.core.records.lives.log_columns import cast_orders
from wearout.core.records.lives.verdicts import verdicts_of
from wearout.core.records.orders.amounts import costs_in
from wearout.core.records.orders.movements import direction_of, undone
from wearout.core.records.orders.status import BETWEEN, calls_off
from wearout.core.tables.cells import Column, is_blank
from wearout.core.tables.choices import Choices
from wearout.core.tables.dates import check_dates, doubt_outliers, dummy_dates
from wearout.core.tables.flags import is_yes_or_no, yes_or_no
from wearout.core.tables.identifiers import identifiers
from wearout.core.tables.opening import open_table
from wearout.core.tables.roles import holds_dates
from wearout.core.tables.table import Table, filled_down, grouped, texts, unescaped
from wearout.core.tables.units import unit_of

FILTERED = "it does not pass the filters"
# More unreadable cells than this share point to a misread column, not to slips.
_FEW_BAD = 0.05
_LATEST_FINISH = 31


@dataclass(eq=False)
class Export:
    """`frame` has the columns of ORDERS and a row for each of the file's, in order, with dates as days since 1970.

    `headers` gives each role's header. `kinds` says which order types are failures, where the file's flags settle it.
    `set_aside` and `remarks` are as for any reading; a page adds the rows that coding sets aside.
    """

    name: str
    frame: pd.DataFrame
    headers: Mapping[str, str]
    currency: str
    meter_unit: str
    kinds: Mapping[str, bool]
    set_aside: pd.Series
    remarks: list[str]


def read_export(content: bytes, name: str, choices: Choices = Choices()) -> Export:  # noqa: B008
    """Raises a `Question` where the file can be read in two ways, and another `InputError` where in none."""
    return export_of(open_table(content, name, HISTORY, choices), choices)


def export_of(table: Table, choices: Choices) -> Export:
    notes = table.notes.copy()
    kept = table.kept(choices, notes)
    return orders_in(cast_orders(table, choices, notes), kept)


def orders_in(casting: Casting, kept: BoolArray, *, with_costs: bool = True) -> Export:
    """The rows that do not pass the filters stay in the table, since they tell how long each machine was watched."""
    table, notes = casting.table, casting.notes
    cells: dict[str, Any] = {"row": table.rows}
    faults: dict[str, BoolArray] = {}
    cells |= _names(casting) | _times(casting, kept, faults)
    faults |= _bad_flags(casting, kept)
    for wrong in faults.values():
        wrong &= kept
    faults |= _movements(casting, cells, kept & ~np.any([*faults.values(), ~kept], axis=0))
    usable = kept & ~np.any([*faults.values(), ~kept], axis=0)
    for reason, wrong in faults.items():
        notes.put_aside(table.rows[wrong], reason)
    if not usable.any():
        raise InputError(f"No row of the log is left. {' '.join(notes.sentences())}")
    verdicts, kinds = _verdicts(casting, usable)
    costs, currency = costs_in(casting, usable) if with_costs else ({}, "")
    frame = _with_reasons(pd.DataFrame(cells | verdicts | costs, copy=False), kept, notes.set_aside)
    headers = {role: column.header for role, column in casting.columns.items()}
    unit = unit_of(casting.columns["meter"].header).amount if "meter" in cells else ""
    return Export(table.name, frame, headers, currency, unit, kinds, notes.set_aside, list(notes.remarks))


def _with_reasons(frame: pd.DataFrame, kept: BoolArray, aside: pd.Series) -> pd.DataFrame:
    """A row that was set aside as the table was laid out is in `aside` alone, and gets a row here."""
    frame["aside"] = texts((~kept).astype(np.int64), ["", FILTERED])
    if len(aside):
        frame = frame.set_index("row")
        frame = frame.reindex(frame.index.union(aside.index))
        frame.loc[aside.index, "aside"] = aside
        frame = frame.rename_axis("row").reset_index()
    return frame


def _words(column: Column) -> Any:
    codes, names = grouped(column)
    return texts(codes, ["" if is_blank(name) else name for name in names])


def _names(casting: Casting) -> dict[str, Any]:
    columns, cells = casting.columns, {}
    for role in ("order", "machine"):
        if (column := columns.get(role)) is not None:
            codes, names = identifiers(filled_down(column, casting.notes) if role == "machine" else column)
            cells[role] = texts(codes, ["" if is_blank(name) else name for name in names])
    if "text" in columns:
        cells["text"] = texts(columns["text"].coded[0], list(map(unescaped, columns["text"].distinct)))
    cells |= {role: _words(columns[role]) for role in ("part", "position", "action") if role in columns}
    if "status" in columns:
        cells["status"] = _status(columns["status"])
        if "user_status" in columns:
            cells["status"] = cells["status"] + BETWEEN + _status(columns["user_status"])
    return cells


def _status(column: Column) -> Any:
    if not is_yes_or_no(column):
        return _words(column)
    words = ["Done", "Cancelled"] if calls_off(column.header) else ["Open", "Done"]
    return texts(column.each(yes_or_no).astype(np.int64), words)


def _times(casting: Casting, kept: BoolArray, faults: dict[str, BoolArray]) -> dict[str, FloatArray]:
    cells = {}
    if (column := casting.columns.get("date")) is not None:
        days = casting.days(column)
        unread = np.isnan(days) & column.filled
        if np.count_nonzero(unread & kept) > _FEW_BAD * np.count_nonzero(kept):
            check_dates(column.take(kept), days[kept])
        is_dummy = dummy_dates(days)
        days = _from_other_dates(casting, column, np.where(is_dummy, np.nan, days))
        for place in np.flatnonzero((is_dummy | unread) & np.isnan(days) & kept)[:1]:
            cell = quoted(column.cells[int(place)].as_py())
            faults[f"{quoted(column.header)} has no real date, such as {cell}"] = (is_dummy | unread) & np.isnan(days)
        doubt_outliers(column, days, casting.notes)
        cells["date"] = days
    if (meter := casting.columns.get("meter")) is not None:
        numbers, bad = casting.table.readable_numbers(meter, casting.choices)
        if len(wrong := np.flatnonzero((bad | (numbers.values < 0)) & kept)):
            casting.notes.doubt(f"In {meter.place(wrong[0])}, and {len(wrong):,} in all, the reading cannot be used.")
        cells["meter"] = np.where(numbers.values < 0, np.nan, numbers.values)
    return cells


def _from_other_dates(casting: Casting, column: Column, days: FloatArray) -> FloatArray:
    """An order with no finish date, or one long after the last order was raised, takes the date of its start."""
    for other in filter(holds_dates, casting.candidates("start")):
        try:
            starts = casting.days(other)
        except InputError:
            continue
        starts = np.where(dummy_dates(starts), np.nan, starts)
        is_late = days > np.fmax.reduce(starts) + _LATEST_FINISH
        # With no status to tell, an order that has no finish date may well be unfinished.
        is_wanted = (is_late | np.isnan(days)) & ~np.isnan(starts) & ("status" in casting.columns)
        if is_wanted.any():
            casting.notes.remark(
                f"In {counted(int(is_wanted.sum()), 'row')}, {quoted(column.header)} is blank or after the log's "
                f"end, so {quoted(other.header)} is used."
            )
            days = np.where(is_wanted, starts, days)
    return days


def _movements(casting: Casting, cells: dict[str, Any], kept: BoolArray) -> dict[str, BoolArray]:
    """Without a movement type, the rarer sign among the quantities marks the returns."""
    kind, quantity = casting.columns.get("movement"), next(iter(casting.candidates("count")), None)
    units = np.ones(len(kept))
    if quantity is not None:
        units = np.nan_to_num(casting.table.readable_numbers(quantity, casting.choices)[0].values, nan=1.0)
    if kind is not None:
        units = kind.each(direction_of, float) * np.where(units == 0, 1, np.abs(units))
    elif (units[kept] < 0).any() and "part" in cells:
        units = np.where(units == 0, 1, units if np.mean(units[kept] < 0) <= 0.5 else -units)
    else:
        return {}
    units *= kept
    keys = pd.DataFrame({"all": kept} | {role: cells[role] for role in ("machine", "part", "text") if role in cells})
    keys = keys.drop(columns="text") if {"part", "text"} <= set(keys) else keys
    if "action" not in cells:
        cells["action"] = texts(np.zeros(len(kept), dtype=np.int64), ["replace"])
    return {
        "a receipt or a transfer, which puts no part on a machine": kept & (units == 0),
        "a return to the store, which reverses an issue": units < 0,
        "an issue that was reversed": undone(keys, cells.get("date", np.arange(len(kept), dtype=float)), units),
    }


def _bad_flags(casting: Casting, kept: BoolArray) -> dict[str, BoolArray]:
    """Finds the columns that tell of failures. A few cells that are neither yes nor no do not refuse the log."""
    if not {"failed", "censored", "reason"} & set(casting.columns):
        find_flag(casting)
    find_reason(casting)
    flag = casting.columns.get("failed") or casting.columns.get("censored")
    if flag is None or not is_yes_or_no(flag):
        return {}
    wrong = kept & flag.each(lambda cell: len(cell) > 1 and yes_or_no(cell) is None and not is_blank(cell))
    return {f"{quoted(flag.header)} says neither yes nor no": wrong} if wrong.sum() <= _FEW_BAD * kept.sum() else {}


def _verdicts(casting: Casting, kept: BoolArray) -> tuple[dict[str, Any], Mapping[str, bool]]:
    """The columns `type` and `failed`. Order types that nobody has explained are left to be guessed with the texts."""
    columns, choices = casting.columns, casting.choices
    flag = columns.get("failed") or columns.get("censored")
    is_told = bool(choices.not_failures or choices.failures or {"reason", "failed", "censored"} & set(casting.named))
    cells: dict[str, Any] = {}
    kinds: Mapping[str, bool] = {}
    if is_told or (flag is not None and (is_yes_or_no(flag) or columns.get("reason", flag) is not flag)):
        verdicts, failed = verdicts_of(casting, kept), np.full(len(kept), np.nan)
        failed[kept], kinds = verdicts.failed, verdicts.kinds
        cells["failed"] = pd.array(failed, dtype="Float64").astype("boolean")
    if (kind := columns.get("reason") or (flag if not cells else None)) is not None:
        cells["type"] = _words(kind)
    return cells, kinds
