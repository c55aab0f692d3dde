"""The stock policy with the least yearly cost: a local search in which neighbours race on common random numbers.

Each round doubles the runs and drops the rules that can no longer win (Maron and Moore's racing, 1993).
"""

import math
from typing import Any

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.models.spares.measures import costs_by_run, weights
from wearout.core.models.spares.plant import Policy, Rule
from wearout.core.models.spares.recommending.search import Search, rule_of
from wearout.core.models.spares.study import YEAR

# A rough stage and a fine one, by the events in the most runs that a race may take.
_STAGE_EVENTS = (2e5, 7e6)
_FIRST_RUNS = 32
_MOST_ROUNDS = 40
_NEGLIGIBLE = 0.002
_SURE = 2.5
# When the last moves changed the running time by this share, they changed every other part's demand too.
_FELT_BY_ALL = 0.003


def least_cost(search: Search) -> Policy:
    study = search.study
    policy = search.estimate(study.downtime_cost * YEAR, study.holding_rate, study.order_cost * YEAR)
    for events in _STAGE_EVENTS:
        policy = _descend(search, policy, search.runs_for(events))
    return policy


def _descend(search: Search, policy: dict[int, Rule], runs: int) -> dict[int, Rule]:
    """Move every part that gains by it, until none does."""
    unsettled, seen = list(policy), [policy]
    for _ in range(_MOST_ROUNDS):
        search.step(f"Trying other stock levels on up to {runs:,} runs")
        costs = costs_by_run(search.plant, search.pilot, search.simulate(policy, len(search.pilot.runs)))
        negligible = _NEGLIGIBLE * np.abs(costs.mean(axis=1)).sum() / math.sqrt(len(policy))
        moves = _race(search, policy, unsettled, runs, 1e-6 * negligible if search.plant.is_certain else negligible)
        # Parts that move together can undo each other's gain; the best move alone cannot.
        choices = (moves, *([move] for move in moves))
        chosen = next((some for some in choices if _moved(policy, some) not in seen), None)
        if not chosen:
            return policy
        policy = _moved(policy, chosen)
        seen.append(policy)
        is_felt = sum(abs(move["running"]) for move in chosen) > _FELT_BY_ALL * search.plant.horizon
        unsettled = list(policy) if is_felt or search.plant.is_certain else sorted(int(move["part"]) for move in moves)
    search.is_cut_short |= runs == search.runs_for(_STAGE_EVENTS[-1])
    return policy


def _moved(policy: dict[int, Rule], moves: list[Any]) -> dict[int, Rule]:
    return policy | {int(move["part"]): rule_of(move) for move in moves}


def _race(search: Search, policy: Policy, parts: list[int], most: int, negligible: float) -> list[Any]:
    """The best neighbour of each part that has a better one, the greatest gain first. `running` is per run."""
    trials, prices, stockout = search.trials(policy, parts), weights(search.plant), _stockout_costs(search)
    rules = np.zeros((len(search.study.parts), 2), np.int64)
    rules[list(policy)] = list(policy.values())
    winners, runs = [], 0
    while len(trials) and runs < most:
        more = range(runs, min(max(2 * runs, min(_FIRST_RUNS, most // 8 + 4)), most))
        if not search.can_afford(len(trials), len(more)):
            break
        trials, runs = search.try_out(policy, trials, more, prices), more.stop
        part = trials["part"]
        mean = (prices[0] * trials["running"] + prices[1] * trials["shelf"] + prices[2] * trials["orders"]) / runs
        error = np.sqrt(np.maximum(trials["squares"] / runs - mean**2, 0) / runs)
        # A stock-out too rare to have been seen yet would favour whichever rule holds more.
        unseen, change = stockout[part] / runs, np.column_stack([trials["reorder_point"], trials["lot"]]) - rules[part]
        low = mean - _SURE * error - 2 * unseen * (change > 0).any(axis=1)
        cautious = mean + 0.5 * (error + unseen * (change < 0).any(axis=1))
        high = mean + 2 * _SURE * (cautious - mean)
        racing = low < -negligible
        for index in np.unique(part):
            own = np.flatnonzero(part == index)
            best = own[np.argmin(cautious[own])]
            is_clear = high[best] < min(mean[best] / 2, -negligible)
            if is_clear or (runs == most and cautious[best] < -negligible / 2):
                winner = trials[best].copy()
                winner["running"] /= runs * search.study.machines
                winners.append((cautious[best], winner))
            racing[own] &= (low[own] <= high[best]) & (not is_clear)
        trials = trials[racing]
    return [winner for _, winner in sorted(winners, key=lambda pair: pair[0])]


def _stockout_costs(search: Search) -> FloatArray:
    """What one stock-out of each part adds to a run's yearly cost, if it lasts a third of the usual delay."""
    study = search.study
    delays = np.array([0 if search.plant.is_certain else study.delay(part) for part in study.parts])
    return study.downtime_cost * YEAR * delays / study.horizon / 3
