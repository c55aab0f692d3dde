"""Cells that say yes or no."""

import re

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.tables.cells import Column, Refuse, is_blank
from wearout.core.tables.vocabulary import phrases, plain

_SIGNS = {"✓": True, "✔": True, "☑": True, "☐": False}


def yes_or_no(cell: str) -> bool | None:
    if number := re.fullmatch(r"([01])([.,]0*)?", cell):
        return number[1] == "1"
    word = "" if cell.startswith("-") else plain(cell)
    return True if word in phrases("words", "yes") else False if word in phrases("words", "no") else _SIGNS.get(cell)


def is_yes_or_no(column: Column) -> bool:
    cells = {plain(cell) for cell in column.sample}
    return cells in ({"t", "f"}, {"s", "n"}, {"o", "n"}) or column.share(lambda cell: yes_or_no(cell) is not None) > 0.7


def read_flags(column: Column, refuse: Refuse | None = None) -> FloatArray:
    """1 for yes, 0 for no and NaN for a blank. F, S and O have a meaning only beside their opposites."""
    words = {plain(cell) for cell in column.distinct}
    letters = {"f": False} if "t" in words else {"s": True, "o": True} if "n" in words else {}

    def flag(cell: str) -> float:
        said = letters.get(plain(cell), yes_or_no(cell))
        return float(said) if said is not None else np.nan if is_blank(cell) else -1.0

    flags = column.each(flag, float)
    (refuse or column.refuse)(flags < 0, "is neither yes nor no. Write yes or no, or 1 or 0.")
    return np.where(flags < 0, np.nan, flags)
