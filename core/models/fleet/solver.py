"""Solves a fleet study."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from wearout.core.base.study import Progress, no_progress
from wearout.core.models.equipment import age_rows, near_best
from wearout.core.models.fleet.doubts import warnings_of
from wearout.core.models.fleet.economics import MOST_YEARS, Chain, Plan, plan_of
from wearout.core.models.fleet.levers import levers
from wearout.core.models.fleet.result import ClassRow, Comparison, FleetResult, LimitRow, ModelRow
from wearout.core.models.fleet.schedule import schedule
from wearout.core.models.fleet.study import FleetStudy, Line, Terms
from wearout.core.models.fleet.terms import Group, groups_of
from wearout.core.models.fleet.vehicles import due_rows, standing_of, vehicle_rows, worst_first
from wearout.core.records.invoices.years import day_text


def solve(study: FleetStudy, progress: Progress = no_progress) -> FleetResult:
    group, classes = groups_of(study)
    plan, yearly = _plans(group.terms)
    years = max(math.ceil(plan.own.best / study.periods_per_year) if plan.own.best else 12, math.ceil(plan.age or 0))
    years = min(max(years + 3, group.oldest + 1), MOST_YEARS)
    both = [_plans(each.terms) for each in classes] or [(plan, yearly)]
    standing, plans = _standing(classes or [group], [whole_years for _, whole_years in both])
    vehicles = () if standing is None else vehicle_rows(standing)
    replacements, capital = schedule(standing, plans, study.budget) if standing is not None and vehicles else ((), ())
    class_rows = tuple(_class_row(each, own) for each, (own, _) in zip(classes, both, strict=False))
    age, annual = _decision(plan)
    built, is_brief = group.basis and group.basis.built, study.brief or classes
    return FleetResult(
        price=group.terms.price,
        retained=group.terms.retained,
        maintenance=group.lines.maintenance,
        down_hours=group.lines.down_hours,
        optimal_age=age,
        optimal_age_interval=_age_interval(group, group.lines.maintenance.slope_interval),
        resampled_age_interval=_age_interval(group, group.lines.resampled),
        near_best_ages=_near_best(plan),
        net_present_cost=float(plan.present_cost(annual)) if annual is not None and plan.own.growth < 1 else None,
        annual_cost=annual,
        comparison=_comparison(plan) if plan.has_challenger and not classes else None,
        repair_limits=limit_rows(plan, years),
        yearly_limits=limit_rows(yearly, years),
        vehicles=vehicles,
        due=due_rows(vehicles, plans) if vehicles else (),
        classes=class_rows,
        replacements=replacements,
        capital=capital,
        period=(day_text(built.first_day), day_text(built.last_day)) if built else None,
        set_aside=built.set_aside if built else (),
        sensitivity={}
        if is_brief
        else age_rows(group.terms, levers(group.terms), lambda moved: _decision(plan_of(moved))),
        plan=plan,
        yearly_plan=yearly,
        class_plans=plans,
        group=group,
        warnings=tuple(warnings_of(study, group, plan, class_rows, capital)),
    )


def _plans(terms: Terms) -> tuple[Plan, Plan]:
    """In the study's periods, and in whole years, as records and budgets are."""
    plan = plan_of(terms)
    return plan, plan if terms.periods_per_year == 1 else plan_of(terms.model_copy(update={"periods_per_year": 1}))


def _standing(groups: Sequence[Group], plans: Sequence[Plan]) -> tuple[pd.DataFrame | None, dict[str, Plan]]:
    """The vehicles in service, worst first, and the plan of each class."""
    known = [(group.basis, plan) for group, plan in zip(groups, plans, strict=True) if group.basis]
    if not known:
        return None, {}
    standing = pd.concat([standing_of(basis, plan) for basis, plan in known], ignore_index=True)
    return worst_first(standing), {basis.vehicles["class"].iloc[0]: plan for basis, plan in known}


def _class_row(group: Group, plan: Plan) -> ClassRow:
    assert group.basis is not None
    age, annual = _decision(plan)
    return ClassRow(
        name=group.name,
        vehicles=int((~group.basis.vehicles["is_sold"]).sum()),
        price=group.terms.price,
        retained=group.terms.retained,
        maintenance=group.lines.maintenance,
        optimal_age=age,
        near_best_ages=_near_best(plan),
        resampled_age_interval=_age_interval(group, group.lines.resampled),
        annual_cost=annual,
        oldest_record=group.oldest,
        weak_evidence=group.is_borrowed,
        plan=plan,
    )


def _near_best(plan: Plan) -> tuple[float, float] | None:
    """With a challenger the costs are those of a whole chain, of which one vehicle's age moves too little to tell."""
    if plan.best is None or plan.has_challenger:
        return None
    first, last = near_best(plan.annual_costs, plan.best)
    return first / plan.own.study.periods_per_year, last / plan.own.study.periods_per_year


def _decision(plan: Plan) -> tuple[float | None, float | None]:
    return (plan.age, plan.annual_cost(plan.best)) if plan.best else (None, None)


def limit_rows(plan: Plan, years: int) -> tuple[LimitRow, ...]:
    own, parts = plan.own, plan.own.study.periods_per_year
    limits = plan.limits(count := years * parts)
    columns = (np.arange(1, count + 1) / parts, limits, own.invoice_limit(limits), own.running, own.invoices)
    return tuple(map(LimitRow, *(column[:count].tolist() for column in columns)))


def _age_interval(group: Group, slopes: tuple[float, float] | None) -> tuple[float | None, float | None] | None:
    """The best ages at the ends of the slope's interval, with the line turned about the records' mean."""
    if slopes is None or group.basis is None:
        return None
    mean, line = float(group.basis.years["age"].mean()), group.lines.maintenance

    def age(slope: float) -> float | None:
        turned = Line.model_construct(intercept=line.intercept + (line.slope - slope) * mean, slope=slope)
        return plan_of(group.terms.model_copy(update={"maintenance": turned})).age

    low, high = sorted(map(age, slopes), key=lambda found: found or math.inf)
    return low, high


def _comparison(plan: Plan) -> Comparison:
    def row(chain: Chain) -> ModelRow:
        return ModelRow(*_decision(Plan(chain, chain)))

    saving = (plan.own.least - plan.successor.least) * plan.own.study.periods_per_year
    return Comparison(row(plan.own), row(plan.successor), saving, plan.is_first_cheaper)
