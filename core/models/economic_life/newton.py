"""The average cost as a smooth function of the years kept, and Newton's method on it (Akalın)."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from wearout.core.models.economic_life.study import MOST_YEARS, Continuous, NewtonStep

_AGES = np.append(np.linspace(0.01, 1, 20, endpoint=False), np.arange(1, MOST_YEARS + 0.1, 0.25))
_MOST_STEPS = 200


class AverageCost:
    """g(n) = price (1 − retainedⁿ) / n + (Σᵢ₌₁ⁿ operating(i)) / n, with the sum in closed form."""

    def __init__(self, price: float, retained: float, terms: Sequence[float]) -> None:
        self.price, self.retained = price, retained
        self._decay = -math.log(retained) if retained else 0.0
        # The sum S has S(0) = 0 and S(n) − S(n − 1) = operating(n), which fixes its terms from the highest down.
        mean = [0.0] * len(terms)
        for power in reversed(range(len(terms))):
            higher = range(power + 1, len(terms))
            known = sum(mean[above] * math.comb(above + 1, power) * (-1) ** (above - power) for above in higher)
            mean[power] = (terms[power] - known) / (power + 1)
        self._terms = [polynomial.polyder(mean, order) for order in range(3)]

    def __call__(self, years: Any) -> tuple[Any, Any, Any]:
        """g, g′ and g″."""
        value = self.price * self.retained**years
        capital = (self.price - value) / years
        slope = (self._decay * value - capital) / years
        curvature = (-(self._decay**2) * value - 2 * slope) / years
        operating = [polynomial.polyval(years, terms) for terms in self._terms]
        return capital + operating[0], slope + operating[1], curvature + operating[2]


def newton(cost: AverageCost, start: float) -> Continuous | None:
    """n ← n − g′/g″, kept inside a bracket around the lowest dip. None where the curve has no dip."""
    if (bracket := _bracket(cost)) is None:
        return None
    (low, high), years, is_bisected = bracket, start, False
    steps = []
    for _ in range(_MOST_STEPS):
        value, slope, curvature = map(float, cost(years))
        steps.append(NewtonStep(years, value, slope, curvature, is_bisected))
        is_inside = low <= years <= high
        if is_inside:
            low, high = (years, high) if slope < 0 else (low, years)
        step = -slope / curvature if is_inside and curvature > 0 else math.inf
        if min(abs(step), high - low) < 1e-9 * years:
            break
        is_bisected = not low < years + step < high
        years = math.sqrt(low * high) if is_bisected else years + step
    return Continuous(steps[-1].years, steps[-1].annual_cost, tuple(step.years for step in steps), tuple(steps))


def _bracket(cost: AverageCost) -> tuple[float, float] | None:
    """The widest range in which the curve only falls to its lowest dip and then only rises."""
    values, slopes, _ = cost(_AGES)
    falls = slopes < 0
    ends = np.concatenate([[-1], np.flatnonzero(falls[:-1] != falls[1:]), [len(_AGES) - 1]])
    dips = [place for place in range(1, len(ends) - 1) if falls[ends[place]]]
    if not dips:
        return None
    lowest = min(dips, key=lambda place: values[ends[place] : ends[place] + 2].min())
    return float(_AGES[ends[lowest - 1] + 1]), float(_AGES[ends[lowest + 1]])
