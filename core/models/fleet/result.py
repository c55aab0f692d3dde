"""The answer to a fleet study. Money is in today's prices."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from wearout.core.base.study import WORKING, Result
from wearout.core.models.equipment import AgeRow
from wearout.core.models.fleet.economics import Plan
from wearout.core.models.fleet.lines import FittedLine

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
    """Costs include down hours, but for `latest_invoices`. `due_in` is the years until it should be replaced."""

    vehicle: str
    age: int
    latest_cost: float
    latest_invoices: float
    limit: float
    over_limit: bool
    mean_cost: float
    cost_per_distance: float | None
    verdict: Verdict
    due_in: int | None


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
    """No `optimal_age` means that age alone never makes a replacement pay. The two costs are then None too."""

    maintenance: FittedLine
    down_hours: FittedLine
    optimal_age: float | None
    optimal_age_interval: tuple[float | None, float | None] | None
    net_present_cost: float | None
    annual_cost: float | None
    comparison: Comparison | None
    repair_limits: tuple[LimitRow, ...]
    yearly_limits: tuple[LimitRow, ...]
    vehicles: tuple[VehicleRow, ...]
    due: tuple[DueRow, ...]
    sensitivity: Mapping[str, tuple[AgeRow, ...]]
    plan: Plan = field(metadata=WORKING, compare=False, repr=False)
    yearly_plan: Plan = field(metadata=WORKING, compare=False, repr=False)
