"""A table whose header has been found, and the ways to read and filter its columns."""

import difflib
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import folded, listed, quoted
from wearout.core.tables.cells import Column, Notes
from wearout.core.tables.choices import Choices
from wearout.core.tables.dates import is_time_of_day, orders_shown, read_dates, time_of_day
from wearout.core.tables.numbers import Numbers, is_number, marks_shown, read_numbers, typed_sample
from wearout.core.tables.vocabulary import phrases, plain


@dataclass(frozen=True, eq=False)
class Table:
    """`header_row` is 0 if there is none. `overflowing` marks rows with more cells than the header has."""

    name: str
    columns: Mapping[str, Column]
    rows: IntArray
    header_row: int
    overflowing: BoolArray
    notes: Notes
    separator: str = ""
    sheet: str = ""
    sheets: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, header: str) -> Column:
        """By its header in any letter case, or by its number."""
        headers = list(self.columns)
        for spelt in (str, folded, plain):
            if len(found := [known for known in headers if spelt(known) == spelt(header)]) == 1:
                return self.columns[found[0]]
        if header.isdecimal() and 1 <= int(header) <= len(headers):
            return self.columns[headers[int(header) - 1]]
        raise InputError(f"{self.name} has no column {quoted(header)}. Its columns are {some(headers, 30)}.")

    def free(self, choices: Choices, taken: Collection[Column] = ()) -> list[Column]:
        """The columns that may still be given a role."""
        ignored = [self.column(header) for header in choices.ignored]
        return [column for column in self.columns.values() if column not in taken and column not in ignored]

    def kept(self, choices: Choices) -> BoolArray:
        """The rows that pass the user's filter."""
        wanted: dict[Column, set[str]] = {}
        for header, value in choices.where:
            column = self.column(header)
            if same(value) not in map(same, column.distinct):
                close = difflib.get_close_matches(value, column.distinct[:5000], n=1)
                hint = f"Did you mean {quoted(close[0])}?" if close else f"It has {some(column.distinct)}."
                raise InputError(f"No row has {quoted(value)} in the column {quoted(column.header)}. {hint}")
            wanted.setdefault(column, set()).add(value)
        kept = np.ones(len(self), dtype=bool)
        for column, values in wanted.items():
            kept &= among(column, values)
        if not kept.any():
            raise InputError("No row passes all the filters. Remove one.")
        if len(long := self.rows[kept & self.overflowing]):
            raise InputError(
                f"In row {long[0]} there are more cells than the header has, so they may be in the wrong columns. "
                f"Put quotation marks around any cell with {quoted(self.separator)} in it."
            )
        return kept

    def numbers(self, column: Column, choices: Choices, kind: str = "number") -> Numbers:
        return read_numbers(column, choices, lambda: self._decimal_mark, kind)

    def dates(self, column: Column, choices: Choices, notes: Notes) -> FloatArray:
        """With the time of day, if the next column holds that."""
        days = read_dates(column, choices, lambda: orders_shown(self._every_sample()), notes)
        columns = list(self.columns.values())
        for clock in columns[list(self.columns).index(column.header) + 1 :][:1]:
            if len(clock) == len(column) and plain(clock.header) in phrases("words", "clock") and is_time_of_day(clock):
                return np.floor(days) + np.nan_to_num(clock.each(time_of_day, float))
        return days

    def _every_sample(self) -> list[str]:
        return [cell for column in self.columns.values() for cell in column.sample]

    @cached_property
    def _decimal_mark(self) -> str:
        """What the columns of numbers prove. Failing that, commas between cells go with a decimal point."""
        numeric = [column for column in self.columns.values() if column.share(is_number) > 0.8]
        marks = marks_shown(cell for column in numeric for cell in typed_sample(column))
        return marks.pop() if len(marks) == 1 else "." if self.separator == "," and not marks else ""

    def preview(self, kept: BoolArray, most: int) -> pd.DataFrame:
        first = np.flatnonzero(kept)[:most]
        cells = {header: column.cells.take(first).to_pylist() for header, column in self.columns.items()}
        return pd.DataFrame(cells, index=pd.Index(self.rows[first], name="row"))


def same(cell: str) -> str:
    """One spelling for cells that differ only in letter case, spacing, a full stop, or how an accent is stored."""
    return folded(unicodedata.normalize("NFKC", unescaped(cell))).rstrip(".")


def among(column: Column, words: Collection[str]) -> BoolArray:
    wanted = set(map(same, words))
    return column.each(lambda cell: same(cell) in wanted)


def grouped(column: Column) -> tuple[IntArray, list[str]]:
    """Codes and names, where cells that are the `same` are one, under the first spelling."""
    codes, cells = column.coded
    first: dict[str, tuple[int, str]] = {}
    merged = [first.setdefault(same(cell), (len(first), unescaped(cell)))[0] for cell in cells]
    return codes if len(first) == len(cells) else np.array(merged, dtype=np.int64)[codes], [
        name for _, name in first.values()
    ]


def filled_down(column: Column, notes: Notes) -> Column:
    """A report may write each name once, and leave it blank in the rows under it."""
    named = np.flatnonzero(column.filled)
    if not column.filled[0] or len(named) > 0.7 * len(column) or len(named) >= len(column.distinct):
        return column
    notes.remark(f"A blank in {quoted(column.header)} is read as the name above it.")
    return replace(column, cells=column.cells.take(named[np.cumsum(column.filled) - 1]))


def texts(codes: IntArray, names: list[str]) -> Any:
    return pd.array(pa.array(names, pa.large_string()).take(codes), dtype="str")


def unescaped(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula, and with plain spaces."""
    cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ")
    return cell[1:].strip() if cell[:1] == "'" and cell[1:].lstrip(" ")[:1] in tuple("=+-@\t\r") else cell


def some(words: list[str], most: int = 8) -> str:
    shown = [quoted(word) for word in words[:most]]
    return listed(shown if len(words) <= most else [*shown, f"{len(words) - most:,} more"])
