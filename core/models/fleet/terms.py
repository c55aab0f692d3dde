"""Boils a study down to its terms: a price, a share kept and two lines, for the fleet and for each of its classes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.models.fleet.basis import Basis, basis_of
from wearout.core.models.fleet.lines import FEW_RECORDS, FittedLine, Lines, at_equal_use, fit_line, lines_in
from wearout.core.models.fleet.resale import Kept, price_today, value_kept
from wearout.core.models.fleet.study import DATA, Challenger, FleetStudy, Terms
from wearout.core.records.invoices.years import day_text

_FEW_AGES = 3
_FEW_SALES = 3
# Among dozens of classes some rise by chance, so a slope's interval must stay this far above nought, as a share of it.
_CLEARLY = 0.2


@dataclass(frozen=True)
class Group:
    """Vehicles that share one answer. `kept` is None if the study gave it. A class with too little evidence of its own
    `is_borrowed`: its costs rise as the rest of the fleet's do."""

    name: str
    basis: Basis | None
    lines: Lines
    terms: Terms
    kept: Kept | None = None
    is_borrowed: bool = False

    @property
    def oldest(self) -> int:
        """The highest age on record, or 0."""
        return int(self.basis.years["age"].to_numpy().max(initial=0)) if self.basis else 0


def groups_of(study: FleetStudy) -> tuple[Group, list[Group]]:
    """What the study asks about, and its classes if that is a mixed fleet, the largest first."""
    basis = basis_of(study)
    whole = _whole(study, basis)
    if basis is None or len(study.class_names) < 2:
        return whole, []
    growth = _growth(basis, whole.terms.price, study.inflation)
    if study.vehicle_class is not None:
        return _class(study, whole, basis, study.vehicle_class, growth), []
    return whole, [_class(study, whole, basis, name, growth) for name in study.class_names]


def _whole(study: FleetStudy, basis: Basis | None) -> Group:
    lines = lines_in(basis, study.maintenance, study.down_hours, study.down_hour_cost)
    vehicles = basis.vehicles if basis and basis.has_register else None
    if basis and study.maintenance is None and basis.years["age"].nunique() == 1:
        raise InputError(
            "invoices: every year on record is of the same age, so they cannot show how cost grows with age. "
            "Export more years.",
            "invoices",
        )
    price = study.price or (None if vehicles is None else price_today(vehicles, study.inflation))
    if price is None:
        raise InputError("price: the register has no purchase prices. Enter what a new vehicle costs.", "price")
    kept = value_kept(vehicles) if study.retained is None and vehicles is not None else None
    if (retained := kept.retained if kept else study.retained) is None:
        raise InputError(
            "retained: the register has no vehicle with both a purchase price and a dated sale price. Enter it.",
            "retained",
        )
    return Group("", basis, lines, _terms(study, price, retained, lines), kept)


def _terms(study: FleetStudy, price: float, retained: float, lines: Lines) -> Terms:
    given: dict[str, Any] = {name: value for name, value in study if name not in DATA} | {
        "price": price,
        "retained": retained,
    }
    given |= {"maintenance": lines.maintenance.line, "down_hours": lines.down_hours.line}
    return Terms.model_construct(**given)


def _class(study: FleetStudy, whole: Group, fleet: Basis, name: str, growth: float) -> Group:
    basis, given = (
        fleet.only((fleet.vehicles["class"] == name).to_numpy()),
        (study.classes or {}).get(name, Challenger()),
    )
    price = given.price or price_today(basis.vehicles, study.inflation) or whole.terms.price
    retained, kept = given.retained, None
    if retained is None:
        kept, own = whole.kept, value_kept(basis.vehicles)
        if kept and own and own.count >= _FEW_SALES and own.is_from_sales == kept.is_from_sales:
            kept = own
        retained = kept.retained if kept else whole.terms.retained
    maintenance, down_hours = given.maintenance or study.maintenance, given.down_hours or study.down_hours
    lines = lines_in(basis, maintenance, down_hours, study.down_hour_cost)
    if down_hours is None and lines.down_hours.points < FEW_RECORDS:
        lines = replace(lines, down_hours=whole.lines.down_hours)
    if is_borrowed := maintenance is None and not _has_evidence(basis, lines, growth * price):
        lines = Lines(
            _borrowed(whole, fleet, basis, price, growth), lines.down_hours if down_hours else whole.lines.down_hours
        )
    terms = _terms(study, price, retained, lines)
    return Group(name, basis, lines, terms if study.vehicle_class else _unchallenged(terms), kept, is_borrowed)


def _unchallenged(terms: Terms) -> Terms:
    return terms.model_copy(update={"challenger": None})


def _has_evidence(basis: Basis, lines: Lines, usual_slope: float) -> bool:
    """Enough vehicles and ages, and a cost that clearly rises, or clearly rises less than the fleet's.

    One year of each vehicle cannot show the second: the old ones may be the pick of their kind.
    """
    if lines.resampled is None or len(basis.years) < FEW_RECORDS or basis.years["age"].nunique() < _FEW_AGES:
        return False
    low, high = lines.resampled
    return low > _CLEARLY * lines.maintenance.slope > 0 or (high < usual_slope and basis.built is not None)


def _borrowed(whole: Group, fleet: Basis, basis: Basis, price: float, growth: float) -> FittedLine:
    """The fleet's rise, in step with the price, through the class's own mean if it has one."""
    years, scale = (fleet.years, price / whole.terms.price) if basis.years.empty else (basis.years, 1.0)
    slope = growth * price
    return FittedLine(float(scale * years["cost"].mean() - slope * years["age"].mean()), slope, len(basis.years))


def _growth(basis: Basis, usual_price: float, inflation: float) -> float:
    """The yearly rise in cost as a share of the price, comparing vehicles only with others of their class."""
    if basis.years.empty:
        return 0.0
    classes = pd.factorize(basis.vehicles["class"])[0]
    prices = [price_today(group, inflation) or usual_price for _, group in basis.vehicles.groupby(classes)]
    owner = classes[basis.years["owner"]]
    years = basis.years[["age", "cost", "distance"]].assign(cost=basis.years["cost"] / np.array(prices)[owner])
    apart = years - years.groupby(owner).transform("mean")
    ages, costs, distances = (apart if apart["age"].abs().max() > 0.5 else years).to_numpy().T
    costs, _ = at_equal_use(ages, costs, distances) or (costs, ages)
    return max(fit_line(ages, costs).slope, 0.0)


def settled(study: FleetStudy) -> FleetStudy:
    """The study with figures typed in place of its costs on record. A mixed fleet keeps its list of vehicles."""
    whole, classes = groups_of(study)
    typed = FleetStudy.model_construct(**dict(whole.terms))
    if not classes or study.register is None or whole.basis is None:
        return typed
    figures = {
        group.name: Challenger.model_construct(**{key: getattr(group.terms, key) for key in Challenger.model_fields})
        for group in classes
    }
    register = Rows(study.register.frame.drop(columns="year_cost", errors="ignore"), study.register.schema)
    until = day_text(whole.basis.today or 0)
    return typed.model_copy(update={"classes": figures, "register": register, "costs_until": until})
