"""The trend in words, figures and charts."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from wearout.core.base.presentation import Axis, Chart, Figure, Series, Strong, Summary, Table, thinned
from wearout.core.base.text import HOURS_IN, UNNAMED_TIME, counted, each, money, number, percent, rough, with_unit
from wearout.core.plant.trend.solver import cost_rate
from wearout.core.plant.trend.study import TrendResult, TrendStudy

_MOST_STEPS = 400
_METHOD = (
    "The power law is fitted by maximum likelihood over all machines (Crow, 1974). The trend is Laplace's test at 5 %, "
    "allowing for bursts (Lewis and Robinson, 1974). The mean cumulative count is Nelson's (1995). An overhaul is "
    "taken to make a machine as good as new, and a repair to leave it as it was."
)


def summarise(study: TrendStudy, result: TrendResult) -> Summary:
    unit, charts = study.time_unit or UNNAMED_TIME, {"count": _cumulative(study, result, "count")}
    if result.mean_cumulative[0].cost is not None:
        charts["cost"] = _cumulative(study, result, "cost")
    if result.overhaul_age:
        charts["overhaul"] = _overhaul(study, result, result.overhaul_age)
    tables = {"machines": _machines(study, result), "cumulative": _cumulative_table(study, result)}
    return Summary(
        [*_verdict(result, unit), *_advice(study, result, unit)],
        list(_figures(study, result, unit)),
        _METHOD,
        charts,
        tables,
    )


def _time(value: float, unit: str) -> str:
    return f"{number(rough(value))} {unit}"


def _ends(ends: tuple[float, float]) -> str:
    low, high = (number(rough(end)) for end in ends)
    return f"{low} or more" if math.isinf(ends[1]) else f"{low} to {high}"


def _verdict(result: TrendResult, unit: str) -> list[str]:
    these = "This machine is" if len(result.machines) == 1 else "These machines are"
    if result.trend == "none":
        return [
            Strong("There is no clear trend with age."),
            f" A machine fails every {_time(result.mtbf, unit)}, on average.",
        ]
    return [
        f"{these} ",
        Strong(f"getting {'worse' if result.trend == 'worsening' else 'better'} with age"),
        f": the MTBF is {_time(result.mtbf, unit)} overall, and {_time(result.current_mtbf, unit)} by the age of "
        f"{_time(result.oldest, unit)}.",
    ]


def _advice(study: TrendStudy, result: TrendResult, unit: str) -> list[str]:
    if result.trend != "worsening":
        return [" Nothing here shows that an overhaul at a set age would pay."]
    if result.overhaul_age:
        return [" Overhaul every ", Strong(_time(result.overhaul_age, unit)), "."]
    return [" Give the costs of an overhaul and a repair, to get the best overhaul age."] * (result.shape > 1)


def _figures(study: TrendStudy, result: TrendResult, unit: str) -> Iterator[Figure]:
    sure = f"{percent(study.confidence)} sure"
    yield Figure("MTBF", _time(result.mtbf, unit), result.mtbf, unit, f"{sure}: {_ends(result.mtbf_interval)}")
    if result.overhaul_age and result.overhaul_age_interval and result.cost_rate and result.trend == "worsening":
        yield Figure(
            "Overhaul at",
            _time(result.overhaul_age, unit),
            result.overhaul_age,
            unit,
            f"{sure}: {_ends(result.overhaul_age_interval)}",
        )
        per_year = HOURS_IN["years"] / HOURS_IN[unit] if unit in HOURS_IN else 1
        period = "a year of running" if unit in HOURS_IN else each(unit)
        cost = result.cost_rate * per_year
        yield Figure(
            "Cost for each machine", money(rough(cost), study.currency), cost, f"{study.currency} {period}", period
        )
    else:
        yield Figure(
            "Failures",
            number(result.failures),
            result.failures,
            "failures",
            f"on {counted(len(result.machines), 'machine')}",
        )
    test = (
        f"; trend test {result.robust_laplace:.1f}"
        if result.robust_laplace is not None and not math.isnan(result.robust_laplace)
        else ""
    )
    yield Figure("Power-law shape", number(result.shape), result.shape, "", f"{_ends(result.shape_interval)}{test}")


def _cumulative(study: TrendStudy, result: TrendResult, name: str) -> Chart:
    rows = [result.mean_cumulative[at] for at in thinned(len(result.mean_cumulative), _MOST_STEPS)]
    ages, means = np.array([(0, 0), *((row.age, getattr(row, name)) for row in rows)]).T
    low, high = np.array([(0, 0), *(getattr(row, f"{name}_interval") for row in rows)]).T
    series = [
        Series("Records", ages, means, "step"),
        Series(f"{percent(study.confidence)} bounds", ages, high, "band", low=low),
    ]
    across = Axis(with_unit("Machine's age", study.time_unit or UNNAMED_TIME))
    if name == "cost":
        return Chart(
            "Cost of failures so far, for each machine", across, Axis(with_unit("Cost", study.currency)), series
        )
    grid = np.linspace(0, result.oldest, 101)
    fitted = result.oldest / (result.shape * result.current_mtbf) * (grid / result.oldest) ** result.shape
    series.append(Series("Power law", grid, fitted, "dashed", "bad"))
    return Chart("Failures so far, for each machine", across, Axis("Failures"), series)


def _overhaul(study: TrendStudy, result: TrendResult, best: float) -> Chart:
    unit, ages, least = study.time_unit or UNNAMED_TIME, np.linspace(0.1, 3, 88) * best, result.cost_rate or 0
    series = [
        Series("", ages, [cost_rate(study, result, age) for age in ages]),
        Series("", [best], [least], "marker", "good", labels=[f"Best: {number(rough(best))}"]),
    ]
    up = Axis(with_unit("Cost", f"{study.currency} {each(unit)}"), (0.7 * least, 1.6 * least))
    return Chart("Cost against the age at overhaul", Axis(with_unit("Age at overhaul", unit)), up, series)


def _machines(study: TrendStudy, result: TrendResult) -> Table:
    rows, unit = sorted(result.machines, key=lambda row: row.expected - row.failures), study.time_unit or UNNAMED_TIME
    columns: dict[str, Any] = {
        "Machine": [row.machine for row in rows],
        with_unit("Watched", unit): [row.watched for row in rows],
        "Failures": [row.failures for row in rows],
        "Expected": [row.expected for row in rows],
        with_unit("MTBF", unit): [row.mtbf for row in rows],
        f"{percent(study.confidence)} range": [_ends(row.mtbf_interval) if row.watched else None for row in rows],
    }
    return Table("Each machine", columns, decimals={"Expected": 1})


def _cumulative_table(study: TrendStudy, result: TrendResult) -> Table:
    rows = result.mean_cumulative
    columns: dict[str, Any] = {
        with_unit("Age", study.time_unit or UNNAMED_TIME): [row.age for row in rows],
        "Machines watched": [row.machines for row in rows],
        "Failures so far": [row.count for row in rows],
        "Low": [row.count_interval[0] for row in rows],
        "High": [row.count_interval[1] for row in rows],
    }
    if rows[0].cost is not None:
        columns[with_unit("Cost so far", study.currency)] = [row.cost for row in rows]
    return Table("The mean cumulative count", columns, decimals=dict.fromkeys(("Failures so far", "Low", "High"), 2))
