"""Reads a user's file as life records, whether it lists lives or logs work."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.text import TIME_UNITS, quoted
from wearout.core.life.lives import LIVES
from wearout.core.records.lives.casting import HISTORY, ROLES, Casting
from wearout.core.records.lives.life_roles import cast
from wearout.core.records.lives.logs import LogLives, lives_of_one_part
from wearout.core.records.lives.one_part import check_one_part
from wearout.core.records.lives.verdicts import verdicts_of
from wearout.core.records.lives.words import means_failure
from wearout.core.tables.cells import Column
from wearout.core.tables.choices import Choices
from wearout.core.tables.dates import check_dates, date_text, read_until
from wearout.core.tables.opening import open_table
from wearout.core.tables.reading import quantities
from wearout.core.tables.roles import holds_dates
from wearout.core.tables.table import Table, grouped, texts
from wearout.core.tables.vocabulary import meanings, plain, unit_in


@dataclass(frozen=True, eq=False)
class LifeReading:
    """`set_aside` has each unused row's reason, by row number, and `remarks` tell of those and of what was assumed.

    `headers` gives each role's header. `kinds` says which reasons are failures, where the reading turns on it.
    """

    records: Rows
    set_aside: pd.Series
    remarks: list[str]
    time_unit: str
    headers: Mapping[str, str]
    kinds: Mapping[str, bool]
    log: LogLives | None = None


def read_lives(content: bytes, name: str, choices: Choices = Choices()) -> LifeReading:  # noqa: B008
    """Raises a `Question` where the file can be read in two ways, and another `InputError` where in none."""
    return lives_of(open_table(content, name, HISTORY, choices), choices)


def lives_of(table: Table, choices: Choices) -> LifeReading:
    notes = table.notes.copy()
    kept = table.kept(choices, notes)
    casting = cast(table, choices, notes)
    log = None
    if casting.form == "log":
        log = lives_of_one_part(casting, kept)
        frame, unit, kinds = log.lives[["age", "failed", "reason"]], log.time_unit, log.kinds
    else:
        check_one_part(casting, kept)
        frame, unit, kinds = _listed_lives(casting, kept)
    headers = {role: column.header for role, column in casting.columns.items()}
    unit = unit if unit in TIME_UNITS else ""
    return LifeReading(Rows(frame, LIVES), notes.set_aside, notes.sentences(), unit, headers, kinds, log)


def _listed_lives(casting: Casting, kept: BoolArray) -> tuple[pd.DataFrame, str, dict[str, bool]]:
    columns, notes = casting.columns, casting.notes
    if casting.choices.until and casting.form == "list":
        notes.remark("The end date is not used: the file gives ages, not a log.")
    cells, unit, source = (_spans if casting.form == "spans" else _metered if "meter_in" in columns else _ages)(
        casting, kept
    )
    is_settled = "failures" in columns or "upper" in columns
    verdicts = verdicts_of(casting, kept, is_settled=is_settled)
    cells["failed"] = verdicts.failed if cells["failed"].all() else np.where(cells["failed"], verdicts.failed, 0.0)
    if verdicts.left.any():
        cells["last_good_age"] = np.where(verdicts.left, 0.0, cells.get("last_good_age", np.nan))
    for role in ("count", "entry_age"):
        if role in columns:
            cells[role] = _quantities(casting, role, kept)
    if "reason" in columns:
        cells["reason"] = texts(*grouped(columns["reason"].take(kept)))
    rows = casting.table.rows if kept.all() else casting.table.rows[kept]
    frame = pd.DataFrame(cells, index=pd.Index(rows, name="row", copy=False), copy=False)
    _check_order(frame, casting, source)
    if "failures" in columns:
        frame = _with_suspensions(casting, frame, kept)
    flag = columns.get("failed") or columns.get("censored") or source
    for name, column in (("age", source), ("failed", flag)):
        if (blank := frame[name].isna().to_numpy()).any():
            notes.put_aside(frame.index[blank], f"nothing in {quoted(column.header)}")
            frame = frame[~blank]
    if frame.empty:
        raise InputError(f"The column {quoted(source.header)} is empty. Fill it in, or name another as the age.")
    frame["failed"] = frame["failed"] == 1
    return frame[[role.name for role in LIVES.roles if role.name in frame]], unit, verdicts.kinds


def _quantities(casting: Casting, role: str, kept: BoolArray) -> FloatArray:
    return quantities(casting.table, casting.columns[role].take(kept), ROLES[role], casting.choices, casting.notes)


def _ages(casting: Casting, kept: BoolArray) -> tuple[dict[str, Any], str, Column]:
    """The ages, whether the way they are written allows a failure, and their unit and column."""
    columns = casting.columns
    source = (columns.get("age") or columns.get("upper") or columns["failures"]).take(kept)
    if "upper" in columns:
        source = replace(source, cells=pc.replace_substring_regex(source.cells, r"(?i)^(\+?inf(inity)?|∞|\*)$", ""))
    numbers = casting.table.numbers(source, casting.choices)
    source.refuse(numbers.values < 0, "is negative, which an age cannot be. Correct it, or remove the row.")
    source.refuse(numbers.per_cent, "is a percentage, not an age. Correct it, or name another column as the age.")
    cells = {"age": numbers.values, "failed": ~numbers.plus}
    if "last_good_age" in columns:
        cells["last_good_age"] = _quantities(casting, "last_good_age", kept)
    elif "lower" in columns:
        lower, unfailed = _quantities(casting, "lower", kept), np.isnan(numbers.values)
        cells = {"age": np.where(unfailed, lower, numbers.values), "failed": ~unfailed}
        cells["last_good_age"] = np.where(unfailed | (lower == numbers.values), np.nan, np.nan_to_num(lower))
    return cells, numbers.unit or unit_in(source.header) or _unit_beside(casting, kept), source


def _unit_beside(casting: Casting, kept: BoolArray) -> str:
    """A column that gives each row's unit."""
    for column in casting.free:
        if column.share(lambda cell: len(cell) > 1 and plain(cell) in meanings("units")) > 0.6:
            column = column.take(kept)
            units = column.each(lambda cell: meanings("units").get(plain(cell), ""), object)
            first = next(filter(None, units), "")
            column.refuse(
                (units != first) & (units != ""), f"is another unit than {first}. Give every age in one unit."
            )
            return first
    return ""


