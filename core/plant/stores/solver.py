"""Reviews a storeroom: learns its demand, chooses its levels, and tries the method on its last year."""

from dataclasses import dataclass, fields, replace
from weakref import WeakKeyDictionary

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.rows import Rows
from wearout.core.base.study import Progress, no_progress
from wearout.core.base.text import counted, percent
from wearout.core.plant.stores.deciding import Decision, Standing, decide, standing
from wearout.core.plant.stores.demand import Demand, Levels
from wearout.core.plant.stores.forecast import Forecast, exact, forecast
from wearout.core.plant.stores.history import MONTH, History
from wearout.core.plant.stores.learning import lessons_of, past_periods
from wearout.core.plant.stores.reasons import DROPPED, item_table
from wearout.core.plant.stores.replay import units_short
from wearout.core.plant.stores.result import BackTest, LeftOut, Point, StoresResult
from wearout.core.plant.stores.storeroom import Items, Storeroom, key_of, levels_of, storeroom_of
from wearout.core.plant.stores.study import MOST_FILL_RATE, StoresStudy
from wearout.core.tables.table import some

_CURVE_POINTS = 80
_NOTICEABLE_MISS = 0.025


@dataclass(frozen=True, eq=False)
class Outlook:
    """What a history foretells of the items that have one, and of the others their typed usage."""

    forecast: Forecast
    caution: float
    idle_days: FloatArray

    def demand(self, study: StoresStudy, items: Items) -> Demand:
        expected = replace(self.forecast, rate=study.demand_factor * self.forecast.rate)
        return expected.demand(study.lead_time_factor * items.lead_time, self.caution)


def _outlook(items: Items, history: History | None) -> Outlook:
    expected, idle_days = exact(items.usage), np.where(items.usage == 0, np.inf, np.nan)
    if history is None or not history.items:
        return Outlook(expected, 0.0, idle_days)
    seen = items[items.has_history]
    lessons = lessons_of(history, seen.price, seen.lead_time)
    learnt = forecast(history, seen.price, lessons.habits)
    for part in fields(Forecast):
        getattr(expected, part.name)[items.has_history] = getattr(learnt, part.name)
    idle_days[items.has_history] = history.idle_days
    return Outlook(expected, lessons.caution, idle_days)


@dataclass(eq=False)
class _Learnt:
    """All that does not depend on a slider. `earlier` is the outlook at the start of the back-test, once needed."""

    lead_time: float | None
    movements: int
    room: Storeroom
    outlook: Outlook
    earlier: Outlook | None = None


# An entry lasts only as long as some study holds its list.
_LEARNT = WeakKeyDictionary[Rows, _Learnt]()


def _learnt(study: StoresStudy) -> _Learnt:
    known, movements = _LEARNT.get(study.items), hash(study.movements)
    if known is None or (known.lead_time, known.movements) != (study.lead_time, movements):
        room = storeroom_of(study.items, study.movements, study.lead_time)
        known = _LEARNT[study.items] = _Learnt(study.lead_time, movements, room, _outlook(room.items, room.history))
    return known


def solve(study: StoresStudy, progress: Progress = no_progress) -> StoresResult:
    progress(0, "Learning each item's demand")
    learnt = _learnt(study)
    room, items = learnt.room, learnt.room.items
    progress(0.4, "Choosing the levels")
    demand, (locks, unknown) = learnt.outlook.demand(study, items), _locks(study, room)
    decision = decide(study, items, demand, learnt.outlook.idle_days, locks)
    new, today, same_service = standing(study, items, demand, decision.levels), None, None
    if not np.isnan(items.today.top).all():
        today = standing(study, items, demand, items.today)
        same_service = standing(study, items, demand, decision.for_fill_rate(today.fill_rate))
    progress(0.6, "Replaying the last year")
    back_test = _back_test(study, learnt, locks) if study.back_test else None
    table = item_table(study, room, demand, decision, learnt.outlook.idle_days)
    doubts = [*_doubts(study, items, new, today, back_test), *room.warnings]
    if dropped := int(table["check"].str.endswith(DROPPED).sum()):
        doubts.append(
            f"{counted(dropped, 'item')} still in use, with a month or more to wait, would not be stocked. Check "
            'them under "For you to decide", or keep one of everything that moves.'
        )
    if unknown:
        doubts.append(f"Locked, but not in the list: {some(unknown, 5)}.")
    return StoresResult(
        fill_rate=new.fill_rate,
        money=new.money,
        orders=new.orders,
        yearly_cost=new.yearly_cost,
        today=today,
        same_service=same_service,
        back_test=back_test,
        history_months=round(room.history.length / MONTH) if room.history else None,
        curve=_curve(decision),
        left_out=tuple(LeftOut(*pair) for pair in room.left_out),
        table=table,
        warnings=tuple(doubts),
    )


