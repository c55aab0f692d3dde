"""A fit is of one part, so a file that names several must say which."""

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray
from wearout.core.base.text import quoted
from wearout.core.records.lives.casting import Casting
from wearout.core.tables.cells import is_blank
from wearout.core.tables.choices import Question
from wearout.core.tables.table import grouped, some


def check_one_part(casting: Casting, kept: BoolArray) -> None:
    """In a list, a different name in every row is a serial number."""
    if (column := casting.columns.get("part")) is None:
        return
    codes, names = grouped(column.take(kept))
    counts = np.bincount(codes)
    parts = [names[code] for code in np.argsort(-counts, kind="stable") if not is_blank(names[code])]
    is_serial = casting.form != "log" and "part" not in casting.named and counts.max() == 1
    is_chosen = any(casting.table.column(header) is column for header, _ in casting.choices.where)
    if len(names) > 1 and parts and not is_serial and not is_chosen and (len(parts) > 1 or casting.form == "log"):
        answers = {part: casting.choices.keeping(column.header, [part]) for part in parts[:2000]}
        answers["All of them, as one part"] = casting.choices.naming("part", "")
        asked = f"The column {quoted(column.header)} names several parts: {some(parts, 5)}. Which one is wanted?"
        raise Question(asked, f"--where {quoted(f'{column.header}={parts[0]}')}", answers)


def one_coded_part(casting: Casting, rows: pd.DataFrame, chosen: BoolArray) -> BoolArray:
    """Of the replacements that are `chosen`, those of the one part that the texts name."""
    counts = rows.loc[chosen & (rows["part"] != ""), "part"].value_counts()
    if len(counts) > 1:
        header, parts = casting.columns["text"].header, counts.index.tolist()
        answers = {part: casting.choices.keeping(header, [f"*{part}*"]) for part in parts[:2000]}
        answers["All of them, as one part"] = casting.choices.naming("part", "")
        asked = f"The texts in {quoted(header)} name several parts: {some(parts, 5)}. Which one is wanted?"
        raise Question(asked, f"--where {quoted(f'{header}=*{parts[0]}*')}", answers)
    return chosen