def _metered(casting: Casting, kept: BoolArray) -> tuple[dict[str, Any], str, Column]:
    fitted, removed = casting.columns["meter_in"], casting.columns["meter_out"].take(kept)
    start, end = _quantities(casting, "meter_in", kept), _quantities(casting, "meter_out", kept)
    removed.refuse(end < start, f"is below the reading in {quoted(fitted.header)}. Correct one of them.")
    casting.notes.remark(f"The ages are {quoted(removed.header)} less {quoted(fitted.header)}.")
    source = fitted if np.isnan(start).any() else removed
    return {"age": (end - start).round(9), "failed": np.ones(len(end), dtype=bool)}, unit_in(removed.header), source


def _spans(casting: Casting, kept: BoolArray) -> tuple[dict[str, Any], str, Column]:
    fitted, removed = casting.columns["installed"], casting.columns["removed"]
    start, end = casting.days(fitted), casting.days(removed)
    until = read_until(casting.choices)
    last = float(np.fmax.reduce(np.append(start, end))) if until is None else until
    fitted, removed, start, end = fitted.take(kept), removed.take(kept), start[kept], end[kept]
    check_dates(fitted, start)
    check_dates(removed, end, or_words=lambda cell: means_failure(cell) is False)
    removed.refuse(end < start, f"is before the date in {quoted(fitted.header)}. Correct one of them.")
    if until is not None:
        fitted.refuse(start > until, f"is after the end date, {date_text(until)}. Give a later one.")
    casting.notes.remark(f"The ages are the days from {quoted(fitted.header)} to {quoted(removed.header)}.")
    running = np.isnan(end) | (np.floor(end) > last)
    for column in filter(holds_dates, casting.free):
        if np.array_equal(column.filled[kept], np.isnan(end)):
            casting.notes.remark(f"Parts not removed count as running until the date in {quoted(column.header)}.")
            seen = casting.days(column)[kept]
            end = np.where(np.isnan(end), seen if until is None else np.minimum(seen, until), np.minimum(end, last))
            return {"age": (end - start).round(9), "failed": ~running}, "days", fitted
    if running.any() and until is None and not np.isnan(last):
        casting.notes.doubt(
            f"Parts not yet removed count as running until {date_text(last)}, the file's last date. "
            "Give an end date if they ran longer."
        )
    return {"age": (np.where(running, last, end) - start).round(9), "failed": ~running}, "days", fitted


def _check_order(frame: pd.DataFrame, casting: Casting, source: Column) -> None:
    for role, name in (("entry_age", "entry_age"), ("last_good_age", "last_good_age"), ("lower", "last_good_age")):
        if (column := casting.columns.get(role)) is not None and name in frame:
            wrong = np.isin(column.rows, frame.index[frame[name] > frame["age"]])
            column.refuse(
                wrong, f"is above the age in {quoted(source.header)}, which the {name} cannot be. Correct it."
            )


def _with_suspensions(casting: Casting, frame: pd.DataFrame, kept: BoolArray) -> pd.DataFrame:
    """A row may then give two records. Beside an age, the two columns are counts; alone, they are ages."""
    name = "count" if "age" in casting.columns else "age"
    halves = [frame.assign(count=_quantities(casting, "failures", kept)) if name == "count" else frame]
    if "suspensions" in casting.columns:
        column = casting.columns["suspensions"].take(kept)
        values = casting.table.numbers(column, casting.choices).values
        column.refuse(values < 0, "is negative. Correct it.")
        halves.append(frame.assign(failed=0.0, **{name: values}))
    both = pd.concat(halves)
    both = both[both[name] > 0] if name == "count" else both[both[name].notna()]
    casting.notes.put_aside(frame.index.difference(both.index), "no failure and no suspension")
    return both
