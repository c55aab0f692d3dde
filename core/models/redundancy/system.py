"""A study as arrays.

A unit's strength is −ln(its chance of failure), which adds up over the units in parallel.
A subsystem's loss is −ln(its reliability), which adds up over the subsystems in series.
Both keep their full relative precision where a reliability would round to 1.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wearout.core.base.arrays import FloatArray, IntArray

# A chance of failure under 1e-250 counts as none.
PERFECT = 250 * np.log(10)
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
    free_units: int  # 1 where the limits cover the spares only
    cap: int
    mixing: bool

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
        """The most units of each option worth listing, less the free one: one past what the limits can buy."""
        affordable = np.divide(self.room, self.use, out=np.full(self.use.shape, np.inf), where=self.use > 0).min(axis=1)
        useful = np.minimum(np.ceil(PERFECT / self.strength), self.cap) - self.free_units
        return np.minimum(affordable + 1, useful).astype(np.int64)

    def fits(self, use: FloatArray) -> np.ndarray:
        return np.asarray((use <= self.room).all(axis=-1))

    def with_limit(self, value: float, place: int = 0) -> "System":
        """The same system with one limit moved. The first is the budget."""
        limits = self.limits.copy()
        limits[place] = value
        return replace(self, limits=limits)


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
