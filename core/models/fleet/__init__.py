"""Which vehicles should go, and whether a repair is worth it."""

from dataclasses import replace

from wearout.core.base.model import Model, Outcome
from wearout.core.models.equipment import age_outcome
from wearout.core.models.fleet.levers import levers
from wearout.core.models.fleet.lines import lines_of, with_lines
from wearout.core.models.fleet.result import FleetResult
from wearout.core.models.fleet.solver import solve
from wearout.core.models.fleet.study import RECORDS, FleetStudy
from wearout.core.models.fleet.summary import summarise
from wearout.core.tables.reading import rows_reader


def outcome(study: FleetStudy, result: FleetResult) -> Outcome:
    found = age_outcome(study, result.optimal_age, result.plan.annual_cost(result.plan.best))
    if result.comparison is None:
        return found
    cheaper = "the challenger" if result.comparison.saving > 0 else "the present model"
    return replace(found, decision=f"{found.decision}; {cheaper} is cheaper", choice=(found.choice, cheaper))


def keep(study: FleetStudy, result: FleetResult, baseline: FleetResult) -> float:
    return result.plan.annual_cost(baseline.plan.best)


def deciding(study: FleetStudy) -> FleetStudy:
    return with_lines(study, *lines_of(study)).model_copy(update={"brief": True})


MODEL = Model(FleetStudy, solve, summarise, levers, outcome, keep, deciding, {"records": rows_reader(RECORDS)})
