"""Solves a redundancy study."""

import math
import time
from collections.abc import Iterator

import numpy as np

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.base.sensitivity import values_around
from wearout.core.base.study import Progress, no_progress
from wearout.core.base.text import listed, number
from wearout.core.models.redundancy.allocation import Allocated, allocate, first_units
from wearout.core.models.redundancy.catalogue import Catalogue, first_of
from wearout.core.models.redundancy.curve import sampled_curve, whole_curve
from wearout.core.models.redundancy.levers import limit_lever
from wearout.core.models.redundancy.result import (
    Allocation,
    BudgetCurve,
    Exact,
    Marginal,
    RedundancyResult,
    SensitivityRow,
)
from wearout.core.models.redundancy.study import MOST_UNITS, RedundancyStudy, arranged, figures_in
from wearout.core.models.redundancy.system import Allowance, System
from wearout.core.models.redundancy.target import reach_target
from wearout.core.models.redundancy.wording import amount_text, chance_text, failure_of

# For the curve and the sensitivity tables, each. They hold proved answers only, so they may come out short.
_SIDE_WORK = 3e7
# Common causes are a few per cent of failures, so they outweigh any gain of this size in a subsystem.
_TOO_GOOD = 1e-3


def solve(study: RedundancyStudy, progress: Progress = no_progress) -> RedundancyResult:
    catalogue = Catalogue(study)
    allowance = Allowance(time.monotonic() + limits.ALLOCATION_SECONDS)
    found, is_optimal, gap = _best(study, catalogue.system, allowance, progress)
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
    marginal = catalogue.marginal(found)
    return RedundancyResult(
        exact=exact,
        marginal=marginal,
        fill=Allocation(**catalogue.allocation(found, found.fill)),
        subsystems=catalogue.subsystem_rows(units, before, after),
        reliability_before=math.exp(-before.sum()),
        loss_before=float(before.sum()),
        weakest=catalogue.subsystems[after.argmax()],
        curve=budget_curve(study, found.system, progress) if has_side_work else None,
        sensitivity=_sensitivity(study, catalogue.system, progress) if has_side_work else {},
        warnings=(*_warnings(study, found.system, exact, marginal), *_table_warnings(study, catalogue)),
    )


def _best(
    study: RedundancyStudy, system: System, allowance: Allowance, progress: Progress
) -> tuple[Allocated, bool, float]:
    """The answer, whether it is proved, and its gap."""
    if study.target is None:
        found = allocate(system, first_units(system, study.binding, allowance), allowance, progress)
        missed = math.exp(-found.exact.least_loss) * -math.expm1(found.exact.least_loss - found.loss)
        return found, found.exact.is_proved, 0.0 if found.exact.is_proved else missed
    reached = reach_target(system, study.target, study.budgeted in study.limits, study.binding, allowance, progress)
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
            curve = sampled_curve(system, top, Allowance(work=_SIDE_WORK), progress)
    except InputError:
        return None
    if not len(curve.budget):
        return None
    columns = (curve.budget.tolist(), np.exp(-curve.loss).tolist(), _failures(curve.loss))
    return BudgetCurve(study.budgeted, tuple(columns[0]), tuple(columns[1]), tuple(columns[2]), curve.is_complete)


def _sensitivity(study: RedundancyStudy, system: System, progress: Progress) -> dict[str, tuple[SensitivityRow, ...]]:
    allowance = Allowance(work=_SIDE_WORK)

    def row(name: str, value: float) -> SensitivityRow:
        progress(max(1 - allowance.work / _SIDE_WORK, 0), "Solving other limits")
        if allowance.is_spent:
            return SensitivityRow(value)
        changed = system.with_limit(value, study.binding.index(name))
        try:
            found, is_optimal, _ = _best(study, changed, allowance, no_progress)
        except InputError:
            return SensitivityRow(value)
        figures = (math.exp(-found.loss), failure_of(found.loss), float(found.use[0])) if is_optimal else ()
        return SensitivityRow(value, *figures)

    return {
        name: tuple(row(name, value) for value in values_around(limit_lever(name), limit, 7))
        for name, limit in study.limits.items()
        if study.target is None or name != study.budgeted
    }


def _warnings(study: RedundancyStudy, system: System, exact: Exact, marginal: Marginal) -> Iterator[str]:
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
    if ((system.free > 0) & (system.installed == 0) & (np.bincount(system.owner) > 1)[system.owner]).any():
        yield (
            "The limits cover the spares only, so each subsystem's first unit is free, whichever option it is. "
            "For a new design, let the limits cover all units."
        )
    one_unit = -math.expm1(-float(np.minimum.reduceat(study.hazards[system.row], system.first).sum()))
    if study.common_cause is None and exact.failure < _TOO_GOOD * one_unit:
        yield (
            f"A chance of failure of {chance_text(exact.failure)} holds only if units fail independently. A shared "
            "cause, such as one power supply, will matter far more: enter a share of failures with a common cause."
        )
    name = study.budgeted
    if system.floor.any() and study.target is None and exact.failure < 0.5:
        near = next((step for step in marginal.steps if step.failure <= 1.01 * exact.failure), None)
        if near and near.used[name] < 0.9 * exact.used[name]:
            yield (
                f"The last units buy almost nothing: {amount_text(near.used[name], name, study.currency)} comes within "
                "1 % of this chance of failure. No spare cures a common cause or a failed change-over."
            )


def _table_warnings(study: RedundancyStudy, catalogue: Catalogue) -> Iterator[str]:
    """What the table holds that the answer does not use."""
    system, rows = catalogue.system, study.components
    if unused := [name for name in figures_in(rows) if name not in (*study.resources, *study.binding)]:
        yield f"The figures in {listed(unused)} are not used. To make a column a resource, set a limit on it."
    if "mtbf" in rows.columns and (arranged(rows, "mtbf") * rows.numbers("reliability") > 0).any():
        yield "Where a row has both a reliability and an MTBF, the reliability is used."
    if "switch" in rows.columns and ((arranged(rows, "switch") < 1) & (arranged(rows, "standby", 0) == 0)).any():
        yield "A switch's reliability counts only in rows that are marked as cold standby."
    is_barred = (np.bincount(system.owner) > 1) if study.mixing else np.bincount(system.owner, ~system.stands_alone) > 0
    is_barred[system.mixable] = False
    if names := [catalogue.subsystems[place] for place in np.flatnonzero(is_barred)[:5]]:
        why = (
            "options are mixed only where all run, and need the same number of units"
            if study.mixing
            else "installed units stay, and options may not be mixed"
        )
        yield f"Only one kind of unit is used in {listed(names)}: {why}."
