"""The two straight lines: maintenance against age, and down hours against maintenance."""

import math
from dataclasses import dataclass

import numpy as np

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.models.equipment import r_squared
from wearout.core.models.fleet.basis import Basis
from wearout.core.models.fleet.study import SEED, Line

FEW_RECORDS = 10
FEW_VEHICLES = 5
_RESAMPLES = 400
_MOST_DRAWN = 500
_COLUMNS = ("owner", "age", "cost", "down_hours", "distance")


@dataclass(frozen=True)
class FittedLine:
    """A typed line has no `points`. `slope_interval` has 95 % confidence, and needs three points."""

    intercept: float
    slope: float
    points: int = 0
    r_squared: float | None = None
    slope_interval: tuple[float, float] | None = None

    @property
    def line(self) -> Line:
        return Line.model_construct(intercept=self.intercept, slope=self.slope)


_NOUGHT = FittedLine(0.0, 0.0)


def fit_line(across: FloatArray, up: FloatArray) -> FittedLine:
    """Ordinary least squares. Where either does not vary, the line is level."""
    from scipy.special import stdtrit  # SciPy takes longer to load than a study with typed lines takes to solve

    offsets, count = across - across.mean(), len(across)
    if not np.ptp(across) or not np.ptp(up) or (spread := float((offsets**2).sum())) < 1e-100:
        return FittedLine(float(up.mean()), 0.0, count)
    slope = float((offsets * (up - up.mean())).sum()) / spread
    fitted, interval = up.mean() + slope * offsets, None
    if count > 2:
        margin = float(stdtrit(count - 2, 0.975)) * math.sqrt(((up - fitted) ** 2).sum() / (count - 2) / spread)
        interval = (slope - margin, slope + margin)
    return FittedLine(float(up.mean() - slope * across.mean()), slope, count, r_squared(up, fitted), interval)


@dataclass(frozen=True)
class Lines:
    """`resampled` is the 95 % interval of the maintenance slope over vehicles, down hours' doubt included.

    `distance` is the yearly distance at which vehicles were compared, where they were.
    """

    maintenance: FittedLine
    down_hours: FittedLine
    resampled: tuple[float, float] | None = None
    distance: float | None = None


def at_equal_use(ages: FloatArray, costs: FloatArray, distances: FloatArray) -> tuple[FloatArray, FloatArray] | None:
    """The costs at the mean distance, and the part of the ages that distance does not account for.

    Old vehicles are often given less to do, which hides their wear. None where the distances cannot show that.
    """
    known = ~np.isnan(distances)
    if known.sum() < FEW_RECORDS or not np.ptp(distances[known]):
        return None
    further = np.where(known, distances - distances[known].mean(), 0)
    terms = np.column_stack([ages - ages.mean(), further / further.std()])
    if np.linalg.cond(terms) > 100 or (rate := np.linalg.lstsq(terms, costs)[0][1] / further.std()) <= 0:
        return None
    return costs - rate * further, ages - further * (further @ ages) / (further @ further)


def lines_in(basis: Basis | None, maintenance: Line | None, down_hours: Line | None, hour_cost: float) -> Lines:
    """A typed line stands in for a fitted one. With no down hours on record, their line is nought."""
    typed = [line and FittedLine(line.intercept, line.slope) for line in (maintenance, down_hours)]
    if basis is None or basis.years.empty:
        return Lines(typed[0] or _NOUGHT, typed[1] or _NOUGHT)
    owner, ages, costs, hours, distances = (basis.years[name].to_numpy() for name in _COLUMNS)
    timed = ~np.isnan(hours)
    hours_line = typed[1] or (fit_line(costs[timed], hours[timed]) if timed.any() else _NOUGHT)
    if typed[0]:
        return Lines(typed[0], hours_line)
    levelled = at_equal_use(ages, costs, distances) if basis.has_register else None
    costs, across = levelled or (costs, ages)
    line, weight = fit_line(ages, costs), 1 + hour_cost * hours_line.slope
    # Down hours that were fitted are as doubtful as the costs, so the two are resampled as one running cost.
    on_line = hours_line.intercept + hours_line.slope * costs
    running = costs + hour_cost * (on_line if typed[1] else np.where(timed, hours, on_line))
    margin = _resampled_margin(owner, across, running / weight) if weight > 0 else None
    resampled = None if margin is None else (line.slope - margin, line.slope + margin)
    return Lines(line, hours_line, resampled, float(np.nanmean(distances)) if levelled else None)


def _resampled_margin(owner: IntArray, across: FloatArray, up: FloatArray) -> float | None:
    """Half the slope's 95 % interval, from drawing whole vehicles, as one's years are alike.

    Of a large fleet only so many are drawn, and the spread is scaled to match.
    """
    from scipy.special import stdtrit

    across, up = across - across.mean(), up - up.mean()
    sums = np.array([np.bincount(owner, terms) for terms in (np.ones(len(up)), across, up, across**2, across * up)])
    sums = sums[:, sums[0] > 0]
    if (count := sums.shape[1]) < FEW_VEHICLES:
        return None
    size = min(count - 1, _MOST_DRAWN)
    drawn = np.random.default_rng(SEED).integers(count, size=(_RESAMPLES, size))
    years, x, y, xx, xy = (row[drawn].sum(axis=1) for row in sums)
    spread = xx - x * x / years
    if (has_ages := spread > 1e-9).mean() < 0.8:
        return None
    slopes = (xy - x * y / years)[has_ages] / spread[has_ages]
    return float(stdtrit(count - 1, 0.975) * slopes.std() * math.sqrt(size / (count - 1)))
