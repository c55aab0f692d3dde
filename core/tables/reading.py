"""Reads a user's file as a table that follows a schema."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.text import listed, quoted
from wearout.core.tables.cells import Column, Notes, is_blank
from wearout.core.tables.choices import Choices
from wearout.core.tables.dates import check_dates
from wearout.core.tables.flags import read_flags
from wearout.core.tables.opening import open_table
from wearout.core.tables.roles import IS_WEAK, assign_roles, fit_of, holds_numbers, is_identifier, is_row_numbers
from wearout.core.tables.table import Table, filled_down, grouped, some, texts, unescaped
from wearout.core.tables.vocabulary import holds, phrases, plain

__all__ = ["Choices", "Reading", "read_table", "reading_of"]


@dataclass(frozen=True, eq=False)
class Reading:
    """`frame` has the roles' names as columns, and `set_aside` each unused row's reason; both go by the file's rows.

    `remarks` tell what was assumed and what was set aside. `headers` gives each role's header in the file.
    """

    frame: pd.DataFrame
    set_aside: pd.Series
    remarks: list[str]
    headers: Mapping[str, str]


def read_table(content: bytes, name: str, schema: Schema, choices: Choices = Choices()) -> Reading:  # noqa: B008
    """Raises a `Question` where the file can be read in two ways, and another `InputError` where in none."""
    return reading_of(open_table(content, name, schema, choices), schema, choices)


def reading_of(table: Table, schema: Schema, choices: Choices) -> Reading:
    notes, kept = table.notes.copy(), table.kept(choices)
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
    cells = {name: _typed(table, column.take(kept), roles[name], choices, notes) for name, column in columns.items()}
    frame = pd.DataFrame(cells, index=pd.Index(table.rows[kept], name="row"), copy=False)
    for name in (name for name, role in roles.items() if role.required):
        blank = frame[name] == "" if roles[name].kind == "text" else frame[name].isna()
        notes.put_aside(frame.index[blank], f"nothing in {quoted(columns[name].header)}")
        frame = frame[~blank]
        if frame.empty:
            raise InputError(f"The column {quoted(columns[name].header)} is empty. Fill it in.")
    return Reading(frame, notes.set_aside, notes.sentences(), {name: column.header for name, column in columns.items()})


def _only_names_rows(column: Column) -> bool:
    is_unnamed = column.header.startswith(("Column ", "Unnamed")) or plain(column.header) in ("row", "index", "n")
    return (is_unnamed and is_row_numbers(column)) or is_identifier(column)


def _typed(table: Table, column: Column, role: Role, choices: Choices, notes: Notes) -> Any:
    if role.is_numeric:
        return quantities(table, column, role, choices, notes)
    if role.kind == "flag":
        return pd.Series(read_flags(column)).astype("boolean").array
    if role.kind == "date":
        days = table.dates(column, choices, notes)
        check_dates(column, days)
        return pd.to_datetime(days, unit="D").round("s")
    if not role.options:
        # Names that differ only in letter case are one name; but options "a" and "A" may well be two.
        codes, names = grouped(column) if role.required else (column.coded[0], list(map(unescaped, column.distinct)))
        return texts(codes, names)
    spelt = {plain(option): option for option in role.options}
    codes, cells = column.coded
    column.refuse(
        column.each(lambda cell: plain(cell) not in spelt and not is_blank(cell)),
        f"is not known. Write {listed(role.options, 'or')}.",
    )
    return texts(codes, [spelt.get(plain(cell), "") for cell in cells])


def quantities(table: Table, column: Column, role: Role, choices: Choices, notes: Notes) -> FloatArray:
    """A column's numbers, checked against its role here so that a refusal names the file's own header."""
    numbers = table.numbers(column, choices, role.kind)
    values, header = numbers.values, quoted(column.header)
    column.refuse(numbers.plus, "is not an exact number. Correct it.")
    if role.kind == "share":
        bare = values[~numbers.per_cent & (values > 0)]
        in_per_cent = len(bare) > 0 and bare.max() > 1 and ("%" in column.header or bare.min() > 1)
        if len(bare) and in_per_cent != ("%" in column.header):
            notes.remark(f"The figures in {header} are read as {'per cent' if in_per_cent else 'fractions of 1'}.")
        values = np.where(numbers.per_cent | in_per_cent, (values / 100).round(14), values)
        column.refuse((values < 0) | (values > 1), "is not from 0 to 1. Write 0.75, or 75 %.")
    elif numbers.per_cent.any() and fit_of(column.header, role, "")[0] >= IS_WEAK:
        column.refuse(numbers.per_cent, f"is a percentage, but the {role.label.lower()} is a plain number. Correct it.")
    if role.minimum is not None:
        column.refuse(
            values < role.minimum,
            f"is {'below ' + format(role.minimum, 'g') if role.minimum else 'negative'}. Correct it.",
        )
    if role.kind == "whole":
        column.refuse(values > np.floor(values), "is not a whole number. Correct it.")
    if any(holds(plain(column.header), word) for word in phrases("words", "thousands")):
        notes.doubt(
            f"The figures in {header} are taken as written, not multiplied. Give other figures in that unit too."
        )
    return values


def rows_reader(schema: Schema) -> Callable[[bytes, str, dict[str, Any], list[str]], Rows]:
    """An entry for a model's `files`: reads the table that a study names, and passes the remarks on."""

    def read(content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> Rows:
        reading = read_table(content, name, schema)
        remarks.extend(remark for remark in reading.remarks if remark not in remarks)
        return Rows(reading.frame, schema)

    return read
