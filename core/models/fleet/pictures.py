"""The fleet answer's charts."""

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.presentation import Axis, Chart, Colour, Series, Span, thinned
from wearout.core.base.text import counted, percent, with_unit
from wearout.core.models.equipment import NEAR, a_year, cost_axis, years_text
from wearout.core.models.fleet.lines import FittedLine, at_equal_use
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
    near = result.near_best_ages
    spans = (
        [Span(f"Within {percent(NEAR)} of the least", *near, "good")] if near and near[0] < near[1] <= ages[-1] else []
    )
    return Chart(
        title, Axis(_REPLACED), cost_axis(a_year("Cost", study), total, capital, invoices, idle), series, spans
    )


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
        if group := [
            vehicle for vehicle in result.vehicles if vehicle.verdict == verdict and vehicle.latest_cost is not None
        ]:
            group = [group[index] for index in thinned(len(group))]
            across, up, names = zip(*((row.age, row.latest_cost, row.vehicle) for row in group), strict=True)
            style = "crosses" if verdict == "replace" else "points"
            series.append(Series(verdict.capitalize(), across, up, style, colour, labels=names))  # type: ignore[arg-type]
    spans = [Span("Best age", result.optimal_age, result.optimal_age)] if result.optimal_age else []
    title = "The limit at each age" + ", with each vehicle's latest year" * bool(result.vehicles)
    return Chart(title, Axis(_AGE), Axis(a_year("Maintenance and down time", study)), series, spans)


def capital_chart(study: FleetStudy, result: FleetResult) -> Chart:
    rows, years = result.capital, [f"Year {row.year}" for row in result.capital]
    counts = [counted(row.vehicles, "vehicle") for row in rows]
    series = [
        Series("To buy", years, [row.purchase for row in rows], "bars", labels=counts),
        Series("After resale", years, [row.net for row in rows], "bars", "fourth"),
    ]
    if study.budget is not None:
        series.append(Series("Budget", years, [study.budget] * len(years), "dashed", "bad"))
    return Chart("Capital for each year", Axis("Year of the plan"), Axis(with_unit("Capital", study.currency)), series)


def ages_chart(result: FleetResult) -> Chart:
    weak = {row.name for row in result.classes if row.weak_evidence}
    groups: tuple[tuple[str, Colour], ...] = (
        ("With a best age of their own", "main"),
        ("Too little evidence", "quiet"),
    )
    series = []
    for is_weak, (name, colour) in enumerate(groups):
        ages = [row.age for row in result.vehicles if (row.vehicle_class in weak) == is_weak]
        if ages:
            found, counts = np.unique(ages, return_counts=True)
            series.append(Series(name, found, counts, "bars", colour))
    return Chart("The vehicles by age", Axis(_AGE), Axis("Vehicles"), series, bars="stack")


def line_charts(study: FleetStudy, result: FleetResult) -> dict[str, Chart]:
    if (basis := result.group.basis) is None or basis.years.empty:
        return {}
    ages, costs, hours, distances = basis.years[["age", "cost", "down_hours", "distance"]].to_numpy().T
    maintenance, down, title = a_year("Maintenance", study), "Down time (hours a year)", "Maintenance against age"
    if result.group.lines.distance and (levelled := at_equal_use(ages, costs, distances)):
        costs, title = levelled[0], f"{title}, at equal use"
    charts = {"maintenance": _line_chart(title, _AGE, maintenance, ages, costs, result.maintenance)}
    if (timed := ~np.isnan(hours)).any():
        title = "Down hours against maintenance"
        charts["down_hours"] = _line_chart(title, maintenance, down, costs[timed], hours[timed], result.down_hours)
    return charts


def _line_chart(title: str, x: str, y: str, across: FloatArray, up: FloatArray, line: FittedLine) -> Chart:
    shown, ends = thinned(len(across)), np.array([across.min(), across.max()])
    points = "Vehicle-years" if len(shown) == len(across) else f"{len(shown):,} of {len(across):,} vehicle-years"
    name = "Line" if line.r_squared is None else f"Line, R² {line.r_squared:.2f}"
    series = [
        Series(points, across[shown], up[shown], "points", "fourth"),
        Series(name, ends, line.intercept + line.slope * ends, colour="bad"),
    ]
    return Chart(title, Axis(x), Axis(y), series)
