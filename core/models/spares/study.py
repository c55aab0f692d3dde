"""The spares study: a plant's parts, its planned stops and its store. All times are hours."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.base.study import Amount, Flag, Positive, Share, Strict, Study, Whole
from wearout.core.base.text import HOURS_IN, number, quoted
from wearout.core.life.distributions import Distribution, Life
from wearout.core.models.spares.wording import from_words

YEAR = float(HOURS_IN["years"])
MOST_HOURS = 1e9
MOST_UNITS = 1_000_000
MOST_STOP_RULES = 100
MOST_PLACES = limits.PARTS * limits.MACHINES
MOST_CHANGES = 5e9
MOST_CHANGES_IN_A_RUN = 5e7
MOST_OPEN_ORDERS = 5_000_000
# The clock has some 1e12 ticks to the horizon, and a life must span many of them.
_SHORTEST_LIFE = 1e-9
_NEVER_FAILS = 1e15
_STORE_KEYS = ("reorder_point", "quantity", "up_to", "review_every")
_EARLY = np.geomspace(1e-6, 0.5, 40)
_EDGES = np.concatenate([[0], _EARLY, 1 - _EARLY[-2::-1], [1]])
_SHARES, _CHANCES = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES)

Time = Annotated[Distribution, BeforeValidator(lambda value: from_words(value) if isinstance(value, str) else value)]
Units = Annotated[Whole, Field(ge=0, le=MOST_UNITS)]


def mean_within(time: Life, most: float) -> float:
    """About the mean of min(time, most). Summed over quantiles, it holds for the oddest parameters."""
    with np.errstate(all="ignore"):
        return float(np.fmin(time.quantile(_SHARES), most) @ _CHANCES)


class Part(Strict):
    """A part with no `stock` is always to hand. One machine has it in so many `places`, and needs them all."""

    name: str = Field(min_length=1, max_length=200)
    description: str | None = Field(None, max_length=500)
    places: Annotated[Whole, Field(ge=1, le=limits.PARTS)] = 1
    life: Time
    repair: Time
    replace_at: Positive | None = None
    planned_repair: Time | None = None
    stock: Units | None = None
    lead_time: Time | None = None
    reorder_point: Annotated[Whole, Field(ge=-limits.MACHINES, le=MOST_UNITS)] | None = None
    quantity: Annotated[Units, Field(ge=1)] | None = None
    up_to: Units | None = None
    review_every: Positive | None = None
    open_orders: Literal["one", "many"] = "one"
    price: Amount | None = None

    @model_validator(mode="after")
    def _has_a_whole_rule(self) -> Self:
        if self.stock is None:
            if given := next((key for key in _STORE_KEYS if getattr(self, key) is not None), None):
                raise InputError(f"{given} is given, but no stock. Give the stock, even 0, or remove {given}.", "stock")
        elif self.lead_time is None:
            raise InputError("a stocked part needs a lead_time. Give one, or remove its stock.", "lead_time")
        elif (self.quantity is None) == (self.up_to is None):
            raise InputError("a stocked part needs either a quantity or up_to, and not both.", "quantity")
        elif self.reorder_point is None and self.up_to is None:
            raise InputError("a stocked part needs a reorder_point; -1 orders only on failure.", "reorder_point")
        elif self.up_to is not None and self.reorder_point is not None and self.up_to < self.reorder_point:
            raise InputError(
                f"up_to is {self.up_to}, below the reorder_point of {self.reorder_point}. Raise it.", "up_to"
            )
        return self

    @property
    def rule(self) -> tuple[int, int]:
        """The reorder point, and the lot: how far above that point the highest level lies."""
        if self.up_to is None:
            return self.reorder_point or 0, self.quantity or 1
        point = self.up_to - 1 if self.reorder_point is None else min(self.reorder_point, self.up_to - 1)
        return point, self.up_to - point

    def changes(self, horizon: float) -> float:
        """About how often one machine needs this part changed in a run, if nothing else stops it."""
        fitting = min(mean_within(time, horizon) for time in (self.repair, self.planned_repair) if time)
        return self.places * horizon / (mean_within(self.life, min(self.replace_at or horizon, horizon)) + fitting)


class PlannedStop(Strict):
    """With no `every`, it happens once."""

    name: str = Field("", max_length=200)
    first: Amount
    every: Positive | None = None
    duration: Amount

    @model_validator(mode="after")
    def _leaves_time_to_run(self) -> Self:
        if self.every is not None and self.duration >= self.every:
            raise InputError(
                f"a duration of {self.duration:g} hours every {self.every:g} leaves no time to run. Shorten it.",
                "duration",
            )
        return self


class Optimise(Strict):
    goal: Literal["cost", "availability"]
    target: Annotated[Share, Field(gt=0)] | None = None
    frontier: Flag = True

    @model_validator(mode="after")
    def _target_goes_with_its_goal(self) -> Self:
        if self.goal == "availability" and self.target is None:
            raise InputError("the availability goal needs a target, such as 0.8.", "target")
        if self.goal == "cost" and self.target is not None:
            raise InputError('a target goes with the goal "availability". Change the goal or remove it.', "target")
        return self


def _with_life(part: Any, row: int, machines: int) -> Any:
    """An MTBF, or else a yearly usage over all machines, stands for a life that ends at random."""
    if not isinstance(part, Mapping):
        return part
    if not {"life", "mtbf", "usage"} & set(part) and all(key in Part.model_fields for key in part):
        raise InputError(f"row {row} ({part.get('name')}), life: this is missing. Give it, an MTBF or a yearly usage.")
    if not {"mtbf", "usage"} & set(part):
        return part
    rest = {key: value for key, value in part.items() if key not in ("mtbf", "usage")}
    if "life" in rest:
        return rest
    key = "mtbf" if "mtbf" in part else "usage"
    given, places = part[key], part.get("places", 1)
    if not isinstance(given, int | float) or not (given > 0 or (key, given) == ("usage", 0)):
        raise InputError(f"row {row} ({part.get('name')}), {key}: must be a number above 0, but is {quoted(given)}.")
    fitted = machines * (places if isinstance(places, int | float) and places >= 1 else 1)
    mean = given if key == "mtbf" else fitted * YEAR / given if given else _NEVER_FAILS
    return rest | {"life": {"kind": "exponential", "mean": mean}}


class SparesStudy(Study):
    model: Literal["spares"] = "spares"
    horizon: Annotated[float, Field(strict=True, ge=1e-3, le=MOST_HOURS)]
    runs: Annotated[Whole, Field(ge=1)] = 1000
    seed: Annotated[Whole, Field(ge=0, lt=2**64)] = 1
    machines: Annotated[Whole, Field(ge=1)] = 1
    ageing: Literal["operating", "calendar"] = "operating"
    start: Literal["new", "running"] = "new"
    planned_stops: tuple[PlannedStop, ...] = ()
    downtime_cost: Amount = 0.0
    holding_rate: Amount = 0.0
    order_cost: Amount = 0.0
    lead_time_factor: Annotated[Amount, Field(le=1000)] = 1.0
    output_per_hour: Amount | None = None
    output_unit: str = Field("", max_length=40)
    availability_target: Share | None = None
    parts: tuple[Part, ...]
    optimise: Optimise | None = None

    @field_validator("runs", "machines", "parts", "planned_stops", mode="before")
    @classmethod
    def _within_its_limit(cls, value: Any, info: ValidationInfo) -> Any:
        key = str(info.field_name)
        most = {"runs": limits.RUNS, "machines": limits.MACHINES, "parts": limits.PARTS}.get(key, MOST_STOP_RULES)
        count = len(value) if isinstance(value, list | tuple) else value
        if isinstance(count, int | float) and count > most:
            raise InputError(f"{quoted(count)} is past the limit of {most:,} {key.replace('_', ' ')}.")
        return value

    @field_validator("parts", mode="before")
    @classmethod
    def _with_lives(cls, parts: Any, info: ValidationInfo) -> Any:
        if not isinstance(parts, list | tuple):
            return parts
        return [_with_life(part, row, info.data.get("machines", 1)) for row, part in enumerate(parts, 1)]

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        if not self.parts:
            raise InputError("parts: there are none. Add at least one part.", "parts")
        rows: dict[str, int] = {}
        for index, part in enumerate(self.parts):
            if (first := rows.setdefault(part.name.strip(), index)) != index:
                raise self.fault(index, "name", f"row {first + 1} has the same name. Give each part its own.")
            self._check_part(index, part)
        self._check_size()
        return self

    def _check_part(self, index: int, part: Part) -> None:
        shortest = _SHORTEST_LIFE * self.horizon
        if part.replace_at is not None and part.replace_at < shortest:
            raise self.fault(index, "replace_at", f"must be at least {shortest:g} hours with this horizon.")
        if mean_within(part.life, self.horizon) < shortest:
            raise self.fault(index, "life", "a life of zero, or next to it, would never let a run end. Lengthen it.")
        if part.rule[0] < -self.machines:
            complaint = f"the level never falls below {-self.machines}, so nothing would be ordered. Raise it."
            raise self.fault(index, "reorder_point", complaint)

    def _check_size(self) -> None:
        if self.machines * sum(part.places for part in self.parts) > MOST_PLACES:
            raise InputError(f"parts: the machines hold more than the limit of {MOST_PLACES:,} parts in all.", "parts")
        each = self.changes_by_part()
        busiest = f"{self.parts[int(np.argmax(each))].name} has the most: check its life."
        if (in_a_run := sum(each)) > MOST_CHANGES_IN_A_RUN:
            raise InputError(
                f"horizon: one run would take about {number(in_a_run, 2)} events, past the limit of "
                f"{MOST_CHANGES_IN_A_RUN:,.0f}. Shorten the horizon. {busiest}",
                "horizon",
            )
        if 2 * self.runs * in_a_run > MOST_CHANGES:
            raise InputError(
                f"runs: the study would take about {number(2 * self.runs * in_a_run, 2)} events, past the limit of "
                f"{MOST_CHANGES:,.0f}. Use at most {math.floor(MOST_CHANGES / 2 / in_a_run):,} runs, or a shorter "
                f"horizon. {busiest}",
                "runs",
            )
        rules = [(*part.rule, part.places) for part in self.parts if part.open_orders == "many"]
        if sum((point + self.machines * places) // lot for point, lot, places in rules) > MOST_OPEN_ORDERS:
            raise InputError(
                f"parts: the reorder points allow more than the limit of {MOST_OPEN_ORDERS:,} open orders. Lower them.",
                "parts",
            )

    def changes_by_part(self) -> list[float]:
        """The events expected in one run: first fittings, changes, and the orders that first fill the shelf."""
        return [
            self.machines * (part.places + part.changes(self.horizon))
            + (max(part.rule[0] - (part.stock or 0), 0) / part.rule[1] if part.open_orders == "one" else 0)
            for part in self.parts
        ]

    def delay(self, part: Part) -> float:
        """About the hours from needing a spare to its delivery, at most the horizon."""
        lead_time = mean_within(part.lead_time, self.horizon) if part.lead_time else 0
        return min(self.lead_time_factor * lead_time + (part.review_every or 0), self.horizon)

    def fault(self, index: int, key: str, complaint: str) -> InputError:
        place = f"parts, row {index + 1} ({self.parts[index].name}), {key}"
        return InputError(f"{place}: {complaint}", f"parts.{index}.{key}")

    @property
    def stocked(self) -> list[int]:
        return [index for index, part in enumerate(self.parts) if part.stock is not None]

    @property
    def target(self) -> float | None:
        return self.availability_target or (self.optimise.target if self.optimise else None)
