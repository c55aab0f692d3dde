"""The plant's plan, as an answer."""

from dataclasses import dataclass, field
from typing import Literal

from wearout.core.base.study import WORKING, Result
from wearout.core.life.distributions import Weibull
from wearout.core.models.part_replacement.judging import Advice, InPlant, Judgement
from wearout.core.plant.overview.forecast import BackTest, Forecast
from wearout.core.plant.overview.machines import MachineRow
from wearout.core.plant.overview.parts import Part
from wearout.core.plant.overview.spend import Spend


@dataclass(frozen=True)
class PartRow:
    """`saving` is against today's practice, and `current_age` is today's schedule, where the log shows one.

    `doubt` says why the evidence is weak, and is empty if it is not.
    """

    part: str
    failures: int
    suspensions: int
    planned_cost: float
    failure_cost: float
    cost_source: str
    safety_critical: bool
    history: Part = field(metadata=WORKING, compare=False, repr=False)
    plant: InPlant = field(metadata=WORKING, compare=False, repr=False)
    judgement: Judgement | None = field(default=None, metadata=WORKING, compare=False, repr=False)
    advice: Advice = "too little data"
    life: Weibull | None = None
    optimal_age: float | None = None
    current_age: float | None = None
    saving: float | None = None
    saving_interval: tuple[float, float] | None = None
    saving_chance: float | None = None
    weak_evidence: bool = True
    doubt: str = ""

    @property
    def is_firm_action(self) -> bool:
        return bool(self.saving) and not self.weak_evidence


@dataclass(frozen=True)
class DueRow:
    """One installed part. `due` is when it reaches `change_at`, and `chance` is that of an end of life in 90 days."""

    machine: str
    part: str
    position: str
    age: float
    change_at: float | None
    due: str | None
    chance: float


@dataclass(frozen=True)
class TaskRow:
    """One line for a planner. `interval` and `first_due` are None for a task that is to stop."""

    machine: str
    part: str
    position: str
    task: str
    interval: float | None
    first_due: str | None


@dataclass(frozen=True, kw_only=True)
class Overview(Result):
    """`saving` adds up the firm advice, and `uncertain_saving` the rest. Both are for the `period`.

    `rows_read` is `rows_used` plus `set_aside`. What needs dates is empty, or None, for a log with none.
    """

    parts: tuple[PartRow, ...]
    saving: float
    saving_interval: tuple[float, float]
    uncertain_saving: float
    period: Literal["a year", "over the log"]
    time_unit: str
    currency: str
    rows_read: int
    rows_used: int
    set_aside: int
    first_date: str | None
    last_date: str | None
    spend: Spend
    machines: tuple[MachineRow, ...]
    due: tuple[DueRow, ...]
    tasks: tuple[TaskRow, ...]
    forecast: Forecast | None
    back_test: BackTest | None
    notes: tuple[str, ...] = field(metadata=WORKING)
