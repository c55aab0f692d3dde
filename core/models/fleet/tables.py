"""The fleet answer's tables."""

from collections.abc import Sequence

from wearout.core.base.presentation import Table
from wearout.core.base.text import counted, with_unit
from wearout.core.models.equipment import a_year
from wearout.core.models.fleet.result import Comparison, FleetResult, LimitRow
from wearout.core.models.fleet.study import FleetStudy


def limits_table(study: FleetStudy, rows: Sequence[LimitRow], best: int | None, period: str) -> Table:
    columns = {
        "Age (years)": [row.age for row in rows],
        with_unit("Most in invoices", study.currency): [row.invoice_limit for row in rows],
        with_unit("Expected invoices", study.currency): [row.expected_invoices for row in rows],
        with_unit("Limit with down time", study.currency): [row.limit for row in rows],
    }
    note = (
        f"Repair while the {period}'s invoices stay within the most for that age. A first {period} has no slack: "
        "judge no vehicle on it alone."
    )
    return Table(f"Repair limits for each {period}", columns, best - 1 if best else None, note=note)


def vehicles_table(study: FleetStudy, result: FleetResult) -> Table:
    rows = result.vehicles
    columns: dict[str, Sequence[object]] = {
        "Vehicle": [row.vehicle for row in rows],
        "Verdict": [row.verdict for row in rows],
        "Age (years)": [row.age for row in rows],
        with_unit("Latest cost", study.currency): [row.latest_cost for row in rows],
        with_unit("Limit", study.currency): [row.limit for row in rows],
        a_year("Mean", study): [row.mean_cost for row in rows],
    }
    if any(row.cost_per_distance is not None for row in rows):
        heading = with_unit(f"Per {study.distance_unit or 'distance'}", study.currency)
        columns[heading] = [row.cost_per_distance for row in rows]
    note = (
        "Costs include down time. Replace: over its limit, or of age and due to pass it. Lighter duty: over its "
        "limit while young."
    )
    return Table("Vehicles, worst first", columns, note=note)


def due_table(study: FleetStudy, result: FleetResult) -> Table:
    rows = result.due
    columns: dict[str, Sequence[object]] = {
        "When": [f"In {counted(row.year, 'year')}" if row.year else "Now" for row in rows],
        "Vehicles": [row.vehicles for row in rows],
        with_unit("To buy", study.currency): [row.purchase for row in rows],
        with_unit("After resale", study.currency): [row.net for row in rows],
    }
    return Table("Replacements falling due", columns, note="In today's money, before tax.")


def lines_table(study: FleetStudy, result: FleetResult) -> Table:
    lines = (result.maintenance, result.down_hours)
    ends = [line.slope_interval or (None, None) for line in lines]
    columns: dict[str, Sequence[object]] = {
        "Line": [f"{a_year('Maintenance', study)} on age (years)", "Down time (hours a year) on maintenance"],
        "Intercept": [line.intercept for line in lines],
        "Slope": [line.slope for line in lines],
        "Slope from": [low for low, _ in ends],
        "Slope to": [high for _, high in ends],
        "R²": [line.r_squared for line in lines],
        "Vehicle-years": [line.points or "typed" for line in lines],
    }
    decimals = dict.fromkeys(("Intercept", "Slope", "Slope from", "Slope to")) | {"R²": 2}
    return Table("The two lines", columns, decimals=decimals, note="Slope intervals have 95 % confidence.")


def comparison_table(study: FleetStudy, comparison: Comparison) -> Table:
    models = (comparison.present, comparison.challenger)
    columns: dict[str, Sequence[object]] = {
        "Model": ["Present", "Challenger"],
        "Best age (years)": [model.optimal_age or "none" for model in models],
        a_year("Cost", study): [model.annual_cost for model in models],
    }
    return Table("Each model, replaced by its like", columns, int(comparison.saving > 0))
