"""The fleet answer in words and figures."""

from collections import Counter
from collections.abc import Iterator

from wearout.core.base.presentation import Figure, Strong, Summary
from wearout.core.base.text import counted, money, number
from wearout.core.models.equipment import age_sensitivities, yearly_text, yearly_unit, years_text
from wearout.core.models.fleet import pictures, tables
from wearout.core.models.fleet.levers import levers
from wearout.core.models.fleet.lines import with_lines
from wearout.core.models.fleet.result import Comparison, FleetResult
from wearout.core.models.fleet.study import FleetStudy

METHOD = (
    "Maintenance is a straight line in age, and down hours one in maintenance. The best age gives an endless chain of "
    "vehicles its least present cost, after tax and with inflation; a vehicle sells for its book value. A repair limit "
    "is the year's running cost at which keeping and replacing cost the same (Koutsourias, after Hastings)."
)


def summarise(study: FleetStudy, result: FleetResult) -> Summary:
    costs = {"cost": pictures.cost_chart(study, result), "present": pictures.present_chart(study, result)}
    charts = dict(reversed(costs.items())) if result.comparison else costs
    charts |= {"limits": pictures.limits_chart(study, result), **pictures.line_charts(study, result)}
    found = {"comparison": tables.comparison_table(study, result.comparison)} if result.comparison else {}
    if result.vehicles:
        found |= {"vehicles": tables.vehicles_table(study, result), "due": tables.due_table(study, result)}
    found["limits"] = tables.limits_table(study, result.yearly_limits, result.yearly_plan.best, "year")
    if study.periods_per_year > 1:
        found["periods"] = tables.limits_table(study, result.repair_limits, result.plan.best, "period")
    found["lines"] = tables.lines_table(study, result)
    typed = with_lines(study, result.maintenance, result.down_hours)
    return Summary(
        [*_advice(study, result), _vehicles_sentence(result)],
        list(_figures(study, result)),
        METHOD,
        charts,
        found,
        age_sensitivities(typed, levers(study), result.sensitivity),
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
        yield Figure("Yearly equivalent", yearly_text(annual, study), annual, yearly_unit(study), "For one vehicle")
        text = "Not finite" if present is None else money(present, study.currency)
        yield Figure("Net present cost", text, present, study.currency, "One vehicle and all its successors")
    if result.due:
        now = result.due[0]
        note = f"{money(now.net, study.currency)} after resale"
        yield Figure("To replace now", counted(now.vehicles, "vehicle"), now.vehicles, "vehicles", note)


def _sureness(result: FleetResult) -> str:
    if result.optimal_age_interval is None or (low := result.optimal_age_interval[0]) is None:
        return ""
    if (high := result.optimal_age_interval[1]) == low:
        return "The records leave little doubt"
    return f"The records allow {number(low)} {f'to {number(high)}' if high else 'or more'}"
