"""A study as arrays.

A unit's strength is −ln(its chance of failure), which adds up over the units in parallel.
A subsystem's loss is −ln(its reliability), which adds up over the subsystems in series.
Both keep their full relative precision where a reliability would round to 1.
"""

import time
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.models.redundancy.voting import NO_CHANCE, Voting

PERFECT = -np.log(NO_CHANCE)
# So that 0.1 + 0.2 fits in 0.3.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class System:
    """One entry per option, with each subsystem's options side by side. `use` has a column per limit."""

    owner: IntArray
    row: IntArray  # its position in the study's table
    strength: FloatArray
    use: FloatArray
    limits: FloatArray
    least: IntArray  # the fewest units that a subsystem of this option holds
    free: IntArray  # those of them that the limits do not cover
    useful: IntArray  # the most that are allowed and could make a difference
    installed: IntArray
    home: IntArray  # the subsystem's installed option if it has one, which every design then holds; else itself
    floor: FloatArray  # for each subsystem, a loss that no design goes under
    cap: int
    mixable: IntArray  # the subsystems that may hold several options
    voting: Voting | None  # None where one running unit is enough everywhere, and units fail independently

    @property
    def mixing(self) -> bool:
        return len(self.mixable) > 0

    @cached_property
    def stands_alone(self) -> BoolArray:
        return self.home == np.arange(len(self.home))

    @cached_property
    def first_use(self) -> FloatArray:
        """What a subsystem uses with the fewest units, by the option that it starts from."""
        return ((self.least - self.free)[:, None] * self.use)[self.home]

    def loss(self, option: IntArray, units: IntArray) -> FloatArray:
        """Of subsystems that each hold so many units of one option."""
        return self.voting.loss(option, units) if self.voting else loss_of(units * self.strength[option])

    def options_of(self, subsystem: int) -> IntArray:
        return np.flatnonzero(self.owner == subsystem)

    @cached_property
    def first(self) -> IntArray:
        return starts_of(self.owner)

    @cached_property
    def room(self) -> FloatArray:
        return self.limits * (1 + _ROUNDING)

    @cached_property
    def even_weights(self) -> FloatArray:
        """Weights under which every limit counts about the same."""
        return 1 / np.maximum(self.limits + self.use.max(axis=0), _ROUNDING)

    @cached_property
    def most_paid(self) -> IntArray:
        """The most units of each option worth listing, less the free ones: one past what the limits can buy."""
        affordable = np.divide(self.room, self.use, out=np.full(self.use.shape, np.inf), where=self.use > 0).min(axis=1)
        return np.minimum(affordable + 1, self.useful - self.free).astype(np.int64)

    def fits(self, use: FloatArray) -> np.ndarray:
        return np.asarray((use <= self.room).all(axis=-1))

    def with_limit(self, value: float, place: int = 0) -> "System":
        """The same system with one limit moved. The first is the budget."""
        limits = self.limits.copy()
        limits[place] = value
        return replace(self, limits=limits)


@dataclass
class Allowance:
    """How long a search may go on: until a time on the clock, or for an amount of work.

    Work is counted in states tried, about ten million a second. It ends at the same place on every computer.
    """

    deadline: float | None = None
    work: float = np.inf

    def spend(self, work: float) -> None:
        self.work -= work

    @property
    def is_spent(self) -> bool:
        return self.work < 0 or (self.deadline is not None and time.monotonic() > self.deadline)


def loss_of(strength: FloatArray) -> FloatArray:
    """−ln(1 − exp(−strength)), by the form that is exact at each end (Mächler, 2012)."""
    loss = -np.log1p(-np.exp(-strength))
    if (weak := strength < 0.5).any():
        loss[weak] = -np.log(-np.expm1(-strength[weak]))
    loss[strength >= PERFECT] = 0.0
    return loss


def starts_of(owner: IntArray) -> IntArray:
    """Where each subsystem's run of entries begins."""
    return np.searchsorted(owner, np.arange(owner[-1] + 1))


def least_of_each(values: FloatArray, owner: IntArray, first: IntArray) -> IntArray:
    """The index of each subsystem's least value, the first of equals."""
    found = np.flatnonzero(values == np.minimum.reduceat(values, first)[owner])
    return found[starts_of(owner[found])]


def counting_up(sizes: IntArray) -> tuple[IntArray, IntArray]:
    """For sizes (2, 3): the groups (0, 0, 1, 1, 1) and the places in them (0, 1, 0, 1, 2)."""
    group = np.repeat(np.arange(len(sizes)), sizes)
    return group, np.arange(len(group)) - (np.cumsum(sizes) - sizes)[group]


def undominated(use: FloatArray, loss: FloatArray) -> IntArray:
    """The rows that no other beats in loss with no more of the last resource and the same of the others.

    With one resource that is the whole Pareto set. They come sorted by use.
    """
    if use.shape[1] == 1:
        order = use[:, 0].argsort(kind="stable")
        order = order.compress(_record_lows(loss.take(order)))
        return order.compress(np.diff(use.take(order), append=np.inf) > 0)
    # The last bits are dropped, so that sums which differ only by rounding count as equal.
    keys = (np.ascontiguousarray(use.T).view(np.int64) + 128) >> 8
    by_loss = np.argsort(loss, kind="stable")
    rank = np.lexsort(keys[::-1, by_loss])
    others = keys[:-1, by_loss[rank]]
    group = np.append(0, np.cumsum((others[:, 1:] != others[:, :-1]).any(axis=0)))
    return by_loss[rank[_record_lows(rank - group * len(rank))]]


def _record_lows(values: np.ndarray) -> np.ndarray:
    is_low = np.ones(len(values), dtype=bool)
    is_low[1:] = values[1:] < np.minimum.accumulate(values)[:-1]
    return is_low
