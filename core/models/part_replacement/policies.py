"""What each replacement policy costs in the long run, and the age at which that is least.

    age             (planned · R(T) + failure · F(T)) / ∫₀ᵀ R          Barlow and Hunter, 1960
    block           (planned + failure · M(T)) / T                     M is the renewal function
    minimal-repair  (planned + failure · H(T)) / T                     H = −ln R

Each is planned · (changes per time) + failure · (failures per time), so a life's curves serve any costs.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
from scipy.special import cython_special

from wearout.core.base.arrays import FloatArray
from wearout.core.life.distributions import Ages, Life, Weibull, at_the_limits
from wearout.core.life.integrals import covering_ages, integral, renewal_function

PolicyName = Literal["age", "block", "minimal-repair"]
POLICY_NAMES: dict[PolicyName, str] = {
    "age": "Age replacement",
    "block": "Block replacement",
    "minimal-repair": "Minimal repair",
}
LEAST_SAVING = 1e-4
_ZOOM = np.linspace(0, 1, 25)


@dataclass(frozen=True, slots=True)
class EventCosts:
    planned: float
    failure: float


@dataclass(frozen=True, slots=True)
class Optimum:
    """An `age` of None means run to failure."""

    age: float | None
    cost_rate: float
    run_to_failure_cost_rate: float


@dataclass(frozen=True)
class Policy:
    """`discount` is a continuous rate per unit of age, for the age policy (Fox, 1966)."""

    life: Life
    name: PolicyName = "age"
    discount: float = 0.0
    renewal_points: int = 32_768

    @at_the_limits
    def frequencies(self, age: Ages) -> tuple[FloatArray, FloatArray]:
        """Planned changes and failures per unit of time."""
        if self.name != "age":
            failures = self._renewals(age) if self.name == "block" else -self.life.log_survival(age)
            return 1 / np.asarray(age), failures / age
        log_surviving = self.life.log_survival(age)
        surviving, failed = np.exp(log_surviving), -np.expm1(log_surviving)
        if not self.discount:
            running = self.life.mean_up_to(age)
            return surviving / running, failed / running
        running, since_failure = (up_to(age) for up_to in self._discounted)
        worth = np.exp(-self.discount * age)
        return worth * surviving / running, (worth * failed + self.discount * since_failure) / running

    def cost_rate(self, costs: EventCosts, age: Ages | None) -> FloatArray:
        if age is None:
            return np.array(costs.failure * self.unplanned_frequency)
        changes, failures = self.frequencies(age)
        return costs.planned * changes + costs.failure * failures

    @cached_property
    def unplanned_frequency(self) -> float:
        """Failures per unit of time when every part runs to failure."""
        return float(self.frequencies(50 / self.discount)[1]) if self.discount else 1 / self.life.mean_life()

    @cached_property
    def ages(self) -> FloatArray:
        ages = covering_ages(self.life)
        if self.name == "block" and math.isfinite(mean := self.life.mean_life()):
            # The renewal function swings about once each mean life, however sharp the life is.
            ages = np.union1d(ages, mean * np.linspace(0.1, 8, 160))
        return ages

    @cached_property
    def _frequencies_at_ages(self) -> tuple[FloatArray, FloatArray]:
        return self.frequencies(self.ages)

    @cached_property
    def _renewals(self) -> Callable[[Ages], FloatArray]:
        return renewal_function(self.life, self.renewal_points)

    @cached_property
    def _discounted(self) -> list[Callable[[Ages], FloatArray]]:
        knots = np.union1d(self.ages, np.geomspace(1e-3, 50, 40) / self.discount)

        def discounted(share: Callable[[Ages], FloatArray]) -> Callable[[Ages], FloatArray]:
            return integral(lambda age: np.exp(-self.discount * age) * share(age), knots)

        return [discounted(self.life.survival), discounted(self.life.failed_by)]

    @at_the_limits
    def rates_at_ages(self, costs: EventCosts) -> FloatArray:
        changes, failures = self._frequencies_at_ages
        return costs.planned * changes + costs.failure * failures

    def optimum(self, costs: EventCosts) -> Optimum:
        """Scan the whole life, since a cost curve may dip twice, then close in on the lowest dip."""
        unplanned = costs.failure * self.unplanned_frequency
        ages, rates = self.ages, self.rates_at_ages(costs)
        best = int(lowest_dip(rates, self.name))
        if 0 < best < len(ages) - 1:
            low, age, high = ages[best - 1 : best + 2]
            rate = rates[best]
            while high - low > 1e-7 * age:
                ages = np.append(low + (age - low) * _ZOOM, age + (high - age) * _ZOOM[1:])
                rates = self.cost_rate(costs, ages)
                best = 1 + int(np.argmin(rates[1:-1]))
                (low, age, high), rate = ages[best - 1 : best + 2], rates[best]
            if pays(rate, unplanned, self.name):
                return Optimum(float(age), float(rate), unplanned)
        return Optimum(None, unplanned, unplanned)

    def near_optimum(self, costs: EventCosts, optimum: Optimum, within: float) -> tuple[float, float]:
        """The stretch of ages around the optimum that cost at most `within` more. It may have no upper end."""
        assert optimum.age is not None
        ceiling = optimum.cost_rate * (1 + within)
        dear = self.ages[self.rates_at_ages(costs) > ceiling]
        ends = []
        for outside in (dear[dear < optimum.age].max(initial=0), dear[dear > optimum.age].min(initial=math.inf)):
            inside = optimum.age
            for _ in range(3 if 0 < outside < math.inf else 0):
                ages = inside + (outside - inside) * _ZOOM
                first_dear = max(int(np.argmax(self.cost_rate(costs, ages) > ceiling)), 1)
                inside, outside = ages[first_dear - 1 : first_dear + 1]
            ends.append(float(inside if 0 < outside < math.inf else outside))
        return ends[0], ends[1]


def lowest_dip(rates: FloatArray, name: PolicyName) -> np.ndarray:
    """The place of the least rate in each row.

    Patching a part whose hazard dies away gets ever cheaper, at ages that no part reaches. So for minimal repair only
    a rate that later rises counts, and with none the answer is the first place, which stands for no optimum.
    """
    rates = np.nan_to_num(rates, nan=np.inf, posinf=np.inf)
    if name == "minimal-repair":
        later = np.maximum.accumulate(rates[..., ::-1], axis=-1)[..., ::-1]
        rates = np.where(rates < later * (1 - LEAST_SAVING), rates, np.inf)
    return rates.argmin(axis=-1)


def pays(rate: Ages, unplanned: Ages, name: PolicyName) -> np.ndarray:
    """Minimal repair's failure cost buys a patch, not a new part, so running to failure is no rival at that price."""
    return np.logical_or(name == "minimal-repair", rate < unplanned * (1 - LEAST_SAVING))


