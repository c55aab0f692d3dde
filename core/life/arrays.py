"""A fit straight from arrays, for programs. Whatever goes beyond the fit is worked out only when it is asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import listed, quoted
from wearout.core.life.analysis import Analysis
from wearout.core.life.distributions import Life
from wearout.core.life.families import FAMILIES
from wearout.core.life.fitting import fit_life, log_likelihood
from wearout.core.life.goodness import FitTest
from wearout.core.life.lives import Lives, Records
from wearout.core.life.summary import bounds_of


@dataclass(frozen=True, eq=False)
class LifeFit:
    life: Life
    _lives: Lives
    _is_shape_assumed: bool

    @property
    def failures(self) -> int:
        return self._lives.failures

    @property
    def suspensions(self) -> int:
        return self._lives.suspensions

    @cached_property
    def log_likelihood(self) -> float:
        return log_likelihood(self._lives, self.life)

    @property
    def anderson_darling(self) -> FitTest:
        return self._analysis.test

    def bounds(self, confidence: float = 0.9) -> dict[str, tuple[float, float]] | None:
        """By likelihood ratio, for each parameter and for `b10_life`. None where the records cannot bound them."""
        if not 0 < confidence < 1:
            raise InputError(f"confidence: must be between 0 and 1, but is {quoted(confidence)}.", "confidence")
        return bounds_of(self._analysis, confidence)

    @cached_property
    def _analysis(self) -> Analysis:
        return Analysis(Records(self._lives, None, 0, 0), self.life, (), self._is_shape_assumed)


def fit_lives(
    ages: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    counts: ArrayLike | None = None,
    entry_ages: ArrayLike | None = None,
    last_good_ages: ArrayLike | None = None,
    distribution: str = "weibull",
    assumed_shape: float | None = None,
) -> LifeFit:
    """Fit a life by maximum likelihood. Each array has an entry for each age, and means what it does in a study.

    `last_good_ages` is NaN for a failure that was not found at an inspection.
    """
    if distribution not in FAMILIES:
        raise InputError(
            f"distribution: must be {listed(list(FAMILIES), 'or')}, but is {quoted(distribution)}.", "distribution"
        )
    if assumed_shape is not None and not 0 < assumed_shape < np.inf:
        raise InputError(f"assumed_shape: must be above 0, but is {quoted(assumed_shape)}.", "assumed_shape")
    age = _numbers("ages", ages)
    if not (len(age) and age.min() > 0 and age.max() < np.inf):
        _require("ages", (age > 0) & (age < np.inf), "above 0, and finite")
        raise InputError("ages: there are none.", "ages")
    flags, count, entry, last_good = _flags(failed, len(age)), None, None, None
    if counts is not None:
        count = _numbers("counts", counts, len(age))
        _require("counts", (count >= 1) & (count == np.floor(count)) & (count < np.inf), "a whole number above 0")
    if entry_ages is not None:
        entry = _numbers("entry_ages", entry_ages, len(age))
        _require("entry_ages", (entry >= 0) & (entry <= age), "from 0 to the age")
    if last_good_ages is not None:
        last_good = _numbers("last_good_ages", last_good_ages, len(age))
        _require(
            "last_good_ages",
            ~((last_good > age) | (last_good < (0 if entry is None else entry))),
            "from the entry age to the age",
        )
        last_good = last_good if (flags & (last_good < age)).any() else None
    lives = Lives(age, flags, count, entry if entry is not None and entry.any() else None, last_good)
    return LifeFit(fit_life(lives, distribution, assumed_shape), lives, bool(assumed_shape))


def _numbers(name: str, values: ArrayLike, size: int | None = None) -> FloatArray:
    """A copy, so that the caller's later changes do not reach what is worked out later."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name}: must be a list of numbers.", name) from None
    if array.ndim != 1 or (size is not None and len(array) != size):
        raise InputError(f"{name}: must be one flat list, with an entry for each age.", name)
    return array


def _flags(failed: ArrayLike | None, size: int) -> BoolArray:
    if failed is None:
        return np.ones(size, dtype=bool)
    if isinstance(failed, np.ndarray) and failed.dtype == bool and failed.shape == (size,):
        return failed.copy()
    flags = _numbers("failed", failed, size)
    _require("failed", (flags == 0) | (flags == 1), "true or false")
    return flags == 1


def _require(name: str, is_right: BoolArray, rule: str) -> None:
    if not is_right.all():
        raise InputError(f"{name}[{int(is_right.argmin())}]: must be {rule}.", name)
