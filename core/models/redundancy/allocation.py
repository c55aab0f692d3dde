"""The three methods on one system, over a table of designs that is shown to hold the optimum."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.base.errors import InputError
from wearout.core.base.study import Progress
from wearout.core.base.text import listed, number
from wearout.core.models.redundancy.designs import Designs, designs_within
from wearout.core.models.redundancy.exact import Optimum, optimum
from wearout.core.models.redundancy.marginal import Path, filled, marginal_path, steps_that_fit
from wearout.core.models.redundancy.system import Allowance, System, least_of_each


@dataclass(frozen=True)
class Allocated:
    """`marginal` is `steps` along the path. `steps` is None where the path never keeps every limit."""

    system: System
    designs: Designs
    path: Path
    steps: int | None
    marginal: IntArray
    fill: IntArray
    exact: Optimum

    @property
    def loss(self) -> float:
        return float(self.designs.loss[self.exact.picks].sum())

    @property
    def use(self) -> FloatArray:
        return self.designs.use[self.exact.picks].sum(axis=0)


def allocate(system: System, first_units: IntArray, allowance: Allowance, progress: Progress) -> Allocated:
    """`first_units` is an option for each subsystem, such that the fewest units of each fit."""
    reach = first_reach(system)
    while True:
        designs = designs_within(system, reach)
        allowance.spend(10_000 + 10 * len(designs.loss))
        feasible = designs.holding(system, first_units)
        path = marginal_path(system, designs, _weights(system, designs, feasible, allowance))
        steps = steps_that_fit(system, designs, path)
        marginal = feasible if steps is None else path.picks(designs, steps)
        if not system.fits(designs.use[marginal].sum(axis=0)):  # the path's running total was rounded the other way
            steps, marginal = None, feasible
        fill = filled(system, designs, path, marginal, steps or 0)
        # The fill, too, must find every spare that it can afford in the table.
        leftover = (system.room - designs.use[marginal].sum(axis=0)) @ path.prices if len(system.limits) == 1 else 0.0
        if (wider := widened(system, designs, path.prices, leftover, reach)) is None:
            exact = optimum(system, designs, path.prices, fill, allowance, progress)
            if exact.gap <= leftover or (wider := widened(system, designs, path.prices, exact.gap, reach)) is None:
                return Allocated(system, designs, path, steps, marginal, fill, exact)
            if not exact.is_proved or allowance.is_spent:
                # Designs outside the table are not ruled out, so only the Lagrangian bound holds.
                least = max(float(designs.loss[exact.picks].sum()) - exact.gap, 0.0)
                return Allocated(system, designs, path, steps, marginal, fill, Optimum(exact.picks, False, least, 0))
        reach = wider


def _weights(system: System, designs: Designs, feasible: IntArray, allowance: Allowance) -> FloatArray:
    if len(system.limits) == 1:
        return system.even_weights
    from wearout.core.models.redundancy.programs import dual_weights

    return dual_weights(system, designs, feasible, allowance)


def first_reach(system: System) -> FloatArray:
    """A guess at how many units of each option to list. Mixes multiply, so their table starts small."""
    return _rounded_up(system, np.full(len(system.owner), 8.0 if system.mixing else 16.0))


def widened(system: System, designs: Designs, prices: FloatArray, gap: float, reach: FloatArray) -> FloatArray | None:
    """None if every design beyond `reach` has a reduced loss over `gap`, from its use and floor. Else a wider reach."""
    best = np.minimum.reduceat(designs.loss + designs.use @ prices, designs.first)
    ceiling = (best + gap - system.floor * (1 - 1e-14))[system.owner]
    price = system.use @ prices
    # An option that costs nothing at these prices, or next to nothing, needs its whole range.
    needed = np.divide(ceiling, price, out=np.full(len(price), 1e9), where=price > 1e-9 * ceiling)
    if (needed <= reach).all():
        return None
    growth = 2 if system.mixing else 8
    return _rounded_up(system, np.maximum(reach, np.minimum(1.25 * needed, growth * reach)))


def _rounded_up(system: System, reach: FloatArray) -> FloatArray:
    return np.where(reach >= system.most_paid, np.inf, reach)


def first_units(system: System, resources: Sequence[str], allowance: Allowance) -> IntArray:
    """An option for each subsystem, such that the fewest units of each fit. Else says how much is needed."""
    if system.free.any():
        return system.home[least_of_each(-system.strength, system.owner, system.first)]
    fewest = "one unit in each subsystem" if system.least.max() == 1 else "the units that are needed or installed"
    needs = np.minimum.reduceat(system.first_use, system.first).sum(axis=0)
    for name, need, limit, room in zip(resources, needs, system.limits, system.room, strict=True):
        if need > room:
            raise InputError(
                f"limits.{name}: {number(limit, 12)} is too little for {fewest}, "
                f"which {'needs' if system.least.max() == 1 else 'take'} at least {number(need, 12)}. Raise the limit.",
                f"limits.{name}",
            )
    options = least_of_each(system.first_use @ system.even_weights, system.owner, system.first)
    if system.fits(system.first_use[options].sum(axis=0)):
        return system.home[options]
    from wearout.core.models.redundancy.programs import least_overrun

    found, has_ended = least_overrun(system, allowance)
    options = options if found is None else found
    if system.fits(needs := system.first_use[options].sum(axis=0)):
        return system.home[options]
    enough = listed([f"{name} {number(need, 12)}" for name, need in zip(resources, needs, strict=True)])
    verdict = "together they are too little for" if has_ended else "in the time allowed, no way was found to fit"
    raise InputError(f"limits: {verdict} {fewest}. Limits of {enough} are enough.", "limits")
