"""The economic-life answer in words and figures."""

from collections.abc import Iterator

from wearout.core.base.presentation import Figure, Strong, Summary
from wearout.core.base.text import counted, money, number, percent, rough
from wearout.core.models.economic_life import pictures
from wearout.core.models.economic_life.history import with_history
from wearout.core.models.economic_life.levers import levers
from wearout.core.models.economic_life.study import MOST_YEARS, EconomicResult, EconomicStudy, Fitted
from wearout.core.models.equipment import (
    NEAR,
    age_sensitivities,
    ages_text,
    left_out_table,
    yearly_text,
    yearly_unit,
    years_text,
)

METHOD = (
    "Keeping a machine n years costs its price, less its resale value, plus its operating costs, spread evenly over "
    "those years. Enumeration tries every whole year; Newton's method finds the least point of the smooth curve "
    "(Akalın). Costs fall at each year's end, and the next machine is like this one."
)


def summarise(given: EconomicStudy, result: EconomicResult) -> Summary:
    study, history = with_history(given)
    charts = {"cost": pictures.cost_chart(study, result), "figures": pictures.fit_chart(study, result)}
    tables = {"years": pictures.years_table(study, result)}
    if history and given.invoices:
        tables["history"] = pictures.history_table(study, history)
        if result.set_aside:
            tables["left_out"] = left_out_table(result.set_aside, len(given.invoices), study.currency)
    if result.mistimed:
        tables["mistimed"] = pictures.mistimed_table(study, result)
    if result.continuous:
        charts["newton"] = pictures.newton_chart(study, result.continuous)
        tables["newton"] = pictures.newton_table(study, result.continuous)
    method = [METHOD, "".join(newton_sentence(study, result)), fit_sentence(result.fitted) if result.fitted else ""]
    return Summary(
        _old_machine_advice(study, result) or _advice(study, result),
        list(_figures(study, result)),
        " ".join(method).strip(),
        charts,
        tables,
        age_sensitivities(study, levers(study), result.sensitivity),
    )


def _old_machine_advice(study: EconomicStudy, result: EconomicResult) -> list[str]:
    """For a machine that has reached its economic life, what is left to decide is one more year."""
    coming, best, least = result.next_year, result.optimal_years, result.annual_cost
    if coming is None or best is None or least is None or result.still_falling or coming.year <= best:
        return []
    life = f" It is {years_text(coming.year - 1)} old, and its economic life is "
    costs = f". Another year would cost about {money(rough(coming.cost), study.currency)}, against"
    verdict = "Replace this machine now." if coming.cost > least else "Keep this machine another year."
    return [Strong(verdict), life, Strong(years_text(best)), f"{costs} {yearly_text(least, study)} for a new one."]


def _advice(study: EconomicStudy, result: EconomicResult) -> list[str]:
    if result.optimal_years is None or result.annual_cost is None:
        return [
            Strong("Keep this machine while it works."),
            f" Its average cost falls every year for {MOST_YEARS} years, so it has no economic life.",
        ]
    years, cost = years_text(result.optimal_years), yearly_text(result.annual_cost, study)
    if result.still_falling:
        return [
            "Keep this machine ",
            Strong(f"at least {years}"),
            f". It then costs {cost} on average, and that is still falling.",
        ]
    return ["Keep this machine ", Strong(years), f". It then costs {cost} on average, the least of any age."]


def years_and_days(years: float) -> str:
    whole, days = divmod(round(years * 365), 365)
    return " ".join(counted(count, unit) for count, unit in ((whole, "year"), (days, "day")) if count)


def newton_sentence(study: EconomicStudy, result: EconomicResult) -> list[str]:
    if (found := result.continuous) is None:
        return [f"Newton's method does not apply here. {result.why_not_continuous}"]
    saving = max((result.annual_cost or 0) - found.annual_cost, 0)
    return [
        f"From {counted(found.iterates[0], 'year')}, Newton's method reaches ",
        Strong(years_and_days(found.years)),
        f" in {counted(len(found.steps) - 1, 'step')}, at {yearly_text(found.annual_cost, study)}: "
        f"{money(saving, study.currency)} a year less than the best whole year.",
    ]


def fit_sentence(fitted: Fitted) -> str:
    def quality(share: float | None) -> str:
        return "" if share is None else f" (R² {share:.3f})"

    sentences = []
    if fitted.polynomial:
        powers = ("", " × age", " × age²", " × age³")
        terms = " + ".join(f"{number(term, 4)}{power}" for term, power in zip(fitted.polynomial, powers, strict=False))
        sentences.append(f"Fitted operating cost: {terms.replace('+ -', '− ')}{quality(fitted.operating_r_squared)}.")
    if fitted.retained is not None:
        sentences.append(
            f"Fitted value kept each year: {percent(fitted.retained, 3)}{quality(fitted.resale_r_squared)}."
        )
    return " ".join(sentences)


def _figures(study: EconomicStudy, result: EconomicResult) -> Iterator[Figure]:
    best, cost, unit = result.optimal_years, result.annual_cost, yearly_unit(study)
    if best is None or cost is None:
        yield Figure("Economic life", "None", None, "years", "The cost never stops falling")
        for kept in (result.years[9], result.years[19]):
            yield Figure(f"Kept {kept.year} years", yearly_text(kept.annual_cost, study), kept.annual_cost, unit)
        return
    note = f"By Newton: {years_and_days(result.continuous.years)}" if result.continuous else ""
    if (near := result.near_best_years) and near[0] != near[1]:
        note = ". ".join(filter(None, (f"Within {percent(NEAR)} at {ages_text(near)} years", note)))
    yield Figure("Economic life", years_text(best) + " or more" * result.still_falling, best, "years", note)
    capital = result.years[best - 1].annual_capital
    note = f"{percent(capital / cost)} of it is capital" if 0 <= capital <= cost and cost else ""
    yield Figure("Average cost", yearly_text(cost, study), cost, unit, note)
    for row in result.mistimed:
        if abs(row.years_late) == 1:
            label = "A year late adds" if row.years_late > 0 else "A year early adds"
            note = f"{percent(row.extra / abs(cost))} more" if cost else ""
            yield Figure(label, yearly_text(row.extra, study), row.extra, unit, note)
