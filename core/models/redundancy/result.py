"""The answer to a redundancy study. `failure` is 1 − `reliability`, with the digits that the subtraction would lose."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wearout.core.base.study import WORKING, Result


@dataclass(frozen=True)
class Allocation:
    """`units` and `options` have an entry per subsystem, the first unit included. `options` counts each kind."""

    reliability: float
    failure: float
    units: tuple[int, ...]
    options: tuple[Mapping[str, int], ...]
    used: Mapping[str, float]
    loss: float = field(metadata=WORKING)
    by_row: tuple[int, ...] = field(metadata=WORKING)


@dataclass(frozen=True)
class Exact(Allocation):
    """`gap` is 0 when proved. Else it is the most reliability that may be missed, or with a target, money overspent."""

    is_optimal: bool
    gap: float


@dataclass(frozen=True)
class Step:
    """The system after a step, and the subsystem that changed. The first row, the start, names none."""

    subsystem: str | None
    options: Mapping[str, int]
    reliability: float
    failure: float
    used: Mapping[str, float]


@dataclass(frozen=True)
class Marginal(Allocation):
    upper_bound: float
    steps: tuple[Step, ...]
    least_loss: float = field(metadata=WORKING)


@dataclass(frozen=True)
class SubsystemRow:
    """The chances of failure with `units_before`, those installed or needed, and with the exact answer's units."""

    subsystem: str
    failure_before: float
    failure: float
    units_before: int
    installed: int
    needed: int
    standby: bool
    first_option: str = field(metadata=WORKING)


@dataclass(frozen=True)
class BudgetCurve:
    """Proved optima against one resource. When it `is_complete`, it has every budget that buys an improvement."""

    resource: str
    budget: tuple[float, ...]
    reliability: tuple[float, ...]
    failure: tuple[float, ...]
    is_complete: bool


@dataclass(frozen=True)
class SensitivityRow:
    """With a limit at `value`. The rest is None where no answer fits, or none was proved."""

    value: float
    reliability: float | None = None
    failure: float | None = None
    spent: float | None = None


@dataclass(frozen=True, kw_only=True)
class RedundancyResult(Result):
    exact: Exact
    marginal: Marginal
    fill: Allocation
    subsystems: tuple[SubsystemRow, ...]
    reliability_before: float
    weakest: str
    curve: BudgetCurve | None
    sensitivity: Mapping[str, tuple[SensitivityRow, ...]]
    loss_before: float = field(metadata=WORKING)
