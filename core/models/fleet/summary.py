"""The fleet answer in words and figures."""

from collections import Counter
from collections.abc import Iterator

from wearout.core.base.presentation import Figure, Strong, Summary, Table
from wearout.core.base.text import counted, listed, money, number, percent, rough
from wearout.core.models.equipment import (
    NEAR,
    age_sensitivities,
    ages_text,
    left_out_table,
    yearly_text,
    yearly_unit,
    years_text,
)
from wearout.core.models.fleet import pictures, tables
from wearout.core.models.fleet.levers import levers
from wearout.core.models.fleet.result import Comparison, FleetResult
from wearout.core.models.fleet.study import FleetStudy

_MOST_NAMED = 3
METHOD = (
    "Maintenance is a straight line in age, and down hours one in maintenance. The best age gives an endless chain of "
    "vehicles its least present cost, after tax and with inflation; a vehicle sells for its book value. A repair limit "
    "is the year's running cost at which keeping and replacing cost the same (Koutsourias, after Hastings)."
)


def summarise(study: FleetStudy, result: FleetResult) -> Summary:
    method, capital = f"{METHOD} {sources_sentence(study, result)}".strip(), {}
    if result.capital:
        capital = {"capital": pictures.capital_chart(study, result)}
    if result.classes:
        found = {"classes": tables.classes_table(study, result), **_vehicle_tables(study, result)}
        found["age_limits"] = tables.age_limits_table(study, result)
        charts = (capital if result.replacements else {}) | {"ages": pictures.ages_chart(result)}
        return Summary(_mixed_advice(study, result), list(_mixed_figures(study, result)), method, charts, found)
    costs = {"cost": pictures.cost_chart(study, result), "present": pictures.present_chart(study, result)}
    charts = dict(reversed(costs.items())) if result.comparison else costs
    charts |= {"limits": pictures.limits_chart(study, result), **pictures.line_charts(study, result), **capital}
    found = {"comparison": tables.comparison_table(study, result.comparison)} if result.comparison else {}
    found |= _vehicle_tables(study, result)
    found["limits"] = tables.limits_table(study, result.yearly_limits, result.yearly_plan.best, "year")
    if study.periods_per_year > 1:
        found["periods"] = tables.limits_table(study, result.repair_limits, result.plan.best, "period")
    found["lines"] = tables.lines_table(study, result)
    return Summary(
        [*_advice(study, result), _vehicles_sentence(result)],
        list(_figures(study, result)),
        method,
        charts,
        found,
        age_sensitivities(result.group.terms, levers(result.group.terms), result.sensitivity),
    )


def _vehicle_tables(study: FleetStudy, result: FleetResult) -> dict[str, Table]:
    found = {"capital": tables.capital_table(study, result)} if result.capital else {}
    if result.replacements:
        found["plan"] = tables.plan_table(study, result)
    if result.vehicles:
        found["vehicles"] = tables.vehicles_table(study, result)
    if study.invoices and result.group.basis and result.period:
        found["yearly"] = tables.yearly_table(study, result.group.basis, result.period)
        if result.set_aside:
            found["left_out"] = left_out_table(result.set_aside, len(study.invoices), study.currency)
    return found


def sources_sentence(study: FleetStudy, result: FleetResult) -> str:
    """The figures that were taken from the register."""
    group, said = result.group, []
    if kept := group.kept:
        source = counted(kept.count, "sale" if kept.is_from_sales else "value")
        said.append(f"By {source} in the register, a vehicle keeps {percent(kept.retained, 3)} of its value each year.")
    if group.lines.distance:
        at = "equal use" if result.classes else f"a yearly distance of {number(rough(group.lines.distance))}"
        said.append(f"Vehicles are compared at {at}, since a light duty hides wear.")
    return " ".join(said)


def _mixed_advice(study: FleetStudy, result: FleetResult) -> list[str]:
    firm = [row for row in result.classes if not row.weak_evidence]
    ages = [f"{years_text(row.optimal_age) if row.optimal_age else 'none'} for {row.name}" for row in firm]
    more = f" The table has {counted(len(ages) - _MOST_NAMED, 'more class', 'more classes')} with their own."
    best = f" The best age is {listed(ages[:_MOST_NAMED])}." + more * (len(ages) > _MOST_NAMED) if firm else ""
    plan = _first_replacements(study, result)
    if study.age_limit is None and 2 * sum(row.vehicles for row in firm) < len(result.vehicles):
        shown = f" Only {len(firm)} of {len(result.classes)} classes show" if firm else " No class shows"
        verdict = Strong("These records are too thin to plan by cost alone.")
        return [verdict, f"{shown} clearly how cost rises with age.{best} Set an age limit for the rest."]
    return [*plan, f" The age limit is {years_text(study.age_limit)}." if study.age_limit else best]


