"""Which vehicles should go, and whether a repair is worth it."""

from dataclasses import replace

from wearout.core.base.model import Model, Outcome, Saving
from wearout.core.base.text import counted, rough
from wearout.core.models.equipment import age_outcome, years_text
from wearout.core.models.fleet.levers import levers
from wearout.core.models.fleet.result import FleetResult
from wearout.core.models.fleet.solver import solve
from wearout.core.models.fleet.study import RECORDS, FleetStudy
from wearout.core.models.fleet.summary import summarise
from wearout.core.models.fleet.terms import settled
from wearout.core.records.invoices.reading import read_invoices, read_register
from wearout.core.tables.reading import rows_reader

_WHAT = "bought and run, after tax and in today's prices."


def outcome(study: FleetStudy, result: FleetResult) -> Outcome:
    if result.classes:
        ages = [(row.optimal_age, row.vehicles) for row in result.classes if row.optimal_age and row.vehicles]
        mean = round(sum(age * count for age, count in ages) / sum(count for _, count in ages), 1) if ages else None
        basis = f"The money is for all {counted(len(result.vehicles), 'vehicle')}, {_WHAT}"
        found = age_outcome(study, mean, keep(study, result, result), basis, _saving(result))
        decision = f"Replace at {years_text(mean)} on average" if mean else found.decision
        return replace(found, decision=decision, choice=tuple(row.optimal_age for row in result.classes))
    cost, basis = result.plan.annual_cost(result.plan.best), f"The cost is for one vehicle, {_WHAT}"
    found = age_outcome(study, result.optimal_age, cost, basis, _saving(result))
    found = replace(found, cost_label="Cost of one vehicle")
    if result.comparison is None:
        return found
    cheaper = "the challenger" if result.comparison.saving > 0 else "the present model"
    return replace(found, decision=f"{found.decision}; {cheaper} is cheaper", choice=(found.choice, cheaper))


def _saving(result: FleetResult) -> Saving | None:
    if result.comparison:
        gain = result.comparison.saving
        return Saving(gain, "the present model, for each vehicle") if gain > 0 else None
    if result.group.is_borrowed and not result.classes:
        return None
    # A saving is claimed only where the records show how the cost rises.
    weak = {row.name for row in result.classes if row.weak_evidence}
    due = [row.cost_of_keeping for row in result.replacements if row.year == 1 and row.vehicle_class not in weak]
    against = f"keeping {counted(len(due), 'due vehicle')} another year"
    return Saving(rough(sum(due)), against) if sum(due) > 0 else None


def keep(study: FleetStudy, result: FleetResult, baseline: FleetResult) -> float:
    """For one vehicle; or for all of a mixed fleet."""
    if result.classes:
        pairs = zip(result.classes, baseline.classes, strict=True)
        return sum(row.vehicles * row.plan.annual_cost(before.plan.best) for row, before in pairs)
    return result.plan.annual_cost(baseline.plan.best)


def deciding(study: FleetStudy) -> FleetStudy:
    return settled(study).model_copy(update={"brief": True})


_FILES = {"records": rows_reader(RECORDS), "invoices": read_invoices, "register": read_register}
MODEL = Model(FleetStudy, solve, summarise, levers, outcome, keep, deciding, _FILES)
