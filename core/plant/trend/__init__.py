"""Whether whole machines get better or worse with age, and when to overhaul them."""

from typing import Any

from wearout.core.base.model import Lever, Model, Outcome
from wearout.core.base.rows import Rows
from wearout.core.base.text import UNNAMED_TIME, each, number, rough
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
    decision = f"Overhaul every {number(rough(age))} {unit}" if age else "No overhaul at a set age"
    cost = cost_rate(study, result, age) or 0.0
    return Outcome(
        decision, age is None, age, "Overhaul age", unit, cost, "Cost", f"{study.currency} {each(unit)}".strip()
    )


def keep(study: TrendStudy, result: TrendResult, baseline: TrendResult) -> float | None:
    return cost_rate(study, result, outcome(study, baseline).amount)


def read_events(
    content: bytes, name: str, draft: dict[str, Any], remarks: list[str], choices: Choices | None = None
) -> Rows:
    choices = choices or Choices()
    found = histories_of(open_table(content, name, HISTORY, choices), choices)
    for key in ("time_unit", "currency", "from_new"):
        draft.setdefault(key, getattr(found, key))
    remarks.extend(found.remarks)
    return found.events


MODEL = Model(TrendStudy, solve, summarise, levers, outcome, keep, files={"events": read_events})
