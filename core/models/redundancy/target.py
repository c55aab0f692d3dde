"""The reverse question: the least of one resource that reaches a target reliability."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearout.core.base.errors import InputError
from wearout.core.base.study import Progress
from wearout.core.models.redundancy.allocation import Allocated, allocate, first_units
from wearout.core.models.redundancy.system import Allowance, System
from wearout.core.models.redundancy.wording import reliability_text

# Budgets that differ by a smaller share are the same budget.
_SAME = 1e-10


@dataclass(frozen=True)
class Reached:
    """The methods at the least budget found. No budget under `least_budget` reaches the target."""

    allocated: Allocated
    is_proved: bool
    least_budget: float


def allowed_loss(target: float) -> float:
    """A target is met when it is missed by no more than its own rounding."""
    return -math.log(target) * (1 + 1e-12) + 1e-16


def reach_target(
    system: System, target: float, has_budget: bool, resources: Sequence[str], allowance: Allowance, progress: Progress
) -> Reached:
    """Bisection on the budget, in which each success drops to what it really used.

    It ends with a proof that just under that amount the best allocation misses the target.
    """
    most = float((system.with_limit(math.inf).most_paid + system.least) @ system.use[:, 0])
    most = min(most, system.limits[0]) if has_budget else most
    first_units(system.with_limit(most), resources, allowance)
    allowed, proved_short = allowed_loss(target), 0.0
    is_proved = True

    def attempt(budget: float) -> Allocated | None:
        nonlocal proved_short, is_proved
        progress(0, "Finding the least that reaches the target")
        trial = system.with_limit(budget)
        try:
            start = first_units(trial, resources, allowance)
        except InputError:
            is_in_time = not allowance.is_spent
            proved_short, is_proved = budget if is_in_time else proved_short, is_proved and is_in_time
            return None
        found = allocate(trial, start, allowance, progress)
        if found.exact.least_loss > allowed:
            proved_short = budget
        elif found.loss > allowed:
            is_proved = False
        return found

    def reaches(found: Allocated | None) -> bool:
        return found is not None and found.loss <= allowed

    low, budget = 0.0, min(2 * float(np.maximum.reduceat(system.use[:, 0], system.first).sum()), most)
    while not reaches(best := attempt(budget)):
        if budget >= most:
            raise _out_of_reach(target, best, is_proved)
        low, budget = budget, min(2 * budget, most)
    assert best is not None
    is_last_try = False
    while (high := best.use[0] * (1 - _SAME)) > low:
        if allowance.is_spent:
            return Reached(best, False, proved_short)
        budget = high if is_last_try else (low + high) / 2
        if reaches(found := attempt(budget)):
            assert found is not None
            best, is_last_try = found, False
        else:
            low, is_last_try = budget, True
    # The other methods are compared at the same budget.
    final = attempt(best.use[0])
    return Reached(final if final and reaches(final) else best, is_proved, best.use[0] if is_proved else proved_short)


def _out_of_reach(target: float, best: Allocated | None, is_proved: bool) -> InputError:
    which = "possible" if is_proved else "found in the time allowed"
    most = f" The best {which} is {reliability_text(best.loss)}." if best else ""
    return InputError(
        f"target: {target:.15g} cannot be reached within the limits and the cap on units.{most} "
        "Lower the target, or raise a limit.",
        "target",
    )
