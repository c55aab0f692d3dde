"""The least money for a fill rate: buy the next step of stock where it adds most for its price (Sherbrooke, 2004)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.plant.stores.demand import SURGE, Demand, Levels

MOST_UNITS = 2.0**40
_STEPS = 36
_ITEMS_AT_ONCE = 5_000
_DEVIATIONS = 8


def levels_at(rung: FloatArray, lot: FloatArray) -> Levels:
    """Rung 0 keeps none. Rung n reorders at n − 1, so one for one it is the Max."""
    return Levels(rung - 1, np.where(rung > 0, rung - 1 + lot, 0))


def least_rung(
    demand: Demand, lot: FloatArray, is_enough: Callable[[Demand, Levels, IntArray], BoolArray]
) -> FloatArray:
    """By bisection. `is_enough` is given some of the items, and their places."""
    low, high = np.full(len(lot), -1.0), np.full(len(lot), np.inf)
    places = np.arange(len(lot))
    while len(places):
        tried = np.where(np.isinf(high[places]), 2 * low[places] + 2, np.floor((low[places] + high[places]) / 2))
        passes = is_enough(demand[places], levels_at(tried, lot[places]), places) | (tried > MOST_UNITS)
        high[places[passes]], low[places[~passes]] = tried[passes], tried[~passes]
        places = places[high[places] - low[places] > 1]
    return high


def rung_for(demand: Demand, lot: FloatArray, fill_rate: FloatArray) -> FloatArray:
    return least_rung(demand, lot, lambda some, levels, places: some.fill_rate(levels) >= fill_rate[places])


@dataclass(frozen=True, eq=False)
class Ladder:
    """Every step worth taking from the rungs at `start`, the best first: its item, and the rung that it reaches.

    `filled` and `money` are the units a year and the money that the first 0, 1, 2, … steps add.
    """

    start: FloatArray
    item: IntArray
    rung: FloatArray
    filled: FloatArray
    money: FloatArray

    def after(self, steps: int) -> FloatArray:
        rungs = self.start.copy()
        np.maximum.at(rungs, self.item[:steps], self.rung[:steps])
        return rungs

    def rungs_adding(self, units: float) -> FloatArray:
        """The cheapest found that fill so many more units a year; the highest, if none do."""
        if units <= 0:
            return self.start
        steps = int(np.searchsorted(self.filled, units))
        if steps >= len(self.filled):
            return self.after(steps)
        # The last step may be a dear one that overshoots. Later, smaller steps can close the gap for less.
        gains, costs = np.diff(self.filled[steps - 1 :]), np.diff(self.money[steps - 1 :])
        items = self.item[steps - 1 :]
        small = np.flatnonzero(~np.isin(items, items[costs >= costs[0]]))
        enough = int(np.searchsorted(np.cumsum(gains[small]), units - self.filled[steps - 1])) + 1
        if enough > len(small) or costs[small[:enough]].sum() >= costs[0]:
            return self.after(steps)
        rungs, taken = self.after(steps - 1), steps - 1 + small[:enough]
        np.maximum.at(rungs, self.item[taken], self.rung[taken])
        return rungs


def ladder_of(demand: Demand, price: FloatArray, lot: FloatArray, start: FloatArray, most: FloatArray) -> Ladder:
    """Each item may go from its `start` rung up to its `most`."""
    found = []
    for first in range(0, len(lot), _ITEMS_AT_ONCE):
        some = slice(first, first + _ITEMS_AT_ONCE)
        item, *others = _steps(demand[some], price[some], lot[some], start[some], most[some])
        found.append((first + item, *others))
    item, rung, gains, costs = (np.concatenate(each) for each in zip(*found, strict=True))
    order = np.argsort(-gains / costs, kind="stable")
    totals = (np.concatenate([[0], np.cumsum(values[order])]) for values in (gains, costs))
    return Ladder(start, item[order], rung[order], *totals)


def _steps(
    demand: Demand, price: FloatArray, lot: FloatArray, start: FloatArray, most: FloatArray
) -> tuple[IntArray, FloatArray, FloatArray, FloatArray]:
    """Each step's item, the rung that it reaches, and the units a year and the money that it adds."""
    ahead = demand.ahead
    usual = ahead.mean + _DEVIATIONS * ahead.deviation + 3 * ahead.excess
    surging = 4 * SURGE * (ahead.mean + ahead.excess / 2 + 0.5) * (ahead.surge > 0)
    reach = np.minimum(np.ceil(np.maximum(usual, surging)) + 2, most)
    room = np.where(demand.yearly > 0, np.maximum(reach - start, 0), 0)
    counts = np.minimum(room, _STEPS).astype(np.int64) + 1
    item = np.repeat(np.arange(len(lot)), counts)
    step = np.arange(len(item)) - np.repeat(np.cumsum(counts) - counts, counts)
    # Where there are too many rungs to try, they lie closest just above the mean, where the choice mostly falls.
    skipped = np.maximum(np.floor(ahead.mean - 2 * ahead.deviation) - start, 0).clip(0, np.maximum(room - _STEPS, 0))
    spare = (room - (counts - 1) - skipped)[item]
    rung = start[item] + step + (step > 0) * skipped[item] + np.floor(spare * (step / _STEPS) ** 3)
    each, levels = demand[item], levels_at(rung, lot[item])
    filled, money = each.yearly * each.fill_rate(levels), price[item] * each.mean_stock(levels)
    kept = _upper_hull(item, money, filled)
    reached, gains, costs = kept[1:], np.diff(filled[kept]), np.diff(money[kept])
    is_step = (np.diff(item[kept]) == 0) & (gains > 1e-7 * each.yearly[reached])
    return item[reached[is_step]], rung[reached[is_step]], gains[is_step], costs[is_step]


def _upper_hull(item: IntArray, money: FloatArray, filled: FloatArray) -> IntArray:
    """The first units of a busy item fill next to nothing by themselves, so they are bought together or not at all."""
    kept = np.ones(len(item), bool)
    places = np.arange(len(item))
    while len(places):
        owner, across, up = item[places], np.diff(money[places]), np.diff(filled[places])
        sags = (owner[:-2] == owner[2:]) & (up[:-1] * across[1:] < up[1:] * across[:-1])
        kept[places[1:-1][sags]] = False
        places = places[kept[places] & np.isin(owner, owner[1:-1][sags], kind="table")]
    return np.flatnonzero(kept)
