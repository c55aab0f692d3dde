"""A quick analytic estimate of every part's reorder rule, from which the search starts.

An order placed at reorder point R keeps a machine waiting E[(L − G)⁺], where L is the lead time and G, the time to
R + 1 demands, is taken to be gamma. That is exact for one machine with exponential lives and Q > R.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.models.spares.plant import Rule
from wearout.core.models.spares.study import MOST_UNITS, Part, SparesStudy

# Shares that stand for a distribution, crowded towards its long tail, which is what empties a shelf.
_EDGES = np.array([0, 0.15, 0.35, 0.55, 0.72, 0.85, 0.93, 0.975, 0.995, 1])
_SHARES, _CHANCES = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES)


@dataclass(frozen=True)
class Options:
    """A grid of rules for one part: the mean machines waiting, the money on the shelf, and the orders an hour."""

    points: IntArray
    lots: IntArray
    waiting: FloatArray
    shelf: FloatArray
    orders: FloatArray

    def best(self, waiting: float, shelf: float, orders: float) -> int:
        return int(np.argmin(waiting * self.waiting + shelf * self.shelf + orders * self.orders))

    def rule(self, option: int) -> Rule:
        return int(self.points[option]), int(self.lots[option])


def options(study: SparesStudy, part: Part, demands: float) -> Options:
    """`demands` is how many spares a run needs. Times here are in mean gaps between demands."""
    assert part.lead_time
    rate, review = demands / study.horizon, min(part.review_every or 0, study.horizon)
    with np.errstate(all="ignore"):
        leads = np.fmin(study.lead_time_factor * part.lead_time.quantile(_SHARES), study.horizon)
        lives = np.fmin(part.life.quantile(_SHARES), min(part.replace_at or math.inf, 10 * study.horizon))
    leads = rate * (leads + review * _SHARES)
    lead = float(leads @ _CHANCES)
    variation = np.clip(lives**2 @ _CHANCES / max(float(lives @ _CHANCES), 1e-100) ** 2 - 1, 0.02, 4)
    # Many machines' demands merge into a Poisson stream.
    fitted = study.machines * part.places
    variation += (1 - variation) * (1 - 1 / fitted) / (1 + lead / fitted)
    highest = min(leads[-1] + 7 * math.sqrt(variation * (leads[-1] + 1)) + study.machines**0.5, MOST_UNITS / 2)
    points, lots = (
        grid.ravel()
        for grid in np.meshgrid(
            np.unique(np.linspace(-1, highest, 36).round().astype(np.int64)),
            np.unique(np.geomspace(1, min(demands + 2, MOST_UNITS / 2), 28).round().astype(np.int64)),
        )
    )

    def waited(orders: int, spares: IntArray) -> FloatArray:
        """Machine time waited per order, when `spares` must outlast this many lead times in a row."""
        spans = orders * lead + math.sqrt(orders) * (leads - lead)
        counts = np.unique(np.linspace(0, orders * highest + 2, 120).round())
        late = _lateness(spans, counts, variation) * np.gradient(counts)
        beyond = np.cumsum(late[::-1])[::-1]
        return (np.interp(spares, counts, beyond) - np.interp(spares + study.machines, counts, beyond)) / orders

    waiting, bought = waited(1, points + 1), np.maximum(lots, rate * review * (part.up_to is not None))
    if part.open_orders == "many":
        waiting -= waited(1, points + 1 + lots)
    else:
        backlog = [waited(orders, points + 1 + (orders - 1) * lots) for orders in (2, 4)]
        too_few = study.machines * (lead - (lots if part.up_to is None else (points + 1 + lots) / 2))
        waiting = np.max([waiting, *backlog, too_few], axis=0)
    cycle = bought + waiting / study.machines
    shelf = np.maximum(points + (lots + 1) / 2 - lead, (lots + 1) / 2 * np.minimum((points + lots) / (lead + lots), 1))
    return Options(points, lots, waiting / cycle, (part.price or 0) * shelf * bought / cycle, rate / cycle)


def _lateness(spans: FloatArray, counts: FloatArray, variation: float) -> FloatArray:
    """E[(span − G)⁺] for each count, where G is gamma with that mean and `variation` times that variance."""
    shapes, scaled = np.maximum(counts[:, None], 1e-9) / variation, np.maximum(spans, 0) / variation
    late = variation * (scaled * special.gammainc(shapes, scaled) - shapes * special.gammainc(shapes + 1, scaled))
    return np.maximum(late, 0) @ _CHANCES
