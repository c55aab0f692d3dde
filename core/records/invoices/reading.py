"""Reads invoices or work orders, and a register of vehicles, as they are exported."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Schema
from wearout.core.base.text import counted, listed, quoted
from wearout.core.records.invoices.headers import (
    class_column,
    class_names,
    says,
    unnamed,
    with_database_names,
    within,
    year_in,
)
from wearout.core.records.invoices.schemas import (
    FLEET_FILE,
    INVOICE_FILE,
    INVOICES,
    MACHINE_INVOICES,
    PARTS_OF_COST,
    REGISTER,
)
from wearout.core.records.orders.status import state_of
from wearout.core.tables.cells import Notes
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.opening import open_table
from wearout.core.tables.reading import Reading, reading_of
from wearout.core.tables.roles import HAS_STRONG, IS_STRONG, fits_in
from wearout.core.tables.table import Table, texts
from wearout.core.tables.vocabulary import phrases, plain

_MOST_KINDS = 30


def invoices_in(table: Table, choices: Choices, *, of_one_machine: bool = False) -> Reading:
    """The frame follows INVOICES, or for one machine MACHINE_INVOICES."""
    choices = with_database_names(table, INVOICE_FILE, within(INVOICE_FILE, choices))
    forecasts = [column.header for column in unnamed(table, choices) if says(column.header, "forecast")]
    choices, notes = replace(choices, ignored=(*choices.ignored, *forecasts)), Notes()
    fits, named = fits_in(table, FLEET_FILE, unnamed(table, choices)), dict(choices.columns)
    if "date" not in named and len(dates := fits["date"]) > 1:
        # A job's dates lie days apart, which is nothing in a yearly total.
        header = max(dates, key=lambda header: (dates[header], table.columns[header].filled.sum()))
        choices = choices.naming("date", header)
        notes.remark(f"The dates are taken from {quoted(header)}.")
    has_total = named.get("cost") or max(fits["cost"].values(), default=0) >= HAS_STRONG
    parts = [] if has_total else [role.name for role in PARTS_OF_COST if named.get(role.name) or fits[role.name]]
    optional = {"vehicle"} if of_one_machine else set()
    if parts or named.get("credit") or fits["credit"]:
        optional.add("cost")
    roles = [replace(role, required=False) if role.name in optional else role for role in INVOICE_FILE.roles]
    of_vehicle = [header for role in REGISTER.roles[1:] for header in fits[role.name] if role.name != "class"]
    choices = replace(choices, ignored=(*choices.ignored, *(h for h in of_vehicle if not _could_be_cost(h, fits))))
    if "category" not in named and len(kinds := fits["category"]) > 1:
        choices = choices.naming("category", max(kinds, key=lambda header: (_names_fuel(table, header), kinds[header])))
    reading = reading_of(table, replace(INVOICE_FILE, roles=tuple(roles)), choices)
    frame = _with_credits(table, _with_cost(reading, parts, notes), notes)
    frame = _without_strays(_carried_out(table, reading, frame, notes), notes)
    if of_one_machine and "vehicle" in frame and len(names := [name for name in frame["vehicle"].unique() if name]) > 1:
        header = reading.headers["vehicle"]
        asked = f"{table.name} has invoices of {len(names):,} machines in {quoted(header)}. Which one is meant?"
        raise Question(asked, "a file of its own", {name: choices.keeping(header, [name]) for name in names[:2000]})
    return _amended(reading, frame, MACHINE_INVOICES if of_one_machine else INVOICES, notes)


def _names_fuel(table: Table, header: str) -> bool:
    """Of several columns of kinds, the one that can leave out fuel and accidents is the one to have."""
    return table.columns[header].share(lambda cell: says(cell, "not_upkeep")) > 0


def _could_be_cost(header: str, fits: dict[str, dict[str, int]]) -> bool:
    """A lone "Price" or "Value" on an invoice is its cost, and not the vehicle's."""
    return not fits["cost"] and any(header in fits[role] for role in ("price", "value", "year_cost"))


