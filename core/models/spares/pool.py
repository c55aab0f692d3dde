"""The one thread pool that every visitor's simulation shares."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import TypeVar

Value = TypeVar("Value")
_MOST_THREADS = 8
_PULSE_SECONDS = 0.1


def _cores() -> int:
    if (wanted := os.environ.get("WEAROUT_THREADS", "")).isdecimal() and int(wanted):
        return int(wanted)
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, _MOST_THREADS)


# The most threads that one simulation uses. The pool has one more, so that a heavy study never holds them all.
threads = _cores()
POOL = ThreadPoolExecutor(threads + 1, "spares")


def in_order(jobs: Iterable[Callable[[], Value]], pulse: Callable[[], None]) -> Iterator[Value]:
    """Each job's value, in the jobs' order. Few are submitted at a time, so that visitors take turns.

    `pulse` is called while waiting. If it raises, no further job starts.
    """
    numbered, turn = enumerate(jobs), 0
    running: dict[Future[Value], int] = {}
    finished: dict[int, Value] = {}
    try:
        while True:
            running |= {POOL.submit(job): number for number, job in islice(numbered, threads - len(running))}
            while turn in finished:
                yield finished.pop(turn)
                turn += 1
            if not running:
                return
            pulse()
            for future in wait(running, _PULSE_SECONDS, FIRST_COMPLETED).done:
                finished[running.pop(future)] = future.result()
    finally:
        for future in running:
            future.cancel()
