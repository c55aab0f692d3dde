"""The arrays that Python and the compiled kernel share.

The kernel counts time in whole ticks, so that events which tie on paper tie in the run. A queue's key is a time and
an index in one integer, `time << INDEX_BITS | index`, and the least key is the next event.
"""

from typing import Any, NamedTuple

import numpy as np

INDEX_BITS = 21
INDEX_MASK = (1 << INDEX_BITS) - 1
MOST_TICKS = 1 << 41
NEVER = MOST_TICKS << INDEX_BITS

# A quantile table has 2**CELL_BITS cells in each halving of the distance to either tail.
CELL_BITS = 5
OCTAVES = 24
SIDE = (OCTAVES << CELL_BITS) + 1


def _record(whole: str = "", real: str = "", bits: str = "", **nested: np.dtype[Any]) -> np.dtype[Any]:
    kinds = ((whole, np.int64), (real, np.float64), (bits, np.uint64))
    plain = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype([*plain, *nested.items()], align=True)


# A draw is `least` ticks plus `scale` times a value from the quantile table that begins at `table`.
TIME = _record("table least", "scale")
# Past `lead`, a clock repeats every `period` and gains `gain` each time. A period of 0 means there are no stops.
# `side` is the column of the knots that it reads from.
FOLD = _record("lead period gain shift side")
SETUP = _record(
    "horizon open_horizon calendar_ageing is_running machines places logging traced trace_length",
    "running_weight shelf_weight order_weight",
    "seed",
    to_open=FOLD,
    to_calendar=FOLD,
)
PART = _record(
    # What the study says.
    "places replace_at is_stocked stock reorder_point lot tops_up review_every many "
    "first_order first_demand most_demands "
    # Where its store stands.
    "shelf on_order open_orders waiting counted reviewed new_failures new_dues "
    # What a run adds up.
    "failures dues planned_changes stockouts late_changes issues orders bare_time lowest",
    # In a running plant, a part is first found in a life drawn from `life_in_place`, plus `least_life`, and is at
    # most `oldest`. These are ticks too, but may lie far past the horizon.
    "price waiting_time shelf_time least_life oldest",
    "key stream",
    life=TIME,
    life_in_place=TIME,
    repair=TIME,
    planned_repair=TIME,
    lead_time=TIME,
)
# One place on one machine; `leaf` is its number there. `ahead` and `behind` link it into a line for spares.
SLOT = _record("machine part leaf fails_at is_due ahead behind", "share_before", "stream")
# Its times are open time: the calendar less the planned stops. `share` sums time / parts waited for.
MACHINE = _record("counted fitted_by next_event waits_for running waiting repair", "share")
# Another rule for one part, what the part did in this run under its own, and the sums over runs of the difference.
TRIAL = _record(
    "part reorder_point lot stock is_replayable usual_issues usual_orders whole_runs",
    "usual_shelf_time running shelf orders squares",
)
# Sums over all machines, in ticks. `shelf` is price times ticks.
RUN = _record(real="running waiting repair shelf orders")
TOTAL = _record(
    real="failures dues planned_changes stockouts late_changes orders waiting_time shelf_time bare_time lowest"
)
MOMENT = _record("time shelf waiting orders stockouts")


class Arrays(NamedTuple):
    """One thread's plant. The last three are shared and never written."""

    setup: Any
    parts: Any
    slots: Any
    machines: Any
    agenda: Any
    wear: Any
    visits: Any
    orders: Any
    demands: Any
    trace: Any
    quantiles: Any
    knots: Any
    guide: Any
