"""One run of the plant, event by event.

The agenda holds each machine's next worn part. At one instant those come before the visits to the parts' stores.
A finished fitting needs no event: when it begins, its end and the new part's life are already known.
"""

from typing import Any

import numpy as np

from wearout.core.models.spares.kernel.compiling import called, inlined, pasted
from wearout.core.models.spares.kernel.draws import STEP, above_least, draw, mixed, uniform, whole
from wearout.core.models.spares.kernel.queues import join, leave, put
from wearout.core.models.spares.kernel.store import count_shelf, look, open_store, receive, wants_order
from wearout.core.models.spares.layout import INDEX_BITS, INDEX_MASK, Arrays


@inlined
def _convert(knots: Any, guide: Any, fold: Any, time: int) -> Any:
    """From the calendar to open time or back."""
    if fold.period == 0:
        return time
    periods = np.int64(np.uint64(time - fold.lead if time > fold.lead else 0) // np.uint64(fold.period))
    rest = time - periods * fold.period
    given, wanted = np.uint64(fold.side), np.uint64(1 - fold.side)
    knot = np.int64(guide[given, np.uint64(rest >> fold.shift)])
    while knots[np.uint64(knot + 1), given] <= rest:
        knot += 1
    within = knots[np.uint64(knot), wanted] + rest - knots[np.uint64(knot), given]
    end = knots[np.uint64(knot + 1), wanted]
    return (within if within < end else end) + periods * fold.gain


@inlined
def _count_hours(machine: Any, opened: int) -> None:
    elapsed = opened - machine.counted
    if machine.waits_for:
        machine.waiting += elapsed
        machine.share += elapsed / machine.waits_for
    else:
        fitting = max(min(machine.fitted_by, opened) - machine.counted, 0)
        machine.repair += fitting
        machine.running += elapsed - fitting
    machine.counted = opened


@inlined
def _begin_life(setup: Any, quantiles: Any, part: Any, slot: Any, counter: Any, age: int) -> int:
    """Returns the machine's age at which the new part fails or falls due."""
    life = max(draw(quantiles, part.life, counter, setup.horizon), 1)
    slot.fails_at, slot.is_due = min(age + life, setup.horizon), 0
    return min(slot.fails_at, age + part.replace_at)


@inlined
def _begin_part_way(setup: Any, quantiles: Any, part: Any, slot: Any) -> int:
    """As `_begin_life`, for a part that is found at a random moment of its time in place."""
    life = part.least_life + above_least(quantiles, part.life_in_place, slot.stream)
    age = uniform(slot.stream - STEP) * min(life, part.oldest)
    slot.fails_at, slot.is_due = max(whole(life - age, setup.horizon), 1), 0
    return min(slot.fails_at, max(whole(part.oldest - age, setup.horizon), 1))


@inlined
def _fit(plant: Arrays, machine: Any, part: Any, slot: Any, has_failed: bool, now: int) -> int:
    setup = plant.setup[0]
    slot.stream += STEP + STEP
    fitting = draw(plant.quantiles, part.repair if has_failed else part.planned_repair, slot.stream, setup.horizon)
    part.planned_changes += not has_failed
    end = min(now + fitting, setup.horizon)
    machine.fitted_by = max(machine.fitted_by, _convert(plant.knots, plant.guide, setup.to_open, end))
    age = end if setup.calendar_ageing else machine.running
    return _begin_life(setup, plant.quantiles, part, slot, slot.stream + STEP, age)


@inlined
def _schedule(plant: Arrays, number: int, now: int) -> None:
    """Put the machine's next event on the agenda."""
    setup, machine = plant.setup[0], plant.machines[np.uint64(number)]
    time = plant.wear[np.uint64(number), 1] >> INDEX_BITS
    if not setup.calendar_ageing:
        opened = machine.next_event = max(machine.counted, machine.fitted_by) + time - machine.running
        if time == machine.running:
            time, machine.next_event = now, machine.counted
        elif machine.waits_for or opened > setup.open_horizon:
            time = setup.horizon
        else:
            # The end of the last tick run, so that a life which ends as a stop begins does not outlast the stop.
            time = _convert(plant.knots, plant.guide, setup.to_calendar, opened - 1) + 1
    put(plant.agenda, number, time)


@inlined
def _issue(setup: Any, demands: Any, part: Any, now: int) -> None:
    if setup.logging and part.issues < part.most_demands:
        demands[part.first_demand + part.issues] = now
    part.issues += 1
    part.shelf -= 1
    part.lowest = min(part.lowest, part.shelf)


@pasted
def _wear_out(plant: Arrays, number: int, now: int) -> None:
    """A machine's part fails or falls due. It takes a spare at once where no other could have a better claim."""
    setup, machine, count = plant.setup[0], plant.machines[np.uint64(number)], len(plant.parts)
    opened = _convert(plant.knots, plant.guide, setup.to_open, now) if setup.calendar_ageing else machine.next_event
    _count_hours(machine, opened)
    key = plant.wear[np.uint64(number), 1]
    place = 2 * count + number * setup.places + (key & INDEX_MASK)
    slot = plant.slots[np.uint64(place)]
    index = slot.part
    part = plant.parts[np.uint64(index)]
    has_failed = slot.fails_at == key >> INDEX_BITS
    part.failures += has_failed
    part.dues += not has_failed
    is_served = is_visited = False
    if not part.is_stocked:
        is_served = True
    elif part.shelf and (has_failed or setup.machines * part.places == 1):
        count_shelf(part, now)
        _issue(setup, plant.demands, part, now)
        is_served, is_visited = True, wants_order(part) | (index == setup.traced)
    if is_served:
        age = _fit(plant, machine, part, slot, has_failed, now)
    elif has_failed:
        if slot.is_due:
            leave(plant.slots, place)
        join(plant.slots, index, place)
        part.waiting += 1
        part.new_failures += 1
        machine.waits_for += 1
        slot.share_before, age = machine.share, setup.horizon
    else:
        join(plant.slots, count + index, place)
        part.new_dues += 1
        slot.is_due, age = 1, slot.fails_at
    put(plant.wear[np.uint64(number)], slot.leaf, age)
    _schedule(plant, number, now)
    if is_visited or not is_served:
        put(plant.visits, index, now)


@pasted
def _visit(plant: Arrays, index: int, now: int) -> None:
    """Deliveries, issues to failed parts, issues to due parts, and the store's look."""
    setup, part, due_line = plant.setup[0], plant.parts[np.uint64(index)], len(plant.parts) + index
    receive(part, plant.orders, now)
    while part.shelf and (part.waiting or plant.slots[due_line].behind != due_line):
        has_failed = part.waiting > 0
        place = plant.slots[index if has_failed else due_line].behind
        leave(plant.slots, place)
        slot = plant.slots[place]
        machine = plant.machines[slot.machine]
        _count_hours(machine, _convert(plant.knots, plant.guide, setup.to_open, now))
        if has_failed:
            part.waiting -= 1
            machine.waits_for -= 1
            part.waiting_time += machine.share - slot.share_before
        _issue(setup, plant.demands, part, now)
        put(plant.wear[slot.machine], slot.leaf, _fit(plant, machine, part, slot, has_failed, now))
        _schedule(plant, slot.machine, now)
    if part.new_failures or part.new_dues:
        # The newcomers stand last, so those still in a line are the ones that found no spare.
        part.stockouts += min(part.new_failures, part.waiting)
        place = plant.slots[due_line].ahead
        while part.new_dues and place != due_line:
            part.late_changes += 1
            part.new_dues -= 1
            place = plant.slots[place].ahead
        part.new_failures = part.new_dues = 0
    visit = look(part, plant.orders, plant.quantiles, now, setup.horizon)
    put(plant.visits, index, visit)
    if index == setup.traced and setup.trace_length < len(plant.trace):
        moment = plant.trace[setup.trace_length]
        moment.time, moment.shelf, moment.waiting = now, part.shelf, part.waiting
        moment.orders, moment.stockouts = part.orders, part.stockouts
        setup.trace_length += 1


@pasted
def _begin(plant: Arrays, run_key: Any) -> None:
    setup, count = plant.setup[0], len(plant.parts)
    for index in range(count):
        part = plant.parts[index]
        open_store(part, run_key)
        for line in range(index, 2 * count, count):
            plant.slots[line].ahead = plant.slots[line].behind = line
        if part.is_stocked:
            put(plant.visits, index, part.counted)
    for number in range(setup.machines):
        machine = plant.machines[number]
        machine.counted = machine.fitted_by = machine.waits_for = 0
        machine.running = machine.waiting = machine.repair = 0
        machine.share = 0.0
        leaf = np.int64(0)
        for index in range(count):
            part = plant.parts[index]
            for copy in range(part.places):
                slot = plant.slots[2 * count + number * setup.places + leaf]
                slot.machine, slot.part, slot.leaf = number, index, leaf
                slot.stream = mixed(part.stream - np.uint64(number + copy * setup.machines) * STEP)
                if setup.is_running:
                    worn = _begin_part_way(setup, plant.quantiles, part, slot)
                else:
                    worn = _begin_life(setup, plant.quantiles, part, slot, slot.stream, machine.running)
                put(plant.wear[number], leaf, worn)
                leaf += 1
        _schedule(plant, number, machine.counted)


@pasted
def _end(plant: Arrays, totals: Any) -> None:
    setup = plant.setup[0]
    totals.running = totals.waiting = totals.repair = totals.shelf = totals.orders = 0.0
    for number in range(setup.machines):
        machine = plant.machines[number]
        _count_hours(machine, setup.open_horizon)
        totals.running += machine.running
        totals.waiting += machine.waiting
        totals.repair += machine.repair
    for index in range(len(plant.parts)):
        part, place = plant.parts[index], plant.slots[index].behind
        count_shelf(part, setup.horizon)
        while place != index:
            slot = plant.slots[place]
            part.waiting_time += plant.machines[slot.machine].share - slot.share_before
            place = slot.behind
        totals.shelf += part.price * part.shelf_time
        totals.orders += part.orders


@called
def simulate(plant: Arrays, run_key: Any, totals: Any, abandoned: Any) -> None:
    """Events at the horizon itself do not happen."""
    setup = plant.setup[0]
    _begin(plant, run_key)
    while not abandoned[0]:
        worn, visited = plant.agenda[1] >> INDEX_BITS, plant.visits[1] >> INDEX_BITS
        if min(worn, visited) >= setup.horizon:
            break
        if worn <= visited:
            _wear_out(plant, plant.agenda[1] & INDEX_MASK, worn)
        else:
            _visit(plant, plant.visits[1] & INDEX_MASK, visited)
    _end(plant, totals)
