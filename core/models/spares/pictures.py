"""The spares model's charts."""

import math

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.presentation import Axis, Chart, Colour, Series, Span
from wearout.core.base.text import percent, with_unit
from wearout.core.models.spares.result import History, PartResult, Recommendation, Side, SparesResult
from wearout.core.models.spares.study import SparesStudy

IDEAL, TODAY, RECOMMENDED = "Spare always there", "Today's stock", "Recommended"
_AVAILABILITY = "Availability (%)"
_BINS = 60
_MOST_BARS = 10
_LONGEST_NAME = 28


def _sides(result: SparesResult) -> list[tuple[str, Side, Colour]]:
    return [(TODAY, result.actual, "second"), (IDEAL, result.ideal, "main")]


def ranked(result: SparesResult) -> list[PartResult]:
    """The stocked parts, from the one that causes the most waiting."""
    return sorted((part for part in result.parts if part.verdict), key=lambda part: -part.waiting_hours)


def histograms(study: SparesStudy, result: SparesResult) -> Chart:
    both = 100 * np.concatenate([result.actual.by_run, result.ideal.by_run])
    rough_width = max(np.ptp(both), 0.0 if np.ptp(both) > 1e-6 else 10.0) / _BINS
    power = 10.0 ** math.floor(math.log10(rough_width))
    width = next(size * power for size in (1, 2, 5, 10) if size * power >= rough_width)
    edges = width * np.arange(math.floor(both.min() / width) - 1, math.floor(both.max() / width) + 3)
    series, spans = [], []
    for name, side, colour in _sides(result):
        shares = 100 * np.histogram(100 * side.by_run, edges)[0] / len(side.by_run)
        series.append(
            Series(f"{name}: mean {percent(side.availability, 3)}", edges[1:] - width / 2, shares, "bars", colour)
        )
        spans.append(Span("", 100 * side.availability, 100 * side.availability, colour))
    top = 1.08 * max(max(one.y) for one in series)
    if study.target and edges[0] <= 100 * study.target <= edges[-1]:
        series.append(Series("Target", [100 * study.target] * 2, [0, top], "dashed", "quiet"))
    shares_axis = Axis("Share of runs (%)", (0, top))
    return Chart("Availability, run by run", Axis(_AVAILABILITY), shares_axis, series, spans, "overlay")


def waiting(result: SparesResult) -> Chart:
    parts = ranked(result)[:_MOST_BARS]
    names = [
        part.name if len(part.name) <= _LONGEST_NAME else f"{rank}. {part.name[: _LONGEST_NAME - 4]}…"
        for rank, part in enumerate(parts, 1)
    ]
    hours = [part.waiting_hours for part in parts]
    axis = Axis("Waiting (machine-hours a run)", None if any(hours) else (0, 1))
    return Chart("The parts waited for", Axis(""), axis, [Series("", names, hours, "bars", "bad")], horizontal=True)


def hours(result: SparesResult) -> Chart:
    names = [name for name, _, _ in _sides(result)]
    uses: list[tuple[str, str, Colour]] = [
        ("running", "Running", "good"),
        ("planned", "Planned", "quiet"),
        ("repair", "Repair", "fourth"),
        ("waiting", "Waiting", "bad"),
    ]
    series = [
        Series(label, names, [getattr(side.hours, key) for _, side, _ in _sides(result)], "bars", colour)
        for key, label, colour in uses
    ]
    return Chart("Where the hours go", Axis(""), Axis("Hours of one machine"), series, bars="stack", horizontal=True)


def settling(result: SparesResult) -> Chart:
    """The mean of the first n runs, in a band of two standard errors."""
    lost = 100 * (result.ideal.by_run - result.actual.by_run)
    counts = np.unique(np.geomspace(min(len(lost), 5), len(lost), 150).round().astype(np.int64))
    means, errors = np.cumsum(lost)[counts - 1] / counts, 2 * lost.std() / np.sqrt(counts)
    series = [
        Series("95 % band", counts, means + errors, "band", low=means - errors),
        Series("Mean so far", counts, means, "line" if len(counts) > 1 else "points"),
    ]
    ticks = {10.0**power: f"{10**power:,}" for power in range(7)} if len(lost) >= 100 else None
    runs = Axis("Runs", log=ticks is not None, ticks=ticks)
    return Chart("How the answer settles", runs, Axis("Availability lost (points)"), series)


def stock_level(study: SparesStudy, history: History) -> Chart:
    level = history.shelf - history.waiting
    end = study.horizon if history.is_whole else history.hours[-1]

    def marks(name: str, counts: FloatArray, is_bad: bool) -> Series:
        rose = np.diff(counts, prepend=0) > 0
        return Series(name, history.hours[rose], level[rose], *(("crosses", "bad") if is_bad else ("points", "good")))

    series = [
        Series("On the shelf, less waiting", np.append(history.hours, end), np.append(level, level[-1]), "step"),
        marks("Order placed", history.orders, False),
        marks("Stock-out", history.stockouts, True),
    ]
    title = f"{history.name}: stock in {'' if history.is_whole else 'the start of '}run {history.run + 1:,}"
    whole = {float(count): str(count) for count in range(int(level.min()), int(level.max()) + 1)[:12]}
    return Chart(title, Axis("Time (hours)"), Axis("Spares (units)", ticks=whole if len(whole) < 12 else None), series)


def frontier(study: SparesStudy, result: SparesResult, recommended: Recommendation) -> Chart:
    money = [point.shelf_money for point in recommended.frontier]
    availability = [100 * point.availability for point in recommended.frontier]
    today, best, ideal = (100 * one.availability for one in (result.actual, recommended, result.ideal))
    series = [
        Series("Frontier", money, availability),
        Series("", [result.shelf_money], [today], "marker", "second", labels=["Today"]),
        Series("", [recommended.shelf_money], [best], "marker", "good", labels=[RECOMMENDED]),
    ]
    low, high = min(today, best, ideal), max(today, best, ideal)
    room = max(high - low, (high - min(availability)) / 4, 0.01)
    return Chart(
        "The most availability found for the money",
        Axis(with_unit("Money on the shelf", study.currency)),
        Axis(_AVAILABILITY, (max(low - room, -room / 10), high + room / 3)),
        series,
    )
