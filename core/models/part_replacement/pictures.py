"""The cost curves."""

import math

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.presentation import COLOURS, Axis, Chart, Series, Span
from wearout.core.base.text import UNNAMED_TIME, each, number, percent, rough, with_unit
from wearout.core.models.part_replacement.policies import POLICY_NAMES, policy_for
from wearout.core.models.part_replacement.study import PartResult, PartStudy


def rate_unit(study: PartStudy) -> str:
    return f"{study.currency} {each(study.time_unit or UNNAMED_TIME)}".strip()


def age_text(study: PartStudy, result: PartResult, age: float) -> str:
    """Three figures, unless rounding would cost over 1 %, as it can at the end of a failure-free period."""
    if result.judgement:
        return number(rough(age))
    policy = policy_for(result.life, study.policy, study.discount_per_time)
    is_harmless = policy.cost_rate(result.costs, rough(age)) <= 1.01 * result.cost_rate
    return number(rough(age) if is_harmless else age)


def _ages(result: PartResult, marked: list[float | None]) -> FloatArray:
    """Far enough to show the curve levelling off, unless that would squeeze the dip into a corner."""
    end = min(1.1 * float(result.life.quantile(0.99)), 8 * float(result.life.quantile(0.5)))
    end = min(end, 4 * result.optimal_age) if result.optimal_age else end
    known = [age for age in marked if age]
    return np.union1d(np.linspace(0, max([end, *(1.2 * age for age in known)]), 161)[1:], known)


def _chart(
    title: str, study: PartStudy, result: PartResult, ages: FloatArray, series: list[Series], spans: list[Span]
) -> Chart:
    """A cost curve is infinite at zero, so the vertical range is set around the dip."""
    unplanned, least = result.run_to_failure_cost_rate, result.cost_rate
    top = max(min(1.25 * unplanned, 4 * least), 1.3 * least, 1.1 * (result.current_cost_rate or 0))
    top = top if result.optimal_age else max(top, 2.5 * unplanned)
    bottom = max(0.0, min(least, *(np.min(line.y) for line in series)) - 0.25 * (top - least))
    flat = Series(f"Run to failure, {number(unplanned)}", [0, ages[-1]], [unplanned, unplanned], "dashed", "bad")
    across = Axis(with_unit("Age at the planned change", study.time_unit or UNNAMED_TIME), (0, ages[-1]))
    up = Axis(with_unit("Cost", rate_unit(study)), (bottom, top) if 0 < top < math.inf else None)
    return Chart(title, across, up, [*series, flat], spans)


def cost_curve(study: PartStudy, result: PartResult) -> Chart:
    age, today = result.optimal_age, study.current_age
    ages, policy = _ages(result, [age, today]), policy_for(result.life, study.policy, study.discount_per_time)
    series, spans = [Series(POLICY_NAMES[study.policy], ages, policy.cost_rate(result.costs, ages))], []
    if result.plausible_costs and study.confidence:
        at, low, high = result.plausible_costs.band(study.confidence, ages[0], ages[-1])
        series.append(Series(f"{percent(study.confidence)} band", at, high, "band", low=low))
    if age:
        series.append(
            Series("", [age], [result.cost_rate], "marker", "good", labels=[f"Best: {age_text(study, result, age)}"])
        )
    if result.near_optimal_ages:
        spans.append(
            Span("Within 1 %", result.near_optimal_ages[0], min(result.near_optimal_ages[1], ages[-1]), "good")
        )
    if today and result.current_cost_rate is not None:
        series.append(
            Series("", [today], [result.current_cost_rate], "marker", "second", labels=[f"Today: {number(today)}"])
        )
    return _chart("Cost against the age at which the part is changed", study, result, ages, series, spans)


def policies_chart(study: PartStudy, result: PartResult) -> Chart:
    ages, series = _ages(result, [row.optimal_age for row in result.policies[:2]]), []
    for row, colour in zip(result.policies, COLOURS, strict=False):
        rates = policy_for(result.life, row.policy, 0.0).cost_rate(result.costs, ages)
        series.append(Series(POLICY_NAMES[row.policy], ages, rates, colour=colour))
        if row.optimal_age:
            series.append(Series("", [row.optimal_age], [row.cost_rate], "marker", colour))
    return _chart("The policies compared", study, result, ages, series, [])
