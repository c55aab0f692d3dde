"""One part's shelf and orders."""

from typing import Any

from wearout.core.models.spares.kernel.compiling import inlined
from wearout.core.models.spares.kernel.draws import STEP, draw, mixed
from wearout.core.models.spares.kernel.queues import pop, push
from wearout.core.models.spares.layout import INDEX_BITS, INDEX_MASK


@inlined
def open_store(part: Any, run_key: Any) -> None:
    part.shelf = part.lowest = part.stock
    part.on_order = part.open_orders = part.waiting = part.counted = part.new_failures = part.new_dues = 0
    part.failures = part.dues = part.stockouts = part.late_changes = part.issues = part.orders = part.bare_time = 0
    part.planned_changes, part.waiting_time, part.shelf_time = 0, 0.0, 0.0
    part.reviewed = -1
    part.stream = mixed(run_key ^ part.key)


@inlined
def count_shelf(part: Any, now: int) -> None:
    elapsed = now - part.counted
    part.shelf_time += part.shelf * float(elapsed)
    part.bare_time += elapsed * (part.shelf == 0)
    part.counted = now


@inlined
def receive(part: Any, orders: Any, now: int) -> None:
    """Open orders are a heap of keys that hold the delivery time and the quantity."""
    count_shelf(part, now)
    while part.open_orders and orders[part.first_order] >> INDEX_BITS <= now:
        quantity = orders[part.first_order] & INDEX_MASK
        part.shelf += quantity
        part.on_order -= quantity
        part.open_orders -= 1
        pop(orders, part.first_order, part.open_orders)


@inlined
def wants_order(part: Any) -> Any:
    is_low = part.shelf + part.on_order - part.waiting <= part.reorder_point
    return is_low & ((part.many != 0) | (part.open_orders == 0))


@inlined
def look(part: Any, orders: Any, quantiles: Any, now: int, horizon: int) -> int:
    """Order if the rule says so, and return when the store next needs a visit. Idle reviews are skipped."""
    visit = horizon
    if wants_order(part):
        review = now
        if part.review_every:
            review += part.reviewed == now
            review += -review % part.review_every
        if review == now:
            below = part.reorder_point - (part.shelf + part.on_order - part.waiting)
            quantity = part.lot
            if part.tops_up:
                quantity += below
            elif part.many:
                quantity += below - below % part.lot
            part.stream += STEP
            due = now + draw(quantiles, part.lead_time, part.stream, horizon)
            push(
                orders, part.first_order, part.open_orders, (due if due < horizon else horizon) << INDEX_BITS | quantity
            )
            part.on_order += quantity
            part.open_orders += 1
            part.orders += 1
            part.reviewed = now
        elif review < visit:
            visit = review
    if part.open_orders and orders[part.first_order] >> INDEX_BITS < visit:
        visit = orders[part.first_order] >> INDEX_BITS
    return visit


@inlined
def replay(part: Any, orders: Any, quantiles: Any, demands: Any, count: int, horizon: int) -> bool:
    """Run the store alone against the times at which spares were issued. False if it could not meet one at once."""
    visit = part.counted
    for index in range(count + 1):
        now = demands[part.first_demand + index] if index < count else horizon
        while visit < now:
            receive(part, orders, visit)
            visit = look(part, orders, quantiles, visit, horizon)
        receive(part, orders, now)
        if index < count and part.shelf == 0:
            return False
        part.shelf -= 1
        if wants_order(part):
            visit = now
    return True
