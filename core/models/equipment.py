"""What the machine's and the fleet's models share: both answer with an age in years and a cost a year."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever, Outcome, Saving
from wearout.core.base.presentation import Axis, Sensitivity, Table, sensitivity
from wearout.core.base.sensitivity import moved, value_of, values_around
from wearout.core.base.study import Study
from wearout.core.base.text import counted, money, number, with_unit
from wearout.core.records.invoices.years import SetAside

AnyStudy = TypeVar("AnyStudy", bound=Study)

NEAR = 0.02
PRICE = Lever("price", "Price new", "{currency}", "What a new one costs today, ready to work.")
DISCOUNT_RATE = Lever(
    "discount_rate", "Discount rate", help="What money costs or could earn, each year.", maximum=1, per_cent=True
)


def retained_lever(path: str) -> Lever:
    tip = "The share of its value that is left after each year."
    return Lever(path, "Value kept each year", help=tip, maximum=1, per_cent=True)


@dataclass(frozen=True)
class AgeRow:
    """The answer with one input at `value`. No age: the cost never stops falling."""

    value: float
    optimal_age: float | None
    annual_cost: float | None


def age_rows(
    study: AnyStudy, levers: Sequence[Lever], decide: Callable[[AnyStudy], tuple[float | None, float | None]]
) -> dict[str, tuple[AgeRow, ...]]:
    """For each lever's path, the age and cost that `decide` gives around its present value."""

    def rows(lever: Lever) -> Iterator[AgeRow]:
        for value in values_around(lever, value_of(study, lever), 7):
            try:
                yield AgeRow(value, *decide(moved(study, {lever: value})))
            except InputError:
                continue  # a neighbour that is no valid input has no row

    return {lever.path: tuple(rows(lever)) for lever in levers}


def age_sensitivities(
    study: Study, levers: Sequence[Lever], found: Mapping[str, Sequence[AgeRow]]
) -> list[Sensitivity]:
    def one(lever: Lever, rows: Sequence[AgeRow]) -> Sensitivity:
        values, now = [row.value for row in rows], value_of(study, lever)
        columns: dict[str, Sequence[object]] = {
            with_unit(lever.label, lever.unit_in(study.currency)): np.multiply(
                values, 100 if lever.per_cent else 1
            ).tolist(),
            "Best age (years)": [row.optimal_age or "none" for row in rows],
            a_year("Cost", study): [row.annual_cost for row in rows],
        }
        return sensitivity(lever.label, columns, values.index(now) if now in values else None)

    return [one(lever, found[lever.path]) for lever in levers if found.get(lever.path)]


def age_outcome(study: Study, age: float | None, cost: float, basis: str, saving: Saving | None = None) -> Outcome:
    shown = years_text(age) if age else ""
    found = Outcome(
        f"Replace at {shown}" if age else "Keep: no best age",
        age,
        age,
        "Best age",
        "years",
        cost,
        "Cost",
        yearly_unit(study),
    )
    # These pages round no money.
    return replace(found, saving=saving, basis=basis, amount_text=shown, digits=15)


def near_best(costs: FloatArray, best: int) -> tuple[int, int]:
    """The first and last of the lives around `best`, counted from 1, that cost at most NEAR more."""
    dear = np.flatnonzero(costs > costs[best - 1] + NEAR * abs(costs[best - 1])) + 1
    return int(dear[dear < best].max(initial=0)) + 1, int(dear[dear > best].min(initial=len(costs) + 1)) - 1


def ages_text(ages: tuple[float | None, float | None] | None) -> str:
    """ "6 to 9", or "6 or more"; empty where there is no range."""
    if ages is None or (low := ages[0]) is None:
        return ""
    return number(low) if ages[1] == low else f"{number(low)} {f'to {number(ages[1])}' if ages[1] else 'or more'}"


def left_out_table(set_aside: Sequence[SetAside], invoices: int, currency: str) -> Table:
    counts = [row.invoices for row in set_aside]
    columns: dict[str, Sequence[object]] = {
        "Why": [row.why for row in set_aside],
        "Invoices": counts,
        with_unit("As invoiced", currency): [row.cost for row in set_aside],
    }
    return Table("Invoices left out", columns, note=f"The other {invoices - sum(counts):,} of {invoices:,} are used.")


def years_text(age: float) -> str:
    """ "8 years", or "7 years 8 months"."""
    years, months = divmod(round(age * 12), 12)
    if abs(age * 12 - round(age * 12)) > 1e-9:
        return counted(age, "year")
    return " ".join(counted(count, unit) for count, unit in ((years, "year"), (months, "month")) if count)


def yearly_unit(study: Study) -> str:
    return f"{study.currency} a year".strip()


def a_year(label: str, study: Study) -> str:
    return with_unit(label, yearly_unit(study))


def yearly_text(cost: float, study: Study) -> str:
    return f"{money(cost, study.currency)} a year"


def cost_axis(title: str, costs: FloatArray, *parts: FloatArray) -> Axis:
    """From zero to not far above the least cost, so that the dip shows beside its parts."""
    low = min(0.0, *(float(values.min()) for values in (costs, *parts)))
    high = max(min(float(costs.max()), 2.2 * float(costs.min()) - low), float(costs.min()), 0.0)
    return Axis(title, (low, high + 0.12 * (high - low)) if high > low else None)


def r_squared(values: FloatArray, fitted: FloatArray) -> float | None:
    """None for values that do not vary."""
    spread = float(np.var(values))
    return 1 - float(np.mean((values - fitted) ** 2)) / spread if np.ptp(values) and spread > 1e-200 else None
