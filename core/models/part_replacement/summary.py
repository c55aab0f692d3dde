"""The part-replacement answer in words and figures."""

import math
from collections.abc import Iterator

from wearout.core.base.presentation import Figure, Strong, Summary
from wearout.core.base.text import UNNAMED_TIME, each, money, number, percent, rough
from wearout.core.life import pictures as life_pictures
from wearout.core.life.summary import METHOD as LIFE_METHOD
from wearout.core.life.summary import life_summary, wears_out
from wearout.core.models.part_replacement import comparisons, pictures, yearly
from wearout.core.models.part_replacement.costs import Itemised
from wearout.core.models.part_replacement.in_plant import retold
from wearout.core.models.part_replacement.study import PartResult, PartStudy

_BEST_AGE = "The best age minimises the long-run cost per unit of time (Barlow and Hunter, 1960)"
_INTERVAL = (
    "The interval repeats the decision for 377 lives that could have given the records; it takes the distribution and "
    "the costs as right. "
)
_ADVICE = {
    "age": ("Change this part every ", ""),
    "block": ("Change this part every ", ", whatever its age"),
    "minimal-repair": ("Renew this part every ", ", and patch failures in between"),
}
_PROBABLY = 0.67
_LIKELIHOODS = (
    (0.985, "almost certainly better than"),
    (0.9, "very likely better than"),
    (_PROBABLY, "probably better than"),
    (0.0, "not clearly better than"),
)


def summarise(study: PartStudy, result: PartResult) -> Summary:
    analysis, life, unit = study.analysis(), summarise_life(study, result), _unit(study)
    charts = {"cost": pictures.cost_curve(study, result), **life.charts}
    tables = {"costs": comparisons.cost_table(study, result), **life.tables}
    if result.policies:
        charts["policies"] = pictures.policies_chart(study, result)
        tables["policies"] = comparisons.policies_table(study, result)
    if analysis and result.distributions:
        charts["distributions"] = life_pictures.rivals_chart(analysis, unit)
        tables["distributions"] = comparisons.distributions_table(study, result)
    if analysis and result.modes:
        charts["modes"] = life_pictures.modes_chart(analysis, unit)
        tables["modes"] = comparisons.modes_table(study, result)
    summary = Summary(
        [*_advice(study, result), _sureness(study, result)],
        list(_figures(study, result)),
        "".join(life.answer) + " " + _method(study, result) + (LIFE_METHOD if analysis else ""),
        charts,
        tables,
        list(comparisons.sensitivities(study, result)),
    )
    return retold(summary, study, result.judgement) if result.judgement else summary


def _method(study: PartStudy, result: PartResult) -> str:
    is_itemised = isinstance(study.costs, Itemised)
    costs = "the cost method of Boran, Gökler, Ulus and Tunç" if is_itemised else "the two costs as they were given"
    return f"{_BEST_AGE}, with {costs}. " + _INTERVAL * bool(result.optimal_age_interval)


def summarise_life(study: PartStudy, result: PartResult) -> Summary:
    return life_summary(result.life, study.analysis(), _unit(study), study.confidence)


def _unit(study: PartStudy) -> str:
    return study.time_unit or UNNAMED_TIME


def _rate(study: PartStudy, rate: float) -> str:
    return f"{money(rate, study.currency)} {each(_unit(study))}"


def is_unclear(study: PartStudy, result: PartResult) -> bool:
    """Whether the advised age may well be no better than running to failure, or than today's age."""
    chances = [result.chance_beats_run_to_failure]
    if study.current_age and result.optimal_age and number(study.current_age) != number(result.optimal_age):
        chances.append(result.chance_beats_current_age)
    return bool(result.optimal_age) and any(chance is not None and chance < _PROBABLY for chance in chances)


def _advice(study: PartStudy, result: PartResult) -> list[str]:
    cost = f"That costs {_rate(study, result.cost_rate)}"
    if result.optimal_age is None:
        return [Strong("Run this part to failure."), f" {_why_no_age(study, result)} {cost}."]
    before, after = _ADVICE[study.policy]
    age = Strong(f"{pictures.age_text(study, result, result.optimal_age)} {_unit(study)}")
    if is_unclear(study, result):
        return [Strong("The records make no clear case for a change."), f" The best guess is every {age}{after}."]
    if not result.run_to_failure_cost_rate:
        return [before, age, f"{after}. {cost}."]
    saving = 1 - result.cost_rate / result.run_to_failure_cost_rate
    return [
        before,
        age,
        f"{after}. {cost}, {percent(abs(saving))} {'less' if saving > 0 else 'more'} than running it to failure.",
    ]


