"""From machines' ages at each failure to their trend, and the age at which to overhaul them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.study import Progress
from wearout.core.base.text import UNNAMED_TIME, counted, number
from wearout.core.life.repairable import Failures, PowerLaw, laplace, mean_cumulative, mtbf_bounds, overhaul_age
from wearout.core.plant.trend.study import CumulativeRow, MachineRow, TrendResult, TrendStudy
from wearout.core.records.histories import END, FAILURE, START

SIGNIFICANT = 1.96
_FEWEST, _FEW = 2, 10


def solve(study: TrendStudy, progress: Progress) -> TrendResult:
    found, costs, names, remarks = _failures(study.events)
    law, deviations = PowerLaw(found), float(special.ndtri((1 + study.confidence) / 2))
    shape, (statistic, bursts) = law.shape(), laplace(found)
    log_rate, shapes, robust = law.log_rate(shape), law.shape_bounds(shape, deviations * bursts), statistic / bursts
    if abs(log_rate) > 700:
        raise InputError("No power law fits these failures: they lie too close to one end of the time watched.")
    time, counts = found.end - found.start, np.bincount(found.machine, minlength=len(names))
    low, high = mtbf_bounds(np.append(time, time.sum()), np.append(counts, counts.sum()), study.confidence)
    expected = len(found.age) * _shares((found.end / law.unit) ** shape - (found.start / law.unit) ** shape)
    repair = study.repair_cost or (float(costs[costs > 0].mean()) if (costs > 0).any() else None)
    result = TrendResult(
        failures=len(found.age),
        shape=shape,
        shape_interval=shapes,
        rate=math.exp(log_rate),
        mtbf=float(time.sum() / counts.sum()),
        mtbf_interval=(float(low[-1]), float(high[-1])),
        current_mtbf=math.exp(-log_rate - (shape - 1) * math.log(law.unit)) / shape,
        laplace=statistic,
        robust_laplace=robust,
        trend="worsening" if robust > SIGNIFICANT else "improving" if robust < -SIGNIFICANT else "none",
        oldest=law.unit,
        time_unit=study.time_unit,
        repair_cost=repair,
        overhaul_age=None,
        overhaul_age_interval=None,
        cost_rate=None,
        mean_cumulative=tuple(_cumulative(found, costs, deviations)),
        machines=tuple(
            MachineRow(
                name or "All", time[at], count, time[at] / count if count else None, (low[at], high[at]), expected[at]
            )
            for at, (name, count) in enumerate(zip(names, counts.tolist(), strict=True))
        ),
    )
    if study.overhaul_cost and repair and shape > 1:
        ages = [
            overhaul_age(*law_at, study.overhaul_cost, repair)
            for law_at in _rim(law, shape, shapes, deviations * bursts)
        ]
        result = replace(result, overhaul_age=ages[0], overhaul_age_interval=(min(ages), max(ages)))
    result = replace(result, cost_rate=cost_rate(study, result, result.overhaul_age))
    return replace(result, warnings=(*remarks, *_doubts(study, result)))


def cost_rate(study: TrendStudy, result: TrendResult, age: float | None) -> float | None:
    """Per unit of age, with an overhaul at `age`. With none, it is the repairs' rate at the oldest age seen."""
    if not result.repair_cost:
        return None
    if not age or not study.overhaul_cost:
        return result.repair_cost / result.current_mtbf
    return (
        study.overhaul_cost + result.repair_cost * math.exp(math.log(result.rate) + result.shape * math.log(age))
    ) / age


def _rim(law: PowerLaw, shape: float, shapes: tuple[float, float], deviations: float) -> Iterator[tuple[float, float]]:
    """The fit's shape and ln(rate), then those around its bounds. At each shape, the count leaves the rate in doubt."""
    yield shape, law.log_rate(shape)
    for angle in np.linspace(0, 2 * math.pi, 48, endpoint=False).tolist():
        end = min(shapes[1], 50) if math.cos(angle) > 0 else max(shapes[0], 0.5)
        at = shape + abs(math.cos(angle)) * (end - shape)
        yield at, law.log_rate(at) + math.sin(angle) * deviations / math.sqrt(len(law.failures.age))