policy_for = lru_cache(maxsize=64)(Policy)


def best_age(life: Life, costs: EventCosts, policy: PolicyName = "age", discount: float = 0.0) -> Optimum:
    """The cheapest age, or running to failure when no age beats that by 0.01 %. Never the edge of a search."""
    if type(life) is Weibull and policy == "age" and not discount and not life.location:
        return _best_weibull_age(life, costs)
    return policy_for(life, policy, discount).optimum(costs)


def _best_weibull_age(life: Weibull, costs: EventCosts) -> Optimum:
    """At the optimum, hazard · ∫₀ᵀ R − F = planned / (failure − planned).

    In the cumulative hazard z the left side is z^(1 − 1/shape) · γ(1/shape, z) − (1 − e^−z). It rises, is concave and
    starts as (shape − 1) · z, so Newton's method climbs to the root from that line without overshooting.
    """
    shape, power = life.shape, 1 / life.shape
    if shape <= 1 or costs.planned >= costs.failure:
        unplanned = costs.failure / life.mean_life()
        return Optimum(None, unplanned, unplanned)
    mean = math.gamma(1 + power)
    unplanned, ratio = costs.failure / (life.scale * mean), costs.planned / (costs.failure - costs.planned)
    hazard = ratio / (shape - 1)
    while hazard < 12:  # beyond this, so few parts are left that no saving reaches 0.01 %
        running = mean * cython_special.gammainc(power, hazard)
        slope = (shape - 1) * running * hazard**-power
        failed = -math.expm1(-hazard)
        step = (ratio + failed - slope * hazard / (1 - power)) / slope
        if step < 1e-10 * hazard:
            rate = (costs.planned + (costs.failure - costs.planned) * failed) / (life.scale * running)
            if rate < unplanned * (1 - LEAST_SAVING):
                return Optimum(life.scale * hazard**power, rate, unplanned)
            break
        hazard += step
    return Optimum(None, unplanned, unplanned)
