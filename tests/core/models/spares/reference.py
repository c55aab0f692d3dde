"""A slow, plain simulator for plants with fixed times in whole hours, written from the rules alone.

It steps through every hour, and shares no code and no shortcut with the kernel.
"""

from collections import Counter
from dataclasses import dataclass


@dataclass(eq=False)
class Unit:
    machine: int
    part: dict
    age: int = 0
    state: str = "working"  # or "failed" or "fitting"
    fitted_at: int = 0


class Store:
    def __init__(self, part, ideal):
        self.part = part
        self.is_stocked = "stock" in part and not ideal
        self.shelf = part["stock"] if self.is_stocked else float("inf")
        self.orders, self.failed, self.due = [], [], []
        self.counts = Counter()

    def deliver(self, now):
        arrived = [quantity for time, quantity in self.orders if time == now]
        self.orders = [order for order in self.orders if order[0] != now]
        self.shelf += sum(arrived)
        return bool(arrived)

    def issue(self, now):
        issued = False
        for line, key in ((self.failed, "repair"), (self.due, "planned_repair")):
            while line and self.shelf:
                unit, issued = line.pop(0), True
                self.shelf -= 1
                self.counts["planned_changes"] += key == "planned_repair"
                unit.state, unit.fitted_at = "fitting", now + self.part.get(key, self.part["repair"])["value"]
        return issued

    def look(self, now):
        part = self.part
        level = self.shelf + sum(quantity for _, quantity in self.orders) - len(self.failed)
        many = part.get("open_orders") == "many"
        if not self.is_stocked or level > part["reorder_point"] or (self.orders and not many):
            return
        quantity = part["up_to"] - level if "up_to" in part else part["quantity"]
        while many and "quantity" in part and level + quantity <= part["reorder_point"]:
            quantity += part["quantity"]
        if quantity:
            self.orders.append((now + part["lead_time"]["value"], quantity))
            self.counts["orders"] += 1


def instant(now, store, units, is_first_pass):
    """Everything that happens to one kind of part, in order. Times of zero call for another pass."""
    part = store.part
    delivered = store.deliver(now)
    for unit in units:
        if unit.state == "fitting" and unit.fitted_at == now:
            unit.state, unit.age = "working", 0
    failures = [unit for unit in units if unit.state == "working" and unit.age >= part["life"]["value"]]
    for unit in failures:
        unit.state = "failed"
    store.failed += failures
    store.due = [unit for unit in store.due if unit not in failures]
    store.due += [
        unit
        for unit in units
        if unit.state == "working" and unit.age >= part.get("replace_at", float("inf")) and unit not in store.due
    ]
    issued = store.issue(now)
    store.counts["failures"] += len(failures)
    store.counts["stockouts"] += sum(unit in store.failed for unit in failures)
    if "review_every" in part:
        if now % part["review_every"] == 0 and is_first_pass:
            store.look(now)
    elif now == 0 or delivered or failures or issued:
        store.look(now)
    if any(time == now for time, _ in store.orders) or any(u.state == "fitting" and u.fitted_at == now for u in units):
        instant(now, store, units, False)


def is_stopped(stop, now):
    return now >= stop["first"] and (now - stop["first"]) % stop.get("every", 10**9) < stop["duration"]


def simulate(study, ideal=False):
    """Mean hours per machine, and each part's counts."""
    machines, horizon = range(study.get("machines", 1)), study["horizon"]
    stores = {part["name"]: Store(part, ideal) for part in study["parts"]}
    units = [Unit(machine, part) for machine in machines for part in study["parts"]]
    hours = Counter(running=0, planned=0, waiting=0, repair=0)
    for now in range(horizon):
        for store in stores.values():
            instant(now, store, [unit for unit in units if unit.part is store.part], True)
            store.counts["mean_stock"] += store.shelf / horizon if store.is_stocked else 0
        for machine in machines:
            own = [unit for unit in units if unit.machine == machine]
            failed = [unit for unit in own if unit.state == "failed"]
            if any(is_stopped(stop, now) for stop in study.get("planned_stops", ())):
                use = "planned"
            elif failed:
                use = "waiting"
                for unit in failed:
                    stores[unit.part["name"]].counts["waiting_hours"] += 1 / len(failed)
            else:
                use = "repair" if any(unit.state == "fitting" for unit in own) else "running"
            hours[use] += 1 / len(machines)
            for unit in own:
                unit.age += unit.state == "working" and (use == "running" or study.get("ageing") == "calendar")
    return dict(hours), [store.counts for store in stores.values()]
