"""Marginal analysis (Yüceer): always take the step that buys the most log-reliability for its cost."""

from dataclasses import dataclass

import numpy as np

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.models.redundancy.designs import Designs
from wearout.core.models.redundancy.system import System, starts_of, undominated


@dataclass(frozen=True)
class Path:
    """Every step in order of gain per cost, where cost is use · `weights`. A step goes from one design to another.

    With one option a step adds one spare. With several it may also change the kind of unit.
    The first `affordable` steps fit in the weighted sum of the limits.
    """

    weights: FloatArray
    start: IntArray
    before: IntArray
    after: IntArray
    cost: FloatArray
    slope: FloatArray
    affordable: int

    @property
    def prices(self) -> FloatArray:
        """The loss that one more of each resource would save: the slope of the first step that does not fit."""
        return self.weights * (self.slope[self.affordable] if self.affordable < len(self.slope) else 0.0)

    def picks(self, designs: Designs, steps: int) -> IntArray:
        latest = np.arange(len(self.start))
        np.maximum.at(latest, designs.owner[self.after[:steps]], len(latest) + np.arange(len(self.after[:steps])))
        return np.concatenate([self.start, self.after[:steps]])[latest]

    def use(self, designs: Designs, steps: int) -> FloatArray:
        """The use at the start and after each step."""
        changes = designs.use[self.after[:steps]] - designs.use[self.before[:steps]]
        return np.cumsum(np.vstack([designs.use[self.start].sum(axis=0), changes]), axis=0)

    def losses(self, designs: Designs, steps: int) -> FloatArray:
        """The loss at the start and after each step, summed from the small end so that no digits cancel."""
        gains = designs.loss[self.before[:steps]] - designs.loss[self.after[:steps]]
        return np.cumsum(np.append(gains, designs.loss[self.picks(designs, steps)].sum())[::-1])[::-1]


def marginal_path(system: System, designs: Designs, weights: FloatArray) -> Path:
    """The steps along the lower convex hull of each subsystem's loss against cost, merged by slope."""
    cost = designs.use @ weights
    # With one option in plain parallel, each spare gains less than the one before, so every design is on the hull.
    is_convex = len(system.first) == len(system.owner) and not system.voting
    hull = np.arange(len(cost)) if is_convex else _hull(designs, cost)
    is_step = designs.owner[hull[1:]] == designs.owner[hull[:-1]]
    before, after = hull[:-1][is_step], hull[1:][is_step]
    extra = cost[after] - cost[before]
    slope = (designs.loss[before] - designs.loss[after]) / np.maximum(extra, 1e-200)
    order = np.argsort(-slope, kind="stable")
    start = hull[starts_of(designs.owner[hull])]
    affordable = np.searchsorted(np.cumsum(extra[order]), system.room @ weights - cost[start].sum(), side="right")
    return Path(weights, start, before[order], after[order], extra[order], slope[order], int(affordable))


def _hull(designs: Designs, cost: FloatArray) -> IntArray:
    hull = undominated(np.column_stack([designs.owner, cost]), designs.loss)
    while True:
        owner, gain, extra = designs.owner[hull], -np.diff(designs.loss[hull]), np.diff(cost[hull])
        is_dented = (owner[:-2] == owner[2:]) & (gain[:-1] * extra[1:] <= gain[1:] * extra[:-1] * (1 + 1e-12))
        if not is_dented.any():
            return hull
        hull = np.delete(hull, 1 + np.flatnonzero(is_dented))


def steps_that_fit(system: System, designs: Designs, path: Path) -> int | None:
    """How far the path can go with every limit holding. None where it never keeps them all."""
    fitting = np.flatnonzero(system.fits(path.use(designs, path.affordable)))
    return int(fitting[-1]) if len(fitting) else None


def filled(system: System, designs: Designs, path: Path, picks: IntArray, steps: int) -> IntArray:
    """Go on from `picks`, which is `steps` along the path, with the best step that still fits."""
    left = system.room - designs.use[picks].sum(axis=0)
    before, after = path.before[steps:], path.after[steps:]
    changes, picks = designs.use[after] - designs.use[before], picks.copy()
    while len(open_steps := np.flatnonzero((picks[designs.owner[before]] == before) & (changes <= left).all(axis=1))):
        step = open_steps[0]
        picks[designs.owner[after[step]]], left = after[step], left - changes[step]
        # Only later steps that fit by themselves stay in the running, which keeps a long fill short.
        later = step + 1 + np.flatnonzero((changes[step + 1 :] <= left).all(axis=1))
        before, after, changes = before[later], after[later], changes[later]
    return picks
