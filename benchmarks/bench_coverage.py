"""How often the 90 % interval holds the true best age, over samples from a known life."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.measuring import report
from benchmarks.samples import suspended_lives
from wearout import InputError, solve
from wearout.core.life.distributions import Weibull
from wearout.core.models.part_replacement.policies import EventCosts, best_age

SAMPLES, SCALE = 2_000, 1000.0
COSTS = {"planned": 1, "failure": 5}


def holds(size, shape, seed):
    """None where the study is refused or gives no interval."""
    age, failed = suspended_lives(size, seed, shape, SCALE)
    records = [{"age": one, "failed": ended} for one, ended in zip(age.tolist(), failed.tolist(), strict=True)]
    study = {"format": 1, "model": "part-replacement", "records": records, "costs": COSTS}
    try:
        interval = solve(study | {"confidence": 0.9, "brief": True}).optimal_age_interval
    except InputError:
        return None
    truth = best_age(Weibull(shape=shape, scale=SCALE), EventCosts(**COSTS)).age
    return interval and interval[0] <= truth <= interval[1]


def main():
    with ProcessPoolExecutor(2) as pool:
        for size, shape in ((200, 2.5), (30, 2.5), (30, 1.5), (8, 2.5), (8, 1.5)):
            found = pool.map(partial(holds, size, shape), range(SAMPLES), chunksize=50)
            given = [held for held in found if held is not None]
            share = np.mean(given)
            detail = f"± {100 * np.sqrt(share * (1 - share) / len(given)):.1f}; {len(given):,} of {SAMPLES:,} gave one"
            target = {"at_least": 86, "at_most": 94} if size >= 30 else {}
            report(f"90 % interval, {size} lives, shape {shape}", 100 * share, detail, unit=" %", **target)
