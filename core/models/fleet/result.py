"""The answer to a fleet study. Money is in today's prices."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from wearout.core.base.study import WORKING, Result
from wearout.core.models.equipment import AgeRow
from wearout.core.models.fleet.economics import Plan
from wearout.core.models.fleet.lines import FittedLine
from wearout.core.models.fleet.terms import Group
from wearout.core.records.invoices.years import SetAside

Verdict = Literal["keep", "lighter duty", "replace"]


@dataclass(frozen=True)
class LimitRow:
    """For the period that ends at `age`. `limit` and `expected` include down hours; the others are invoices alone."""

    age: float
    limit: float
    invoice_limit: float
    expected: float
    expected_invoices: float


@dataclass(frozen=True, slots=True)
class VehicleRow:
    """Costs include down hours, but for `latest_invoices`. `due_in` is the years until it should be replaced.

    A vehicle with no whole year on record has no costs.
    """

    vehicle: str
    age: int
    latest_cost: float | None
    latest_invoices: float | None
    limit: float
    over_limit: bool
    mean_cost: float | None
    cost_per_distance: float | None
    verdict: Verdict
    due_in: int | None
    vehicle_class: str


@dataclass(frozen=True, slots=True)
class Replacement:
    """In `year` of the plan, from 1. `cost_of_keeping` is what one more year would cost over a successor, after tax."""

    year: int
    vehicle: str
    vehicle_class: str
    age: float
    years_late: float
    cost_of_keeping: float
    purchase: float
    resale: float


@dataclass(frozen=True)
class CapitalRow:
    """One year of the plan. `waiting` vehicles are due but do not fit in the budget."""

    year: int
    vehicles: int
    purchase: float
    resale: float
    net: float
    waiting: int
    cost_of_waiting: float


@dataclass(frozen=True)
class ClassRow:
    """`vehicles` are in service. With `weak_evidence` its costs are taken to rise as the rest of the fleet's do."""

    name: str
    vehicles: int
    price: float
    retained: float
    maintenance: FittedLine
    optimal_age: float | None
    near_best_ages: tuple[float, float] | None
    resampled_age_interval: tuple[float | None, float | None] | None
    annual_cost: float | None
    oldest_record: int
    weak_evidence: bool
    plan: Plan = field(metadata=WORKING, compare=False, repr=False)


@dataclass(frozen=True)
class DueRow:
    """The replacements `year` years from now; 0 is now."""

    year: int
    vehicles: int
    purchase: float
    resale: float
    net: float


@dataclass(frozen=True)
class ModelRow:
    """One model of vehicle, replaced by its like."""

    optimal_age: float | None
    annual_cost: float | None


@dataclass(frozen=True)
class Comparison:
    """`saving` is the challenger's, a year. `first_period_cheaper`: a new vehicle is best sold before the dip."""

    present: ModelRow
    challenger: ModelRow
    saving: float
    first_period_cheaper: bool


@dataclass(frozen=True, kw_only=True)
class FleetResult(Result):
    """No `optimal_age` means that age alone never makes a replacement pay. The two costs are then None too.

    Of a mixed fleet, the lines, ages, costs and limits are those of all vehicles pooled. The vehicles are judged, and
    the plan is made, by `classes`. `period` is the first and last day that the invoices cover.
    """

    price: float
    retained: float
    maintenance: FittedLine
    down_hours: FittedLine
    optimal_age: float | None
    optimal_age_interval: tuple[float | None, float | None] | None
    resampled_age_interval: tuple[float | None, float | None] | None
    near_best_ages: tuple[float, float] | None
    net_present_cost: float | None
    annual_cost: float | None
    comparison: Comparison | None
    repair_limits: tuple[LimitRow, ...]
    yearly_limits: tuple[LimitRow, ...]
    vehicles: tuple[VehicleRow, ...]
    due: tuple[DueRow, ...]
    classes: tuple[ClassRow, ...]
    replacements: tuple[Replacement, ...]
    capital: tuple[CapitalRow, ...]
    period: tuple[str, str] | None
    set_aside: tuple[SetAside, ...]
    sensitivity: Mapping[str, tuple[AgeRow, ...]]
    plan: Plan = field(metadata=WORKING, compare=False, repr=False)
    yearly_plan: Plan = field(metadata=WORKING, compare=False, repr=False)
    class_plans: Mapping[str, Plan] = field(metadata=WORKING, compare=False, repr=False)  # in whole years
    group: Group = field(metadata=WORKING, compare=False, repr=False)
