"""Solves a redundancy study."""

import math
import time
from collections.abc import Iterator

import numpy as np

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.base.sensitivity import values_around
from wearout.core.base.study import Progress, no_progress
from wearout.core.base.text import number
from wearout.core.models.redundancy.allocation import Allocated, allocate, first_units
from wearout.core.models.redundancy.catalogue import Catalogue, first_of
from wearout.core.models.redundancy.curve import sampled_curve, whole_curve
from wearout.core.models.redundancy.levers import limit_lever
from wearout.core.models.redundancy.result import (
    Allocation,
    BudgetCurve,
    Exact,
    RedundancyResult,
    SensitivityRow,
    SubsystemRow,
)
from wearout.core.models.redundancy.study import MOST_UNITS, RedundancyStudy
from wearout.core.models.redundancy.system import System
from wearout.core.models.redundancy.target import reach_target
from wearout.core.models.redundancy.wording import amount_text, failure_of

# For the curve and the sensitivity tables, each. They hold proved answers only, so they may come out short.
_SIDE_SECONDS = 3.0


def solve(study: RedundancyStudy, progress: Progress = no_progress) -> RedundancyResult:
    catalogue = Catalogue(study)
    found, is_optimal, gap = _best(study, catalogue.system, time.monotonic() + limits.ALLOCATION_SECONDS, progress)
    exact = Exact(**catalogue.allocation(found, found.exact.picks), is_optimal=is_optimal, gap=gap)
    if study.max_units is None and max(exact.units) >= MOST_UNITS:
        raise InputError(
            f"max_units: {catalogue.subsystems[exact.units.index(MOST_UNITS)]} would take {MOST_UNITS:,} units or "
            "more, which is the limit. Cap the units in a subsystem, or check its reliability and cost.",
            "max_units",
        )
    units = found.designs.units(found.system, found.exact.picks)
    before, after = catalogue.losses(first_of(found.system, units)), catalogue.losses(units)
    has_side_work = is_optimal and not study.brief
    return RedundancyResult(
        exact=exact,
        marginal=catalogue.marginal(found),
        fill=Allocation(**catalogue.allocation(found, found.fill)),
        subsystems=tuple(map(SubsystemRow, catalogue.subsystems, _failures(before), _failures(after))),
        reliability_before=math.exp(-before.sum()),
        loss_before=float(before.sum()),
        weakest=catalogue.subsystems[after.argmax()],
        curve=budget_curve(study, found.system, progress) if has_side_work else None,
        sensitivity=_sensitivity(study, catalogue.system, progress) if has_side_work else {},
        warnings=tuple(_warnings(study, found.system, exact)),
    )


def _best(study: RedundancyStudy, system: System, deadline: float, progress: Progress) -> tuple[Allocated, bool, float]:
    """The answer, whether it is proved, and its gap."""
    if study.target is None:
        found = allocate(system, first_units(system, study.binding, deadline), deadline, progress)
        missed = math.exp(-found.exact.least_loss) * -math.expm1(found.exact.least_loss - found.loss)
        return found, found.exact.is_proved, 0.0 if found.exact.is_proved else missed
    reached = reach_target(system, study.target, study.budgeted in study.limits, study.binding, deadline, progress)
    gap = 0.0 if reached.is_proved else float(reached.allocated.use[0] - reached.least_budget)
    return reached.allocated, reached.is_proved, gap


def _failures(losses: np.ndarray) -> list[float]:
    return (-np.expm1(-losses)).tolist()


def budget_curve(study: RedundancyStudy, system: System, progress: Progress = no_progress) -> BudgetCurve | None:
    """From the least that works to half as much again as the budget. None where that has too many designs."""
    budget, dearest = system.limits[0], np.sort(system.use[:, 0])[len(system.use) // 2]
    top = max(1.5 * budget, budget + 2 * dearest)
    try:
        if len(system.limits) == 1:
            curve = whole_curve(system, top)
        else:
            curve = sampled_curve(system, top, time.monotonic() + _SIDE_SECONDS, progress)
    except InputError:
        return None
    if not len(curve.budget):
        return None
    columns = (curve.budget.tolist(), np.exp(-curve.loss).tolist(), _failures(curve.loss))
    return BudgetCurve(study.budgeted, tuple(columns[0]), tuple(columns[1]), tuple(columns[2]), curve.is_complete)


def _sensitivity(study: RedundancyStudy, system: System, progress: Progress) -> dict[str, tuple[SensitivityRow, ...]]:
    deadline = time.monotonic() + _SIDE_SECONDS

    def row(name: str, value: float) -> SensitivityRow:
        progress(1 - (deadline - time.monotonic()) / _SIDE_SECONDS, "Solving other limits")
        if time.monotonic() > deadline:
            return SensitivityRow(value)
        changed = system.with_limit(value, study.binding.index(name))
        try:
            found, is_optimal, _ = _best(study, changed, deadline, no_progress)
        except InputError:
            return SensitivityRow(value)
        figures = (math.exp(-found.loss), failure_of(found.loss), float(found.use[0])) if is_optimal else ()
        return SensitivityRow(value, *figures)

    return {
        name: tuple(row(name, value) for value in values_around(limit_lever(name), limit, 7))
        for name, limit in study.limits.items()
        if study.target is None or name != study.budgeted
    }


def _warnings(study: RedundancyStudy, system: System, exact: Exact) -> Iterator[str]:
    if not exact.is_optimal:
        better = (
            f"be more reliable by up to {number(exact.gap, 2)}"
            if study.target is None
            else f"save up to {amount_text(exact.gap, study.budgeted, study.currency)}"
        )
        yield (
            f"The search stopped at its limit of {limits.ALLOCATION_SECONDS:g} seconds. This is the best answer "
            f"found, and is not proved optimal: another may {better}."
        )
    if system.free_units and len(system.owner) > len(system.first):
        yield (
            "The limits cover the spares only, so each subsystem's first unit is free, whichever option it is. "
            "For a new design, let the limits cover all units."
        )
    if exact.failure < 1e-9:
        yield "The units are taken to fail independently. At so small a chance, a shared cause will matter far more."
