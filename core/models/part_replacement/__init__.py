"""When to change a wearing part."""

from typing import Any

from wearout.core.base.model import Lever, Model, Outcome
from wearout.core.base.text import UNNAMED_TIME
from wearout.core.models.part_replacement import yearly
from wearout.core.models.part_replacement.costs import LEVERS
from wearout.core.models.part_replacement.in_plant import is_firm
from wearout.core.models.part_replacement.pictures import age_text, rate_unit
from wearout.core.models.part_replacement.policies import policy_for
from wearout.core.models.part_replacement.solver import solve
from wearout.core.models.part_replacement.study import PartResult, PartStudy
from wearout.core.models.part_replacement.summary import is_unclear, summarise
from wearout.core.records.lives.reading import read_lives
from wearout.core.tables.choices import Choices


def levers(study: PartStudy) -> list[Lever]:
    return [lever for name, lever in LEVERS.items() if name in type(study.costs).model_fields]


def outcome(study: PartStudy, result: PartResult) -> Outcome:
    unit, age, use = study.time_unit or UNNAMED_TIME, result.optimal_age, yearly.yearly_use(study)
    shown = f"{age_text(study, result, age)} {unit}" if age else ""
    decision = f"Change every {shown}" if age else "Run to failure"
    return Outcome(
        "Keep to today's practice" if result.advice == "keep" else decision,
        result.advice or age is None,
        age,
        "Best age",
        unit,
        result.cost_rate * (use or 1),
        "Cost",
        f"{study.currency} a year".strip() if use else rate_unit(study),
        saving=yearly.saving(study, result),
        basis=yearly.basis(study) + " The records make no firm case for a change." * _is_weak(study, result),
        amount_text=shown,
        digits=2 if result.judgement else 3,
    )


def _is_weak(study: PartStudy, result: PartResult) -> bool:
    if found := result.judgement:
        return found.acts and not is_firm(study, found)
    return is_unclear(study, result)


def keep(study: PartStudy, result: PartResult, baseline: PartResult) -> float:
    use = yearly.yearly_use(study) or 1
    if result.judgement and baseline.judgement:
        return use * result.judgement.rate_of(baseline.judgement.advice, baseline.optimal_age)
    policy = policy_for(result.life, study.policy, study.discount_per_time)
    return use * float(policy.cost_rate(result.costs, baseline.optimal_age))


def deciding(study: PartStudy) -> PartStudy:
    return study.model_copy(update={"brief": True, "sensitivity": {}})


def _read_records(content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> Any:
    reasons = draft.get("not_failures")
    is_usable = isinstance(reasons, list) and all(isinstance(reason, str) for reason in reasons)
    reading = read_lives(content, name, Choices(not_failures=tuple(reasons or ()) if is_usable else ()))
    draft.setdefault("time_unit", reading.time_unit)
    remarks.extend(reading.remarks)
    return reading.records


MODEL = Model(PartStudy, solve, summarise, levers, outcome, keep, deciding, {"records": _read_records})
