"""Whether a part's lives shorten or lengthen over time, in which case they are not renewals."""

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.text import counted


def trends(lives: pd.DataFrame, parts: int) -> FloatArray:
    """Each part's trend statistic, over its machines. Above 1.96 its lives are shortening; below −1.96, lengthening.

    Laplace's sum is Σ (tᵢ − T/2), where T is a machine's last replacement and tᵢ are those before it. Lewis and
    Robinson (1974) scale it by the lives' own scatter. Here that is its exact variance over every order of each
    machine's n lives, n (n² − 1) s² / 12, so the test keeps its level for any shape and for machines that differ.
    """
    ended = lives[~lives["running"]]
    age, series, part = (ended[name].to_numpy() for name in ("age", "series", "part"))
    elapsed = ended["age"].groupby(series).cumsum().to_numpy()
    span, count = np.bincount(series, age)[series], np.bincount(series)[series]
    inner = np.append(series[1:] == series[:-1], False)[: len(age)]

    def total(values: FloatArray | BoolArray) -> FloatArray:
        return np.bincount(part, values, parts).astype(np.float64)

    variance = total((age - span / count) ** 2 * count * (count + 1) / 12)
    is_telling = (total(inner) >= 3) & (variance > 1e-12 * total(age**2))
    return np.where(is_telling, total(inner * (elapsed - span / 2)) / np.sqrt(np.maximum(variance, 1e-300)), 0.0)


def trend_remark(statistic: float, lives: int) -> str:
    if abs(statistic) < 1.96:
        return ""
    change = "shorter" if statistic > 0 else "longer"
    return (
        f"The {counted(lives, 'life', 'lives')} show a trend: they get {change} over time (Lewis-Robinson test, "
        f"{abs(statistic):.1f} standard deviations). A change may not leave the machine as good as new, "
        "or conditions have changed, so one fitted life may mislead."
    )
