"""The economic-life answer's charts and tables."""

from collections.abc import Sequence

import numpy as np

from wearout.core.base.presentation import Axis, Chart, Colour, Series, Span, Table
from wearout.core.base.text import counted, with_unit
from wearout.core.models.economic_life.enumeration import with_curves
from wearout.core.models.economic_life.history import History
from wearout.core.models.economic_life.solver import average_cost
from wearout.core.models.economic_life.study import Continuous, EconomicResult, EconomicStudy, YearRow
from wearout.core.models.equipment import a_year, cost_axis, yearly_text, years_text
from wearout.core.records.invoices.years import day_text

_KEPT = "Years kept"


def _rows(study: EconomicStudy, result: EconomicResult, past: int) -> Sequence[YearRow]:
    """The years given, and at least `past` more than the optimum."""
    return result.years[: max((result.optimal_years or 25) + past, study.recorded_years)]


def cost_chart(study: EconomicStudy, result: EconomicResult) -> Chart:
    rows = _rows(study, result, 9)
    years = [row.year for row in rows]
    total, capital, operating = np.array([(r.annual_cost, r.annual_capital, r.annual_operating) for r in rows]).T
    series = [
        Series("Total", years, total),
        Series("", years, total, "points"),
        Series("Capital", years, capital, "dashed", "third"),
        Series("Operating", years, operating, "dashed", "second"),
    ]
    if result.optimal_years and result.annual_cost is not None and not result.still_falling:
        label = f"{years_text(result.optimal_years)}: {yearly_text(result.annual_cost, study)}"
        series.append(Series("", [result.optimal_years], [result.annual_cost], "marker", "good", labels=[label]))
    up = cost_axis(a_year("Average cost", study), total, capital, operating)
    return Chart("Average cost against the years kept", Axis(_KEPT), up, series, _estimated(result))


def fit_chart(study: EconomicStudy, result: EconomicResult) -> Chart:
    rows = _rows(study, result, 2)
    years, series = [row.year for row in rows], []
    curves: list[tuple[str, object, list[float], Colour]] = [
        ("Operating cost", study.operating_cost, [row.operating_cost for row in rows], "second"),
        ("Resale value", study.resale, [row.resale for row in rows], "third"),
    ]
    for name, given, used, colour in curves:
        if isinstance(given, tuple):
            series.append(Series(name, years[: len(given)], given, "points", colour))
        if result.fitted or not isinstance(given, tuple):
            series.append(Series("" if isinstance(given, tuple) else name, years, used, "line", colour))
    title = "Each year's figures" + ", with the fitted curves" * bool(result.fitted)
    return Chart(title, Axis("Age (years)"), Axis(with_unit("Amount", study.currency)), series, _estimated(result))


def _estimated(result: EconomicResult) -> list[Span]:
    return [Span("Before the records", 0.5, result.estimated_years + 0.5)] if result.estimated_years else []


def history_table(study: EconomicStudy, history: History) -> Table:
    built, cost = history.built, with_unit("Operating cost", study.currency)
    columns: dict[str, Sequence[object]] = {
        "Year of age": list(range(1, len(history.costs) + 1)),
        "Invoices": ["estimated"] * history.estimated + built.frame["invoices"].tolist(),
        cost: history.costs.tolist(),
    }
    note = f"The invoices cover {day_text(built.first_day)} to {day_text(built.last_day)}. Only whole years count."
    return Table("The years built from the invoices", columns, note=note)


def newton_chart(study: EconomicStudy, found: Continuous) -> Chart:
    cost = average_cost(with_curves(study)[0])
    assert cost is not None
    low, high = min(found.iterates), max(found.iterates)
    margin = max(0.2 * (high - low), 0.08 * found.years)
    years = np.linspace(max(low - margin, low / 2), high + margin, 200)
    costs, names = [step.annual_cost for step in found.steps], [f"Step {step}" for step in range(len(found.steps))]
    series = [
        Series("Average cost", years, cost(years)[0]),
        Series("", found.iterates, costs, "dashed", "second"),
        Series("Steps", found.iterates, costs, "points", "second", labels=names),
        Series("", found.iterates[:1], costs[:1], "marker", "second", labels=["Start"]),
        Series("", [found.years], [found.annual_cost], "marker", "good", labels=["Least"]),
    ]
    return Chart("Newton's steps on the curve", Axis(_KEPT), Axis(a_year("Average cost", study)), series)


def newton_table(study: EconomicStudy, found: Continuous) -> Table:
    steps, cost = found.steps, a_year("Cost", study)
    columns: dict[str, Sequence[object]] = {
        "Step": list(range(len(steps))),
        "Years": found.iterates,
        cost: [step.annual_cost for step in steps],
        "Slope g′": [step.slope for step in steps],
        "Curvature g″": [step.curvature for step in steps],
    }
    note = "Each step moves by −g′/g″, where g is the cost a year against the years kept."
    if any(step.is_bisected for step in steps):
        columns["Reached by"] = ["start", *("bisection" if step.is_bisected else "Newton" for step in steps[1:])]
        note += " A step that would leave the bracket around the dip bisects it instead."
    return Table("Newton's steps", columns, len(steps) - 1, {"Years": 4, cost: 2, "Slope g′": 2}, note)


def years_table(study: EconomicStudy, result: EconomicResult) -> Table:
    rows = _rows(study, result, 5)
    columns: dict[str, Sequence[object]] = {
        "Year": [row.year for row in rows],
        with_unit("Operating cost", study.currency): [row.operating_cost for row in rows],
        with_unit("Resale value", study.currency): [row.resale for row in rows],
        a_year("Average capital cost", study): [row.annual_capital for row in rows],
        a_year("Average operating cost", study): [row.annual_operating for row in rows],
        a_year("Average cost", study): [row.annual_cost for row in rows],
    }
    marked = result.optimal_years - 1 if result.optimal_years and not result.still_falling else None
    note = "Averages are level yearly payments of the same present value." if study.discount_rate else ""
    return Table("Year by year", columns, marked, note=note)


def mistimed_table(study: EconomicStudy, result: EconomicResult) -> Table:
    rows, least = result.mistimed, result.annual_cost
    late = [row.years_late for row in rows]
    on_time = "last year given" if result.still_falling else "on time"
    columns: dict[str, Sequence[object]] = {
        "Replaced": [f"{counted(abs(by), 'year')} {'late' if by > 0 else 'early'}" if by else on_time for by in late],
        "At year": [row.year for row in rows],
        a_year("Cost", study): [row.annual_cost for row in rows],
        a_year("Extra", study): [row.extra for row in rows],
        "Extra (%)": [100 * row.extra / abs(least) if least else None for row in rows],
    }
    return Table("Replacing early or late", columns, late.index(0), {"Extra (%)": 2})
