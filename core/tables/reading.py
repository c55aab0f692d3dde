"""Reads a user's file as a table that follows a schema."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.text import listed, quoted
from wearout.core.tables.cells import Column, Notes, Refuse, is_blank
from wearout.core.tables.choices import Choices
from wearout.core.tables.dates import check_dates, dummy_dates
from wearout.core.tables.flags import read_flags
from wearout.core.tables.identifiers import identifiers
from wearout.core.tables.measures import checked, measure, quantities
from wearout.core.tables.opening import open_table
from wearout.core.tables.roles import assign_roles, holds_numbers, is_identifier, is_row_numbers
from wearout.core.tables.table import Table, filled_down, grouped, some, texts, unescaped
from wearout.core.tables.units import Unit, unit_of
from wearout.core.tables.vocabulary import plain

__all__ = ["Choices", "Reading", "quantities", "read_table", "reading_of"]


@dataclass(frozen=True, eq=False)
class Reading:
    """`frame` has the roles' names as columns, and `set_aside` each unused row's reason; both go by the file's rows.

    `remarks` tell what was assumed and what was set aside. `headers` gives each role's header in the file.
    `units` gives the unit that the file named for each role, such as "days" or "thousands of € a month", or "".
    A numeric role's figures are already converted from it; a text role's cells are as the file has them.
    """

    frame: pd.DataFrame
    set_aside: pd.Series
    remarks: list[str]
    headers: Mapping[str, str]
    units: Mapping[str, str] = field(default_factory=dict)
    currency: str = ""


def read_table(content: bytes, name: str, schema: Schema, choices: Choices = Choices()) -> Reading:  # noqa: B008
    """Raises a `Question` where the file can be read in two ways, and another `InputError` where in none."""
    return reading_of(open_table(content, name, schema, choices), schema, choices)


def reading_of(table: Table, schema: Schema, choices: Choices) -> Reading:
    notes = table.notes.copy()
    kept = table.kept(choices, notes)
    columns = assign_roles(table, schema, choices)
    unused = [column for column in table.free(choices, columns.values()) if column.sample]
    unused = [column for column in unused if holds_numbers(column) and not _only_names_rows(column)]
    if schema.other_numbers:
        columns |= {column.header: column for column in unused if column.header not in columns}
    elif unused:
        notes.remark(f"The numbers in {some([column.header for column in unused])} are not used.")
    roles = {name: role for name in columns if (role := schema.role(name))}
    columns |= {
        name: filled_down(column, notes)
        for name, column in columns.items()
        if roles[name].required and roles[name].kind == "text"
    }
    cells, units, usable = {}, {}, np.ones(int(kept.sum()), dtype=bool)
    is_alone = sum(bool(roles[name].unit) and not unit_of(column.header).name for name, column in columns.items()) == 1
    for name, whole in columns.items():
        column, role = whole.take(kept), roles[name]
        bad = np.zeros(len(column), dtype=bool)
        refuse = _lenient(column, role, bad, notes) if schema.is_export else column.refuse
        if role.is_numeric:
            # A figure of the user's own keeps its header, and so its unit.
            wanted = role if role in schema.roles else None
            measured = measure(table, whole, kept, wanted, choices, notes, refuse, role.kind, is_alone=is_alone)
            values, units[name] = checked(column, measured.numbers, role, notes, refuse), measured.unit
            cells[name] = np.where(bad, np.nan, values)
        else:
            units[name] = unit_of(column.header) if role.unit or role.per else Unit()
            cells[name] = _typed(table, whole, kept, role, choices, notes, refuse)
        if role.required:
            blank = np.asarray(cells[name] == "" if role.kind == "text" else pd.isna(cells[name]))
            notes.put_aside(column.rows[blank], f"nothing in {quoted(column.header)}")
            if not (usable := usable & ~blank).any():
                raise InputError(f"The column {quoted(column.header)} is empty. Fill it in.")
    frame = pd.DataFrame(cells, index=pd.Index(table.rows[kept], name="row"), copy=False)
    currencies = list(dict.fromkeys(unit.currency for unit in units.values() if unit.currency))
    if len(currencies) > 1:
        notes.doubt(f"The file has amounts in {listed(currencies)}, which are not converted. Use one currency.")
    return Reading(
        frame if usable.all() else frame[usable],
        notes.set_aside,
        notes.sentences(),
        {name: column.header for name, column in columns.items()},
        {name: str(unit if unit != Unit(currency=unit.currency) else "") for name, unit in units.items()},
        next(iter(currencies), ""),
    )


def _lenient(column: Column, role: Role, bad: BoolArray, notes: Notes) -> Refuse:
    """Marks wrong cells in `bad` and tells of them. A needed column that is mostly wrong is the wrong column."""

    def refuse(wrong: BoolArray, complaint: str) -> None:
        if not (count := int((wrong := wrong & ~bad).sum())):
            return
        if role.required and count > max(len(column) / 2, 1):
            column.refuse(wrong, complaint)
        bad[wrong] = True
        fault, first = complaint.partition(". ")[0].rstrip("."), int(np.argmax(wrong))
        if role.required:
            notes.put_aside_cells(column, wrong, fault)
        else:
            others = f" So are {count - 1:,} more in that column." if count > 1 else ""
            cell = quoted(column.cells[first].as_py())
            notes.doubt(f"In {column.place(first)}: {cell} {fault}, and is taken as blank.{others}")

    return refuse


def _only_names_rows(column: Column) -> bool:
    is_unnamed = column.header.startswith(("Column ", "Unnamed")) or plain(column.header) in ("row", "index", "n")
    return (is_unnamed and is_row_numbers(column)) or is_identifier(column)


def _typed(
    table: Table, whole: Column, kept: BoolArray, role: Role, choices: Choices, notes: Notes, refuse: Refuse
) -> Any:
    column = whole.take(kept)
    if role.kind == "flag":
        return pd.Series(read_flags(column, refuse)).astype("boolean").array
    if role.kind == "date":
        days = table.dates(whole, choices, notes)[kept]
        check_dates(column, days, refuse=refuse)
        if (dummy := dummy_dates(days)).any():
            _lenient(column, role, np.zeros(len(column), dtype=bool), notes)(dummy, "stands for no date")
        seconds = np.where(dummy, np.nan, np.round(days * 86_400))
        return pd.to_datetime(seconds, unit="s")
    if role.is_id:
        return texts(*identifiers(column))
    if not role.options:
        # Names that differ only in letter case are one name; but options "a" and "A" may well be two.
        codes, names = grouped(column) if role.required else (column.coded[0], list(map(unescaped, column.distinct)))
        return texts(codes, names)
    spelt = {plain(option): option for option in role.options}
    codes, cells = column.coded
    refuse(
        column.each(lambda cell: plain(cell) not in spelt and not is_blank(cell)),
        f"is not known. Write {listed(role.options, 'or')}.",
    )
    return texts(codes, [spelt.get(plain(cell), "") for cell in cells])


def rows_reader(schema: Schema) -> Callable[[bytes, str, dict[str, Any], list[str]], Rows]:
    """An entry for a model's `files`: reads the table that a study names, and passes the remarks on."""

    def read(content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> Rows:
        reading = read_table(content, name, schema)
        remarks.extend(remark for remark in reading.remarks if remark not in remarks)
        return Rows(reading.frame, schema)

    return read
