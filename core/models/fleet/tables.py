"""The fleet answer's tables."""

from collections.abc import Sequence

from wearout.core.base.presentation import Table
from wearout.core.base.text import percent, with_unit
from wearout.core.models.equipment import NEAR, a_year, ages_text
from wearout.core.models.fleet.basis import Basis
from wearout.core.models.fleet.result import ClassRow, Comparison, FleetResult, LimitRow
from wearout.core.models.fleet.study import FleetStudy

_AGE_LIMITS = (6, 8, 10, 12, 15, 20)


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
        **({"Class": [row.vehicle_class for row in rows]} if result.classes else {}),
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
    if study.register:
        note += " One dear year is not enough: a vehicle is judged by the part of its cost that is likely to go on."
    return Table("Vehicles, worst first", columns, note=note)


def capital_table(study: FleetStudy, result: FleetResult) -> Table:
    rows = result.capital
    columns: dict[str, Sequence[object]] = {
        "Year": [row.year for row in rows],
        "Vehicles": [row.vehicles for row in rows],
        with_unit("To buy", study.currency): [row.purchase for row in rows],
        with_unit("After resale", study.currency): [row.net for row in rows],
    }
    if study.budget is not None:
        columns["Left waiting"] = [row.waiting for row in rows]
        columns[with_unit("Cost of waiting", study.currency)] = [row.cost_of_waiting for row in rows]
    note = "Year 1 is the twelve months after the records end. In today's money; purchases and resale are before tax."
    return Table("Capital for each year", columns, note=note)


def plan_table(study: FleetStudy, result: FleetResult) -> Table:
    rows, keeping = result.replacements, with_unit("Another year would add", study.currency)
    columns: dict[str, Sequence[object]] = {
        "Year": [row.year for row in rows],
        "Vehicle": [row.vehicle for row in rows],
    }
    if result.classes:
        evidence = {row.name: _evidence(row) for row in result.classes}
        columns["Class"] = [row.vehicle_class for row in rows]
        columns["Evidence"] = [evidence[row.vehicle_class] for row in rows]
    columns["Age then (years)"] = [row.age for row in rows]
    if study.budget is not None:
        columns["Years late"] = [row.years_late for row in rows]
    columns[keeping] = [row.cost_of_keeping for row in rows]
    columns[with_unit("To buy", study.currency)] = [row.purchase for row in rows]
    columns[with_unit("Resale", study.currency)] = [row.resale for row in rows]
    note = "In each year, those that cost most to keep come first."
    return Table("Vehicles to replace", columns, decimals={"Age then (years)": 1, keeping: 0}, note=note)


def _evidence(row: ClassRow) -> str:
    if row.weak_evidence:
        return "too little"
    return "beyond the records" if 0 < row.oldest_record < (row.optimal_age or 0) else "enough"


def classes_table(study: FleetStudy, result: FleetResult) -> Table:
    rows = result.classes
    columns: dict[str, Sequence[object]] = {
        "Class": [row.name for row in rows],
        "Vehicles": [row.vehicles for row in rows],
        "Evidence": [_evidence(row) for row in rows],
        "Best age (years)": [row.optimal_age or "none" for row in rows],
        f"Within {percent(NEAR)}": [ages_text(row.near_best_ages) or None for row in rows],
        "The records allow": [ages_text(row.resampled_age_interval) or None for row in rows],
        a_year("Cost", study): [row.annual_cost for row in rows],
        with_unit("Price new", study.currency): [row.price for row in rows],
        "Value kept (%)": [100 * row.retained for row in rows],
        with_unit("Yearly rise", study.currency): [row.maintenance.slope for row in rows],
    }
    note = "A class's price is that of its latest purchases, in today's money, unless you set it."
    return Table("Each class", columns, decimals={with_unit("Yearly rise", study.currency): 0}, note=note)


def age_limits_table(study: FleetStudy, result: FleetResult) -> Table:
    limits = sorted({*_AGE_LIMITS, study.age_limit or _AGE_LIMITS[0]})
    plans = [(row.vehicles, result.class_plans[row.name]) for row in result.classes]

    def totals(limit: int) -> tuple[float, float]:
        capital = extra = 0.0
        for count, plan in plans:
            life = min(plan.best or limit, limit)
            capital += count * plan.own.study.price / life
            extra += count * (plan.annual_cost(life) - plan.annual_cost(plan.best))
        return capital, extra

    capital, extra = zip(*map(totals, limits), strict=True)
    columns: dict[str, Sequence[object]] = {
        "Age limit (years)": limits,
        "Vehicles that old now": [sum(row.age >= limit for row in result.vehicles) for limit in limits],
        a_year("Purchases in the long run", study): capital,
        a_year("Cost over the best ages", study): extra,
    }
    marked = limits.index(study.age_limit) if study.age_limit else None
    return Table("What an age limit would cost", columns, marked, dict.fromkeys(list(columns)[2:], 0))


def yearly_table(study: FleetStudy, basis: Basis, period: tuple[str, str]) -> Table:
    years = basis.years
    columns: dict[str, Sequence[object]] = {
        "Vehicle": basis.vehicles["name"].to_numpy()[years["owner"]].tolist(),
        "Age (years)": years["age"].astype(int).tolist(),
        "Invoices": years["invoices"].tolist(),
        with_unit("Maintenance cost", study.currency): years["cost"].tolist(),
    }
    if years["down_hours"].notna().any():
        columns["Down hours"] = years["down_hours"].tolist()
    note = f"Each whole year of a vehicle's age from {period[0]} to {period[1]}, in the last day's money."
    return Table("The years built from the invoices", columns, note=note)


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
        "Vehicle-years": [line.points or ("typed" if line.slope or line.intercept else "none") for line in lines],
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
