"""How far to trust the recommended age: the same decision, made for each life that could have given the records."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.caching import kept_with
from wearout.core.life.analysis import Analysis
from wearout.core.life.distributions import Life, at_the_limits
from wearout.core.models.part_replacement.policies import EventCosts, Policy, PolicyName, lowest_dip, pays, policy_for


@dataclass(frozen=True)
class Spread:
    """Changes and failures per time, a row for each plausible life, at the fitted policy's ages.

    It takes a moment to make and holds no cost, so a change of cost needs only arithmetic.
    """

    fitted: Policy
    changes: FloatArray
    failures: FloatArray
    unplanned: FloatArray

    @at_the_limits
    def under(self, costs: EventCosts) -> "Costed":
        rates = costs.planned * self.changes + costs.failure * self.failures
        return Costed(self.fitted, costs, np.nan_to_num(rates, nan=1e300, posinf=1e300), costs.failure * self.unplanned)


def spread_of(fitted: Policy, lives: list[Life]) -> Spread:
    policies = [replace(fitted, life=life, renewal_points=1024) for life in lives]
    changes, failures = np.array([policy.frequencies(fitted.ages) for policy in policies]).transpose(1, 0, 2).copy()
    return Spread(fitted, changes, failures, np.array([policy.unplanned_frequency for policy in policies]))


@kept_with()
def spread_for(analysis: Analysis, name: PolicyName, discount: float) -> Spread | None:
    return spread_of(policy_for(analysis.life, name, discount), analysis.draws) if analysis.draws else None


@dataclass(frozen=True)
class Costed:
    """Every plausible life's cost curve."""

    fitted: Policy
    costs: EventCosts
    rates: FloatArray
    unplanned: FloatArray

    def interval(self, confidence: float, optimal_age: float | None) -> tuple[float, float]:
        """Equal tails. An infinite end means that running to failure lies within it."""
        ages = self._best_ages(self.rates, self.unplanned)
        own = self._best_ages(self.fitted.rates_at_ages(self.costs)[None], self.fitted.cost_rate(self.costs, None))[0]
        if optimal_age and math.isfinite(own):
            ages *= optimal_age / own  # takes out the error of the grid, which all rows share
        tail = (1 - confidence) / 2
        low, high = np.quantile(ages, [tail, 1 - tail], method="inverted_cdf").tolist()
        return min(low, optimal_age or math.inf), max(high, optimal_age or math.inf)

    def chance_cheaper(self, age: float | None, rival: float | None) -> float:
        """That changing at `age` costs less than at `rival`. None is running to failure."""
        return float(np.mean(self._rates_at(age) < self._rates_at(rival)))

    def saving_interval(self, confidence: float, age: float | None, rival: float | None) -> tuple[float, float]:
        """Of the cost rate, by changing at `age` and not at `rival`. Equal tails."""
        tail = (1 - confidence) / 2
        low, high = np.quantile(self._rates_at(rival) - self._rates_at(age), [tail, 1 - tail]).tolist()
        return low, high

    def band(self, confidence: float, low_age: float, high_age: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Ages, and the lowest and highest cost rate at each."""
        ages = self.fitted.ages
        shown = slice(max(np.searchsorted(ages, low_age) - 1, 0), np.searchsorted(ages, high_age) + 1)
        ordered = np.sort(self.rates[:, shown].T)
        place = round((1 - confidence) / 2 * len(self.rates) - 0.5)
        return ages[shown], ordered[:, place], ordered[:, -1 - place]

    @at_the_limits
    def _best_ages(self, rates: FloatArray, unplanned: FloatArray) -> FloatArray:
        """The lowest point of a parabola through each row's least rate and its neighbours."""
        best = lowest_dip(rates, self.fitted.name)
        around = best.clip(1, rates.shape[1] - 2)[:, None] + np.arange(-1, 2)
        places, heights = np.log(self.fitted.ages)[around], np.take_along_axis(rates, around, axis=1)
        falling, rising = (np.diff(heights) / np.diff(places)).T
        before, after = ((places[:, 1:] + places[:, :-1]) / 2).T
        place = before + (after - before) * np.nan_to_num(falling / (falling - rising), nan=0.5).clip(0, 1)
        is_dip = (best == around[:, 1]) & pays(heights[:, 1], unplanned, self.fitted.name)
        return np.where(is_dip, np.exp(place), np.inf)

    def _rates_at(self, age: float | None) -> FloatArray:
        if age is None:
            return self.unplanned
        places = np.log(self.fitted.ages)
        place = min(max(math.log(age), places[0]), places[-1])
        middle = int(np.abs(places - place).argmin().clip(1, len(places) - 2))
        first, second, third = places[middle - 1 : middle + 2] - place
        weights = [
            second * third / ((first - second) * (first - third)),
            first * third / ((second - first) * (second - third)),
            first * second / ((third - first) * (third - second)),
        ]
        return self.rates[:, middle - 1 : middle + 2] @ weights
