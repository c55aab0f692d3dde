"""A sheet's cells, held by column as text, before anything is known of what they mean."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearout.core.base import limits
from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.base.errors import InputError
from wearout.core.base.presentation import thinned
from wearout.core.base.text import quoted
from wearout.core.tables.vocabulary import phrases, plain

# Titles, a header and totals come on top of the limit on rows.
SPARE_ROWS = 200
NO_VALUE = "#FORMULA!"
_SAMPLE = 200
_MOST_NAMED = 3
_PADDING = "\0 \t\r\n\xa0\u202f\u2009\u3000\u200b\u200e\u200f\ufeff"
# Takes the cells that are wrong and what is wrong with them, as `Column.refuse` does.
Refuse = Callable[[BoolArray, str], None]


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` is an Arrow array of trimmed text, and `rows` has the file's row numbers.

    `stored` has the numbers that a workbook holds as numbers, which no decimal mark can confuse; NaN elsewhere.
    """

    header: str
    cells: Any
    rows: IntArray
    stored: FloatArray | None = None

    def __len__(self) -> int:
        return len(self.cells)

    def take(self, kept: BoolArray | slice) -> Self:
        if not isinstance(kept, slice) and kept.all():
            return self
        cells = self.cells[kept] if isinstance(kept, slice) else self.cells.filter(kept)
        return replace(
            self, cells=cells, rows=self.rows[kept], stored=None if self.stored is None else self.stored[kept]
        )

    @property
    def ends(self) -> Any:
        """Where each cell begins and ends among the array's bytes."""
        return np.frombuffer(self.cells.buffers()[1], np.int32)[self.cells.offset :][: len(self) + 1]

    @cached_property
    def filled(self) -> BoolArray:
        return self.ends[1:] > self.ends[:-1]

    @cached_property
    def sample(self) -> list[str]:
        """Cells from all along the column, but no blank ones."""
        positions = np.flatnonzero(self.filled) if len(self) < 100_000 or not self.filled.all() else None
        picked = thinned(len(self), _SAMPLE) if positions is None else positions[thinned(len(positions), _SAMPLE)]
        return [cell for cell in self.cells.take(picked).to_pylist() if not is_blank(cell)]

    @cached_property
    def coded(self) -> tuple[IntArray, list[str]]:
        """Each cell as an index into the distinct cells, so that a rule runs once for each of those."""
        if len(self) and self.filled.all() and self.ends[-1] - self.ends[0] == len(self):
            # One byte a cell, as flags are: numbers hash three times as fast as text.
            codes, letters = pd.factorize(np.frombuffer(self.cells.buffers()[2], np.uint8, len(self), self.ends[0]))
            return codes.astype(np.int64, copy=False), list(map(chr, letters))
        encoded = self.cells.dictionary_encode()
        return encoded.indices.to_numpy().astype(np.int64), encoded.dictionary.to_pylist()

    @property
    def distinct(self) -> list[str]:
        return self.coded[1]

    def each(self, rule: Callable[[str], Any], dtype: Any = bool) -> Any:
        codes, distinct = self.coded
        return np.array([rule(cell) for cell in distinct], dtype=dtype)[codes]

    def share(self, rule: Callable[[str], object]) -> float:
        """Of the sample, the share that meets the rule."""
        return sum(count for cell, count in self._tally.items() if rule(cell)) / max(len(self.sample), 1)

    @cached_property
    def _tally(self) -> Counter[str]:
        return Counter(self.sample)

    def matching(self, pattern: str) -> BoolArray:
        return pc.match_substring_regex(self.cells, pattern).to_numpy(zero_copy_only=False)

    def place(self, position: int) -> str:
        return f"row {self.rows[position]}, column {quoted(self.header)}"

    def refuse(self, wrong: BoolArray, complaint: str) -> None:
        """Raise for the first cell that is `wrong`."""
        if len(positions := np.flatnonzero(wrong)):
            others = f" {len(positions):,} rows have this fault." if len(positions) > 1 else ""
            cell = quoted(self.cells[int(positions[0])].as_py())
            if cell == quoted(NO_VALUE):
                cell, complaint = "the formula", "has no saved value. Open the file in a spreadsheet, and save it."
            raise InputError(f"In {self.place(positions[0])}: {cell} {complaint}{others}")


