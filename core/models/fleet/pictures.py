"""The fleet answer's charts."""

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.presentation import Axis, Chart, Colour, Series, Span, thinned
from wearout.core.base.text import with_unit
from wearout.core.models.equipment import a_year, cost_axis, years_text
from wearout.core.models.fleet.lines import FittedLine
from wearout.core.models.fleet.result import FleetResult, Verdict
from wearout.core.models.fleet.study import FleetStudy

_REPLACED = "Age at replacement (years)"
_AGE = "Age (years)"
_COLOURS: dict[Verdict, Colour] = {"keep": "good", "lighter duty": "second", "replace": "bad"}


def _ages(study: FleetStudy, result: FleetResult) -> FloatArray:
    parts = study.periods_per_year
    count = min(max(len(result.repair_limits), 2 * (result.plan.best or 0)), len(result.plan.own.weights))
    return np.arange(1, count + 1) / parts


def _best(study: FleetStudy, ages: FloatArray, costs: FloatArray, best: int | None) -> list[Series]:
    if best is None:
        return []
    label = years_text(best / study.periods_per_year)
    return [Series("", ages[best - 1 : best], costs[best - 1 : best], "marker", "good", labels=[label])]


def cost_chart(study: FleetStudy, result: FleetResult) -> Chart:
    plan, ages = result.plan, _ages(study, result)
    own = plan.own
    shares = (own.capital, own.after_tax * own.invoices, own.after_tax * (own.running - own.invoices))
    capital, invoices, idle = (study.periods_per_year * own.levelled(share)[: len(ages)] for share in shares)
    total = capital + invoices + idle
    series = [
        Series("Total", ages, total),
        Series("Capital", ages, capital, "dashed", "third"),
        Series("Maintenance", ages, invoices, "dashed", "second"),
        Series("Down time", ages, idle, "dashed", "fifth"),
        *_best(study, ages, total, own.best),
    ]
    if plan.has_challenger:
        series.append(
            Series("Challenger", ages, study.periods_per_year * plan.successor.level[: len(ages)], colour="bad")
        )
    title = "Yearly equivalent, like for like" if plan.has_challenger else "Yearly equivalent cost, after tax"
    return Chart(title, Axis(_REPLACED), cost_axis(a_year("Cost", study), total, capital, invoices, idle), series)


def present_chart(study: FleetStudy, result: FleetResult) -> Chart:
    """Where an endless chain has no finite cost: that of one vehicle, or its excess over the challenger's."""
    plan, ages = result.plan, _ages(study, result)
    if plan.own.growth < 1:
        title = "Net present cost, " + ("changing to the challenger" if plan.has_challenger else "with every successor")
        costs = np.asarray(plan.present_cost(plan.annual_costs))
    elif plan.has_challenger:
        title, costs = "Present cost over having the challenger now", plan.excess
    else:
        title, costs = "Present cost of one vehicle", np.cumsum(plan.own.holding * plan.own.weights)
    costs = costs[: len(ages)]
    series = [Series("", ages, costs), *_best(study, ages, costs, plan.best)]
    return Chart(title, Axis(_REPLACED), Axis(with_unit("Present cost", study.currency)), series)


def limits_chart(study: FleetStudy, result: FleetResult) -> Chart:
    rows = result.yearly_limits
    ages = [row.age for row in rows]
    series = [
        Series("Repair limit", ages, [row.limit for row in rows]),
        Series("Expected", ages, [row.expected for row in rows], "dashed", "quiet"),
    ]
    for verdict, colour in _COLOURS.items():
        if group := [vehicle for vehicle in result.vehicles if vehicle.verdict == verdict]:
            group = [group[index] for index in thinned(len(group))]
            across, up, names = zip(*((row.age, row.latest_cost, row.vehicle) for row in group), strict=True)
            style = "crosses" if verdict == "replace" else "points"
            series.append(Series(verdict.capitalize(), across, up, style, colour, labels=names))  # type: ignore[arg-type]
    spans = [Span("Best age", result.optimal_age, result.optimal_age)] if result.optimal_age else []
    title = "The limit at each age" + ", with each vehicle's latest year" * bool(result.vehicles)
    return Chart(title, Axis(_AGE), Axis(a_year("Maintenance and down time", study)), series, spans)


def line_charts(study: FleetStudy, result: FleetResult) -> dict[str, Chart]:
    if study.records is None:
        return {}
    ages, costs, hours = (study.records.numbers(name) for name in ("age", "cost", "down_hours"))
    maintenance, down = a_year("Maintenance", study), "Down time (hours a year)"
    return {
        "maintenance": _line_chart("Maintenance against age", _AGE, maintenance, ages, costs, result.maintenance),
        "down_hours": _line_chart("Down hours against maintenance", maintenance, down, costs, hours, result.down_hours),
    }


def _line_chart(title: str, x: str, y: str, across: FloatArray, up: FloatArray, line: FittedLine) -> Chart:
    shown, ends = thinned(len(across)), np.array([across.min(), across.max()])
    points = "Vehicle-years" if len(shown) == len(across) else f"{len(shown):,} of {len(across):,} vehicle-years"
    name = "Line" if line.r_squared is None else f"Line, R² {line.r_squared:.2f}"
    series = [
        Series(points, across[shown], up[shown], "points", "fourth"),
        Series(name, ends, line.intercept + line.slope * ends, colour="bad"),
    ]
    return Chart(title, Axis(x), Axis(y), series)
