"""The stock policy that meets a target availability with the least money on the shelf.

Each round measures what every neighbouring rule does alone, picks the cheapest set of them that should still meet
the target (a multiple-choice knapsack), and keeps it only if a simulation of the whole set bears that out.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearout.core.base.errors import InputError
from wearout.core.base.presentation import thinned
from wearout.core.base.text import percent
from wearout.core.models.spares.measures import availabilities, shelf_money
from wearout.core.models.spares.plant import Rule
from wearout.core.models.spares.recommending.search import Search, rule_of

_CHECK_EVENTS = 1e6
# A rough stage and a fine one: the events that one round may take, and the most rounds.
_STAGES = ((3e6, 30), (1.2e7, 3))
_ATTEMPTS = 4
_MOST_SETS = 300
_NEGLIGIBLE = 0.002
_USUAL_RUNS = 500


@dataclass(frozen=True)
class _Checked:
    """`slack` is the availability beyond the target and its margin."""

    policy: dict[int, Rule]
    availability: float
    slack: float
    money: float

    def beats(self, other: "_Checked", by: float = 0.0) -> bool:
        if self.slack >= 0 and other.slack >= 0:
            return self.money < other.money * (1 - by)
        return self.slack > other.slack


class _Judge:
    """Checks policies on one set of runs, with a margin so that fresh runs will meet the target too."""

    def __init__(self, search: Search, target: float) -> None:
        self.search, self.target, self.runs = search, target, search.runs_for(_CHECK_EVENTS, 20_000)
        self.ideal = float(availabilities(search.plant, search.simulate(None, self.runs)).mean())
        self._checked: dict[tuple[Rule, ...], _Checked] = {}

    def check(self, policy: dict[int, Rule]) -> _Checked:
        if (key := tuple(policy.values())) not in self._checked:
            plant, batch = self.search.plant, self.search.simulate(policy, self.runs)
            by_run = availabilities(plant, batch)
            margin = 2 * by_run.std() * math.sqrt(1 / self.runs + 1 / max(plant.study.runs, _USUAL_RUNS))
            slack = by_run.mean() - self.target - min(margin, abs(self.ideal - self.target) / 2)
            self._checked[key] = _Checked(policy, by_run.mean(), slack, shelf_money(plant, batch))
        return self._checked[key]


def least_stock(search: Search, target: float) -> dict[int, Rule]:
    search.step("Finding a stock that meets the target")
    judge, ladder = _Judge(search, target), search.ladder
    # A late preventive change can gain running time, so only then may the ideal be beaten.
    if target > judge.ideal and not any(part.replace_at for part in search.study.parts):
        raise _out_of_reach(target, judge.ideal)
    rung = bisect_left(ladder, True, hi=len(ladder) - 1, key=lambda rung: judge.check(rung[1]).slack >= 0)
    best = judge.check(ladder[rung][1])
    for events, rounds in _STAGES:
        for _ in range(rounds):
            search.step("Trading one part's stock against another's")
            before, best = best, _improved(judge, best, events)
            if not best.beats(before, 0 if len(best.policy) <= 4 else _NEGLIGIBLE):
                break
    if best.availability < target:
        raise _out_of_reach(target, max(best.availability, min(judge.ideal, target)))
    return best.policy


def _out_of_reach(target: float, most: float) -> InputError:
    return InputError(
        f"optimise.target: no stock reaches {percent(target, 4)}. With a spare always there, availability is about "
        f"{percent(most, 4)}. Lower the target.",
        "optimise.target",
    )


def _improved(judge: _Judge, start: _Checked, events: float) -> _Checked:
    search, plant = judge.search, judge.search.plant
    trials = search.trials(start.policy, start.policy)
    runs = search.runs_for(events / len(trials), judge.runs)
    if not search.can_afford(len(trials), runs):
        return start
    trials = search.try_out(start.policy, trials, range(runs))
    gains, sets = _efficient_sets(trials)
    gains /= runs * plant.horizon * search.study.machines
    best, needed = start, -start.slack
    for _ in range(_ATTEMPTS):
        chosen = min(int(np.searchsorted(gains, needed)), len(gains) - 1)
        moves = trials[sets[chosen][sets[chosen] >= 0]]
        checked = judge.check(start.policy | {int(move["part"]): rule_of(move) for move in moves})
        best = checked if checked.beats(best) else best
        # The moves' effects do not quite add up; ask for what this set missed by, or give up what it had over.
        needed = gains[chosen] - checked.slack
    return best


def _efficient_sets(trials: Any) -> tuple[Any, Any]:
    """The sets of at most one trial a part that no other set beats on both running time and money.

    Returns their gains in running time, rising, and a row of trial numbers for each, with -1 for no move.
    """
    gains, money, sets = np.zeros(1), np.zeros(1), np.zeros((1, 0), np.int32)
    for part in np.unique(trials["part"]):
        own = np.flatnonzero(trials["part"] == part)
        gains = np.add.outer(gains, np.append(trials["running"][own], 0)).ravel()
        money = np.add.outer(money, np.append(trials["shelf"][own], 0)).ravel()
        order = np.lexsort((money, -gains))
        is_cheaper = money[order] < np.minimum.accumulate(np.append(np.inf, money[order]))[:-1]
        kept = order[is_cheaper][::-1]
        kept = kept[thinned(len(kept), _MOST_SETS)]
        earlier, move = np.divmod(kept, len(own) + 1)
        gains, money, sets = gains[kept], money[kept], np.column_stack([sets[earlier], np.append(own, -1)[move]])
    return gains, sets
