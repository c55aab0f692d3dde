"""What to say beside a fleet's answer."""

from collections.abc import Iterator, Sequence

import numpy as np

from wearout.core.base.text import counted, listed, money, percent
from wearout.core.models.equipment import years_text
from wearout.core.models.fleet.economics import Plan
from wearout.core.models.fleet.lines import FEW_RECORDS, Lines
from wearout.core.models.fleet.resale import resale_warnings, sold_first_warning
from wearout.core.models.fleet.result import CapitalRow, ClassRow
from wearout.core.models.fleet.study import LINES, FleetStudy
from wearout.core.models.fleet.terms import Group
from wearout.core.tables.table import some

_EXPLAINS_LITTLE = 0.3
_LONG_LIFE = 30
_RARELY_REACHED = 20
_BORROWED = "costs are taken to rise with age as in the rest of the fleet"


def warnings_of(
    study: FleetStudy, group: Group, plan: Plan, classes: Sequence[ClassRow], capital: Sequence[CapitalRow]
) -> Iterator[str]:
    if classes:
        yield from _class_warnings(study, classes)
    elif group.is_borrowed:
        yield f"This class has too little evidence for a best age of its own. Its {_BORROWED}."
        yield from _plan_warnings(plan, group.oldest)
    else:
        yield from (*_plan_warnings(plan, group.oldest), *_line_warnings(study, group.lines))
    if capital and (last := capital[-1]).waiting:
        yield (
            f"The budget is too small to catch up: {counted(last.waiting, 'vehicle')} would still be overdue after "
            f"year {last.year}. Waiting costs {money(sum(row.cost_of_waiting for row in capital), study.currency)}."
        )
    if basis := group.basis:
        yield from basis.warnings
        yield from resale_warnings(basis, group.kept) if group.kept else ()
        yield from sold_first_warning(basis, study.currency)
        if basis.has_register and study.down_hours is None and basis.years["down_hours"].isna().all():
            yield "The records have no down hours, so time off the road is not counted. It would shorten the best age."


def _class_warnings(study: FleetStudy, classes: Sequence[ClassRow]) -> Iterator[str]:
    if weak := [row for row in classes if row.weak_evidence and row.vehicles]:
        yield (
            f"Too little evidence for {some([row.name for row in weak], 3)}, with "
            f"{counted(sum(row.vehicles for row in weak), 'vehicle')}: their {_BORROWED}. Check those in the plan."
        )
    if far := [row.name for row in classes if not row.weak_evidence and 0 < row.oldest_record < (row.optimal_age or 0)]:
        yield f"The best age of {some(far, 3)} lies beyond the oldest record: it rests on the line going on straight."
    lasting = sum(row.vehicles for row in classes if (row.optimal_age or np.inf) > _RARELY_REACHED)
    if study.age_limit is None and lasting > sum(row.vehicles for row in classes) / 4:
        yield (
            f"For {counted(lasting, 'vehicle')}, these costs alone justify no replacement within {_RARELY_REACHED} "
            "years. If safety, rust or breakdowns end their lives sooner, the plan is too small: set an age limit."
        )
    if study.challenger:
        yield "The challenger is left out. It is compared with one class at a time, so pick a class."


def _plan_warnings(plan: Plan, oldest: int) -> Iterator[str]:
    if plan.own.growth >= 1:
        yield (
            "Inflation is at or above the discount rate, so an endless chain of vehicles has no finite present cost. "
            "The best age is the one with the least yearly equivalent. Check that the discount rate includes inflation."
        )
    if plan.is_first_cheaper:
        yield (
            "For a vehicle that is still new, changing to the challenger at once is cheaper still, as it sells for "
            f"nearly its price. Older ones do best at {years_text(plan.age or 0)}."
        )
    if plan.has_challenger and plan.successor.best is None:
        yield "The challenger's costs hardly rise with age, so it is costed as if kept for good. Check its lines."
    if plan.age and 0 < oldest < plan.age:
        yield (
            f"The best age lies beyond the oldest record, {years_text(oldest)}: it rests on the line going on straight."
        )
    elif plan.age and plan.age > _LONG_LIFE:
        yield f"Few vehicles last {years_text(plan.age)}. Check that maintenance rises as fast as it really does."


def _line_warnings(study: FleetStudy, lines: Lines) -> Iterator[str]:
    maintenance, down_hours = lines.maintenance, lines.down_hours
    slopes = lines.resampled or maintenance.slope_interval
    if (study.records or study.invoices) and (typed := [name for name in LINES if getattr(study, name)]):
        yield f"The typed line is used for {listed(typed).replace('_', ' ')}, not the one that the records give."
    if maintenance.slope < 0:
        yield "Maintenance falls with age on this line, and would pass zero. It is held level at the first year's cost."
    elif slopes and slopes[0] <= 0:
        yield "The records do not show clearly that maintenance rises with age, so the best age is uncertain."
    if maintenance.r_squared is not None and maintenance.r_squared < _EXPLAINS_LITTLE:
        yield (
            f"Age explains only {percent(max(maintenance.r_squared, 0))} of the variation in maintenance cost. "
            "Go by each vehicle's own record more than by the best age."
        )
    if 0 < maintenance.points < FEW_RECORDS:
        yield f"The lines rest on only {maintenance.points} vehicle-years."
    if maintenance.intercept + maintenance.slope < 0:
        yield "The maintenance line is below zero in the first year, so young vehicles look cheaper than they are."
    if down_hours.slope < 0:
        yield "Down hours fall as maintenance rises on this line, which is unusual. Check them."
