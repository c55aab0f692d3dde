"""Past demand run against a set of levels, lump by lump."""

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.plant.stores.demand import Levels
from wearout.core.plant.stores.history import History


def units_short(history: History, lead_time: FloatArray, levels: Levels, start: float) -> FloatArray:
    """For each item, the units asked for from day `start` on that could not be issued at once.

    The levels are in force from the history's first day, so orders are already on their way at `start`.
    A delivery that is due on the day of a demand comes before it.
    """
    item, units = history.item, history.units
    clock = item * (history.length + 1) + history.day
    first = np.searchsorted(item, item)
    oldest = np.maximum(np.searchsorted(clock, clock - lead_time[item], "right"), first)
    oldest = np.minimum(oldest, np.arange(len(item)))
    before = np.cumsum(units) - units
    shelf = _positions(history, levels)[oldest] - (before - before[oldest])
    return history.total((units - np.clip(shelf, 0, units)) * (history.day >= start))


def _positions(history: History, levels: Levels) -> FloatArray:
    """The stock on hand and on order just before each lump."""
    positions = levels.top[history.item]
    # One for one, it always stands at Max. The others take their lumps in turn, all items at once.
    items = np.flatnonzero(levels.top - levels.point > 1)
    places, ends = np.searchsorted(history.item, items), np.searchsorted(history.item, items, "right")
    while (going := places + 1 < ends).any():
        items, places, ends = items[going], places[going] + 1, ends[going]
        left = positions[places - 1] - history.units[places - 1]
        positions[places] = np.where(left <= levels.point[items], levels.top[items], left)
    return positions
