"""The proved optimum.

At any prices μ ≥ 0, call a design's loss + μ · use, less the least of these in its subsystem, its reduced loss. Then

    loss of an allocation = bound + Σ reduced losses + μ · (limits − use),

where the bound is a constant and no later term is negative. So only designs whose reduced loss is under the gap
between the best allocation known and the bound can improve on it, and they are few. Dynamic programming tries
them outwards from the relaxation's solution, as in Pisinger's (1995) expanding core for the multiple-choice knapsack.
"""

from dataclasses import dataclass

import numpy as np

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.base.study import Progress
from wearout.core.models.redundancy.designs import Designs
from wearout.core.models.redundancy.system import Allowance, System, least_of_each, undominated

# A narrow pass finds a good allocation cheaply, which lets a wider one finish. A pass that drops no state is a proof.
_WIDTHS = (300, 4_000, 60_000)
_MOST_AT_ONCE = 2_000_000
_MOST_STATES = 6_000_000
_PRECISION = 1e-13


@dataclass(frozen=True)
class Optimum:
    """No allocation of these designs loses less than `least_loss`. `gap` is to the Lagrangian bound."""

    picks: IntArray
    is_proved: bool
    least_loss: float
    gap: float


class _Search:
    def __init__(self, system: System, designs: Designs, prices: FloatArray, known: IntArray) -> None:
        self.system, self.designs, self.prices = system, designs, prices
        priced = designs.loss + designs.use @ prices
        self.base = least_of_each(priced, designs.owner, designs.first)
        self.reduced = priced - priced[self.base][designs.owner]
        self.tolerance = _PRECISION * priced[self.base].sum()
        self.best, self.gap = known, np.inf
        self.offer(known)

    def offer(self, picks: IntArray) -> None:
        slack = self.system.room - self.designs.use[picks].sum(axis=0)
        gap = self.reduced[picks].sum() + slack @ self.prices
        if gap < self.gap - self.tolerance and (slack >= 0).all():
            self.best, self.gap = picks, gap

    def stages(self) -> list[tuple[IntArray, float, float, FloatArray]]:
        """For each subsystem with a choice, the cheapest to change first: its designs, and of all later changes
        the least reduced loss per price moved, the least reduced loss, and the most that they can free."""
        designs = self.designs
        is_open = self.reduced < self.gap - self.tolerance
        is_open[self.base] = False
        if not len(others := np.flatnonzero(is_open)):
            return []
        owners, first = np.unique(designs.owner[others], return_index=True)
        changes = designs.use[others] - designs.use[self.base[designs.owner[others]]]
        moved = np.maximum(np.abs(changes) @ self.prices, np.maximum(self.reduced[others], 1e-300))
        rate = np.minimum.reduceat(self.reduced[others] / moved, first)
        order = np.argsort(rate, kind="stable")
        backwards, ends = order[:0:-1], np.append(first[1:], len(others))
        least = np.minimum.accumulate(np.append(np.inf, np.minimum.reduceat(self.reduced[others], first)[backwards]))
        frees = np.maximum(np.maximum.reduceat(-changes, first), 0)[backwards]
        frees = np.cumsum(np.vstack([np.zeros(len(self.prices)), frees]), axis=0)
        choices = (np.append(self.base[owners[index]], others[first[index] : ends[index]]) for index in order)
        return list(zip(choices, np.append(rate[order[1:]], 1.0), least[::-1], frees[::-1], strict=True))

    def run(self, width: int, allowance: Allowance) -> bool:
        """One pass, in which a state is a whole allocation. True if it has proved the best one optimal."""
        designs, room, prices = self.designs, self.system.room, self.prices
        use, reduced = designs.use[self.base].sum(axis=0, keepdims=True), np.zeros(1)
        self.offer(self.base)
        history: list[tuple[IntArray, IntArray]] = []
        is_complete, states = True, 0
        for choices, rate, least, frees in self.stages():
            choices = choices[self.reduced[choices] <= self.gap]
            if (states := states + len(use)) > _MOST_STATES or allowance.is_spent:
                return False
            if len(use) * len(choices) > _MOST_AT_ONCE:
                most = max(_MOST_AT_ONCE // len(choices), 1)
                use, reduced, is_complete = use[:most], reduced[:most], False
            allowance.spend(1_000 + len(use) * len(choices))
            changes = designs.use[choices] - designs.use[choices[0]]
            reduced = (self.reduced[choices][:, None] + reduced).ravel()
            made = np.flatnonzero(reduced < self.gap - self.tolerance)
            if not len(made):
                break
            choice, parent = np.divmod(made, len(use))
            use, reduced = use[parent] + changes[choice], reduced[made]
            slack = room - use
            imbalance, shortest = np.abs(slack) @ prices, (slack + frees).min(axis=1)
            gaps = np.where(slack.min(axis=1) >= 0, reduced + imbalance, np.inf)
            if gaps[best := int(gaps.argmin())] < self.gap - self.tolerance:
                self.offer(self._traced([*history, (choices[choice], parent)], best))
            hopeful = reduced + np.maximum(rate * imbalance, least) < self.gap - self.tolerance
            if not len(kept := np.flatnonzero(hopeful & (shortest >= 0))):
                break
            allowance.spend(3 * len(prices) * len(kept))
            kept = kept[undominated(use[kept], reduced[kept] + slack[kept] @ prices)]
            if len(kept) > width:
                promise = reduced[kept] + max(rate, 0.05) * imbalance[kept]
                kept, is_complete = kept[np.argsort(promise)[:width]], False
            use, reduced = use[kept], reduced[kept]
            history.append((choices[choice[kept]], parent[kept]))
        return is_complete

    def _traced(self, history: list[tuple[IntArray, IntArray]], state: int) -> IntArray:
        picks = self.base.copy()
        for picked, parent in reversed(history):
            picks[self.designs.owner[picked[state]]] = picked[state]
            state = parent[state]
        return picks


def optimum(
    system: System, designs: Designs, prices: FloatArray, known: IntArray, allowance: Allowance, progress: Progress
) -> Optimum:
    """The best allocation, starting from one that is `known` to fit. What the passes leave open goes to HiGHS.

    HiGHS can be held to a time but not to an amount of work, so it is asked only where there is a deadline.
    """
    search = _Search(system, designs, prices, known)
    is_proved = search.gap <= search.tolerance or any(search.run(width, allowance) for width in _WIDTHS)
    least_gap = 0.0
    if not is_proved and allowance.deadline is not None and not allowance.is_spent:
        from wearout.core.models.redundancy.programs import integer_optimum

        progress(-1, "Proving the optimum")
        is_open = search.reduced <= search.gap
        is_open[search.best] = True
        found, least_gap = integer_optimum(system, designs, np.flatnonzero(is_open), prices, search.gap, allowance)
        if found is not None:
            search.offer(found)
        is_proved = least_gap >= search.gap
    loss = float(designs.loss[search.best].sum())
    return Optimum(search.best, is_proved, loss if is_proved else max(loss - search.gap + least_gap, 0.0), search.gap)
