"""A machine's operating costs by year of age, from its invoices."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import counted, money
from wearout.core.base.validation import validate
from wearout.core.models.economic_life.study import INVOICE_KEYS, EconomicStudy, Next, Retained
from wearout.core.records.invoices.years import Yearly, day_of, day_text, yearly_costs

_FEWEST_FOR_A_LINE = 3
_RECENT = 5


@dataclass(frozen=True)
class History:
    """`costs` run from the first year of age. The first `estimated` of them came before the records."""

    costs: FloatArray
    estimated: int
    built: Yearly


def with_history(study: EconomicStudy) -> tuple[EconomicStudy, History | None]:
    """The study with a list of operating costs in place of its invoices, if it has those."""
    if study.invoices is None or study.in_service is None:
        return study, None
    owner, bought = np.zeros(len(study.invoices), dtype=np.int64), np.array([float(day_of(study.in_service))])
    built = yearly_costs(study.invoices, owner, bought, np.array([np.nan]), study.inflation or 0.0, study.left_out)
    ages, known = built.frame["age"].to_numpy(), built.frame["cost"].to_numpy()
    if not len(ages):
        raise InputError(
            f"in_service: the invoices run from {day_text(built.first_day)} to {day_text(built.last_day)}, which holds "
            "no whole year from one anniversary of this date to the next. Check the date, or add invoices.",
            "in_service",
        )
    history = History(np.maximum(np.append(_earlier(study, ages, known), known), 0), int(ages[0]) - 1, built)
    draft = {key: value for key, value in study.to_draft().items() if key not in INVOICE_KEYS}
    return validate(EconomicStudy, draft | {"operating_cost": history.costs.tolist()}), history


def _earlier(study: EconomicStudy, ages: FloatArray, known: FloatArray) -> FloatArray:
    """The years before the records: a straight rise from the first year's cost to the records' own line."""
    if ages[0] == 1:
        return np.zeros(0)
    slope = max(_slope(ages, known), 0.0)
    joined = max(known.mean() + slope * (ages[0] - ages.mean()), 0.0)
    if (first := study.first_year_cost) is None:
        if len(ages) < _FEWEST_FOR_A_LINE:
            raise InputError(
                f"first_year_cost: the records hold {counted(len(ages), 'whole year')}, from age {ages[0]}, which is "
                "too few to tell what the machine cost when it was young. Enter that.",
                "first_year_cost",
            )
        first = max(joined - slope * (ages[0] - 1), 0.0)
    return np.linspace(first, joined, int(ages[0]))[:-1]


def _slope(ages: FloatArray, costs: FloatArray) -> float:
    return float(polynomial.polyfit(ages, costs, 1)[1]) if len(ages) >= _FEWEST_FOR_A_LINE else 0.0


def next_year(study: EconomicStudy, history: History) -> Next:
    """Whatever it has cost so far, a machine is worth keeping while another year costs less than a new one's average.

    That year's operating cost is on the line through the latest years, and no less than their mean.
    """
    age, recent = len(history.costs), history.costs[history.estimated :][-_RECENT:]
    operating = recent.mean() + max(_slope(np.arange(len(recent), dtype=float), recent), 0.0) * (len(recent) + 1) / 2
    if isinstance(study.resale, Retained):
        now, kept = study.price * study.resale.retained**age, study.resale.retained
    else:
        now, before = study.resale[-1], (study.price, *study.resale)[-2]
        kept = min(now / before, 1.0) if now > 0 and before > 0 else 1.0
    return Next(age + 1, float(operating), float(operating + now * (1 + study.discount_rate - kept)))


def history_warnings(study: EconomicStudy, history: History) -> Iterator[str]:
    yield from history.built.warnings
    if history.estimated:
        source = "as you gave it" if study.first_year_cost is not None else "by the line through the later years"
        yield (
            f"The records miss the machine's first {counted(history.estimated, 'year')}, so those costs are estimated: "
            f"from {money(history.costs[0], study.currency)} in the first year, {source}. The answer rests on that."
        )
    if len(credited := history.built.frame.query("cost < 0")):
        yield f"Credit notes outweigh the invoices in year {credited['age'].iloc[0]}, which is taken to cost nothing."