def _shares(values: FloatArray) -> FloatArray:
    return values / values.sum()


def _failures(events: Rows) -> tuple[Failures, FloatArray, list[str], list[str]]:
    frame = events.frame
    codes, names = pd.factorize(frame["machine"]) if "machine" in frame else (np.zeros(len(frame), np.intp), [""])
    kinds = frame["event"].replace("", FAILURE).to_numpy() if "event" in frame else np.full(len(frame), FAILURE)
    age, start, end = events.numbers("age"), np.zeros(len(names)), np.full(len(names), -np.inf)
    np.maximum.at(start, codes[kinds == START], age[kinds == START])
    np.maximum.at(end, codes[kinds == END], age[kinds == END])
    events.refuse(age < start[codes], "age", "must not be before its machine's start")
    latest = start.copy()
    np.maximum.at(latest, codes, age)
    is_failure = (kinds == FAILURE) & (age > 0) & ((age > start[codes]) | (start[codes] == 0))
    at = np.flatnonzero(is_failure)
    at = at[np.lexsort((age[at], codes[at]))]
    if len(at) < _FEWEST:
        raise InputError(
            f"A trend needs at least two failures, but there {'is one' if len(at) else 'are none'}.", "events"
        )
    remarks, is_open = [], (end < latest) & (latest > start)
    if unused := int(np.count_nonzero((kinds == FAILURE) & ~is_failure)):
        remarks.append(f"{counted(unused, 'failure')} at the very start of a machine's watch set aside.")
    if is_open.any():
        remarks.append(
            f"For {counted(int(is_open.sum()), 'machine')}, no End row follows the last failure, so the watching is "
            "taken to stop there. That makes the shape a little too high."
        )
    return Failures(codes[at], age[at], start, latest, is_open), events.numbers("cost", 0)[at], list(names), remarks


def _cumulative(found: Failures, costs: FloatArray, deviations: float) -> Iterator[CumulativeRow]:
    def with_bounds(amounts: FloatArray) -> tuple[FloatArray, list[int], list[float], list[tuple[float, float]]]:
        ages, watched, mean, error = mean_cumulative(found, amounts)
        # On the log scale, so that no bound is below zero.
        factor = np.exp(np.minimum(deviations * error / np.maximum(mean, 1e-300), 20))
        return (
            ages,
            watched.tolist(),
            mean.tolist(),
            list(zip((mean / factor).tolist(), (mean * factor).tolist(), strict=True)),
        )

    ages, watched, counts, bounds = with_bounds(np.ones(len(costs)))
    money = with_bounds(costs)[2:] if costs.any() else ([None] * len(ages),) * 2
    return map(CumulativeRow, ages.tolist(), watched, counts, bounds, *money)


def _doubts(study: TrendStudy, result: TrendResult) -> Iterator[str]:
    if result.failures < _FEW:
        yield f"This rests on only {counted(result.failures, 'failure')}, so treat it as a first estimate."
    if not study.from_new:
        yield "Ages count from each machine's first record. The shape and the overhaul age hold if it was new then."
    if result.overhaul_age and result.overhaul_age > result.oldest:
        oldest = f"{number(result.oldest)} {study.time_unit or UNNAMED_TIME}"
        yield f"The overhaul age lies beyond the oldest machine, at {oldest}, so no record confirms it."
    counts, expected = np.array([(row.failures, row.expected) for row in result.machines if row.expected > 0]).T
    if len(counts) > 1 and special.chdtrc(len(counts) - 1, ((counts - expected) ** 2 / expected).sum()) < 0.001:
        yield "The machines differ by more than chance, so one curve may suit none of them. Filter to like machines."
