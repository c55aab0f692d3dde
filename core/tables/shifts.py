"""Rows whose cells are in the wrong columns, as a separator inside a cell or a missing cell leaves them."""

from collections import Counter

import numpy as np

from wearout.core.base.arrays import BoolArray
from wearout.core.tables.cells import Column, is_blank
from wearout.core.tables.dates import is_date
from wearout.core.tables.numbers import is_number


def shifted_rows(columns: list[Column]) -> BoolArray:
    """A column of figures has a word or a date that belongs next door, and the cell next door is strange as well."""
    shifted = np.zeros(len(columns[0]), dtype=bool)
    for at, column in enumerate(columns):
        if len(column) < 5 or len(columns) < 2 or not _has_letters(column) or column.share(_is_figure) < 0.8:
            continue
        worded = np.flatnonzero(column.matching(r"^\pL"))
        if not 0 < len(worded) <= min(len(column) / 4, 10_000):
            continue
        is_dated = column.share(is_date) > 0.5
        for other in (*columns[max(at - 1, 0) : at], *columns[at + 1 : at + 2]):
            usual = {cell for cell, count in Counter(other.sample).items() if count > 1}
            is_listed = other.share(usual.__contains__) >= 0.8
            pairs = zip(column.cells.take(worded).to_pylist(), other.cells.take(worded).to_pylist(), strict=True)
            took_date = is_dated and other.share(is_date) < 0.2
            shifted[worded] |= [
                not is_blank(cell)
                and not _is_figure(cell)
                and (
                    (is_listed and cell in usual and bool(beside) and beside not in usual)
                    or (took_date and is_date(beside))
                )
                for cell, beside in pairs
            ]
    return shifted


def _has_letters(column: Column) -> bool:
    """Spares a search of most columns of figures."""
    ends = column.ends
    return bool(
        np.frombuffer(column.cells.buffers()[2] or b"", np.uint8)[ends[0] : ends[-1]].max(initial=0) >= ord("A")
    )


def _is_figure(cell: str) -> bool:
    return is_number(cell) or is_date(cell)