def _amended(reading: Reading, frame: pd.DataFrame, schema: Schema, notes: Notes) -> Reading:
    if frame.empty:
        raise InputError(f"No row is left. {' '.join(notes.sentences())}")
    return replace(
        reading,
        frame=frame[[role.name for role in schema.roles if role.name in frame]],
        set_aside=pd.concat([reading.set_aside, notes.set_aside]).sort_index(),
        remarks=[*reading.remarks, *notes.sentences()],
    )


def _without(frame: pd.DataFrame, unwanted: Any, why: str, notes: Notes) -> pd.DataFrame:
    notes.put_aside(frame.index[unwanted], why)
    return frame[~unwanted] if unwanted.any() else frame


def _with_cost(reading: Reading, parts: list[str], notes: Notes) -> pd.DataFrame:
    frame = reading.frame
    if parts := [name for name in parts if name in frame]:
        frame = frame.assign(cost=frame[parts].sum(axis=1, min_count=1))
        notes.remark(f"The cost is {listed([quoted(reading.headers[name]) for name in parts], 'plus')}.")
    if "cost" not in frame:
        raise InputError('The file has no column for the cost. Add one headed "cost".')
    if "credit" in frame:
        frame = frame.assign(cost=frame["cost"].sub(frame["credit"].abs(), fill_value=0))
        notes.remark(f"The amounts in {quoted(reading.headers['credit'])} are subtracted.")
    return _without(frame, frame["cost"].isna().to_numpy(), "no cost", notes)


