"""A part that was opened from a plant's plan. It is judged as it is there, so both give the same figures."""

from dataclasses import replace

from wearout.core.base.caching import kept_with
from wearout.core.base.presentation import Axis, Chart, Figure, Series, Strong, Summary
from wearout.core.base.rows import Rows
from wearout.core.base.text import UNNAMED_TIME, money, number, percent, rough, with_unit
from wearout.core.models.part_replacement.judging import CONFIDENCE, Judgement, judge
from wearout.core.models.part_replacement.policies import EventCosts
from wearout.core.models.part_replacement.practice import FAILED, RUNNING, SCHEDULED, UNSCHEDULED, Practice
from wearout.core.models.part_replacement.study import PartResult, PartStudy

_LIKELY = 0.9
_METHOD = (
    "Each age is judged against what the plant does today, over the lives and costs that fit its records. Planned "
    "changes that follow no schedule, as when an inspection finds wear, are taken to go on. "
)


def judged(study: PartStudy, costs: EventCosts) -> Judgement | None:
    """None unless the study still has the plan's records, and asks for nothing that the plan does not do."""
    is_plain = study.distribution == "weibull" and study.policy == "age" and not study.not_failures
    is_plain &= not (study.by_mode or study.assumed_shape or study.discount_per_time or study.current_age)
    if study.plant is None or study.records is None or not is_plain:
        return None
    practice = _practice(study.records, study.plant.unseen_schedule or 0.0)
    return None if practice is None else judge(practice, costs, study.plant)


@kept_with()
def _practice(records: Rows, unseen_at: float) -> Practice | None:
    frame = records.frame[records.numbers("age") > 0]
    if "reason" not in frame or not frame["reason"].isin([FAILED, SCHEDULED, UNSCHEDULED, RUNNING]).all():
        return None
    endings = ((frame["reason"] == ending).to_numpy() for ending in (FAILED, SCHEDULED, UNSCHEDULED))
    return Practice.of(frame["age"].to_numpy(), next(endings), next(endings), next(endings), unseen_at)


def with_judgement(result: PartResult, found: Judgement) -> PartResult:
    return replace(
        result,
        optimal_age=found.age,
        cost_rate=found.rate,
        run_to_failure_cost_rate=float(found.rates[-1]),
        current_cost_rate=found.today_rate,
        near_optimal_ages=None,
        optimal_age_interval=None,
        chance_beats_run_to_failure=None,
        chance_beats_current_age=found.chance if found.acts else None,
        plausible_costs=None,
        advice=found.advice,
        yearly_saving=found.saving,
        yearly_saving_interval=found.interval,
        judgement=found,
    )


def is_firm(study: PartStudy, found: Judgement) -> bool:
    return found.chance >= _LIKELY and not (study.plant and study.plant.doubt)


def retold(summary: Summary, study: PartStudy, found: Judgement) -> Summary:
    """With the plan's answer, figures and cost curve in place of the usual ones."""
    assert study.plant is not None
    unit, use, yearly = study.time_unit or UNNAMED_TIME, study.plant.yearly_use, f"{study.currency} a year".strip()

    def amount(value: float) -> str:
        return money(rough(value, 2), study.currency, 2)

    age = f"{number(rough(found.age))} {unit}" if found.age else ""
    ends, doubt = " to ".join(map(amount, found.interval)), study.plant.doubt
    figures = [Figure("Cost today", f"{amount(found.today_rate * use)} a year", found.today_rate * use, yearly)]
    if not found.acts:
        advice = f"Keep changing this part every {age}." if age else "Keep to today's practice."
        answer = [Strong(advice), " No other age is likely to save enough to be worth it."]
    else:
        advice = f"change this part every {age}" if age else "stop changing this part on a schedule"
        saving = f"{amount(found.saving)} a year"
        if not is_firm(study, found):
            answer = [Strong("There is no firm case for a change."), f" To {advice} may save {saving} ({ends})."]
        else:
            answer = [Strong(f"{advice.capitalize()}."), f" That saves about {saving} ({ends}) on today's practice."]
        chance = "over 99 %" if found.chance > 0.99 else percent(found.chance)
        figures += [
            Figure("Saving on today", saving, found.saving, yearly, f"{percent(CONFIDENCE)} sure: {ends}"),
            Figure("Chance that it saves", chance, 100 * found.chance, "%"),
        ]
    figures.insert(0, Figure("Change at", age or "No schedule", found.age, unit))
    answer += [f" That is not firm: {doubt}."] if doubt else []
    charts = {**summary.charts, "cost": _curve(found, use, unit, yearly)}
    return replace(summary, answer=answer, figures=figures, method=_METHOD, charts=charts)


def _curve(found: Judgement, use: float, unit: str, yearly: str) -> Chart:
    ages, costs, today = found.ages, found.rates[:-1] * use, found.today_rate * use
    low, high = found.band[:, :-1] * use
    end = min(ages[-1], 4 * found.age) if found.age else ages[-1]
    series = [
        Series("Changing at this age", ages, costs),
        Series(f"{percent(CONFIDENCE)} band", ages, high, "band", low=low),
        Series("Today's practice", [0, ages[-1]], [today, today], "dashed", "second"),
    ]
    if found.advice == "change" and found.age:
        series.append(Series("", [found.age], [found.rate * use], "marker", "good", labels=[number(found.age)]))
    top = 1.6 * max(today, float(costs.min()))
    up = Axis(with_unit("Cost", yearly), (0, top) if top > 0 else None)
    across = Axis(with_unit("Age at the planned change", unit), (0, end))
    return Chart("Cost against the age at which the part is changed", across, up, series)
