"""A part's cost and saving as money a year."""

from wearout.core.base.model import Saving
from wearout.core.base.text import UNNAMED_TIME, counted, each, in_a_year, number, rough
from wearout.core.models.part_replacement.study import PartResult, PartStudy


def yearly_use(study: PartStudy) -> float | None:
    """The age that all the parts gather in a year. None where that is not known."""
    if study.plant:
        return study.plant.yearly_use
    one = study.yearly_use or in_a_year(study.time_unit)
    return one and one * (study.like_parts or 1)


def basis(study: PartStudy) -> str:
    unit, use, count = study.time_unit or UNNAMED_TIME, yearly_use(study), study.like_parts or 1
    if not use:
        return f"The money is for one part, {each(unit)}. Give its use in a year to see money a year."
    if study.plant:
        return f"The money is for all such parts in the plant, which gather {number(rough(use))} {unit} a year."
    parts = "one part" if count == 1 else f"{counted(count, 'part')}, each"
    if study.yearly_use:
        return f"The money is for {parts} used {number(study.yearly_use, 6)} {unit} a year."
    return f"The money is for {parts} running day and night all year. Give its use in a year if that is less."


def saving_on(study: PartStudy, result: PartResult, rival: float | None) -> Saving:
    """On changing at the age `rival`, or on running to failure. It is a year's if the use is known."""
    use, age = yearly_use(study) or 1.0, result.optimal_age
    other = result.current_cost_rate if rival else result.run_to_failure_cost_rate
    amount, against = use * ((other or 0) - result.cost_rate), "today's age" if rival else "running to failure"
    if not (result.plausible_costs and study.confidence):
        return Saving(amount, against)
    low, high = result.plausible_costs.saving_interval(study.confidence, age, rival)
    return Saving(amount, against, (min(use * low, amount), max(use * high, amount)), study.confidence)


def saving(study: PartStudy, result: PartResult) -> Saving | None:
    """Against today, where that is known. None where the advice is what it would be compared with."""
    if found := result.judgement:
        return Saving(found.saving, "today's practice", found.interval) if found.acts else None
    return saving_on(study, result, study.current_age) if study.current_age or result.optimal_age else None
