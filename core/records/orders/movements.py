"""Stores issues as a log: each issue to a machine is a replacement, unless it was taken back."""

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.tables.vocabulary import phrases, plain


def direction_of(kind: str) -> float:
    """1 for an issue, −1 for its reversal, and 0 for a receipt, a transfer or anything else."""
    words = plain(kind).split()
    for name, direction in (("reversal", -1.0), ("issue", 1.0)):
        if phrases("issues", name) & {*words[:1], " ".join(words)}:
            return direction
    return 0.0


def undone(keys: pd.DataFrame, moment: FloatArray, units: FloatArray) -> BoolArray:
    """The issues that were wholly taken back. `units` is below zero for a return, which undoes the latest issues."""
    group = keys.groupby(list(keys), sort=False).ngroup().to_numpy()
    rows = np.flatnonzero(np.isin(group, group[units < 0]) & (units != 0))
    left, issued, last = units.copy(), list[int](), -1
    for row in rows[np.lexsort((units[rows] < 0, moment[rows], group[rows]))].tolist():
        if group[row] != last:
            issued, last = [], group[row]
        if units[row] > 0:
            issued.append(row)
        while left[row] < 0 and issued:
            back = min(-left[row], left[issued[-1]])
            left[row] += back
            left[issued[-1]] -= back
            if left[issued[-1]] < 1e-9:
                issued.pop()
    return (units > 0) & (left < 1e-9)
