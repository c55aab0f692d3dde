"""The economic-life study and its result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Following, Rows
from wearout.core.base.study import WORKING, Amount, Flag, Number, Positive, Result, Share, Strict, Study, Whole
from wearout.core.base.text import counted
from wearout.core.models.equipment import AgeRow
from wearout.core.records.invoices.schemas import MACHINE_INVOICES, Day
from wearout.core.records.invoices.years import SetAside

MOST_YEARS = 500
MOST_TERMS = 8
INVOICE_KEYS = ("invoices", "in_service", "inflation", "left_out", "first_year_cost")


class Polynomial(Strict):
    """Year i costs c₀ + c₁ i + c₂ i² + …"""

    polynomial: tuple[Number, ...]


class Retained(Strict):
    """After n years the machine sells for price · retainedⁿ."""

    retained: Share


def _form(value: Any) -> str:
    return "formula" if isinstance(value, Mapping | Strict) else "by year"


_BY_YEAR, _FORMULA = Tag("by year"), Tag("formula")


class EconomicStudy(Study):
    """With `fit_degree`, curves fitted to the yearly lists stand in for them. `brief` leaves out all side work.

    `invoices` and the date that the machine went `in_service` stand in for the operating cost. `inflation` brings them
    to today's money, `left_out` names categories, and `first_year_cost` serves where the records begin later.
    """

    model: Literal["economic-life"] = "economic-life"
    price: Positive
    operating_cost: (
        Annotated[Annotated[tuple[Amount, ...], _BY_YEAR] | Annotated[Polynomial, _FORMULA], Discriminator(_form)]
        | None
    ) = None
    resale: Annotated[Annotated[tuple[Number, ...], _BY_YEAR] | Annotated[Retained, _FORMULA], Discriminator(_form)]
    discount_rate: Share = 0.0
    newton_start: Annotated[float, Field(strict=True, ge=0.01, le=MOST_YEARS)] | None = None
    fit_degree: Annotated[Whole, Field(ge=1, le=3)] | None = None
    brief: Flag = False
    invoices: Annotated[Rows, Following(MACHINE_INVOICES)] | None = None
    in_service: Day | None = None
    inflation: Annotated[float, Field(strict=True, ge=-0.5, le=1)] | None = None
    left_out: tuple[str, ...] = ()
    first_year_cost: Amount | None = None

    @property
    def recorded_years(self) -> int:
        """The length of the yearly lists, or 0 with two formulas."""
        return max(len(given) if isinstance(given, tuple) else 0 for given in (self.operating_cost, self.resale))

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        costs, resale = self.operating_cost, self.resale
        if (costs is None) == (self.invoices is None):
            complaint = (
                "this is missing. Add it, or give invoices" if costs is None else "give this or invoices, not both"
            )
            raise InputError(f"operating_cost: {complaint}.", "operating_cost")
        if costs is None:
            if self.in_service is None:
                raise InputError("in_service: invoices need the date that the machine entered service.", "in_service")
            return self
        if unused := [key for key in INVOICE_KEYS if getattr(self, key)]:
            raise InputError(f"{unused[0]}: this applies only to invoices. Remove it.", unused[0])
        for name, given in (("operating_cost", costs), ("resale", resale)):
            if isinstance(given, tuple) and not 1 <= len(given) <= MOST_YEARS:
                raise InputError(f"{name}: give from 1 to {MOST_YEARS} years, not {len(given):,}.", name)
        if isinstance(costs, Polynomial):
            if not 1 <= (terms := len(costs.polynomial)) <= MOST_TERMS:
                raise InputError(
                    f"operating_cost.polynomial: give from 1 to {MOST_TERMS} terms, not {terms:,}.", "operating_cost"
                )
        elif isinstance(resale, tuple) and len(resale) != len(costs):
            raise InputError(
                f"resale: it has {counted(len(resale), 'year')}, but the operating cost has {len(costs)}. "
                "Give both for the same years.",
                "resale",
            )
        elif self.fit_degree and len(costs) <= self.fit_degree:
            raise InputError(
                f"fit_degree: a curve of degree {self.fit_degree} needs at least {self.fit_degree + 1} years of "
                f"operating cost, and there are {len(costs)}. Add years, or fit a simpler curve.",
                "fit_degree",
            )
        return self


@dataclass(frozen=True)
class YearRow:
    """If sold at the end of this year. `annual_cost` is `annual_capital` + `annual_operating`."""

    year: int
    operating_cost: float
    resale: float
    annual_capital: float
    annual_operating: float
    annual_cost: float


@dataclass(frozen=True)
class NewtonStep:
    """One iterate. It `is_bisected` when Newton's step would have left the bracket, which was halved instead."""

    years: float
    annual_cost: float
    slope: float
    curvature: float
    is_bisected: bool


@dataclass(frozen=True)
class Continuous:
    years: float
    annual_cost: float
    iterates: tuple[float, ...]
    steps: tuple[NewtonStep, ...]


@dataclass(frozen=True)
class Fitted:
    """The curves fitted to whichever of the two was a list, and the share of its variation that each explains."""

    polynomial: tuple[float, ...] | None = None
    operating_r_squared: float | None = None
    retained: float | None = None
    resale_r_squared: float | None = None


@dataclass(frozen=True)
class MistimedRow:
    """Replacing `years_late` after the optimum; early is negative."""

    years_late: int
    year: int
    annual_cost: float
    extra: float


@dataclass(frozen=True)
class Next:
    """The first `year` of age that the invoices do not wholly cover. Its `cost` includes the value lost in it."""

    year: int
    operating_cost: float
    cost: float


@dataclass(frozen=True, kw_only=True)
class EconomicResult(Result):
    """With `still_falling` there is no optimum: `optimal_years` is then a list's last year, or None for formulas.

    From invoices, the first `estimated_years` came before the `period` that they cover.
    """

    optimal_years: int | None
    annual_cost: float | None
    still_falling: bool
    near_best_years: tuple[int, int | None] | None
    estimated_years: int
    next_year: Next | None
    period: tuple[str, str] | None
    set_aside: tuple[SetAside, ...]
    years: tuple[YearRow, ...]
    continuous: Continuous | None
    why_not_continuous: str | None
    fitted: Fitted | None
    mistimed: tuple[MistimedRow, ...]
    sensitivity: Mapping[str, tuple[AgeRow, ...]]
    every_cost: FloatArray = field(metadata=WORKING, compare=False, repr=False)