def standing_of(study: StoresStudy, levels: Levels) -> Standing:
    """What any levels would give in this study."""
    learnt = _learnt(study)
    return standing(study, learnt.room.items, learnt.outlook.demand(study, learnt.room.items), levels)


def _locks(study: StoresStudy, room: Storeroom) -> tuple[Levels, list[str]]:
    """The locked items' levels, NaN for the others; and the locks that name no item."""
    today, unknown = room.items.today, []
    point, top = np.full((2, len(room.keys)), np.nan)
    for lock in study.locks:
        if (key := key_of(lock.item)) not in room.keys:
            unknown.append(lock.item)
            continue
        place, given = room.keys.get_loc(key), np.array([lock.reorder_point, lock.up_to], dtype=np.float64)
        levels = levels_of(*((today.point[place], today.top[place]) if np.isnan(given).all() else given))
        point[place], top[place] = levels.point, levels.top
    return Levels(point, top), unknown


def _curve(decision: Decision) -> tuple[Point, ...]:
    ladder, least = decision.ladder, decision.least
    fill_rates = least.fill_rate + ladder.filled / decision.yearly
    wanted = 1 - np.geomspace(max(1 - least.fill_rate, 1e-9), 1 - MOST_FILL_RATE, _CURVE_POINTS)
    steps = np.unique([0, *np.searchsorted(fill_rates, wanted).clip(max=len(fill_rates) - 1)])
    return tuple(Point(least.money + float(ladder.money[step]), float(fill_rates[step])) for step in steps)


def _back_test(study: StoresStudy, learnt: _Learnt, locks: Levels) -> BackTest | None:
    """Of the items that have a history, as things were: the what-if factors play no part."""
    history, chosen = learnt.room.history, learnt.room.items.has_history
    if history is None or not (periods := past_periods(history)):
        return None
    (start, end), items = periods[0], learnt.room.items[chosen]
    units = float(history.units[history.day >= start].sum())
    if not units or not (history.day < start).any():
        return None
    learnt.earlier = outlook = learnt.earlier or _outlook(items, history.until(start))
    study = study.model_copy(update={"lead_time_factor": 1.0, "demand_factor": 1.0})
    demand = outlook.demand(study, items)

    def replayed(levels: Levels) -> tuple[float, float]:
        short = float(units_short(history, items.lead_time, levels, start).sum())
        return 1 - short / units, float(np.nansum(items.price * demand.mean_stock(levels)))

    levels = decide(study, items, demand, outlook.idle_days, locks[chosen]).levels
    today = (None, None) if np.isnan(items.today.top).all() else replayed(items.today)
    promised = standing(study, items, demand, levels).fill_rate
    return BackTest(round((end - start) / MONTH), units, promised, *replayed(levels), *today)


def _doubts(
    study: StoresStudy, items: Items, new: Standing, today: Standing | None, back_test: BackTest | None
) -> list[str]:
    doubts = []
    if new.fill_rate < study.fill_rate - 1e-6:
        doubts.append(
            f"The target of {percent(study.fill_rate, 3)} is not reached, because of items that are locked, lack "
            "figures or have never moved."
        )
    if back_test and back_test.fill_rate < back_test.promised_fill_rate - _NOTICEABLE_MISS:
        doubts.append(
            f"Tried on the last {back_test.months} months, the method promised "
            f"{percent(back_test.promised_fill_rate, 3)} and delivered {percent(back_test.fill_rate, 3)}. The new "
            "levels allow for those months, but this demand is hard to foretell."
        )
    if today and new.orders > 1.5 * today.orders and not study.order_cost and not (items.order_cost > 0).any():
        doubts.append(
            f"With no cost of an order, every issue is reordered at once: about {new.orders:,.0f} orders a year, "
            f"against {today.orders:,.0f} today. Give that cost to order in lots."
        )
    if study.holding_rate > 1:
        doubts.append(f"The holding rate is {percent(study.holding_rate)} a year. In a file, 25 % is written 0.25.")
    return doubts
