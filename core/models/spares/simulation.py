"""Runs the kernel in short chunks on the shared pool.

Chunks depend on the study alone and are added up in order, so the number of threads never changes an answer.
"""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from wearout.core.base.study import Progress
from wearout.core.models.spares import layout, pool
from wearout.core.models.spares.plant import Plant

# Told the share of one piece of work that is done. It may raise, which abandons the work.
Pulse = Callable[[float], None]
NO_TRIALS = np.zeros(0, layout.TRIAL)
_LEAST_CHUNK, _MOST_CHUNK = 30_000, 400_000  # events: enough to pay for a hand-over, and few enough to take turns
_CHUNKS = 8
_LEAST_TRIALS = 8
_SUMS = ["whole_runs", "running", "shelf", "orders", "squares"]
_COMPILING = "Compiling the simulation. This happens once, and takes a few seconds."


@dataclass(frozen=True)
class Batch:
    """A RUN record for each run, a TOTAL for each part, and the trials with their sums."""

    runs: Any
    totals: Any
    trials: Any


class _Kernel:
    """Loaded on the pool, once for all visitors, so that a visitor who leaves does not waste the compilation."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._compiling = threading.Event()
        self._loading: Future[Any] | None = None

    def _load(self, plant: Plant) -> Any:
        from wearout.core.models.spares.kernel.entry import compiled

        return compiled(_arguments(plant, plant.parts, 0, 1, NO_TRIALS, np.zeros(1, np.int64)), self._compiling.set)

    def ready(self, plant: Plant, progress: Progress) -> Any:
        with self._lock:
            loading = self._loading = self._loading or pool.POOL.submit(self._load, plant)
        while not wait([loading], 0.1).done:
            progress(*((-1, _COMPILING) if self._compiling.is_set() else (0, "Loading the simulation")))
        return loading.result()


_KERNEL = _Kernel()


def _arguments(plant: Plant, parts: Any, first: int, count: int, trials: Any, abandoned: Any) -> tuple[Any, ...]:
    totals = np.zeros(len(parts), layout.TOTAL)
    totals["lowest"] = np.inf
    trials = trials.copy()
    trials[_SUMS] = 0
    return plant.arrays(parts, trials), first, np.zeros(count + 1, layout.RUN), totals, trials, abandoned


@contextmanager
def _abandonable() -> Iterator[Any]:
    """A flag that the kernel reads at every event, raised when nobody waits for the answer any more."""
    flag = np.zeros(1, np.int64)
    try:
        yield flag
    finally:
        flag[0] = 1


class Simulator:
    """Run n has the same random numbers in every call, whatever the parts' rules."""

    def __init__(self, plant: Plant, progress: Progress) -> None:
        self.plant = plant
        self._kernel = _KERNEL.ready(plant, progress)

    def run(
        self,
        parts: Any,
        runs: range,
        pulse: Pulse,
        trials: Any = NO_TRIALS,
        weights: Sequence[float] = (0.0, 0.0, 0.0),
        effort: float = 1.0,
    ) -> Batch:
        """`weights` price a trial's running ticks, shelf and orders. `effort` is a trial's expected work, in runs."""

        def job(chunk: range, group: slice) -> tuple[range, slice, Batch]:
            arguments = _arguments(self.plant, parts, chunk.start, len(chunk), trials[group], abandoned)
            setup = arguments[0].setup
            setup["running_weight"], setup["shelf_weight"], setup["order_weight"] = weights
            self._kernel(*arguments)
            return chunk, group, Batch(arguments[2][:-1], arguments[3], arguments[4])

        whole = Batch(np.zeros(len(runs), layout.RUN), np.zeros(len(parts), layout.TOTAL), trials.copy())
        whole.totals["lowest"], done = np.inf, 0.0

        def report() -> None:
            pulse(done)

        jobs = (partial(job, *chunk) for chunk in self._chunks(runs, len(trials), effort))
        with _abandonable() as abandoned:
            for chunk, group, batch in pool.in_order(jobs, report):
                _add(whole, batch, chunk.start - runs.start, group)
                done = (chunk.stop - runs.start) / len(runs)
        return whole

    def _chunks(self, runs: range, trials: int, effort: float) -> Iterator[tuple[range, slice]]:
        each = self.plant.events
        group = max(math.floor(_MOST_CHUNK / each / effort), _LEAST_TRIALS)
        each *= 1 + min(group, trials) * effort
        events = min(max(each * len(runs) / _CHUNKS, _LEAST_CHUNK), _MOST_CHUNK)
        size = math.ceil(events / each)
        for first in range(0, len(runs), size):
            for trial in range(0, max(trials, 1), group):
                yield runs[first : first + size], slice(trial, trial + group)

    def trace(self, part: int, run: int, pulse: Pulse) -> Any:
        """The MOMENT records of one part's store in one run, as many as a chart can take."""
        with _abandonable() as abandoned:
            arrays, *others = _arguments(self.plant, self.plant.parts, run, 1, NO_TRIALS, abandoned)
            arrays.setup["traced"] = part
            list(pool.in_order([partial(self._kernel, arrays, *others)], lambda: pulse(0)))
        return arrays.trace[: arrays.setup["trace_length"][0]]


def _add(whole: Batch, batch: Batch, first: int, group: slice) -> None:
    if group.start == 0:
        whole.runs[first : first + len(batch.runs)] = batch.runs
        lowest = np.minimum(whole.totals["lowest"], batch.totals["lowest"])
        whole.totals.view(np.float64)[:] += batch.totals.view(np.float64)
        whole.totals["lowest"] = lowest
    for name in _SUMS:
        whole.trials[name][group] += batch.trials[name]
