"""Whether whole machines get better or worse with age, and when to overhaul them."""

import math
from typing import Any

from wearout.core.base.model import Lever, Model, Outcome, Saving
from wearout.core.base.presentation import Sensitivity, Values, sensitivity
from wearout.core.base.rows import Rows
from wearout.core.base.sensitivity import moved, values_around
from wearout.core.base.study import no_progress
from wearout.core.base.text import UNNAMED_TIME, each, in_a_year, number, rough, with_unit
from wearout.core.plant.trend.solver import cost_rate, solve
from wearout.core.plant.trend.study import TrendResult, TrendStudy
from wearout.core.plant.trend.summary import summarise
from wearout.core.records.histories import histories_of
from wearout.core.records.lives.casting import HISTORY
from wearout.core.tables.choices import Choices
from wearout.core.tables.opening import open_table

OVERHAUL = Lever("overhaul_cost", "Overhaul cost", "{currency}", "All that it costs to make a machine as good as new.")
REPAIR = Lever("repair_cost", "Repair cost", "{currency}", "What one failure costs, with its lost output.")


def levers(study: TrendStudy) -> list[Lever]:
    return [lever for lever in (OVERHAUL, REPAIR) if getattr(study, lever.path)]


def outcome(study: TrendStudy, result: TrendResult) -> Outcome:
    unit, age = study.time_unit or UNNAMED_TIME, result.overhaul_age if result.trend == "worsening" else None
    shown, year = f"{number(rough(age))} {unit}" if age else "", in_a_year(unit)
    cost, unplanned = _cost(study, result, age), _cost(study, result, None)
    basis = f"The money is for one machine, {'running day and night all year' if year else each(unit)}."
    return Outcome(
        f"Overhaul every {shown}" if age else "No overhaul at a set age",
        age is None,
        age,
        "Overhaul age",
        unit,
        cost,
        "Cost",
        f"{study.currency} {'a year' if year else each(unit)}".strip(),
        saving=Saving(unplanned - cost, "repairs alone at the oldest age seen") if unplanned > cost else None,
        basis=basis if result.repair_cost else "Give the cost of a repair to see money.",
        amount_text=shown,
    )


def _cost(study: TrendStudy, result: TrendResult, age: float | None) -> float:
    return (cost_rate(study, result, age) or math.nan) * (in_a_year(study.time_unit) or 1)


def keep(study: TrendStudy, result: TrendResult, baseline: TrendResult) -> float | None:
    return _cost(study, result, outcome(study, baseline).amount)


def sensitivities(study: TrendStudy) -> list[Sensitivity]:
    """The overhaul age at other costs."""
    found, heading = [], with_unit("Overhaul age", study.time_unit or UNNAMED_TIME)
    for lever in levers(study):
        values = values_around(lever, own := getattr(study, lever.path))
        studies = [moved(study, {lever: value}) for value in values]
        ages = [outcome(other, solve(other, no_progress)).amount for other in studies]
        columns: dict[str, Values] = {
            with_unit(lever.label, study.currency): values,
            heading: [age and rough(age) for age in ages],
        }
        found += [sensitivity(lever.label, columns, values.index(own))] if any(ages) else []
    return found


def read_events(
    content: bytes, name: str, draft: dict[str, Any], remarks: list[str], choices: Choices | None = None
) -> Rows:
    choices = choices or Choices()
    found = histories_of(open_table(content, name, HISTORY, choices), choices)
    for key in ("time_unit", "currency", "from_new"):
        draft.setdefault(key, getattr(found, key))
    remarks.extend(found.remarks)
    return found.events


MODEL = Model(
    TrendStudy, solve, summarise, levers, outcome, keep, files={"events": read_events}, for_reports=sensitivities
)
