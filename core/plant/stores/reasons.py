"""A row for each item: its figures, what to do now, and the reason in words."""

import numpy as np
import pandas as pd

from wearout.core.base.arrays import FloatArray
from wearout.core.base.text import counted, money, number
from wearout.core.plant.stores.deciding import STILL_DAYS, Decision, Rule
from wearout.core.plant.stores.demand import Demand
from wearout.core.plant.stores.history import MONTH, YEAR
from wearout.core.plant.stores.storeroom import Storeroom
from wearout.core.plant.stores.study import StoresStudy

DROPPED = "It moves, but would not be stocked. If a machine stops without it, mark it critical or lock it."
_LUMPY = 1.5
# Dropping an item that moves is worth a second look if whoever needs it would wait this long.
_LONG_WAIT = 28
_WHOLE = ("today_reorder_point", "today_up_to", "reorder_point", "up_to", "order_now")
_PLAIN_REASONS = {
    Rule.LOCKED: "Locked by you.",
    Rule.BLIND: "Left as it is, for want of figures.",
    Rule.INSURANCE: "A critical spare that has not moved: left as it is.",
}


def item_table(
    study: StoresStudy, room: Storeroom, demand: Demand, decision: Decision, idle_days: FloatArray
) -> pd.DataFrame:
    items, new = room.items, decision.levels
    has_today = ~np.isnan(items.today.top)
    today = items.today.where(has_today, new)
    is_idle, watched = np.isinf(idle_days), room.history.length if room.history else np.nan
    position = items.on_hand + items.on_order
    wanted = np.where(
        (position <= new.point) & (decision.rule != Rule.IDLE),
        np.ceil((new.top - position) / items.pack) * items.pack,
        0,
    )
    table = pd.DataFrame(
        {
            "item": items.name,
            "description": items.description,
            "price": items.price,
            "lead_time": study.lead_time_factor * items.lead_time,
            "critical": items.is_critical,
            "issued": items.issued,
            "yearly_demand": demand.yearly,
            "today_reorder_point": items.today.point,
            "today_up_to": items.today.top,
            "today_fill_rate": np.where(has_today, demand.fill_rate(today), np.nan),
            "today_money": np.where(has_today, items.price * demand.mean_stock(today), np.nan),
            "reorder_point": new.point,
            "up_to": new.top,
            "fill_rate": demand.fill_rate(new),
            "money": items.price * demand.mean_stock(new),
            "on_hand": items.on_hand,
            "order_now": np.where(np.isnan(position), np.nan, wanted),
            "excess": np.maximum(items.on_hand - new.top, 0),
            "idle_months": np.floor(np.minimum(idle_days, watched) / MONTH + 0.1),
            "not_moving": (idle_days >= STILL_DAYS) & (items.has_history | ~items.is_blind),
        }
    )
    facts = zip(
        decision.rule.tolist(),
        *(
            each.tolist()
            for each in (demand.yearly, demand.lump, idle_days, items.downtime_cost, new.top, decision.lot)
        ),
        table["lead_time"].tolist(),
        table["fill_rate"].tolist(),
        strict=True,
    )
    table["reason"] = [_reason(study.currency, *each) for each in facts]
    is_open = decision.rule != Rule.LOCKED
    is_unweighed = is_open & items.is_critical & (is_idle | ~((items.downtime_cost > 0) & (items.price > 0)))
    is_dropped = is_open & (new.top == 0) & ~(items.today.top == 0) & ~table["not_moving"].to_numpy()
    checks = items.fault + np.select(
        [is_unweighed, is_dropped & (items.lead_time >= _LONG_WAIT)],
        [
            "Critical, with no downtime cost or no demand to decide by: confirm its levels.",
            DROPPED,
        ],
        "",
    ).astype(object)
    table["check"] = pd.Series(checks, dtype="str").str.strip()
    return table.astype(dict.fromkeys(_WHOLE, "Int64"))


def _reason(
    currency: str,
    rule: Rule,
    yearly: float,
    lump: float,
    idle_days: float,
    downtime_cost: float,
    top: float,
    lot: float,
    lead_time: float,
    fill_rate: float,
) -> str:
    if rule in _PLAIN_REASONS:
        return _PLAIN_REASONS[rule]
    if rule == Rule.IDLE:
        return f"It has not moved{', but is cheap to keep in case it does.' if top else ': stop reordering it.'}"
    lumps = f", some {lump:,.0f} at a time" if lump >= _LUMPY else ""
    use = f"About {number(yearly, 2)} a year{lumps}"
    if idle_days >= YEAR:
        use = (
            f"Idle for {idle_days // MONTH:.0f} months. {use} may still come" if idle_days < np.inf else "Never issued"
        )
    facts, filled = f"{use}; {counted(round(lead_time), 'day')} to come.", f"{min(100 * fill_rate, 99.9):.3g} %"
    if rule == Rule.DOWNTIME:
        why = f"With fewer, waiting at {money(downtime_cost, currency)} a day would cost more than holding them."
    elif rule == Rule.CRITICAL:
        why = f"Critical, so kept in stock: it fills {filled}."
    elif rule == Rule.LAST_ONE:
        why = f"It still moves, so it stays in stock: it fills {filled}."
    elif not top:
        why = "Order it when needed: the money fills more elsewhere."
    elif rule == Rule.OWN_TARGET:
        why = f"The least stock that meets the target: it fills {filled}."
    else:
        why = f"It fills {filled}; more would add less than the same money elsewhere."
    return f"{facts} {why}" + (f" Ordered {lot:,.0f} at a time." if top and lot > 1 else "")
