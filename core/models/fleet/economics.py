"""The best age and the repair limits (Koutsourias, after Hastings).

With λ = (1 + inflation) / (1 + discount rate) for one period, a vehicle kept v periods has the present cost
N(v) = Σₜ₌₁ᵛ h(t) λ^(t−1). Here h(t), the cost of holding it through period t, is the capital that it ties up and
loses plus its running cost, after tax. Everything below compares h with A, the successor's level cost per period.
In that form no formula divides by 1 − λ, so inflation may reach or pass the discount rate.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.models.fleet.study import Terms

MOST_YEARS = 200


@dataclass(frozen=True)
class Chain:
    """One model of vehicle, replaced by its like for ever. Arrays have an entry per period, from the first."""

    study: Terms
    growth: float  # λ
    weights: FloatArray  # λ^(t−1)
    invoices: FloatArray
    running: FloatArray  # invoices and down hours
    capital: FloatArray

    @property
    def after_tax(self) -> float:
        """What 1 of running cost at a period's end costs at its start."""
        return (1 - self.study.tax_rate) * self.growth

    @cached_property
    def holding(self) -> FloatArray:
        return self.capital + self.after_tax * self.running

    def levelled(self, costs: FloatArray) -> FloatArray:
        """For each life, the level cost per period with the same present value."""
        return np.cumsum(costs * self.weights) / np.cumsum(self.weights)

    @cached_property
    def level(self) -> FloatArray:
        return self.levelled(self.holding)

    @cached_property
    def best(self) -> int | None:
        """The first life after which another period costs more than the level: the least, as h is convex."""
        extra, size = self.holding[1:] - self.level[:-1], np.abs(self.level[:-1])
        # With a great λ the level closes in on a flat cost, which is no upturn.
        return int(np.argmax(extra >= -1e-12 * size)) + 1 if (extra > 1e-9 * size).any() else None

    @property
    def planned_life(self) -> int:
        """Of a chain in whole years: the best, unless the study's limit on age comes first."""
        return min(self.best or MOST_YEARS, self.study.age_limit or MOST_YEARS)

    @property
    def endless(self) -> int:
        """The life that stands for keeping a vehicle for good; shorter where a great λ would magnify rounding."""
        return min(len(self.weights), int(np.searchsorted(self.weights > 1e8, True)))

    @property
    def least(self) -> float:
        return float(self.level[(self.best or self.endless) - 1])

    def invoice_limit(self, limit: FloatArray) -> FloatArray:
        """The invoices that, with the down hours that go with them, make up this running cost."""
        hours, rate = self.study.down_hours, self.study.down_hour_cost
        return (limit - rate * hours.intercept / self.study.periods_per_year) / (1 + rate * hours.slope)


def chain_of(study: Terms, place: str = "") -> Chain:
    """Falling maintenance would pass zero, so it is held at year 1's cost."""
    maintenance, hours, parts, rate = study.maintenance, study.down_hours, study.periods_per_year, study.down_hour_cost
    if 1 + rate * hours.slope <= 1e-9:
        raise InputError(
            f"{place}down_hours: its slope of {hours.slope:.3g} means that dearer repairs would save money in down "
            "hours. Check the down hours, or type a line that does not fall.",
            f"{place}down_hours.slope",
        )
    kept, inflated = study.retained ** (1 / parts), (1 + study.inflation) ** (1 / parts)
    discount, periods = (1 + study.discount_rate) ** (-1 / parts), np.arange(MOST_YEARS * parts)
    ages = (periods + 0.5) / parts + 0.5
    invoices = (maintenance.intercept + maintenance.slope * ages) / parts
    if maintenance.slope < 0:
        invoices = np.full(len(ages), (maintenance.intercept + maintenance.slope) / parts)
    running = invoices + rate * (hours.intercept / parts + hours.slope * invoices)
    tied_up = 1 - discount * kept - study.tax_rate * discount * (1 - kept)
    growth = 1.0 if study.inflation == study.discount_rate else inflated * discount
    return Chain(
        study,
        growth,
        np.power(growth, periods),
        invoices,
        running,
        study.price * tied_up * (kept / inflated) ** periods,
    )


@dataclass(frozen=True)
class Plan:
    """When to sell the present vehicle for its successor, which is its like unless there is a challenger."""

    own: Chain
    successor: Chain

    @property
    def has_challenger(self) -> bool:
        return self.successor is not self.own

    @cached_property
    def excess(self) -> FloatArray:
        """For each life, the present cost over having the successor from the start: N(v) + R λᵛ − R."""
        return np.cumsum((self.own.holding - self.successor.least) * self.own.weights)

    @cached_property
    def best(self) -> int | None:
        """In periods. With a challenger: the dip; or else the first period, unless keeping for good costs less."""
        if not self.has_challenger:
            return self.own.best
        pays = self._pays
        if len(dips := np.flatnonzero(pays[:-1] & ~pays[1:])):
            return int(dips[self.excess[dips].argmin()]) + 1
        return None if pays[-1] and self.excess[self.own.endless - 1] < self.excess[0] else 1

    @property
    def _pays(self) -> np.ndarray:
        return self.own.holding < self.successor.least - 1e-12 * abs(self.successor.least)

    @property
    def is_first_cheaper(self) -> bool:
        return bool(self.has_challenger and self.best and self.excess[0] < self.excess[self.best - 1])

    @property
    def age(self) -> float | None:
        return self.best / self.own.study.periods_per_year if self.best else None

    @cached_property
    def annual_costs(self) -> FloatArray:
        """For each life, the yearly equivalent of the whole chain.

        When λ ≥ 1 an endless chain would drown the first vehicle, so its excess is spread over two vehicles' lives.
        """
        own, parts = self.own, self.own.study.periods_per_year
        if not self.has_challenger:
            return parts * own.level
        lives = (self.best or own.endless) + (self.successor.best or 0)
        share = 1 - own.growth if own.growth < 1 else 1 / own.weights[:lives].sum()
        return parts * (self.successor.least + share * self.excess)

    def annual_cost(self, periods: int | None) -> float:
        return float(self.annual_costs[(periods or self.own.endless) - 1])

    def present_cost(self, annual: FloatArray | float) -> FloatArray | float:
        """Of a yearly equivalent paid for ever. It is finite only when λ < 1."""
        growth = self.own.growth
        return annual / self.own.study.periods_per_year / (1 - growth) if growth < 1 else math.inf

    def limits(self, periods: int) -> FloatArray:
        """For each period m, the running cost at which keeping and replacing now cost the same.

        That is the expected cost plus Σₜ₌ₘᵉ (A − h(t)) λ^(t−m), before tax, where e = max(m, best life).
        """
        own, is_endless = self.own, self.best is None or (self.has_challenger and bool(self._pays[-1]))
        gains = (self.successor.least - own.holding).tolist()
        for period in range((own.endless if is_endless else self.best or 0) - 1, 0, -1):
            # With no dip ahead to sell at, a vehicle goes on only if that pays.
            gains[period - 1] += own.growth * (max(gains[period], 0) if is_endless else gains[period])
        return own.running[:periods] + np.array(gains[:periods]) / own.after_tax


def plan_of(study: Terms) -> Plan:
    own = chain_of(study)
    if study.challenger is None:
        return Plan(own, own)
    differences = {name: value for name, value in study.challenger if value is not None}
    return Plan(own, chain_of(study.model_copy(update=differences), "challenger."))