def _first_replacements(study: FleetStudy, result: FleetResult) -> list[str]:
    if not result.replacements:
        why = "fits in the budget" if any(row.waiting for row in result.capital) else "is due in the next five years"
        return [Strong(f"No replacement {why}.")]
    first = next(row for row in result.capital if row.vehicles)
    when = "the next twelve months" if first.year == 1 else f"year {first.year}"
    waiting = f" Another {first.waiting:,} are due, but must wait for the budget." if first.waiting else ""
    count = Strong(f"{first.vehicles:,} of {len(result.vehicles):,} vehicles")
    return ["Replace ", count, f" in {when}, for {money(rough(first.purchase), study.currency)}.{waiting}"]


def _mixed_figures(study: FleetStudy, result: FleetResult) -> Iterator[Figure]:
    for label, rows in (("Capital in year 1", result.capital[:1]), ("Capital in five years", result.capital)):
        bought, net = (rough(sum(getattr(row, name) for row in rows)) for name in ("purchase", "net"))
        note = f"{counted(sum(row.vehicles for row in rows), 'vehicle')}; {money(net, study.currency)} after resale"
        yield Figure(label, money(bought, study.currency), bought, study.currency, note)
    firm = [row for row in result.classes if not row.weak_evidence]
    note = f"They hold {sum(row.vehicles for row in firm):,} of {counted(len(result.vehicles), 'vehicle')}"
    yield Figure(
        "Classes with an answer of their own", f"{len(firm)} of {len(result.classes)}", len(firm), "classes", note
    )


def _advice(study: FleetStudy, result: FleetResult) -> list[str]:
    if result.comparison:
        return _challenger_advice(study, result, result.comparison)
    if result.optimal_age is None or result.annual_cost is None:
        why = " Their running cost does not rise enough with age for a new one to pay, so there is no best age."
        return [Strong("Keep each vehicle until a repair passes its limit."), why]
    cost = yearly_text(result.annual_cost, study)
    return ["Replace each vehicle at ", Strong(years_text(result.optimal_age)), f", for {cost} after tax."]


def _challenger_advice(study: FleetStudy, result: FleetResult, comparison: Comparison) -> list[str]:
    if result.optimal_age is None:
        when = "only when a repair passes its limit"
    else:
        when = "as soon as possible" if result.plan.best == 1 else f"at {years_text(result.optimal_age)}"
    difference = yearly_text(abs(comparison.saving), study)
    if comparison.saving > 0:
        return [
            Strong("Change to the challenger"),
            f", which costs {difference} less. Sell each present vehicle ",
            Strong(when),
            ".",
        ]
    age = comparison.present.optimal_age
    own = f", replaced at {years_text(age)}" if age else ""
    more = f"{difference} more" if comparison.saving else "the same"
    return [
        Strong("Stay with the present model"),
        f"{own}: the challenger costs {more}. If you must change to it, sell each present vehicle ",
        Strong(when),
        ", as the figures below assume.",
    ]


def _vehicles_sentence(result: FleetResult) -> str:
    if not result.vehicles:
        return ""
    verdicts = Counter(row.verdict for row in result.vehicles)
    lighter = f", and {verdicts['lighter duty']:,} to lighter duty" if verdicts["lighter duty"] else ""
    going = f"{verdicts['replace']:,}" if verdicts["replace"] else "none"
    return f" Of {counted(len(result.vehicles), 'vehicle')}, {going} should go now{lighter}."


def _figures(study: FleetStudy, result: FleetResult) -> Iterator[Figure]:
    age, annual, present = result.optimal_age, result.annual_cost, result.net_present_cost
    yield Figure("Best age", years_text(age) if age else "None", age, "years", _sureness(result))
    if annual is None:
        running = result.yearly_limits[0].expected
        yield Figure("Running cost", yearly_text(running, study), running, yearly_unit(study), "In the first year")
    else:
        yield Figure("Yearly equivalent", yearly_text(annual, study), annual, yearly_unit(study), _flatness(result))
        text = "Not finite" if present is None else money(present, study.currency)
        yield Figure("Net present cost", text, present, study.currency, "One vehicle and all its successors")
    if result.due:
        now = result.due[0]
        note = f"{money(now.net, study.currency)} after resale"
        yield Figure("To replace now", counted(now.vehicles, "vehicle"), now.vehicles, "vehicles", note)


def _flatness(result: FleetResult) -> str:
    near = result.near_best_ages
    return f"Within {percent(NEAR)} at {ages_text(near)} years" if near and near[0] < near[1] else "For one vehicle"


def _sureness(result: FleetResult) -> str:
    if result.group.is_borrowed:
        return "Too little evidence"
    if (ages := result.resampled_age_interval) is None:
        return "Too few vehicles to say how sure" if result.maintenance.points else ""
    if ages[0] is None:
        return ""
    return "The records leave little doubt" if ages[0] == ages[1] else f"The records allow {ages_text(ages)}"