def _why_no_age(study: PartStudy, result: PartResult) -> str:
    if not wears_out(result.life):
        return "It does not wear out: a new one is at least as likely to fail as the old."
    if result.planned_cost >= result.failure_cost:
        return "A planned change costs as much as a failure or more, so changing early only wastes life."
    if study.policy == "block":
        return "On a fixed schedule, too many young parts would be thrown away for the failures avoided."
    return "It wears too mildly for an early change to pay at these costs."


def _sureness(study: PartStudy, result: PartResult) -> str:
    if not result.optimal_age_interval:
        return ""
    low, high = result.optimal_age_interval
    if result.optimal_age is None:
        return (
            ""
            if math.isinf(low)
            else f" The records cannot rule out a best age of {number(rough(low, 2))} {_unit(study)} or more."
        )
    rivals = [(result.chance_beats_run_to_failure, "running to failure")]
    if study.current_age and number(study.current_age) != number(result.optimal_age):
        rivals.append((result.chance_beats_current_age, f"today's {number(study.current_age)}"))
    verdicts = [
        f"{next(words for least, words in _LIKELIHOODS if (chance or 0) >= least)} {rival}" for chance, rival in rivals
    ]
    return f" The best age is {_range(study, low, high)}; {', and '.join(verdicts)}."


def _rounded(low: float, high: float) -> tuple[float, float]:
    """The interval of the best age, for the sentence and its tile alike."""
    digits = 2 if high > 1.25 * low else 3
    return rough(low, digits), rough(high, digits)


def _range(study: PartStudy, low: float, high: float) -> str:
    low, high = _rounded(low, high)
    if math.isinf(high):
        return f"{number(low)} {_unit(study)} or more"
    return f"between {number(low)} and {number(high)} {_unit(study)}"


def _figures(study: PartStudy, result: PartResult) -> Iterator[Figure]:
    unit, age, rate_unit = _unit(study), result.optimal_age, pictures.rate_unit(study)
    note = ""
    if result.optimal_age_interval and study.confidence and age:
        note = f"{percent(study.confidence)} sure: {_ends(*_rounded(*result.optimal_age_interval))}"
    yield Figure(
        "Best age", f"{pictures.age_text(study, result, age)} {unit}" if age else "Run to failure", age, unit, note
    )
    note = f"Run to failure: {money(result.run_to_failure_cost_rate, study.currency)}" if age else ""
    yield Figure("Cost", _rate(study, result.cost_rate), result.cost_rate, rate_unit, note)
    if age:
        yield _saving(
            study,
            result,
            "Saving on run to failure",
            result.run_to_failure_cost_rate,
            result.chance_beats_run_to_failure,
        )
    if result.current_cost_rate is not None:
        yield _saving(study, result, "Saving on today's age", result.current_cost_rate, result.chance_beats_current_age)
    elif result.near_optimal_ages:
        yield Figure("Almost as good", _ends(*result.near_optimal_ages), note=f"{unit}; within 1 % of the least cost")
    if not age:
        mean = result.life.mean_life()
        yield Figure("Mean life", f"{number(mean)} {unit}", mean, unit)


def _ends(low: float, high: float) -> str:
    return f"{number(low)} or more" if math.isinf(high) else f"{number(low)} to {number(high)}"


def _saving(study: PartStudy, result: PartResult, label: str, other_rate: float, chance: float | None) -> Figure:
    saving = other_rate - result.cost_rate
    notes = [percent(saving / other_rate)] if other_rate else []
    if (use := yearly.yearly_use(study)) and use != 1:
        period = "a year" if study.yearly_use or study.plant else "a year of running"
        notes.append(f"{money(rough(saving * use), study.currency)} {period}")
    if chance is not None and chance < 0.985:
        notes.append(f"{chance * 100:.0f} % likely to save")
    return Figure(label, _rate(study, saving), saving, pictures.rate_unit(study), "; ".join(notes))
