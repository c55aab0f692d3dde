"""A fit is of one part, so a file that names several must say which."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import quoted
from wearout.core.base.validation import suggestion
from wearout.core.records.lives.casting import Casting
from wearout.core.tables.cells import Notes, is_blank
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.table import grouped, same, some

_NEARLY_ALL = 0.9


def check_one_part(casting: Casting, kept: BoolArray) -> None:
    """In a list, a different name in every row is a serial number."""
    if casting.choices.part and casting.form != "log":
        raise InputError("part: only a log is read for its parts. Filter a list of lives by its column.", "part")
    if (column := casting.columns.get("part")) is None or casting.choices.part:
        return
    if (date := casting.columns.get("date")) is not None and (kept & date.filled).any():
        kept = kept & (column.filled | date.filled)  # a line such as "Page 2" is no job on another part
    codes, names = grouped(column.take(kept))
    counts = np.bincount(codes)
    parts = [names[code] for code in np.argsort(-counts, kind="stable") if not is_blank(names[code])]
    is_serial = casting.form != "log" and "part" not in casting.named and counts.max() == 1
    is_chosen = any(casting.table.column(header) is column for header, _ in casting.choices.where)
    if len(names) > 1 and parts and not is_serial and not is_chosen and (len(parts) > 1 or casting.form == "log"):
        answers = {part: casting.choices.keeping(column.header, [part]) for part in parts[:2000]}
        answers["All of them, as one part"] = casting.choices.naming("part", "")
        named = f"several parts: {some(parts, 5)}" if parts[1:] else f"{some(parts)} in some rows only"
        asked = f"The column {quoted(column.header)} names {named}. Which one is wanted?"
        raise Question(asked, f"--where {quoted(f'{column.header}={parts[0]}')}", answers)


def one_coded_part(choices: Choices, rows: pd.DataFrame, chosen: BoolArray, notes: Notes) -> BoolArray:
    """Of the replacements that are `chosen`, those of one part: the one asked for, or the one that nearly all name."""
    counts = rows.loc[chosen & (rows["part"] != ""), "part"].value_counts()
    parts = counts.index.tolist()
    if choices.part:
        if not (
            found := [part for part in parts if same(part) in (same(choices.part), same(choices.part).rstrip("s"))]
        ):
            hint = suggestion(choices.part, parts[:5000]) or f" The parts replaced are {some(parts)}."
            raise InputError(f"No job replaced the part {quoted(choices.part)}.{hint}", "part")
        wanted = found[0]
    elif len(parts) < 2:
        return chosen
    elif counts.iloc[0] >= _NEARLY_ALL * counts.sum() or (
        choices.where and counts.iloc[0] >= 2 * counts.iloc[1:].sum()
    ):
        wanted = parts[0]
        notes.doubt(f"The fit is of the part {quoted(wanted)}. The rows also name {some(parts[1:], 4)}.")
    else:
        answers = {part: replace(choices, part=part) for part in parts[:2000]}
        answers["All of them, as one part"] = choices.naming("part", "")
        asked = f"The jobs replaced several parts: {some(parts, 5)}. Which one is wanted?"
        raise Question(asked, f"--part {quoted(parts[0])}", answers)
    return chosen & (rows["part"] == wanted).to_numpy()
