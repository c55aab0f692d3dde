"""What the searches for both goals share: runs of their own, a budget of work, and a rule's neighbours."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from wearout.core.base.study import Progress
from wearout.core.models.spares import layout
from wearout.core.models.spares.estimate import Options, options
from wearout.core.models.spares.plant import Policy, Rule
from wearout.core.models.spares.simulation import Batch, Simulator
from wearout.core.models.spares.study import MOST_UNITS

# Far past any run that a study reports on, so that the recommendation is measured on fresh ones.
FIRST_RUN = 1 << 40
MOST_EVENTS = 1e9
_PILOT_EVENTS = 1e5
_LADDER_STEPS = 120


class Search:
    """Work is counted in events and not in seconds, so that a busy machine gives the same answer."""

    def __init__(self, simulator: Simulator, progress: Progress) -> None:
        self.simulator, self.plant, self.study = simulator, simulator.plant, simulator.plant.study
        self.is_cut_short = False
        self._progress, self._done, self._span, self._doing = progress, 0.0, 0.0, "Estimating each part's stock"
        self._events, self._effort = 0.0, 0.5
        self.pilot = self._run(self.plant.ideal(), range(self.runs_for(_PILOT_EVENTS)))
        self.options: dict[int, Options] = {}
        for index in self.study.stocked:
            self._pulse(0)
            demands = (self.pilot.totals["failures"] + self.pilot.totals["dues"])[index] + 0.1
            self.options[index] = options(self.study, self.study.parts[index], demands / len(self.pilot.runs))

    def runs_for(self, events: float, most: int = 100_000) -> int:
        return 1 if self.plant.is_certain else min(max(round(events / self.plant.events), 4), most)

    def step(self, doing: str) -> None:
        """Nobody knows how many steps there will be, so each takes a share of what is left."""
        self._done += self._span
        self._span, self._doing = (1 - self._done) / 8, doing

    def _pulse(self, _: float) -> None:
        self._progress(self._done, self._doing)

    def _run(self, parts: Any, runs: range, *trials: Any) -> Batch:
        self._events += len(runs) * self.plant.events
        return self.simulator.run(parts, range(FIRST_RUN + runs.start, FIRST_RUN + runs.stop), self._pulse, *trials)

    def simulate(self, policy: Policy | None, runs: int) -> Batch:
        """None is the ideal."""
        return self._run(self.plant.ideal() if policy is None else self.plant.under(policy), range(runs))

    def can_afford(self, trials: int, runs: int) -> bool:
        self.is_cut_short |= self._events + trials * runs * self._effort * self.plant.events > MOST_EVENTS
        return not self.is_cut_short

    def try_out(self, policy: Policy, trials: Any, runs: range, weights: Sequence[float] = (0, 0, 0)) -> Any:
        """The trials, with these runs added to their sums."""
        tried = self._run(self.plant.under(policy), runs, trials, weights, self._effort).trials
        whole_runs = (tried["whole_runs"] - trials["whole_runs"]).sum() / len(trials) / len(runs)
        self._effort = whole_runs + 0.2 / len(self.study.parts)
        self._events += len(trials) * len(runs) * self._effort * self.plant.events
        return tried

    def trials(self, policy: Policy, parts: Iterable[int]) -> Any:
        """Each of these parts' neighbouring rules. A small plant can afford to look further, past a local dip."""
        reach = (6 if self.plant.is_certain else 2) if len(policy) <= 4 else 1
        rules = [(part, *rule) for part in parts for rule in neighbours(policy[part], reach)]
        trials = np.zeros(len(rules), layout.TRIAL)
        trials["part"], trials["reorder_point"], trials["lot"] = np.array(rules).T
        trials["stock"] = trials["reorder_point"] + trials["lot"]
        return trials

    def estimate(self, waiting: float, shelf: float, orders: float) -> dict[int, Rule]:
        return {index: part.rule(part.best(waiting, shelf, orders)) for index, part in self.options.items()}

    @cached_property
    def ladder(self) -> list[tuple[float, dict[int, Rule]]]:
        """Estimated policies from the barest to the fullest, each with its estimated money on the shelf."""
        prices = [self.study.parts[index].price or 1 for index in self.options]
        rungs: list[tuple[float, dict[int, Rule]]] = []
        for worth in np.geomspace(min(prices) / 10, max(prices) * 1e7, _LADDER_STEPS):
            self._pulse(0)
            chosen = [(index, part, part.best(worth, 1, 0)) for index, part in self.options.items()]
            policy = {index: part.rule(option) for index, part, option in chosen}
            if not rungs or policy != rungs[-1][1]:
                rungs.append((sum(part.shelf[option] for _, part, option in chosen), policy))
        return rungs


def rule_of(trial: Any) -> Rule:
    return int(trial["reorder_point"]), int(trial["lot"])


def neighbours(rule: Rule, reach: int) -> list[Rule]:
    """Every rule within `reach`, and longer strides where the numbers are large."""
    point, lot = rule
    steps = {(1, -2), (-1, 2), *product(range(-reach, reach + 1), repeat=2)} - {(0, 0)}
    for power in range(1, 1 + math.floor(math.log(max(point + lot, 1) / 1.5, 3))):
        stride = 3**power
        steps |= {(sign * up, sign * out) for sign in (stride, -stride) for up, out in ((1, 0), (0, 1), (1, -1))}
    rules = ((point + up, lot + out) for up, out in sorted(steps))
    return [(point, lot) for point, lot in rules if point >= -1 and lot >= 1 and point + lot < MOST_UNITS]
