"""A study's vehicles and their years, whether they come as yearly totals, as invoices or in the register."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.text import counted
from wearout.core.models.fleet.study import OLDEST, FleetStudy, classes_of
from wearout.core.records.invoices.years import DAYS_IN_YEAR, Yearly, day_of, day_text, owners_of, yearly_costs
from wearout.core.tables.table import some


@dataclass(frozen=True, eq=False)
class Basis:
    """`vehicles` has `name`, `class`, `is_sold`, its `age` in whole years and its `exact_age`; from a register also
    `price`, `sale_age`, `sale_price` and `value`. `years` has `owner`, a place among the vehicles, `age`, `cost`,
    `down_hours` and `distance`, with NaN for what is not known. `today` is the records' last day.
    """

    vehicles: pd.DataFrame
    years: pd.DataFrame
    today: int | None = None
    built: Yearly | None = None
    warnings: tuple[str, ...] = ()

    @property
    def has_register(self) -> bool:
        return self.today is not None

    def only(self, is_kept: BoolArray) -> "Basis":
        owner = self.years["owner"].to_numpy()
        years = self.years[is_kept[owner]].assign(owner=(np.cumsum(is_kept) - 1)[owner[is_kept[owner]]])
        return replace(self, vehicles=self.vehicles[is_kept], years=years)


def basis_of(study: FleetStudy) -> Basis | None:
    if study.register is None:
        return _of_records(study.records) if study.records else None
    basis = _of_register(study, study.register)
    if basis.years.empty and study.maintenance is None:
        raise InputError(
            "invoices: no vehicle has a whole year of its age inside the records, from one anniversary of its purchase "
            "to the next. Export two years or more, and check that both files name the vehicles alike.",
            "invoices",
        )
    return basis


def _of_records(records: Rows) -> Basis:
    owner, names = pd.factorize(records.frame["vehicle"])
    years = pd.DataFrame({"owner": owner} | {name: records.numbers(name) for name in _YEAR_COLUMNS})
    ages = years.groupby("owner")["age"].max().to_numpy()
    is_sold = np.bincount(owner, records.numbers("sold", 0)) > 0
    return Basis(pd.DataFrame({"name": names, "class": "", "is_sold": is_sold, "age": ages, "exact_age": ages}), years)


_YEAR_COLUMNS = ("age", "cost", "down_hours", "distance")


def _of_register(study: FleetStudy, register: Rows) -> Basis:
    bought, sold, proceeds = register.days("purchase_date"), register.days("sale_date"), register.numbers("sale_price")
    is_undated, built, doubts = np.isnan(sold) & (proceeds > 0), None, []
    if study.invoices:
        owner, ends = owners_of(study.invoices, register), np.append(bought, 0)
        if is_undated.any():
            np.maximum.at(ends, owner, study.invoices.days("date"))
            names = some(register.columns["vehicle"][is_undated].tolist(), 5)
            doubts.append(f"A sale price but no sale date is given for {names}: taken as sold at its last invoice.")
        gone = np.where(is_undated, ends[:-1], sold)
        built = yearly_costs(study.invoices, owner, bought, gone, study.inflation, study.left_out)
        today, years = built.last_day, built.frame.reindex(columns=["owner", *_YEAR_COLUMNS, "invoices"])
        doubts += [*built.warnings, *_never_invoiced(register, owner, years)]
    else:
        today = day_of(study.costs_until) if study.costs_until else int(np.nanmax([*bought, *sold[proceeds > 0]]))
    exact_age = np.maximum(today + 1 - bought, 0) / DAYS_IN_YEAR
    ages = np.floor(exact_age + 1 / DAYS_IN_YEAR) if built else np.floor(exact_age + 0.5)
    is_sold = (sold <= today) | (proceeds > 0)
    if built:
        np.maximum.at(ages, years["owner"].to_numpy(), years["age"].to_numpy())
    else:
        cost, is_whole = register.numbers("year_cost"), (exact_age >= 0.999) & ~(sold <= today) & ~is_undated
        years = pd.DataFrame({"owner": np.arange(len(cost)), "age": ages, "cost": cost, "down_hours": np.nan})
        years = years.assign(distance=register.numbers("year_distance"))[is_whole & ~np.isnan(cost)]
        doubts += _one_year_doubts(study, cost, len(years), today)
    try:
        register.refuse(exact_age > OLDEST, "purchase_date", f"must be within {OLDEST} years of the records")
    except InputError as error:
        raise InputError(f"register: {error}", "register") from None
    vehicles = pd.DataFrame(
        {"name": register.columns["vehicle"], "class": classes_of(register), "is_sold": is_sold}
        | {"age": ages, "exact_age": exact_age, "sale_age": (sold - bought) / DAYS_IN_YEAR}
        | {name: register.numbers(name) for name in ("price", "sale_price", "value")}
    )
    return Basis(vehicles, years.astype({"age": float}), today, built, tuple(doubts))


def _never_invoiced(register: Rows, owner: np.ndarray, years: pd.DataFrame) -> Iterator[str]:
    if len(places := np.setdiff1d(years["owner"], np.flatnonzero(np.bincount(owner + 1)[1:]))):
        names = some(register.columns["vehicle"][places].tolist(), 5)
        yield f"There is no invoice at all for {names}: those years count as costing nothing. Check that this is so."


def _one_year_doubts(study: FleetStudy, cost: FloatArray, used: int, today: int) -> Iterator[str]:
    if np.isnan(cost).all():
        return
    guess = "" if study.costs_until else ", the register's latest date"
    short = f" The lines leave out {counted(len(cost) - used, 'vehicle')} with no cost for all of it." * (
        used < len(cost)
    )
    yield (
        f"Each vehicle has one year's cost, taken to end on {day_text(today)}{guess}.{short} Old vehicles are compared "
        "with young ones, and the worst of the old may be gone, so the best age may be too long."
    )
