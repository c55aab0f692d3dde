"""A study as the kernel takes it."""

import hashlib
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from wearout.core.life.distributions import Life
from wearout.core.models.spares import layout
from wearout.core.models.spares.stops import clocks
from wearout.core.models.spares.study import Part, SparesStudy

# A reorder point and a lot, by the part's index. The stock starts at their sum.
Rule = tuple[int, int]
Policy = Mapping[int, Rule]

TRACE_LENGTH = 2_000
_MOST_LOGGED = 1_000_000
_LONGEST = 1e30
_CELLS = 1 << layout.CELL_BITS
_STEPS = np.arange(layout.SIDE)
_TAIL = np.ldexp(1 + _STEPS % _CELLS / _CELLS, _STEPS // _CELLS - layout.OCTAVES - 1)
_HALF = np.geomspace(1e-14, 0.5, 4000)
_FINE = np.concatenate([[0], _HALF, 1 - _HALF[-2::-1]])


@lru_cache(maxsize=512)
def quantile_table(time: Life) -> tuple[float, Any]:
    """The least value, and quantiles above it: from the low tail to the median, then from the high tail to it."""
    with np.errstate(all="ignore"):
        values = np.fmin(time.quantile(np.concatenate([_TAIL, 1 - _TAIL])), _LONGEST)
    return float(values.min()), (values - values.min()).astype(np.float32)


@lru_cache(maxsize=512)
def in_place_table(life: Life, replace_at: float) -> tuple[float, Any]:
    """As `quantile_table`, for the life of a part found in place: one that stays twice as long is twice as likely."""
    with np.errstate(all="ignore"):
        stays = np.fmin(life.quantile((_FINE[1:] + _FINE[:-1]) / 2), min(replace_at, _LONGEST))
        found = np.concatenate([[0], np.cumsum(stays * np.diff(_FINE))])
        shares = np.interp(np.concatenate([_TAIL, 1 - _TAIL]) * found[-1], found, _FINE)
        values = np.fmin(life.quantile(shares), _LONGEST)
    return float(values.min()), (values - values.min()).astype(np.float32)


def ticks_per_hour(horizon: float) -> float:
    """Nine times a power of ten, in which decimal hours, minutes and seconds are all whole."""
    return 9 * 10.0 ** math.floor(math.log10((layout.MOST_TICKS - 1) / 9 / horizon))


class Plant:
    """Everything about a study that runs share. `arrays` gives each thread its own state."""

    def __init__(self, study: SparesStudy) -> None:
        self.study = study
        self.hour = ticks_per_hour(study.horizon)
        self.horizon = round(study.horizon * self.hour)
        self.changes = np.array(study.changes_by_part())
        self.events = float(self.changes.sum())
        stops = [
            (self._ticks(stop.first), self._interval(stop.every), self._ticks(stop.duration))
            for stop in study.planned_stops
        ]
        self.clocks = clocks(stops, self.horizon)
        self._tables: dict[Life | tuple[Life, float], tuple[int, float, Any]] = {}
        self.parts = np.zeros(len(study.parts), layout.PART)
        for record, part in zip(self.parts, study.parts, strict=True):
            self._describe(record, part)
        self.quantiles = np.concatenate([table for _, _, table in self._tables.values()])
        room = 2 * self.changes + 16
        self.parts["most_demands"] = np.where(self.parts["is_stocked"], room * min(_MOST_LOGGED / room.sum(), 1), 0)
        self.parts["first_demand"] = np.cumsum(self.parts["most_demands"]) - self.parts["most_demands"]
        self.is_certain = study.start == "new" and not self.quantiles.any()

    def _ticks(self, hours: float) -> int:
        return round(min(hours * self.hour, self.horizon))

    def _interval(self, hours: float | None) -> int:
        return 0 if hours is None else max(self._ticks(hours), 1)

    def _time(self, time: Life, factor: float = 1.0) -> tuple[int, int, float]:
        if time not in self._tables:
            self._tables[time] = (2 * layout.SIDE * len(self._tables), *quantile_table(time))
        start, least, _ = self._tables[time]
        return start, self._ticks(least * factor), self.hour * factor

    def _describe(self, record: Any, part: Part) -> None:
        # Random numbers follow the name, so that adding or moving a part leaves the others' draws alone.
        digest = hashlib.sha256(part.name.encode(errors="replace")).digest()
        record["key"] = int.from_bytes(digest[:8])
        record["life"], record["repair"] = self._time(part.life), self._time(part.repair)
        record["planned_repair"] = self._time(part.planned_repair or part.repair)
        record["replace_at"] = self._interval(part.replace_at) or self.horizon
        record["places"] = part.places
        if self.study.start == "running":
            key = (part.life, part.replace_at or math.inf)
            start, least, _ = self._tables.setdefault(key, (2 * layout.SIDE * len(self._tables), *in_place_table(*key)))
            record["life_in_place"] = start, 0, self.hour
            record["least_life"], record["oldest"] = least * self.hour, key[1] * self.hour
        if part.stock is not None and part.lead_time:
            record["lead_time"] = self._time(part.lead_time, self.study.lead_time_factor)
            record["is_stocked"], record["stock"], record["price"] = True, part.stock, part.price or 0
            record["reorder_point"], record["lot"] = part.rule
            record["tops_up"], record["many"] = part.up_to is not None, part.open_orders == "many"
            record["review_every"] = self._interval(part.review_every)

    def ideal(self) -> Any:
        """The parts with a spare always to hand."""
        parts = self.parts.copy()
        parts["is_stocked"] = parts["stock"] = 0
        return parts

    def under(self, policy: Policy) -> Any:
        """The parts with these rules in place of the study's."""
        parts, indices = self.parts.copy(), list(policy)
        points, lots = np.array(list(policy.values()), np.int64).reshape(-1, 2).T
        parts["reorder_point"][indices], parts["lot"][indices], parts["stock"][indices] = points, lots, points + lots
        return parts

    def arrays(self, parts: Any, trials: Any) -> layout.Arrays:
        machines, parts = self.study.machines, parts.copy()
        places, fitted = int(parts["places"].sum()), machines * parts["places"]
        room = (parts["reorder_point"] + fitted) // np.maximum(parts["lot"], 1)
        np.maximum.at(room, trials["part"], (trials["reorder_point"] + fitted[trials["part"]]) // trials["lot"])
        room = room * parts["many"] + 2
        parts["first_order"] = np.cumsum(room) - room
        setup = np.zeros(1, layout.SETUP)
        setup["horizon"], setup["open_horizon"] = self.horizon, self.clocks.open_horizon
        setup["to_open"], setup["to_calendar"] = self.clocks.to_open, self.clocks.to_calendar
        setup["calendar_ageing"], setup["machines"] = self.study.ageing == "calendar", machines
        setup["is_running"], setup["places"] = self.study.start == "running", places
        setup["seed"], setup["traced"] = self.study.seed, -1
        return layout.Arrays(
            setup=setup,
            parts=parts,
            slots=np.zeros(2 * len(parts) + machines * places, layout.SLOT),
            machines=np.zeros(machines, layout.MACHINE),
            agenda=np.full(2 * _leaves(machines), layout.NEVER),
            wear=np.full((machines, 2 * _leaves(places)), layout.NEVER),
            visits=np.full(2 * _leaves(len(parts)), layout.NEVER),
            orders=np.empty(room.sum(), np.int64),
            demands=np.empty(parts["most_demands"].sum() if len(trials) else 0, np.int64),
            trace=np.empty(TRACE_LENGTH, layout.MOMENT),
            quantiles=self.quantiles,
            knots=self.clocks.knots,
            guide=self.clocks.guide,
        )


def _leaves(count: int) -> int:
    return 1 << (count - 1).bit_length()