@dataclass(frozen=True)
class Sheet:
    """`widths` is how many cells each line of a text file has, where they differ. `doubt` is about its encoding."""

    name: str
    columns: list[Column]
    separator: str = ""
    doubt: str = ""
    widths: IntArray | None = None


class Doubt(str):
    """A remark that may change the answer, so a page shows it at once."""


@dataclass
class Notes:
    """What a reader has to tell: sentences, and the rows that it set aside."""

    remarks: list[str] = field(default_factory=list)
    _aside: list[pd.Series] = field(default_factory=list)

    def remark(self, sentence: str) -> None:
        if sentence not in self.remarks:
            self.remarks.append(sentence)

    def doubt(self, sentence: str) -> None:
        self.remark(Doubt(sentence))

    def put_aside(self, rows: Any, reason: str) -> None:
        if len(rows):
            self._aside.append(pd.Series(reason, index=np.asarray(rows), dtype="str"))

    def put_aside_cells(self, column: Column, wrong: BoolArray, complaint: str) -> None:
        """The reason quotes the cell, for the first few different ones."""
        bad = column.take(wrong)
        codes, cells = bad.coded
        for code, cell in enumerate(cells[:_MOST_NAMED]):
            self.put_aside(bad.rows[codes == code], f"{quoted(cell)} in {quoted(column.header)} {complaint}")
        self.put_aside(bad.rows[codes >= _MOST_NAMED], f"the cell in {quoted(column.header)} {complaint}")

    def copy(self) -> "Notes":
        return Notes([*self.remarks], [*self._aside])

    @property
    def set_aside(self) -> pd.Series:
        """Each row's reason, by row number."""
        found = pd.concat(self._aside) if self._aside else pd.Series(dtype="str")
        return found[~found.index.duplicated()].sort_index().rename("reason").rename_axis("row")

    def sentences(self) -> list[str]:
        """The remarks, then one sentence for each reason to set rows aside."""
        aside, told = self.set_aside, []
        for reason, rows in aside.groupby(aside, sort=False).groups.items():
            numbers = ", ".join(map(str, rows[:5])) + (f" and {len(rows) - 5:,} more" if len(rows) > 5 else "")
            told.append(f"Set aside {'rows' if len(rows) > 1 else 'row'} {numbers}: {reason}.")
        return [*self.remarks, *told]


def trimmed(cells: Any) -> Any:
    array = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else pa.array(cells, pa.string())
    # As signed bytes, all padding is at most a space, and most columns have none.
    has_padding = np.frombuffer(array.buffers()[2] or b"", np.int8).min(initial=127) <= ord(" ")
    return pc.utf8_trim(array, _PADDING) if has_padding else array


def is_blank(cell: str) -> bool:
    """Empty, or a stand-in for nothing, such as "n/a" or a dash."""
    return (
        len(cell) < 8
        and not cell[-1:].isdigit()
        and (not cell.strip("-–—?.") or plain(cell) in phrases("words", "blank"))
    )


def is_unknown(cell: str) -> bool:
    """A blank such as "NA" or "?", which says that nobody knows. An empty cell may say that nothing happened."""
    return is_blank(cell) and bool(cell.strip("-–—.")) and plain(cell) not in phrases("words", "empty")


def is_error(cell: str) -> bool:
    """What a spreadsheet shows for a formula that fails, in any language."""
    return cell.startswith(("#", "Err:")) and bool(re.fullmatch(r"#[¡¿]?[^\s!?]+[!?]|#N/?[ADV]|#+|Err:\d+", cell))


def check_size(name: str, rows: int, columns: int, cell_bytes: int = 4) -> None:
    """Every cell between the corners takes room, filled or not."""
    most_cells = limits.UNPACKED_BYTES // cell_bytes
    if rows > limits.ROWS + SPARE_ROWS:
        raise InputError(f"{name} has more rows than the limit of {limits.ROWS:,}. Split it, or export fewer.")
    if columns <= limits.COLUMNS and rows * columns > most_cells:
        raise InputError(
            f"{name} spans {rows:,} rows and {columns} columns, which unpacks to more than the limit of "
            f"{limits.UNPACKED_BYTES >> 20} MB. Delete any stray cells far from the table."
        )
    if columns > limits.COLUMNS:
        raise InputError(
            f"{name} has {columns:,} columns, past the limit of {limits.COLUMNS}. Remove those not needed."
        )
