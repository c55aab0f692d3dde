"""Which movements are demand: issues, less their returns."""

import numpy as np
import pandas as pd

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import quoted
from wearout.core.tables.cells import Notes
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.table import some
from wearout.core.tables.vocabulary import meanings, plain

# Returns are seldom more than this share of the movements, so more of another sign are receipts.
_MOST_RETURNS = 0.2
_GAP_DAYS = 3 * 365


def demand_in(frame: pd.DataFrame, kind_header: str, choices: Choices, notes: Notes) -> pd.DataFrame:
    """Issues as positive quantities and returns as negative ones, over the whole span of the file's dates."""
    frame = _without_strays(frame, notes)
    units = _by_kind(frame, kind_header, choices, notes) if kind_header else _by_sign(frame, notes)
    if not (units > 0).any():
        raise InputError("None of the movements is an issue, so they show no demand. Export the goods issues too.")
    moves = frame[["item", "date"]].assign(quantity=units)
    used = moves[~np.isnan(units)]
    ends = [day for day in (moves["date"].min(), moves["date"].max()) if not (used["date"] == day).any()]
    return pd.concat([used, *(used[:1].assign(date=day, quantity=0.0) for day in ends)], ignore_index=True)


def _without_strays(frame: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """One mistyped year would stretch the history, and so thin out every item's demand."""
    days = frame["date"].to_numpy().astype("datetime64[D]").astype(np.int64)
    dates = np.unique(days)
    gap = min(max(20 * np.quantile(np.diff(dates), 0.9), 120), _GAP_DAYS) if len(dates) > 10 else np.inf
    spell = np.searchsorted(dates[1:][np.diff(dates) > gap], days, "right")
    sizes = np.bincount(spell)
    solid = np.flatnonzero((sizes > max(len(days) / 200, 2)) | (sizes == sizes.max()))
    is_stray = (spell < solid[0]) | (spell > solid[-1])
    notes.put_aside(frame.index[is_stray], "the date is far from all the others")
    if len(solid) > 1:
        notes.doubt(
            "The movements have a gap of months with none at all. If records are missing, demand is understated."
        )
    return frame[~is_stray]


def _by_kind(frame: pd.DataFrame, header: str, choices: Choices, notes: Notes) -> FloatArray:
    codes, kinds = pd.factorize(frame["kind"])
    meant = np.array([_meaning(kind) for kind in kinds])
    if "issue" not in meant and (meant == "").any():
        if not any(plain(name) == plain(header) for name, _ in choices.where):
            answers = {kind: choices.keeping(header, [kind]) for kind in kinds[meant == ""][:50]}
            asked = f"Which value in {quoted(header)} marks an issue from the store: {some(list(answers))}?"
            raise Question(asked, f"--where {quoted(header + '=VALUE')}", answers)
        meant = np.where(meant == "", "issue", meant)
    if len(unknown := kinds[meant == ""]):
        notes.doubt(
            f"In {quoted(header)}, {some(list(unknown))} is not known as an issue, and is not counted as demand."
        )
    for code in np.flatnonzero(np.isin(meant, ("other", "")))[:200]:
        notes.put_aside(frame.index[codes == code], f"movement type {quoted(kinds[code])} is not demand")
    is_issue, is_return = (meant == "issue")[codes], (meant == "return")[codes]
    notes.put_aside(frame.index[~is_issue & ~is_return], "the movement type is not demand")
    units = frame["quantity"].to_numpy()
    # An issue written with the other sign from the rest takes one back.
    sign = -1 if np.sign(units[is_issue]).sum() < 0 else 1
    return np.where(is_issue, sign * units, np.where(is_return, -np.abs(units), np.nan))


def _meaning(kind: str) -> str:
    """By the whole cell, or by the code that starts it, as in "261 GI for order"."""
    known, words = meanings("stores", "movements"), plain(kind)
    first = words.partition(" ")[0]
    return known.get(words) or known.get(first.lstrip("0") if first.isdecimal() or first == "issue" else "", "")


def _by_sign(frame: pd.DataFrame, notes: Notes) -> FloatArray:
    units = frame["quantity"].to_numpy()
    if (units < 0).mean() <= _MOST_RETURNS:
        returns = ", and each negative one as a return" if (units < 0).any() else ""
        notes.remark(f"The movements have no type, so each is taken as an issue{returns}.")
        return units
    if (units > 0).any():
        notes.doubt("The movements have no type, so negative ones are taken as issues, and positive ones as receipts.")
        notes.put_aside(frame.index[units > 0], "a receipt is not demand")
    return np.where(units > 0, np.nan, -units)
