"""Each item's new levels, and the rule that set them."""

from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.plant.stores.allocation import Ladder, ladder_of, least_rung, levels_at, rung_for
from wearout.core.plant.stores.demand import Demand, Levels
from wearout.core.plant.stores.history import YEAR
from wearout.core.plant.stores.storeroom import Items
from wearout.core.plant.stores.study import StoresStudy

_MOST_YEARS_IN_A_LOT = 2
STILL_DAYS = 2 * YEAR
_SUREST = 1 - 1e-9


class Rule(IntEnum):
    LOCKED = auto()
    BLIND = auto()
    INSURANCE = auto()
    DOWNTIME = auto()
    CRITICAL = auto()
    IDLE = auto()
    LAST_ONE = auto()
    OWN_TARGET = auto()
    STORE_TARGET = auto()


@dataclass(frozen=True)
class Standing:
    """What some levels give: `money` is the mean worth of the stock on hand and on order, and `orders` are a year's."""

    fill_rate: float
    money: float
    orders: float
    yearly_cost: float


def order_costs(study: StoresStudy, items: Items) -> FloatArray:
    return np.where(np.isnan(items.order_cost), study.order_cost, items.order_cost)


def standing(study: StoresStudy, items: Items, demand: Demand, levels: Levels) -> Standing:
    money, orders = float(np.nansum(items.price * demand.mean_stock(levels))), demand.orders(levels)
    fill_rate = float(demand.yearly @ demand.fill_rate(levels) / demand.yearly.sum())
    return Standing(
        fill_rate, money, float(orders.sum()), study.holding_rate * money + float(order_costs(study, items) @ orders)
    )


@dataclass(frozen=True, eq=False)
class Decision:
    """`fixed` holds the levels that are not the review's to choose, and NaN elsewhere. `least` is the ladder's foot."""

    levels: Levels
    rule: IntArray
    ladder: Ladder
    least: Standing
    yearly: float
    lot: FloatArray
    fixed: Levels

    def for_fill_rate(self, fill_rate: float) -> Levels:
        return _levels(self.ladder.rungs_adding((fill_rate - self.least.fill_rate) * self.yearly), self.lot, self.fixed)


def _levels(rungs: FloatArray, lot: FloatArray, fixed: Levels) -> Levels:
    return levels_at(rungs, lot).where(np.isnan(fixed.top), fixed)


def decide(study: StoresStudy, items: Items, demand: Demand, idle_days: FloatArray, locks: Levels) -> Decision:
    """`idle_days` is infinite for an item that has never been seen to move."""
    is_idle, is_still = np.isinf(idle_days), idle_days >= STILL_DAYS
    has_price, is_locked = ~np.isnan(items.price), ~np.isnan(locks.top)
    is_costed = has_price & (items.downtime_cost > 0)
    is_blind = items.is_blind & ~np.isnan(items.today.top) & ((items.today.top > 0) | ~items.is_critical)
    is_insurance = items.is_critical & is_idle & (items.today.top > 0)
    nowhere = Levels(np.full(len(is_idle), np.nan), np.full(len(is_idle), np.nan))
    fixed = locks.where(is_locked, items.today.where(is_blind | is_insurance, nowhere))
    lot = np.where(is_idle, np.fmax(items.today.top - items.today.point, 1), _lots(study, items, demand))
    # Nobody would buy more of what has never moved.
    most = np.where(is_idle & ~np.isnan(items.today.top), items.today.point + 1, np.inf)

    def held_to_target(chosen: BoolArray) -> FloatArray:
        rungs, chosen = np.zeros(len(lot)), chosen & (demand.yearly > 0)
        rungs[chosen] = rung_for(demand[chosen], lot[chosen], np.full(chosen.sum(), study.fill_rate))
        return np.minimum(rungs, most)

    for_downtime = np.zeros(len(lot))
    for_downtime[is_costed] = _against_downtime(study, items[is_costed], demand[is_costed], lot[is_costed])
    for_itself = np.maximum(held_to_target(~has_price | (items.is_critical & ~is_costed)), items.is_critical)
    is_kept = study.keep_one & ~is_still & ~(items.today.top == 0)
    start = np.maximum(np.maximum(for_downtime, for_itself), is_kept)
    ladder = ladder_of(
        demand, np.nan_to_num(items.price), lot, start, np.where(has_price & np.isnan(fixed.top), most, start)
    )
    least, yearly = standing(study, items, demand, _levels(start, lot, fixed)), float(demand.yearly.sum())
    if study.each:
        rungs = np.maximum(start, held_to_target(has_price))
    else:
        rungs = ladder.rungs_adding((study.fill_rate - least.fill_rate) * yearly)
    rules = {
        Rule.LOCKED: is_locked,
        Rule.BLIND: is_blind,
        Rule.INSURANCE: is_insurance,
        Rule.DOWNTIME: is_costed & (rungs == for_downtime) & (rungs > 0),
        Rule.CRITICAL: items.is_critical & (rungs == start),
        Rule.IDLE: is_idle,
        Rule.LAST_ONE: is_kept & (rungs == 1),
        Rule.OWN_TARGET: ~has_price | study.each,
    }
    rule = np.select(list(rules.values()), list(rules), Rule.STORE_TARGET)
    return Decision(_levels(rungs, lot, fixed), rule, ladder, least, yearly, lot, fixed)


def _lots(study: StoresStudy, items: Items, demand: Demand) -> FloatArray:
    """The economic order quantity (Harris, 1913), in whole packs."""
    with np.errstate(over="ignore"):
        best = np.sqrt(2 * demand.yearly * order_costs(study, items) / study.holding_rate / items.price)
    best = np.minimum(np.nan_to_num(best), _MOST_YEARS_IN_A_LOT * demand.yearly)
    return items.pack * np.maximum((best / items.pack).round(), 1)


def _against_downtime(study: StoresStudy, items: Items, demand: Demand, lot: FloatArray) -> FloatArray:
    """The least stock at which one more unit would cost more to hold than the waiting that it saves."""
    waiting, holding = YEAR * items.downtime_cost, study.holding_rate * items.price
    ratio = np.minimum(waiting / (waiting + holding), _SUREST)
    return least_rung(demand, lot, lambda some, levels, places: some.chance_of_no_wait(levels) >= ratio[places])
