"""The working behind the answer: costs in parts, sensitivity, and other policies, distributions and modes."""

from collections.abc import Iterator

from wearout.core.base.presentation import Sensitivity, Table, Values, sensitivity
from wearout.core.base.text import UNNAMED_TIME, listed, with_unit
from wearout.core.models.part_replacement.costs import LEVERS
from wearout.core.models.part_replacement.pictures import rate_unit
from wearout.core.models.part_replacement.policies import LEAST_SAVING, POLICY_NAMES
from wearout.core.models.part_replacement.solver import dissenters
from wearout.core.models.part_replacement.study import PartResult, PartStudy


def _age_heading(study: PartStudy) -> str:
    return with_unit("Best age", study.time_unit or UNNAMED_TIME)


def _age(age: float | None) -> float | str:
    return age or "run to failure"


def cost_table(study: PartStudy, result: PartResult) -> Table:
    parts = study.costs.parts() | {"Total": result.costs}
    columns: dict[str, Values] = {
        "Cost": list(parts),
        with_unit("Planned change", study.currency): [part.planned for part in parts.values()],
        with_unit("Failure", study.currency): [part.failure for part in parts.values()],
    }
    decimals = dict.fromkeys(columns, 2) if 0.1 <= result.planned_cost < 1e4 else {}
    return Table("What one change costs", columns, len(parts) - 1, decimals)


def sensitivities(study: PartStudy, result: PartResult) -> Iterator[Sensitivity]:
    for name, rows in result.sensitivity.items():
        lever, values, now = LEVERS[name], [row.value for row in rows], study.cost_figure(name)
        columns: dict[str, Values] = {
            with_unit(lever.label, lever.unit_in(study.currency)): values,
            _age_heading(study): [_age(row.optimal_age) for row in rows],
            with_unit("Cost", rate_unit(study)): [row.cost_rate for row in rows],
        }
        yield sensitivity(lever.label, columns, values.index(now) if now in values else None)


def policies_table(study: PartStudy, result: PartResult) -> Table:
    names = ["Run to failure", *(POLICY_NAMES[row.policy] for row in result.policies)]
    rates = [result.failure_cost / result.life.mean_life(), *(row.cost_rate for row in result.policies)]
    cheapest = next(place for place, rate in enumerate(rates) if rate <= min(rates) * (1 + LEAST_SAVING))
    columns: dict[str, Values] = {
        "Policy": names,
        _age_heading(study): [None, *(_age(row.optimal_age) for row in result.policies)],
        with_unit("Cost", rate_unit(study)): rates,
    }
    note = (
        f"The cheapest is: {names[cheapest].lower()}. Age replacement counts from each part's fitting. "
        "Block replacement keeps a fixed schedule. Minimal repair does too, and only patches the failures in between."
    )
    return Table(
        "Policies", columns, cheapest, note=note + (" None is discounted here." if study.discount_per_time else "")
    )


def distributions_table(study: PartStudy, result: PartResult) -> Table:
    rows = sorted(result.distributions, key=lambda row: (row.aicc is None, row.aicc))
    columns: dict[str, Values] = {
        "Distribution": [row.life.describe() if row.life else f"{row.kind}: no fit exists" for row in rows],
        "AICc": [row.aicc for row in rows],
        "A²": [row.anderson_darling for row in rows],
        _age_heading(study): [_age(row.optimal_age) if row.life else None for row in rows],
        "Extra cost of our advice if true (%)": [None if row.regret is None else 100 * row.regret for row in rows],
    }
    others = [row.kind for row in dissenters(study, result)]
    verdict = (
        f"The choice changes the decision: see {listed(others)}."
        if others
        else "None that fits as well changes the decision."
    )
    note = "Lower AICc and A² are better; an AICc gap under 2 tells little."
    is_plain = not (study.by_mode or study.assumed_shape)
    chosen = [row.kind for row in rows].index(study.distribution) if is_plain else None
    decimals = {"AICc": 1, "A²": 2, "Extra cost of our advice if true (%)": 1}
    return Table("Distributions", columns, chosen, decimals, f"{verdict} {note}" if is_plain else note)


def modes_table(study: PartStudy, result: PartResult) -> Table:
    rows = sorted(result.modes, key=lambda row: -row.saving_if_removed)
    columns: dict[str, Values] = {
        "Mode": [row.reason for row in rows],
        "Failures": [row.failures for row in rows],
        "Life": [row.life.describe() for row in rows],
        with_unit("Saving if removed", rate_unit(study)): [row.saving_if_removed for row in rows],
        "Saving (%)": [100 * row.saving_if_removed / (result.cost_rate or 1) for row in rows],
    }
    note = (
        "Each saving assumes that the mode never happens and the age is chosen afresh. Modes are taken as independent."
    )
    return Table("Failure modes", columns, decimals={"Saving (%)": 1}, note=note)