def _with_credits(table: Table, frame: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Some ledgers write a credit note as a positive amount, and say what it is in another column."""
    for column in table.columns.values():
        if len(set(column.sample)) > _MOST_KINDS:
            continue
        is_credit = column.each(lambda cell: plain(cell) in phrases("invoices", "credit"))
        is_credit = is_credit[np.searchsorted(column.rows, frame.index)] & (frame["cost"] > 0).to_numpy()
        if is_credit.any():
            notes.remark(f"{counted(is_credit.sum(), 'credit note')}, as {quoted(column.header)} calls them, subtract.")
            frame = frame.assign(cost=frame["cost"].mask(is_credit, -frame["cost"]))
    return frame


def _carried_out(table: Table, reading: Reading, frame: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """An open order is work still to do, but an open invoice is only unpaid."""
    if "order_status" not in frame:
        return frame
    codes, statuses = pd.factorize(frame["order_status"])
    states = np.array([state_of(status) for status in statuses])[codes]
    is_ledger = any(says(text, "ledger") for text in (*table.columns, *statuses[:_MOST_KINDS]))
    is_undone = (states == "never") | ((states == "open") & (not is_ledger))
    return _without(frame, is_undone, f"not carried out, by {quoted(reading.headers['order_status'])}", notes)


def _without_strays(frame: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """One mistyped year would stretch the records over years with no invoice, and those count as costing nothing."""
    days = frame["date"].to_numpy().astype("datetime64[D]").astype(np.int64)
    if len(days) < 30:
        return frame
    ordered, few = np.sort(days), max(len(days) // 200, 1)
    usual = (ordered[-few - 1] - ordered[few]) / len(days)
    gaps = np.flatnonzero(np.diff(ordered) > max(366, 20 * usual))
    first = ordered[gaps[gaps < few].max(initial=-1) + 1]
    last = ordered[gaps[gaps >= len(days) - few - 1].min(initial=len(days) - 1)]
    return _without(frame, (days < first) | (days > last), "dated over a year away from all other invoices", notes)


def register_in(table: Table, choices: Choices, *, repeats_are_usual: bool = False) -> Reading:
    """The frame follows REGISTER. With `repeats_are_usual`, each vehicle's details stand on every invoice of it."""
    choices, notes = within(REGISTER, choices), Notes()
    totals = [column.header for column in unnamed(table, choices) if says(column.header, "lifetime")]
    choices = with_database_names(table, REGISTER, replace(choices, ignored=(*choices.ignored, *totals)))
    named = dict(choices.columns)
    for header in (
        () if "year_distance" in named else fits_in(table, REGISTER, unnamed(table, choices))["year_distance"]
    ):
        if not year_in(header) and not says(header, "yearly"):
            choices = choices.ignoring(header)  # a register's mileage is the odometer's
    for role in ("class", *(("year_cost", "year_distance", "value") if repeats_are_usual else ())):
        choices = choices if role in named else choices.naming(role, "")
    reading = reading_of(table, REGISTER, choices)
    frame, headers = reading.frame, dict(reading.headers)
    places, role = np.searchsorted(table.rows, frame.index), REGISTER.role("class")
    column = table.columns[headers["class"]] if "class" in headers else None
    if role and "class" not in named:
        prices = np.zeros(len(table))
        prices[places] = frame["price"].fillna(0) if "price" in frame else 0
        column = class_column(table, role, replace(choices, columns=tuple(headers.items())), prices)
        if column and plain(column.header) != role.name:
            notes.remark(f"The classes are taken from {quoted(column.header)}.")
    if column:
        frame = frame.assign(**{"class": texts(column.coded[0][places], class_names(column))})
        headers["class"] = column.header
    if repeats_are_usual:
        frame = frame.drop_duplicates()
    frame = _without(frame, frame.duplicated().to_numpy(), "the same as a row above", notes)
    return _amended(replace(reading, headers=headers), frame, REGISTER, notes)


def kinds_in(table: Table, choices: Choices) -> tuple[bool, bool]:
    """Whether the table holds invoices, and whether it holds a register. One with both repeats its vehicles."""
    choices = with_database_names(table, REGISTER, choices)
    named, fits = dict(choices.columns), fits_in(table, FLEET_FILE, unnamed(table, choices))
    bought = fits_in(table, REGISTER, unnamed(table, choices))["purchase_date"]
    if not named.get("purchase_date", max(bought.values(), default=0) >= IS_STRONG):
        return True, False
    vehicles = [table.column(header) for header in filter(None, [named.get("vehicle"), *fits["vehicle"]])]
    repeats = bool(vehicles) and all(len(column.distinct) < 0.7 * len(column) for column in vehicles)
    return repeats and bool(named.get("date") or fits["date"]), True


def costs_until(register: Reading) -> str | None:
    """The last day of the year that a header such as "Maintenance 2024" names."""
    year = year_in(register.headers.get("year_cost", ""))
    return f"{year}-12-31" if year else None


def sheet_with(content: bytes, name: str, sheets: Iterable[str], *, is_register: bool) -> str | None:
    """The one sheet of a workbook that holds the register, or the invoices."""

    def holds_it(sheet: str) -> bool:
        try:
            table = open_table(content, name, FLEET_FILE, Choices(sheet))
        except InputError:
            return False
        is_dated = is_register or bool(fits_in(table, FLEET_FILE, table.columns.values())["date"])
        return is_dated and kinds_in(table, Choices())[is_register]

    found = [sheet for sheet in sheets if holds_it(sheet)]
    return found[0] if len(found) == 1 else None


def _opened(content: bytes, name: str, schema: Schema) -> Table:
    try:
        return open_table(content, name, schema, Choices())
    except Question as question:
        sheets = [choices.sheet for choices in question.answers.values() if choices.sheet]
        if sheet := sheet_with(content, name, sheets, is_register=schema is REGISTER):
            return open_table(content, name, schema, Choices(sheet))
        raise


def read_invoices(content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> Rows:
    table = _opened(content, name, INVOICE_FILE)
    if not kinds_in(table, Choices())[0]:
        raise InputError(f'invoices: {name} is a register of vehicles. Name it under "register".', "invoices")
    return _rows(invoices_in(table, Choices()), INVOICES, remarks)


def read_machine_invoices(content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> Rows:
    reading = invoices_in(_opened(content, name, INVOICE_FILE), Choices(), of_one_machine=True)
    return _rows(reading, MACHINE_INVOICES, remarks)


def read_register(content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> Rows:
    table = _opened(content, name, REGISTER)
    reading = register_in(table, Choices(), repeats_are_usual=all(kinds_in(table, Choices())))
    if until := costs_until(reading):
        draft.setdefault("costs_until", until)
    return _rows(reading, REGISTER, remarks)


def _rows(reading: Reading, schema: Schema, remarks: list[str]) -> Rows:
    remarks.extend(remark for remark in reading.remarks if remark not in remarks)
    return Rows(reading.frame, schema)
