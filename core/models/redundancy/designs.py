"""The ways to build each subsystem. An allocation picks one design for each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.base.errors import InputError
from wearout.core.models.redundancy.system import PERFECT, System, counting_up, loss_of, starts_of, undominated

MOST_DESIGNS = 2_000_000
_MIXED = -1
# A chance of failure this far (in natural logarithms) under another subsystem's is lost in the sum's rounding.
_NEGLIGIBLE = 18 * np.log(10)


@dataclass(frozen=True)
class Designs:
    """One entry per design, grouped by subsystem.

    A design is `number` units of `option`; or, where `option` is −1, row `number` of its subsystem's `mixes`.
    """

    owner: IntArray
    use: FloatArray
    loss: FloatArray
    option: IntArray
    number: IntArray
    mixes: dict[int, IntArray] = field(default_factory=dict)

    @cached_property
    def first(self) -> IntArray:
        return starts_of(self.owner)

    def units(self, system: System, picks: IntArray) -> IntArray:
        """How many units of each option these designs hold."""
        units, is_mixed = np.zeros(len(system.owner), dtype=np.int64), self.option[picks] == _MIXED
        units[self.option[picks[~is_mixed]]] = self.number[picks[~is_mixed]]
        for pick in picks[is_mixed]:
            mix, start = self.mixes[self.owner[pick]][self.number[pick]], system.first[self.owner[pick]]
            units[start : start + len(mix)] = mix
        return units

    def holding(self, system: System, options: IntArray) -> IntArray:
        """The designs that are the fewest units of each of these options."""
        return np.flatnonzero((self.number == system.least[self.option]) & (self.option == options[self.owner]))


def designs_within(system: System, reach: FloatArray) -> Designs:
    """Every design, or one that beats it, whose paid units have Σ units / reach ≤ 1. `reach` is per option."""
    most = np.minimum(reach, system.most_paid).astype(np.int64) + system.free
    sizes = (np.maximum(most - system.least, 0) + 1) * system.stands_alone
    _check_size(sizes.sum())
    option, spares = counting_up(sizes)
    number = spares + system.least[option]
    owner, use = system.owner[option], (number - system.free[option])[:, None] * system.use[option]
    parts = [(owner, use, system.loss(option, number), option, number)]
    mixes = {}
    if system.mixing:
        strongest = np.add.reduceat((system.most_paid + system.least) * system.strength, system.first)
        enough, total = PERFECT if system.voting else min(strongest.min() + _NEGLIGIBLE, PERFECT), len(option)
        for subsystem in system.mixable.tolist():
            mixes[subsystem], use, loss = _mixes(system, system.options_of(subsystem), reach, enough)
            _check_size(total := total + (size := len(use)))
            parts.append((np.full(size, subsystem), use, loss, np.full(size, _MIXED), np.arange(size)))
    owner, use, loss, option, number = _merged(parts)
    return Designs(owner, use, loss, option, number, mixes)


def _merged(parts: Sequence[tuple[np.ndarray, ...]]) -> tuple[np.ndarray, ...]:
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    return tuple(column[order] for column in columns)


def _mixes(
    system: System, options: IntArray, reach: FloatArray, enough: float
) -> tuple[IntArray, FloatArray, FloatArray]:
    """One subsystem's designs of more than one kind: their units, use and loss."""
    voting = system.voting
    if voting and not voting.common_cause and voting.needed[options[0]] == 1:
        voting = None  # strengths add up, so weak mixes can be dropped on the way
    units = _starts(system, options)
    use = (units * (system.free[options] == 0)) @ system.use[options]
    strength, share = units @ system.strength[options], np.zeros(len(units))
    for place, option in enumerate(options):
        most = np.minimum(system.cap - units.sum(axis=1), system.most_paid[option])
        if not voting:
            most = np.minimum(most, np.ceil((enough - strength) / system.strength[option]))
        if np.isfinite(reach[option]):
            most = np.minimum(most, (1 + 1e-9 - share) * reach[option])
        sizes = np.maximum(most, 0).astype(np.int64) + 1
        _check_size(sizes.sum())
        parent, added = counting_up(sizes)
        use = use[parent] + added[:, None] * system.use[option]
        strength = strength[parent] + added * system.strength[option]
        kept = np.flatnonzero(system.fits(use))
        if len(kept) > 500 and not voting:  # fewer are not worth sorting
            count = units.sum(axis=1)[parent] + added
            # Under a cap, fewer units is a merit of its own; and the empty design beats none, as it cannot be picked.
            merit = count if system.cap <= count.max() + system.most_paid[options[place + 1 :]].sum() else count > 0
            kept = kept[undominated(np.column_stack([merit, use])[kept], -strength[kept])]
        units, use, strength = units[parent[kept]], use[kept], strength[kept]
        share = share[parent[kept]] + added[kept] / reach[option]
        units[:, place] += added[kept]
    is_mixed = np.count_nonzero(units, axis=1) > 1
    loss = voting.mixed_loss(options, units[is_mixed]) if voting else loss_of(strength[is_mixed])
    return units[is_mixed], use[is_mixed], loss


def _starts(system: System, options: IntArray) -> IntArray:
    """The units that a mix begins with, all of one kind: those installed, or the best if they are free, or any."""
    starts = np.diag(system.least[options])
    if system.installed[options].any():
        return starts[system.stands_alone[options]]
    if system.free[options].any():
        return starts[[system.strength[options].argmax()]]
    return starts if starts.max() > 1 else 0 * starts[:1]


def _check_size(size: int) -> None:
    if size > MOST_DESIGNS:
        raise InputError(
            f"max_units: these limits allow more than {MOST_DESIGNS:,} ways to build the subsystems, which is the "
            "limit. Cap the units in a subsystem, lower the limits, or offer fewer options.",
            "max_units",
        )
