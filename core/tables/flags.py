"""Cells that say yes or no, and words that tell a failure from a suspension."""

import re

import numpy as np

from wearout.core.arrays import FloatArray
from wearout.core.tables.cells import Column, is_blank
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


def read_flags(column: Column) -> FloatArray:
    """1 for yes, 0 for no and NaN for a blank. F, S and O have a meaning only beside their opposites."""
    words = {plain(cell) for cell in column.distinct}
    letters = {"f": False} if "t" in words else {"s": True, "o": True} if "n" in words else {}

    def flag(cell: str) -> float:
        said = letters.get(plain(cell), yes_or_no(cell))
        return float(said) if said is not None else np.nan if is_blank(cell) else -1.0

    flags = column.each(flag, float)
    column.refuse(flags < 0, "is neither yes nor no. Write yes or no, or 1 or 0.")
    return flags


def says(cell: str, kind: str) -> bool:
    """Whether the cell is one of a list's phrases, or has one among a few words."""
    words, known = plain(cell), phrases("words", kind)
    if words in known or words.count(" ") > 4:
        return words in known
    # A long word may have any ending: "vorbeugender", "préventive".
    stems = (phrase[:-1] if len(phrase) > 6 else f"{phrase} " for phrase in known if len(phrase) > 2 or phrase == "pm")
    return any(f" {stem}" in f" {words} " for stem in stems)


def means_failure(cell: str) -> bool | None:
    """None if the words do not say, or say both."""
    words = plain(cell)
    if any(words in phrases("words", kind) for kind in ("failure", "suspension", "planned")):
        return words in phrases("words", "failure")
    if set(words.split()) & phrases("words", "negation"):
        return None
    failure, suspension = says(cell, "failure"), says(cell, "planned")
    return failure if failure != suspension else None
