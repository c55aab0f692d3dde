"""Next year's failures and spend if nothing is changed, and the same forecast tried on the log's own last year.

Each quarter's rate per machine is smoothed exponentially, with the weight that has forecast this log best. That is
averaged with the last year's rate, so that one dear quarter does not rule. The range comes from the misses of
the earlier forecasts.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from wearout.core.base.arrays import FloatArray
from wearout.core.records.orders.watch import YEAR, Watch, watch_of
from wearout.core.tables.dates import date_text

CONFIDENCE = 0.9
_QUARTER, _FEWEST_QUARTERS = YEAR / 4, 4
_WEIGHTS = (0.0, 0.1, 0.2, 0.35, 0.5, 0.7)


@dataclass(frozen=True)
class Expected:
    expected: float
    interval: tuple[float, float]


@dataclass(frozen=True)
class Forecast:
    """For the machines still in the log at its end. `spend` is None for a log with no costs."""

    failures: Expected
    spend: Expected | None
    machines: int


@dataclass(frozen=True)
class BackTestRow:
    """`year_before` is what "the same as last year" would have said."""

    measure: str
    expected: float
    interval: tuple[float, float] | None
    actual: float
    year_before: float


@dataclass(frozen=True)
class BackTest:
    """The forecast from the jobs up to `cut`, beside what happened in the year after it."""

    cut: str
    rows: tuple[BackTestRow, ...]


def forecast_of(jobs: pd.DataFrame, watch: Watch) -> Forecast | None:
    """None for a log of less than a year."""
    quarters = int((watch.end - watch.start) / _QUARTER + 0.1)
    if quarters < _FEWEST_QUARTERS:
        return None
    edges = watch.end - _QUARTER * np.arange(quarters, -1, -1)
    first, last = (watch.machines[name].to_numpy()[:, None] for name in ("first", "last"))
    watched = (np.minimum(last, edges[1:]) - np.maximum(first, edges[:-1])).clip(0).sum(axis=0) / _QUARTER
    active, places = int(watch.machines["active"].sum()), np.searchsorted(edges, jobs["date"]) - 1
    inside = (places >= 0) & (places < quarters)

    def expected(values: pd.Series) -> Expected:
        amounts = values.fillna(0).to_numpy(np.float64)[inside]
        totals, lump = np.bincount(places[inside], amounts, quarters), amounts @ amounts / max(amounts.sum(), 1e-300)
        return _next_year(totals[watched > 0].clip(0), watched[watched > 0], active, float(lump))

    if np.count_nonzero(watched) < _FEWEST_QUARTERS:
        return None
    return Forecast(expected(jobs["failure"]), expected(jobs["cost"]) if (jobs["cost"] > 0).any() else None, active)


def _next_year(totals: FloatArray, watched: FloatArray, machines: int, lump: float) -> Expected:
    """`lump` is the size of job that would give these totals their scatter by chance alone."""
    fits = [(weight, *_smoothed(totals, watched, weight)) for weight in _WEIGHTS]
    weight, level, misses = min(fits, key=lambda fit: fit[2] @ fit[2])
    mean = 4 * machines * (level + float(totals[-4:].sum() / watched[-4:].sum())) / 2
    if mean <= 0:
        return Expected(0.0, (0.0, 0.0))
    # A miss this quarter moves the level, and so every later quarter, by `weight` of itself.
    carried = sum((1 + later * weight) ** 2 for later in range(4)) + 16 * max(1 / len(totals) - weight / 2, 0)
    variance = max(float(np.mean(misses**2)) * carried / 16, lump / mean)
    reach = float(special.stdtrit(len(misses), (1 + CONFIDENCE) / 2)) * math.sqrt(math.log1p(variance))
    return Expected(mean, (mean * math.exp(-reach), mean * math.exp(reach)))


def _smoothed(totals: FloatArray, watched: FloatArray, weight: float) -> tuple[float, FloatArray]:
    """The last level, and each quarter's miss as a share. A weight of 0 is the plain mean."""
    total, time, misses = totals[0], watched[0], []
    for amount, span in zip(totals[1:].tolist(), watched[1:].tolist(), strict=True):
        expected = span * total / time
        misses.append(2 * (amount - expected) / (amount + expected) if amount + expected else 0.0)
        total, time = (1 - weight) * total + amount, (1 - weight) * time + span
    return float(total / time), np.array(misses)


def back_test(jobs: pd.DataFrame, watch: Watch) -> BackTest | None:
    """None for a log of less than two years. Nothing after the cut is used, not even which machines stayed."""
    cut = watch.end - YEAR
    earlier = jobs[jobs["date"] <= cut]
    if earlier.empty or (forecast := forecast_of(earlier, watch_of(earlier, cut))) is None:
        return None
    after, before = (jobs[(jobs["date"] > start) & (jobs["date"] <= start + YEAR)] for start in (cut, cut - YEAR))
    measures = (("Failures", "failure", forecast.failures), ("Spend", "cost", forecast.spend))
    rows = [
        BackTestRow(name, found.expected, found.interval, float(after[column].sum()), float(before[column].sum()))
        for name, column, found in measures
        if found
    ]
    return BackTest(date_text(math.floor(cut)), tuple(rows))
