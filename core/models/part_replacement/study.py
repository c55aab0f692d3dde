"""The part-replacement study and its result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Following, Rows
from wearout.core.base.study import WORKING, Amount, Confidence, Flag, Positive, Result, Study, Whole
from wearout.core.base.validation import suggestion, validate
from wearout.core.life.analysis import Analysis, analyse
from wearout.core.life.distributions import Distribution, Fixed, Life, Triangular
from wearout.core.life.families import FittedKind
from wearout.core.life.lives import LIVES
from wearout.core.models.part_replacement.costs import LEVERS, Costs, Itemised, Totals
from wearout.core.models.part_replacement.judging import Advice, InPlant, Judgement
from wearout.core.models.part_replacement.policies import EventCosts, PolicyName
from wearout.core.models.part_replacement.uncertainty import Costed


def usable_life(life: Life) -> Life:
    if not 1e-200 < float(life.quantile(0.5)) < 1e200:
        raise InputError("life: its median must be above 0 and of a real size. Check its figures.", "life")
    return Fixed(value=life.mean_life()) if isinstance(life, Triangular) and life.low == life.high else life


class PartStudy(Study):
    """In `sensitivity`, an empty list asks for values around the present one.

    `brief` leaves out the usual sensitivity tables and the comparisons of distributions and policies.
    `yearly_use` is the age that one part gathers in a year, and `like_parts` how many are in use: they only turn the
    cost into money a year. With `plant`, the part is judged as the plant's plan judges it: see `in_plant`.
    """

    model: Literal["part-replacement"] = "part-replacement"
    costs: Costs
    life: Distribution | None = None
    distribution: FittedKind = "weibull"
    assumed_shape: Positive | None = None
    not_failures: tuple[str, ...] = ()
    by_mode: Flag = False
    policy: PolicyName = "age"
    current_age: Positive | None = None
    yearly_use: Positive | None = None
    like_parts: Annotated[Whole, Field(ge=1, le=1_000_000_000)] | None = None
    discount_per_time: Amount = 0.0
    sensitivity: dict[str, Annotated[tuple[Amount, ...], Field(max_length=200)]] = Field(default_factory=dict)
    confidence: Confidence | None = None
    brief: Flag = False
    plant: InPlant | None = None
    records: Annotated[Rows, Following(LIVES)] | None = None

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        if (self.life is None) == (self.records is None):
            raise InputError("Give either life (a distribution) or records (a table of ages), and not both.", "life")
        if self.life is not None:
            usable_life(self.life)
        if self.discount_per_time and self.policy != "age":
            raise InputError("discount_per_time applies to the age policy only. Set it to 0.", "discount_per_time")
        for name, values in self.sensitivity.items():
            if name not in (known := [*type(self.costs).model_fields, *Totals.model_fields]):
                hint = " It needs the eleven cost figures." if name in LEVERS else suggestion(name, known)
                raise InputError(f"sensitivity.{name}: this is no figure of the study's costs.{hint}", "sensitivity")
            for value in values:
                self.costs_with(name, value)
        return self

    def analysis(self) -> Analysis | None:
        if self.records is None:
            return None
        return analyse(self.records, self.distribution, self.assumed_shape, self.not_failures, self.by_mode)

    def cost_figure(self, name: str) -> float:
        return getattr(self.costs if name in Itemised.model_fields else self.costs.events(), name)

    def costs_with(self, name: str, value: float) -> EventCosts:
        kind = Itemised if name in Itemised.model_fields else Totals
        totals = self.costs.events()
        figures = dict(self.costs) if kind is Itemised else {"planned": totals.planned, "failure": totals.failure}
        try:
            return validate(kind, figures | {name: value}).events()  # type: ignore[attr-defined]
        except InputError as error:
            raise InputError(f"sensitivity: {error}", "sensitivity") from None


@dataclass(frozen=True)
class SensitivityRow:
    value: float
    optimal_age: float | None
    cost_rate: float


@dataclass(frozen=True)
class ModeRow:
    """`saving_if_removed` is the fall in the least cost rate if this mode never happened."""

    reason: str
    life: Life
    failures: int
    saving_if_removed: float


@dataclass(frozen=True)
class PolicyRow:
    policy: PolicyName
    optimal_age: float | None
    cost_rate: float


@dataclass(frozen=True)
class DistributionRow:
    """`regret` is the share by which the study's own advice costs more than this row's, if this row is the truth."""

    kind: str
    life: Life | None = None
    aicc: float | None = None
    anderson_darling: float | None = None
    optimal_age: float | None = None
    cost_rate: float | None = None
    regret: float | None = None


@dataclass(frozen=True, kw_only=True)
class PartResult(Result):
    """Ages of None mean running to failure, and an open end of a range is infinite."""

    life: Life
    planned_cost: float
    failure_cost: float
    optimal_age: float | None
    cost_rate: float
    run_to_failure_cost_rate: float
    current_cost_rate: float | None
    near_optimal_ages: tuple[float, float] | None
    optimal_age_interval: tuple[float, float] | None
    chance_beats_run_to_failure: float | None
    chance_beats_current_age: float | None
    sensitivity: Mapping[str, tuple[SensitivityRow, ...]]
    modes: tuple[ModeRow, ...]
    policies: tuple[PolicyRow, ...]
    distributions: tuple[DistributionRow, ...]
    plausible_costs: Costed | None = field(metadata=WORKING, compare=False, repr=False)
    advice: Advice | None = None
    yearly_saving: float | None = None
    yearly_saving_interval: tuple[float, float] | None = None
    judgement: Judgement | None = field(default=None, metadata=WORKING, compare=False, repr=False)

    @property
    def costs(self) -> EventCosts:
        return EventCosts(self.planned_cost, self.failure_cost)
