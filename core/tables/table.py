"""A table whose header has been found, and the ways to read and filter its columns."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import counted, folded, listed, quoted
from wearout.core.tables.cells import Column, Notes, Refuse
from wearout.core.tables.choices import Choices
from wearout.core.tables.dates import is_time_of_day, orders_shown, read_dates, time_of_day
from wearout.core.tables.numbers import Numbers, is_number, marks_shown, read_numbers, typed_sample
from wearout.core.tables.vocabulary import phrases, plain


@dataclass(frozen=True)
class Counts:
    """What became of a table's rows. They add up to those read."""

    used: int = 0
    set_aside: int = 0
    filtered_out: int = 0

    @property
    def read(self) -> int:
        return self.used + self.set_aside + self.filtered_out

    def __str__(self) -> str:
        rest = {"set aside": self.set_aside, "left out by the filter": self.filtered_out}
        others = [f"{count:,} {words}" for words, count in rest.items() if count]
        return f"{counted(self.read, 'row')} read: {listed([f'{self.used:,} used', *others]) if others else 'all used'}"


@dataclass(frozen=True, eq=False)
class Table:
    """`header_row` is 0 if there is none. Totals and shifted rows are not among `rows`, but set aside in `notes`."""

    name: str
    columns: Mapping[str, Column]
    rows: IntArray
    header_row: int
    notes: Notes
    separator: str = ""
    sheet: str = ""
    sheets: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def rows_read(self) -> int:
        """Every row under the header that has something in it, those already set aside included."""
        return len(self.rows) + len(self.notes.set_aside)

    def counts(self, kept: BoolArray, set_aside: pd.Series) -> Counts:
        """`kept` is what passed the filter, and `set_aside` a reading's reasons by row number."""
        is_aside = np.isin(self.rows, set_aside.index) if len(set_aside) else np.zeros(len(self), dtype=bool)
        used, filtered = int((kept & ~is_aside).sum()), int((~kept & ~is_aside).sum())
        return Counts(used, self.rows_read - used - filtered, filtered)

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

    def kept(self, choices: Choices, notes: Notes | None = None) -> BoolArray:
        """The rows that pass the user's filter. `notes` is told where a value matches only parts of cells."""
        passing: dict[Column, BoolArray] = {}
        for header, value in choices.where:
            column = self.column(header)
            passing[column] = passing.get(column, False) | _having(column, value, notes or Notes())
        kept = np.ones(len(self), dtype=bool)
        for rows in passing.values():
            kept &= rows
        if not kept.any():
            raise InputError("No row passes all the filters. Remove one.")
        return kept

    def numbers(
        self,
        column: Column,
        choices: Choices,
        kind: str = "number",
        *,
        refuse: Refuse | None = None,
        any_unit: bool = False,
    ) -> Numbers:
        return read_numbers(column, choices, lambda: self._decimal_mark, kind, refuse=refuse, any_unit=any_unit)

    def readable_numbers(self, column: Column, choices: Choices, kind: str = "number") -> tuple[Numbers, BoolArray]:
        """Never refuses for a bad cell: that is NaN, and marked in the second array. A blank is not bad."""
        bad = np.zeros(len(column), dtype=bool)

        def mark(wrong: BoolArray, complaint: str) -> None:
            bad[wrong] = True

        return self.numbers(column, choices, kind, refuse=mark), bad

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


def _having(column: Column, value: str, notes: Notes) -> BoolArray:
    """Whole cells for choice; else a pattern with * in it; else any cell that has the value in it."""
    codes, cells = column.coded
    wanted, spelt = same(value), list(map(same, cells))
    found = [cell == wanted for cell in spelt]
    if not any(found) and wanted.isdecimal():
        found = [bool(re.fullmatch(rf"0*{int(wanted[:40])}(\.0)?", cell)) for cell in spelt]
    if not any(found) and wanted:
        pattern = (wanted if "*" in wanted else f"*{wanted}*").replace("[", "[[]").replace("?", "[?]")
        found = [fnmatchcase(cell, pattern) for cell in spelt]
        if any(found) and "*" not in wanted:
            examples = some([cell for cell, has in zip(cells, found, strict=True) if has], 3)
            notes.doubt(
                f"No cell in {quoted(column.header)} is just {quoted(value)}, so those that have it in them are "
                f"kept: {examples}."
            )
    if not any(found):
        close = difflib.get_close_matches(value, cells[:5000], n=1)
        hint = f"Did you mean {quoted(close[0])}?" if close else f"It has {some(cells)}."
        raise InputError(f"No row has {quoted(value)} in the column {quoted(column.header)}. {hint}")
    return np.array(found)[codes]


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
