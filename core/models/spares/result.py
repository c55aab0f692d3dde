"""The spares answer. Availabilities are fractions, and hours are means per run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from wearout.core.base.arrays import FloatArray
from wearout.core.base.study import WORKING, Result

Verdict = Literal["too little", "worth raising", "about right", "too much"]


@dataclass(frozen=True)
class Hours:
    """Per machine. They add up to the horizon."""

    running: float
    planned: float
    waiting: float
    repair: float


@dataclass(frozen=True)
class Side:
    """The plant with a spare always there, or with its stock policy. One run of random times has no standard error."""

    availability: float
    standard_error: float
    hours: Hours
    percentiles: Mapping[str, float]
    chance_of_target: float | None
    by_run: FloatArray = field(metadata=WORKING, compare=False)


@dataclass(frozen=True)
class PartResult:
    """Over all machines."""

    name: str
    failures: float
    planned_changes: float
    stockouts: float
    waiting_hours: float
    mean_stock: float
    orders: float
    fill_rate: float | None
    shelf_money: float
    verdict: Verdict | None


@dataclass(frozen=True)
class Costs:
    """A year's."""

    downtime: float
    holding: float
    ordering: float


@dataclass(frozen=True)
class Point:
    shelf_money: float
    availability: float


@dataclass(frozen=True)
class Recommendation:
    """Measured on the study's own runs, which the search does not use. `parts` holds the stocked ones."""

    availability: float
    standard_error: float
    yearly_cost: float
    costs: Costs
    saving: float
    saving_standard_error: float
    shelf_money: float
    parts: tuple[Mapping[str, Any], ...]
    frontier: tuple[Point, ...]
    outcomes: tuple[PartResult, ...] = field(metadata=WORKING)


@dataclass(frozen=True)
class History:
    """One part's store in one run: how it stands after each event, with orders and stock-outs counted so far."""

    name: str
    run: int
    hours: FloatArray
    shelf: FloatArray
    waiting: FloatArray
    orders: FloatArray
    stockouts: FloatArray
    is_whole: bool


@dataclass(frozen=True, kw_only=True)
class SparesResult(Result):
    ideal: Side
    actual: Side
    availability_lost: float
    availability_lost_standard_error: float
    yearly_cost: float
    costs: Costs
    shelf_money: float
    yearly_hours_lost: float
    yearly_output_lost: float | None
    parts: tuple[PartResult, ...]
    recommended: Recommendation | None
    history: History | None = field(metadata=WORKING, compare=False)
