"""Solves a fleet study."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wearout.core.base.study import Progress, no_progress
from wearout.core.base.text import listed, percent
from wearout.core.models.equipment import age_rows, years_text
from wearout.core.models.fleet.economics import MOST_YEARS, Chain, Plan, plan_of
from wearout.core.models.fleet.levers import levers
from wearout.core.models.fleet.lines import FittedLine, lines_of, with_lines
from wearout.core.models.fleet.result import Comparison, FleetResult, LimitRow, ModelRow
from wearout.core.models.fleet.study import LINES, FleetStudy
from wearout.core.models.fleet.vehicles import due_rows, vehicle_rows

_EXPLAINS_LITTLE = 0.3
_FEW_RECORDS = 10
_LONG_LIFE = 30


def solve(study: FleetStudy, progress: Progress = no_progress) -> FleetResult:
    maintenance, down_hours = lines_of(study)
    typed = with_lines(study, maintenance, down_hours)
    plan = plan_of(typed)
    # Records and budgets are yearly, whatever the periods.
    yearly = plan if study.periods_per_year == 1 else plan_of(typed.model_copy(update={"periods_per_year": 1}))
    oldest = int(study.records.numbers("age").max()) if study.records else 0
    years = max(math.ceil(plan.own.best / study.periods_per_year) if plan.own.best else 12, math.ceil(plan.age or 0))
    years = min(max(years + 3, oldest + 1), MOST_YEARS)
    vehicles = vehicle_rows(study.records, yearly) if study.records else ()
    age, annual = _decision(plan)
    return FleetResult(
        maintenance=maintenance,
        down_hours=down_hours,
        optimal_age=age,
        optimal_age_interval=_age_interval(study, maintenance, down_hours),
        net_present_cost=float(plan.present_cost(annual)) if annual is not None and plan.own.growth < 1 else None,
        annual_cost=annual,
        comparison=_comparison(plan) if plan.has_challenger else None,
        repair_limits=limit_rows(plan, years),
        yearly_limits=limit_rows(yearly, years),
        vehicles=vehicles,
        due=due_rows(vehicles, yearly) if vehicles else (),
        sensitivity={} if study.brief else age_rows(typed, levers(study), lambda moved: _decision(plan_of(moved))),
        plan=plan,
        yearly_plan=yearly,
        warnings=(*_plan_warnings(plan, oldest), *_line_warnings(study, maintenance, down_hours)),
    )


def _decision(plan: Plan) -> tuple[float | None, float | None]:
    return (plan.age, plan.annual_cost(plan.best)) if plan.best else (None, None)


def limit_rows(plan: Plan, years: int) -> tuple[LimitRow, ...]:
    own, parts = plan.own, plan.own.study.periods_per_year
    limits = plan.limits(count := years * parts)
    columns = (np.arange(1, count + 1) / parts, limits, own.invoice_limit(limits), own.running, own.invoices)
    return tuple(map(LimitRow, *(column[:count].tolist() for column in columns)))


def _age_interval(
    study: FleetStudy, maintenance: FittedLine, down_hours: FittedLine
) -> tuple[float | None, float | None] | None:
    """The best ages at the ends of the slope's interval, with the line turned about the records' mean."""
    if maintenance.slope_interval is None or study.records is None:
        return None
    mean = float(study.records.numbers("age").mean())

    def age(slope: float) -> float | None:
        turned = replace(maintenance, intercept=maintenance.intercept + (maintenance.slope - slope) * mean, slope=slope)
        return plan_of(with_lines(study, turned, down_hours)).age

    low, high = sorted(map(age, maintenance.slope_interval), key=lambda found: found or math.inf)
    return low, high


def _comparison(plan: Plan) -> Comparison:
    def row(chain: Chain) -> ModelRow:
        return ModelRow(*_decision(Plan(chain, chain)))

    saving = (plan.own.least - plan.successor.least) * plan.own.study.periods_per_year
    return Comparison(row(plan.own), row(plan.successor), saving, plan.is_first_cheaper)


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


def _line_warnings(study: FleetStudy, maintenance: FittedLine, down_hours: FittedLine) -> Iterator[str]:
    if study.records and (typed := [name for name in LINES if getattr(study, name)]):
        yield f"The typed line is used for {listed(typed).replace('_', ' ')}, not the one that the records give."
    if maintenance.slope < 0:
        yield "Maintenance falls with age on this line, and would pass zero. It is held level at the first year's cost."
    elif maintenance.slope_interval and maintenance.slope_interval[0] <= 0:
        yield "The records do not show clearly that maintenance rises with age, so the best age is uncertain."
    if maintenance.r_squared is not None and maintenance.r_squared < _EXPLAINS_LITTLE:
        yield (
            f"Age explains only {percent(max(maintenance.r_squared, 0))} of the variation in maintenance cost. "
            "Go by each vehicle's own record more than by the best age."
        )
    if 0 < maintenance.points < _FEW_RECORDS:
        yield f"The lines rest on only {maintenance.points} vehicle-years."
    if maintenance.intercept + maintenance.slope < 0:
        yield "The maintenance line is below zero in the first year, so young vehicles look cheaper than they are."
    if down_hours.slope < 0:
        yield "Down hours fall as maintenance rises on this line, which is unusual. Check them."
