"""The best reliability at every budget."""

from dataclasses import dataclass

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.study import Progress
from wearout.core.models.redundancy.allocation import allocate, first_reach, first_units, widened
from wearout.core.models.redundancy.designs import Designs, designs_within
from wearout.core.models.redundancy.marginal import Path, marginal_path
from wearout.core.models.redundancy.system import Allowance, System, least_of_each, undominated

_MOST_STEPS = 75
_MOST_AT_ONCE = 500_000
_SAMPLES = 16


@dataclass(frozen=True)
class Curve:
    """Proved optima: each `loss` is the least that its `budget` can buy.

    A curve that `is_complete` has every budget at which the loss drops.
    """

    budget: FloatArray
    loss: FloatArray
    is_complete: bool


def whole_curve(system: System, top: float) -> Curve:
    """With one limit: every optimum up to the budget `top`, in one pass (Kettelle, 1962).

    A long curve has too many to draw. It is given at the budgets that marginal analysis spends in full, where that
    method is optimal (Everett, 1963): its points are then one step apart.
    """
    system = system.with_limit(top)
    reach: FloatArray | None = first_reach(system)
    while reach is not None:
        designs = designs_within(system, reach)
        path = marginal_path(system, designs, system.even_weights)
        is_short = path.affordable <= _MOST_STEPS
        # At any budget, marginal analysis leaves less unspent than its dearest step costs.
        unspent = path.cost[: path.affordable + 1].max(initial=0) if is_short else 0.0
        gap = unspent * path.prices[0] / path.weights[0]
        reach = widened(system, designs, path.prices, gap, reach)
    if is_short and (frontier := _frontier(system, designs, path, gap)):
        return frontier
    return Curve(path.use(designs, path.affordable)[:, 0], path.losses(designs, path.affordable), False)


def _frontier(system: System, designs: Designs, path: Path, gap: float) -> Curve | None:
    # A design that is dearer than the best at the top budget, and ruled out there, is ruled out at any lower one.
    priced = designs.loss + designs.use @ path.prices
    best = least_of_each(priced, designs.owner, designs.first)[designs.owner]
    useful = np.flatnonzero((priced <= (priced[best] + gap) * (1 + 1e-9)) | (designs.use[:, 0] <= designs.use[best, 0]))
    least = designs.use[path.start, 0]
    rooms = system.room[0] - (least.sum() - np.cumsum(least))
    use, loss = np.zeros(1), np.zeros(1)
    for room, choices in zip(rooms, np.split(useful, np.searchsorted(useful, designs.first[1:])), strict=True):
        if len(use) * len(choices) > _MOST_AT_ONCE:
            choices = choices[undominated(designs.use[choices], designs.loss[choices])]
        if len(use) * len(choices) > _MOST_AT_ONCE:
            return None
        use, loss = (designs.use[choices] + use).ravel(), (designs.loss[choices][:, None] + loss).ravel()
        kept = undominated(use[:, None], loss)
        kept = kept[: np.searchsorted(use[kept], room, side="right")]
        use, loss = use[kept], loss[kept]
    # Sums that differ only by rounding are one budget, and one loss.
    is_new = np.append(True, loss[1:] < loss[:-1] * (1 - 1e-13))
    use, loss = use[is_new], loss[is_new]
    is_last = np.append(use[1:] > use[:-1] * (1 + 1e-13), True)
    return Curve(use[is_last], loss[is_last], True)


def sampled_curve(system: System, top: float, allowance: Allowance, progress: Progress) -> Curve:
    """With several limits: the optimum at evenly spread values of the first, as many as the allowance lasts for."""
    least = np.minimum.reduceat(system.first_use[:, 0], system.first).sum()
    points: dict[float, float] = {}
    for done, budget in enumerate(np.linspace(top, least, _SAMPLES)):
        progress(done / _SAMPLES, "Solving other budgets")
        if allowance.is_spent:
            break
        if points and budget >= min(points):  # the last optimum used no more than this, so it is the optimum here too
            continue
        trial = system.with_limit(budget)
        try:
            found = allocate(trial, first_units(trial, [""] * len(system.limits), allowance), allowance, progress)
        except InputError:
            continue
        if found.exact.is_proved:
            points |= {budget: found.loss, found.use[0]: found.loss}
    budgets = sorted(points)
    return Curve(np.array(budgets), np.array([points[budget] for budget in budgets]), False)
