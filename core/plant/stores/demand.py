"""What an item's levels deliver, given its demand.

A unit is issued at once if the stock on hand and on order, one lead time earlier, exceeded the units ahead of it: those
asked for during that lead time, and those before it in its own lump. For single units at a known rate that count is
Poisson. Otherwise it is taken as a negative binomial of the right mean and variance, with a small chance of a surge.
"""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from scipy import special

from wearout.core.base.arrays import FloatArray

SURGE = 4


@dataclass(frozen=True, eq=False)
class PerItem:
    """Arrays with an entry for each item, which can be indexed together."""

    def __getitem__(self, places: Any) -> Self:
        return type(self)(*(getattr(self, part.name)[places] for part in fields(self)))


@dataclass(frozen=True, eq=False)
class Levels(PerItem):
    """An order goes out at `point` (Min) and brings the stock to `top` (Max). -1 and 0 keep none."""

    point: FloatArray
    top: FloatArray

    def where(self, chosen: Any, others: "Levels") -> "Levels":
        return Levels(np.where(chosen, self.point, others.point), np.where(chosen, self.top, others.top))


@dataclass(frozen=True, eq=False)
class Count(PerItem):
    """A random count whose variance is `mean` · (1 + `excess`), but for the chance of a `surge`."""

    mean: FloatArray
    excess: FloatArray
    surge: FloatArray

    @property
    def deviation(self) -> FloatArray:
        return np.sqrt(self.mean * (1 + self.excess))

    def above(self, level: FloatArray) -> FloatArray:
        """P(count > level)."""
        usual = self._above(level)
        return usual + self.surge * (np.where(level < 0, 1, self._in_a_surge(level)[0]) - usual)

    def beyond(self, level: FloatArray) -> FloatArray:
        """E[(count − level)⁺]."""
        usual = self.mean * self._above(level - 1, bias=1) - level * self._above(level)
        chance, size = self._in_a_surge(level)
        return usual + self.surge * (chance * size - np.minimum(level, 0) - usual)

    def _in_a_surge(self, level: FloatArray) -> tuple[FloatArray, FloatArray]:
        """P(count > level), and by how much on average. It is 0 or else geometric, with SURGE times the usual mean."""
        size = np.maximum(SURGE * self.mean, (1 + SURGE * (self.mean + 1 + self.excess)) / 2)
        return SURGE * self.mean / size * np.exp(np.maximum(level, 0) * np.log1p(-1 / size)), size

    def _above(self, level: FloatArray, bias: int = 0) -> FloatArray:
        """With a `bias` of 1, for the count less one when each value is weighted by its size."""
        chance = np.where(level < 0, 1.0, 0.0)
        is_open = (level >= 0) & (self.mean > 0)
        plain, mixed = is_open & (self.excess < 1e-6), is_open & (self.excess >= 1e-6)
        chance[plain] = special.gammainc(level[plain] + 1, self.mean[plain])
        excess = self.excess[mixed]
        chance[mixed] = special.betainc(level[mixed] + 1, self.mean[mixed] / excess + bias, excess / (1 + excess))
        return chance


@dataclass(frozen=True, eq=False)
class Demand(PerItem):
    """`yearly` units come in lumps of `lump` on average. `ahead` of a unit are others, and `in_lead_time` is demand."""

    yearly: FloatArray
    lump: FloatArray
    ahead: Count
    in_lead_time: Count

    def fill_rate(self, levels: Levels) -> FloatArray:
        return 1 - self._short(self.ahead, levels)

    def chance_of_no_wait(self, levels: Levels) -> FloatArray:
        """That demand in a lead time does not exceed the stock on hand and on order."""
        return 1 - self._short(self.in_lead_time, Levels(levels.point + 1, levels.top + 1))

    def _short(self, count: Count, levels: Levels) -> FloatArray:
        """The mean of P(count ≥ y) over the stock y on hand and on order.

        That stands at Max after every order, and lumps skip levels on the way down: each is met once in `lump` times.
        """
        short = count.above(levels.top - 1)
        lots = np.flatnonzero(levels.top - levels.point > 1)
        count, levels, lump = count[lots], levels[lots], self.lump[lots]
        below = count.beyond(levels.point) - count.beyond(levels.top - 1)
        short[lots] = (lump * short[lots] + below) / (lump + levels.top - levels.point - 1)
        return np.clip(short, 0, 1)

    def mean_stock(self, levels: Levels) -> FloatArray:
        """On hand and on order."""
        below = levels.top - levels.point - 1
        return levels.top - below * (below + 1) / 2 / (self.lump + below)

    def orders(self, levels: Levels) -> FloatArray:
        """A year."""
        return self.yearly / (self.lump + levels.top - levels.point - 1)
