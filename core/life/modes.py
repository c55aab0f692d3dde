"""Failure modes: one fit for each reason, and the life of a part that ends at whichever comes first."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import folded
from wearout.core.life.distributions import Ages, Life, at_the_limits
from wearout.core.life.integrals import covering_ages, integral
from wearout.core.life.lives import Lives, Records

MOST_MODES = 30
NO_REASON = "(no reason given)"


class Combined(Life):
    """Independent modes in competition: the part's reliability is the product of theirs."""

    kind: Literal["combined"] = "combined"
    modes: tuple[Life, ...]

    def log_survival(self, age: Ages) -> FloatArray:
        return np.sum([mode.log_survival(age) for mode in self.modes], axis=0)

    def hazard(self, age: Ages) -> FloatArray:
        return np.sum([mode.hazard(age) for mode in self.modes], axis=0)

    @at_the_limits
    def log_density(self, age: Ages) -> FloatArray:
        return np.log(self.hazard(age)) + self.log_survival(age)

    @at_the_limits
    def quantile(self, share: Ages) -> FloatArray:
        """Bisection: by that age no mode has more than the whole hazard, and one has at least an equal part."""
        log_surviving = np.log1p(-share)
        low, high = (
            np.log(np.min([mode.quantile(-np.expm1(log_surviving / parts)) for mode in self.modes], axis=0)).clip(
                -700, 700
            )
            for parts in (len(self.modes), 1)
        )
        for _ in range(24):
            middle = (low + high) / 2
            is_early = self.log_survival(np.exp(middle)) > log_surviving
            low, high = np.where(is_early, middle, low), np.where(is_early, high, middle)
        return np.where(share > 0, np.exp((low + high) / 2), 0)

    def mean_up_to(self, age: Ages) -> FloatArray:
        return _running_mean(self)(age)

    def mean_life(self) -> float:
        return float(self.mean_up_to(np.inf))

    def describe(self, digits: int = 4) -> str:
        return f"{len(self.modes)} competing {self.modes[0].kind} modes".replace("weibull", "Weibull")


@lru_cache(maxsize=64)
def _running_mean(life: Combined) -> Callable[[Ages], FloatArray]:
    return integral(life.survival, covering_ages(life))


def combined(modes: list[Life]) -> Life:
    return modes[0] if len(modes) == 1 else Combined(modes=tuple(modes))


def lives_by_mode(records: Records) -> dict[str, Lives]:
    """For each reason that has failures, the records with every other failure as a suspension."""
    if records.reasons is None:
        raise InputError("by_mode: the records need a reason column that says how each part failed.", "by_mode")
    codes, spellings = pd.factorize(records.reasons)
    groups: dict[str, list[int]] = {}
    for code in np.unique(codes[records.lives.failed]):
        groups.setdefault(folded(spellings[code]), []).append(code)
    if len(groups) > MOST_MODES:
        raise InputError(
            f"by_mode: there are {len(groups):,} reasons for failure, past the limit of {MOST_MODES}. Group them.",
            "by_mode",
        )
    for reason in records.reasons_set_aside:
        if folded(reason) not in groups:
            raise InputError(
                f'by_mode: the mode "{reason or NO_REASON}" has no failures to fit, since each has an age or a count '
                "of 0. Remove its rows, or mark the reason as not a failure.",
                "by_mode",
            )
    return {
        spellings[group[0]] or NO_REASON: replace(records.lives, failed=records.lives.failed & np.isin(codes, group))
        for group in groups.values()
    }
