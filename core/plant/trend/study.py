"""The trend study and its result."""

from dataclasses import dataclass
from typing import Annotated, Literal

from wearout.core.base.rows import Following, Rows
from wearout.core.base.study import Confidence, Flag, Positive, Result, Study
from wearout.core.records.histories import EVENTS


class TrendStudy(Study):
    """With no `repair_cost`, it is the mean of the events' costs. `from_new` says that age 0 is a new machine."""

    model: Literal["trend"] = "trend"
    overhaul_cost: Positive | None = None
    repair_cost: Positive | None = None
    confidence: Confidence = 0.9
    from_new: Flag = True
    events: Annotated[Rows, Following(EVENTS)]


@dataclass(frozen=True)
class CumulativeRow:
    """Failures and their cost for one machine, on average, up to `age`."""

    age: float
    machines: int
    count: float
    count_interval: tuple[float, float]
    cost: float | None
    cost_interval: tuple[float, float] | None


@dataclass(frozen=True)
class MachineRow:
    machine: str
    watched: float
    failures: int
    mtbf: float | None
    mtbf_interval: tuple[float, float]
    expected: float


@dataclass(frozen=True, kw_only=True)
class TrendResult(Result):
    """Expected failures by age t are `rate` · t^`shape`. `robust_laplace` allows for bursts, and gives the `trend`."""

    failures: int
    shape: float
    shape_interval: tuple[float, float]
    rate: float
    mtbf: float
    mtbf_interval: tuple[float, float]
    current_mtbf: float
    laplace: float | None
    robust_laplace: float | None
    trend: Literal["worsening", "improving", "none"]
    oldest: float
    time_unit: str
    repair_cost: float | None
    overhaul_age: float | None
    overhaul_age_interval: tuple[float, float] | None
    cost_rate: float | None
    mean_cumulative: tuple[CumulativeRow, ...]
    machines: tuple[MachineRow, ...]
