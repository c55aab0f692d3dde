"""From a part's life and costs to the age at which to change it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from types import MappingProxyType

from wearout.core.base.sensitivity import values_around
from wearout.core.base.study import Progress
from wearout.core.base.text import UNNAMED_TIME, listed, number, percent
from wearout.core.life.analysis import FEW_FAILURES, Analysis, Rival
from wearout.core.life.distributions import Life
from wearout.core.life.modes import combined
from wearout.core.models.part_replacement.costs import LEVERS, Itemised
from wearout.core.models.part_replacement.in_plant import judged, with_judgement
from wearout.core.models.part_replacement.policies import POLICY_NAMES, EventCosts, Optimum, best_age, policy_for
from wearout.core.models.part_replacement.study import (
    DistributionRow,
    ModeRow,
    PartResult,
    PartStudy,
    PolicyRow,
    SensitivityRow,
    usable_life,
)
from wearout.core.models.part_replacement.uncertainty import spread_for

NEAR = 0.01
USUAL_TABLES = ("scrap_count", "change_time", "idle_time")
# A rival distribution matters if the records cannot tell it from the chosen one, and trusting the wrong one costs this.
_CLOSE_AICC, _NOTABLE_REGRET = 2.0, 0.03


def solve(study: PartStudy, progress: Progress) -> PartResult:
    progress(0.0, "Fitting the records")
    analysis = study.analysis()
    life = analysis.life if analysis else _typed_life(study)
    costs, policy = study.costs.events(), policy_for(life, study.policy, study.discount_per_time)
    if found := judged(study, costs):
        plain = solve(study.model_copy(update={"plant": None, "brief": True, "sensitivity": {}}), progress)
        sensitivity, doubts = MappingProxyType(_sensitivity(study, life)), analysis.doubts if analysis else ()
        return replace(with_judgement(plain, found), sensitivity=sensitivity, warnings=doubts)
    optimum = _optimum(study, life, costs)
    age, today = optimum.age, study.current_age
    progress(0.3, "Working out how sure the answer is")
    spread = spread_for(analysis, study.policy, study.discount_per_time) if analysis and study.confidence else None
    plausible = spread.under(costs) if spread else None
    progress(0.6, "Comparing distributions")
    rivals = analysis.rivals if analysis and not study.brief else ()
    result = PartResult(
        life=life,
        planned_cost=costs.planned,
        failure_cost=costs.failure,
        optimal_age=age,
        cost_rate=optimum.cost_rate,
        run_to_failure_cost_rate=optimum.run_to_failure_cost_rate,
        current_cost_rate=float(policy.cost_rate(costs, today)) if today else None,
        near_optimal_ages=policy.near_optimum(costs, optimum, NEAR) if age and not study.brief else None,
        optimal_age_interval=plausible.interval(study.confidence, age) if plausible and study.confidence else None,
        chance_beats_run_to_failure=plausible.chance_cheaper(age, None) if plausible and age else None,
        chance_beats_current_age=plausible.chance_cheaper(age, today) if plausible and today else None,
        sensitivity=MappingProxyType(_sensitivity(study, life)),
        modes=tuple(_modes(study, analysis, optimum)) if analysis else (),
        policies=() if study.brief else tuple(_policies(life, costs)),
        distributions=tuple(_distribution_row(study, rival, age) for rival in rivals),
        plausible_costs=plausible,
    )
    progress(0.9, "Testing the fit")
    return replace(result, warnings=(*(analysis.doubts if analysis else ()), *_doubts(study, analysis, result)))


def _typed_life(study: PartStudy) -> Life:
    assert study.life is not None
    return usable_life(study.life)


def _optimum(study: PartStudy, life: Life, costs: EventCosts) -> Optimum:
    return best_age(life, costs, study.policy, study.discount_per_time)


def _sensitivity(study: PartStudy, life: Life) -> dict[str, tuple[SensitivityRow, ...]]:
    usual = () if study.brief else USUAL_TABLES if isinstance(study.costs, Itemised) else ("failure", "planned")

    def row(name: str, value: float) -> SensitivityRow:
        if found := judged(study, costs := study.costs_with(name, value)):
            return SensitivityRow(value, found.age, found.rate)
        optimum = _optimum(study, life, costs)
        return SensitivityRow(value, optimum.age, optimum.cost_rate)

    def around(name: str) -> list[float]:
        return values_around(LEVERS[name], study.cost_figure(name))

    asked = dict.fromkeys(usual, ()) | study.sensitivity
    return {name: tuple(row(name, value) for value in values or around(name)) for name, values in asked.items()}


def _modes(study: PartStudy, analysis: Analysis, optimum: Optimum) -> Iterator[ModeRow]:
    for mode in analysis.modes:
        others = [other.life for other in analysis.modes if other is not mode]
        without = _optimum(study, combined(others), study.costs.events()).cost_rate if others else 0.0
        yield ModeRow(mode.reason, mode.life, mode.lives.failures, optimum.cost_rate - without)


def _policies(life: Life, costs: EventCosts) -> Iterator[PolicyRow]:
    for name in POLICY_NAMES:
        optimum = best_age(life, costs, name)
        yield PolicyRow(name, optimum.age, optimum.cost_rate)


def _distribution_row(study: PartStudy, rival: Rival, advised: float | None) -> DistributionRow:
    if rival.life is None:
        return DistributionRow(rival.kind)
    costs = study.costs.events()
    own = _optimum(study, rival.life, costs)
    at_advised = float(policy_for(rival.life, study.policy, study.discount_per_time).cost_rate(costs, advised))
    regret = max(at_advised / own.cost_rate - 1, 0.0) if own.cost_rate else math.inf if advised else 0.0
    return DistributionRow(rival.kind, rival.life, rival.aicc, rival.statistic, own.age, own.cost_rate, regret)


def dissenters(study: PartStudy, result: PartResult) -> list[DistributionRow]:
    """The distributions that fit as well as the chosen one, or better, and would decide otherwise."""
    chosen = next((row.aicc for row in result.distributions if row.kind == study.distribution), None)
    if chosen is None or study.by_mode or study.assumed_shape:
        return []
    close = [row for row in result.distributions if row.aicc is not None and row.aicc <= chosen + _CLOSE_AICC]
    return [row for row in close if (row.regret or 0) > _NOTABLE_REGRET]


def _doubts(study: PartStudy, analysis: Analysis | None, result: PartResult) -> Iterator[str]:
    unit, age = study.time_unit or UNNAMED_TIME, result.optimal_age
    if analysis and age and age > analysis.oldest:
        yield f"This age lies beyond the oldest record, {number(analysis.oldest)} {unit}, so no record confirms it."
    if others := dissenters(study, result):
        advice = [
            f"{row.kind}: {f'{number(row.optimal_age)} {unit}' if row.optimal_age else 'run to failure'}"
            for row in others
        ]
        worst = max(row.regret or 0 for row in others)
        cost = f" If so, this advice costs up to {percent(worst)} more than it need." if math.isfinite(worst) else ""
        yield f"The distribution matters: another fits as well and decides otherwise ({listed(advice)}).{cost}"
    if study.confidence and analysis and result.optimal_age_interval is None:
        yield "The records are too few to put an interval on the age: each fit needs at least two failures."
    elif result.optimal_age_interval and analysis and analysis.lives.failures < FEW_FAILURES:
        yield "With so few failures the interval is a little too narrow: a 90 % one holds about 85 % of the time."
    if study.policy == "minimal-repair" and not age:
        yield "The cost shown is that of a new part at each failure. Patching for ever may cost less."
    if math.isinf(result.life.mean_life()):
        yield "This distribution has no finite mean life, so its long-run cost is zero. Choose another."
