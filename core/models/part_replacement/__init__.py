"""When to change a wearing part."""

from typing import Any

from wearout.core.base.model import Lever, Model, Outcome
from wearout.core.base.text import UNNAMED_TIME, number
from wearout.core.models.part_replacement.costs import LEVERS
from wearout.core.models.part_replacement.pictures import rate_unit
from wearout.core.models.part_replacement.policies import policy_for
from wearout.core.models.part_replacement.solver import solve
from wearout.core.models.part_replacement.study import PartResult, PartStudy
from wearout.core.models.part_replacement.summary import summarise
from wearout.core.records.lives.reading import read_lives
from wearout.core.tables.choices import Choices


def levers(study: PartStudy) -> list[Lever]:
    return [lever for name, lever in LEVERS.items() if name in type(study.costs).model_fields]


def outcome(study: PartStudy, result: PartResult) -> Outcome:
    unit, age = study.time_unit or UNNAMED_TIME, result.optimal_age
    decision = f"Change every {number(age)} {unit}" if age else "Run to failure"
    decision = "Keep to today's practice" if result.advice == "keep" else decision
    return Outcome(
        decision, result.advice or age is None, age, "Best age", unit, result.cost_rate, "Cost", rate_unit(study)
    )


def keep(study: PartStudy, result: PartResult, baseline: PartResult) -> float:
    if result.judgement and baseline.judgement:
        return result.judgement.rate_of(baseline.judgement.advice, baseline.optimal_age)
    policy = policy_for(result.life, study.policy, study.discount_per_time)
    return float(policy.cost_rate(result.costs, baseline.optimal_age))


def deciding(study: PartStudy) -> PartStudy:
    return study.model_copy(update={"brief": True, "confidence": None, "sensitivity": {}})


def _read_records(content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> Any:
    reasons = draft.get("not_failures")
    is_usable = isinstance(reasons, list) and all(isinstance(reason, str) for reason in reasons)
    reading = read_lives(content, name, Choices(not_failures=tuple(reasons or ()) if is_usable else ()))
    draft.setdefault("time_unit", reading.time_unit)
    remarks.extend(reading.remarks)
    return reading.records


MODEL = Model(PartStudy, solve, summarise, levers, outcome, keep, deciding, {"records": _read_records})
