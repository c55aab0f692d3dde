"""Past demand as lumps: so many units of one item, asked for at one time."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.base.text import HOURS_IN

YEAR = HOURS_IN["years"] / HOURS_IN["days"]
MONTH = YEAR / 12
_MOST_LUMPS_A_MONTH = 20
_MOST_ADDED_LUMPS = 1_000_000


@dataclass(frozen=True, eq=False)
class History:
    """Lumps in order of item, then of day. Days count from the history's start, and it is `length` days long."""

    items: int
    length: float
    item: IntArray
    day: FloatArray
    units: FloatArray

    def total(self, values: FloatArray | BoolArray) -> FloatArray:
        """The sum over each item's lumps."""
        return np.bincount(self.item, values, self.items).astype(np.float64)

    def until(self, day: float) -> Self:
        kept = self.day < day
        return replace(self, length=day, item=self.item[kept], day=self.day[kept], units=self.units[kept])

    def of(self, chosen: BoolArray) -> Self:
        """These items alone, numbered afresh."""
        kept = chosen[self.item]
        item = (np.cumsum(chosen) - 1)[self.item[kept]]
        return replace(self, items=int(chosen.sum()), item=item, day=self.day[kept], units=self.units[kept])

    @cached_property
    def idle_days(self) -> FloatArray:
        """Since each item last moved; infinite if it never did."""
        last = np.full(self.items, -np.inf)
        np.maximum.at(last, self.item, self.day)
        return self.length - last


def history_of(items: int, item: IntArray, day: FloatArray, units: FloatArray, first: float, last: float) -> History:
    """From issues and returns (negative) on days since 1970, in records that run from day `first` to day `last`.

    With no more than one date in any month, the figures are taken for monthly totals.
    """
    day = np.floor(day)
    dates = np.unique(day)
    if len(dates) < 3 or len(np.unique(_month(dates))) < len(dates):
        return _netted(History(items, np.floor(last) - np.floor(first) + 1, item, day - np.floor(first), units))
    start, end = _month(np.array([first, last]))
    return _spread(_netted(History(items, end - start + 1, item, _month(day) - start, units)))


def _month(day: FloatArray) -> FloatArray:
    return np.floor(day).astype("datetime64[D]").astype("datetime64[M]").astype(np.float64)


def _netted(moves: History) -> History:
    """One lump for each item and day. A return cancels the latest issues before it."""
    span = int(moves.length) + 1
    keys, places = np.unique(moves.item * span + moves.day.astype(np.int64), return_inverse=True)
    item, day = np.divmod(keys, span)
    units = np.bincount(places, moves.units, len(keys)).astype(np.float64)
    if (units < 0).any():
        # What stays issued by each day is the least that the running total ever comes back to.
        running = pd.Series(units).groupby(item).cumsum()
        staying = running[::-1].groupby(item[::-1]).cummin()[::-1]
        before = staying.groupby(item).shift().fillna(staying.clip(upper=0))
        units = np.asarray(staying - before, dtype=np.float64)
    kept = units > 1e-9
    return replace(moves, item=item[kept], day=day[kept].astype(np.float64), units=units[kept])


def _spread(months: History) -> History:
    """A month's total is one lump, on a day drawn at random.

    An item that moves in most months is asked for several times in each, in lumps as large as its scatter suggests.
    """
    mean = months.total(months.units) / months.length
    variance = months.total(months.units**2) / months.length - mean**2
    is_busy = months.total(months.units > 0) > 0.6 * months.length
    size = np.maximum(variance / np.maximum(mean, 1e-9), 1)[months.item]
    most = min(_MOST_LUMPS_A_MONTH, 1 + _MOST_ADDED_LUMPS // max(is_busy[months.item].sum(), 1))
    lumps = np.where(is_busy[months.item], np.clip(months.units // size, 1, most), 1).astype(np.int64)
    item, month, units = months.item.repeat(lumps), months.day.repeat(lumps), (months.units / lumps).repeat(lumps)
    day = (month + np.random.default_rng(0).random(len(month))) * MONTH
    order = np.lexsort((day, item))
    return History(months.items, months.length * MONTH, item[order], day[order], units[order])
