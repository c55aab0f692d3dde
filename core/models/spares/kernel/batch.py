"""Many runs, each with its trials: other rules for one part, on the same random numbers.

Where a part is never short under either rule, the machines' history is the same under both. Replaying that one
store then gives the trial's exact outcome, and only the other runs need simulating again.
"""

from typing import Any

import numpy as np

from wearout.core.models.spares.kernel.compiling import inlined, pasted
from wearout.core.models.spares.kernel.draws import STEP, mixed
from wearout.core.models.spares.kernel.run import simulate
from wearout.core.models.spares.kernel.store import open_store, replay
from wearout.core.models.spares.layout import Arrays


@inlined
def _add(total: Any, part: Any) -> None:
    total.failures += part.failures
    total.dues += part.dues
    total.planned_changes += part.planned_changes
    total.stockouts += part.stockouts
    total.late_changes += part.late_changes
    total.orders += part.orders
    total.waiting_time += part.waiting_time
    total.shelf_time += part.shelf_time
    total.bare_time += part.bare_time
    total.lowest = min(total.lowest, part.lowest)


@inlined
def _swap_rules(part: Any, trial: Any) -> None:
    part.reorder_point, trial.reorder_point = trial.reorder_point, part.reorder_point
    part.lot, trial.lot = trial.lot, part.lot
    part.stock, trial.stock = trial.stock, part.stock


@inlined
def _note_usual(trial: Any, part: Any) -> None:
    trial.is_replayable = (part.stockouts + part.late_changes == 0) & (part.issues <= part.most_demands)
    trial.usual_issues, trial.usual_orders, trial.usual_shelf_time = part.issues, part.orders, part.shelf_time


@inlined
def _score(setup: Any, trial: Any, running: float, shelf: float, orders: float) -> None:
    cost = setup.running_weight * running + setup.shelf_weight * shelf + setup.order_weight * orders
    trial.running += running
    trial.shelf += shelf
    trial.orders += orders
    trial.squares += cost * cost


@pasted
def run_batch(plant: Arrays, first: int, runs: Any, totals: Any, trials: Any, abandoned: Any) -> None:
    """Fills all of `runs` but the last, which is scratch space."""
    setup, other = plant.setup[0], runs[len(runs) - 1]
    for number in range(len(runs) - 1):
        run, run_key = runs[number], mixed(mixed(setup.seed) + np.uint64(first + number) * STEP)
        setup.logging = len(trials)
        simulate(plant, run_key, run, abandoned)
        setup.logging = 0
        for index in range(len(plant.parts)):
            _add(totals[index], plant.parts[index])
        for index in range(len(trials)):
            _note_usual(trials[index], plant.parts[trials[index].part])
        for index in range(len(trials)):
            trial = trials[index]
            part = plant.parts[trial.part]
            _swap_rules(part, trial)
            open_store(part, run_key)
            if trial.is_replayable and replay(
                part, plant.orders, plant.quantiles, plant.demands, trial.usual_issues, setup.horizon
            ):
                shelf = part.price * (part.shelf_time - trial.usual_shelf_time)
                _score(setup, trial, 0.0, shelf, float(part.orders - trial.usual_orders))
            elif not abandoned[0]:
                simulate(plant, run_key, other, abandoned)
                trial.whole_runs += 1
                _score(setup, trial, other.running - run.running, other.shelf - run.shelf, other.orders - run.orders)
            _swap_rules(part, trial)
