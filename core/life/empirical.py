"""The share failed by each age, assuming no distribution: Kaplan-Meier (1958), or Turnbull (1976) for inspections."""

from dataclasses import dataclass

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.life.lives import Lives


@dataclass(frozen=True)
class Empirical:
    """Steps at the ages of failures. With late entry, shares are of the parts that reached `first_watched`.

    `position` is where a step is plotted: halfway up it, or at its top where it ends an inspection interval.
    """

    age: FloatArray
    failed_by: FloatArray
    position: FloatArray
    first_watched: float


def empirical(lives: Lives) -> Empirical:
    weights, failed, inspected = lives.weights, lives.failed, lives.inspected
    ages, step = np.unique(lives.age[failed], return_inverse=True)

    def passed(at: FloatArray, counts: FloatArray) -> FloatArray:
        """For each step, the count of records whose `at` lies before it."""
        return _totals(np.searchsorted(ages, at, "right"), counts, len(ages) + 1).cumsum()[:-1]

    entered = weights.sum() if lives.entry_age is None else passed(lives.entry_age, weights)
    watched = entered - passed(lives.age[~failed], weights[~failed])
    exact = _totals(step, (weights * ~inspected)[failed], len(ages))
    failures = _totals(step, weights[failed], len(ages))
    if lives.last_good_age is not None:
        first = np.searchsorted(ages, lives.last_good_age[inspected], "right")
        spans, which = np.unique(first * len(ages) + step[inspected[failed]], return_inverse=True)
        failures = _spread(exact, *np.divmod(spans, len(ages)), _totals(which, weights[inspected], 0), watched)
    failed_by = 1 - _surviving(failures, watched)
    position = np.where(exact > 0, failed_by - np.diff(failed_by, prepend=0) / 2, failed_by)
    return Empirical(ages, failed_by, position, 0.0 if lives.entry_age is None else float(lives.entry_age.min()))


def _totals(places: np.ndarray, counts: FloatArray, size: int) -> FloatArray:
    return np.asarray(np.bincount(places, counts, size), dtype=np.float64)


def _surviving(failures: FloatArray, watched: FloatArray) -> FloatArray:
    at_risk = np.maximum(watched - failures.cumsum() + failures, np.maximum(failures, 1e-300))
    hazard = failures / at_risk
    # With late entry, all who are watched may fail before others arrive. Nelson and Aalen's step lets the curve go on.
    hazard[:-1] = np.where(hazard[:-1] > 1 - 1e-12, 1 - np.exp(-1), hazard[:-1])
    return np.cumprod(1 - hazard)


def _spread(
    exact: FloatArray, first: np.ndarray, last: np.ndarray, counts: FloatArray, watched: FloatArray
) -> FloatArray:
    """Share each inspected failure among the steps of its interval, in proportion to the curve, until that settles."""
    mass = np.full(len(exact), 1 / len(exact))
    for _ in range(max(30, min(2_000, 20_000_000 // (len(first) + len(exact))))):
        reached = np.append(0, mass.cumsum())
        density = counts / np.maximum(reached[last + 1] - reached[first], 1e-14)
        covering = _totals(first, density, len(reached)) - _totals(last + 1, density, len(reached))
        failures = exact + mass * np.maximum(covering.cumsum()[:-1], 0)
        mass, before = -np.diff(_surviving(failures, watched), prepend=1), mass
        if np.abs(mass - before).sum() < 1e-8:
            break
    return failures
