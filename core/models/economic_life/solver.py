"""Solves an economic-life study."""

from collections.abc import Iterator

import numpy as np

from wearout.core.base.study import Progress, no_progress
from wearout.core.base.text import money, percent
from wearout.core.models.economic_life.enumeration import Costs, best_year, with_curves, yearly_costs
from wearout.core.models.economic_life.history import history_warnings, next_year, with_history
from wearout.core.models.economic_life.levers import levers
from wearout.core.models.economic_life.newton import AverageCost, newton
from wearout.core.models.economic_life.study import (
    Continuous,
    EconomicResult,
    EconomicStudy,
    Fitted,
    MistimedRow,
    Polynomial,
    Retained,
    YearRow,
)
from wearout.core.models.equipment import age_rows, near_best
from wearout.core.records.invoices.years import day_text

_LONG_LIFE = 50
_GOOD_FIT = 0.8


def solve(given: EconomicStudy, progress: Progress = no_progress) -> EconomicResult:
    study, history = with_history(given)
    curves, fitted = with_curves(study)
    costs = yearly_costs(curves)
    best, is_falling = best_year(curves, costs)
    continuous, why_not = _continuous(curves, best)
    shown = max(2 * (best or 15), 20, study.recorded_years)
    columns = (costs.operating, costs.resale, costs.annual_capital, costs.annual_operating, costs.annual)
    return EconomicResult(
        optimal_years=best,
        annual_cost=float(costs.annual[best - 1]) if best else None,
        still_falling=is_falling,
        near_best_years=_near_best(costs, best) if best and not is_falling else None,
        estimated_years=history.estimated if history else 0,
        next_year=next_year(study, history) if history else None,
        period=(day_text(history.built.first_day), day_text(history.built.last_day)) if history else None,
        set_aside=history.built.set_aside if history else (),
        years=tuple(map(YearRow, range(1, shown + 1), *(column[:shown].tolist() for column in columns))),
        continuous=continuous,
        why_not_continuous=why_not,
        fitted=fitted,
        mistimed=tuple(_mistimed(costs, best)) if best else (),
        sensitivity={} if study.brief else age_rows(study, levers(study), _decision),
        every_cost=costs.annual,
        warnings=(
            *(history_warnings(given, history) if history else ()),
            *_curve_warnings(curves, costs, best, is_falling),
            *_data_warnings(study, fitted, best),
        ),
    )


def _near_best(costs: Costs, best: int) -> tuple[int, int | None]:
    """With no upper end if the figures stop before the cost leaves that range."""
    first, last = near_best(costs.annual, best)
    return first, last if last < len(costs.annual) else None


def _decision(study: EconomicStudy) -> tuple[int | None, float | None]:
    curves, _ = with_curves(study)
    costs = yearly_costs(curves)
    best, is_falling = best_year(curves, costs)
    return (None, None) if is_falling or best is None else (best, float(costs.annual[best - 1]))


def average_cost(curves: EconomicStudy) -> AverageCost | None:
    """The smooth curve, where both costs are formulas."""
    if isinstance(curves.operating_cost, Polynomial) and isinstance(curves.resale, Retained):
        return AverageCost(curves.price, curves.resale.retained, curves.operating_cost.polynomial)
    return None


def _continuous(curves: EconomicStudy, best: int | None) -> tuple[Continuous | None, str | None]:
    """Newton's optimum, or why there is none."""
    if curves.brief:
        return None, "It is left out of a brief study."
    if (cost := average_cost(curves)) is None:
        return None, "It needs formulas for both costs, and these are given year by year. Fit curves to them first."
    if curves.discount_rate:
        return None, "Its formula for the average cost holds only when nothing is discounted."
    if best is None:
        return None, "The average cost never stops falling, so it has no least point to find."
    found = newton(cost, curves.newton_start or float(best))
    return found, None if found else "The average cost does not fall at first, so it has no dip to find."


def _mistimed(costs: Costs, best: int) -> Iterator[MistimedRow]:
    for year in range(max(best - 3, 1), min(best + 3, len(costs.annual)) + 1):
        cost = float(costs.annual[year - 1])
        yield MistimedRow(year - best, year, cost, cost - float(costs.annual[best - 1]))


def _curve_warnings(curves: EconomicStudy, costs: Costs, best: int | None, is_falling: bool) -> Iterator[str]:
    last = len(costs.annual)
    if best is None:
        yield "The operating cost does not rise enough with age for a new machine ever to pay. Check its terms."
        return
    if is_falling:
        yield (
            f"The cost is still falling in year {last}, where the figures end, so that year is no optimum. Add "
            "later years, or fit curves."
        )
    elif costs.falls[-1] and curves.recorded_years:
        yield f"The cost is falling again in year {last}, where the figures end. Later years might bring a lower dip."
    elif costs.annual[-1] < costs.annual[best - 1] and costs.falls[-1]:
        yield "The operating-cost formula turns down at great ages, which is not believable. Those ages are left out."
    if len(others := costs.dips[costs.dips != best]) and not is_falling:
        other = others[costs.annual[others - 1].argmin()]
        yield (
            f"The cost also dips at year {other}, to {money(costs.annual[other - 1], curves.currency)} a year. "
            f"Year {best} is no dearer."
        )
    if len(negative := np.flatnonzero(costs.operating[: best + 1] < 0)):
        yield f"The operating-cost formula is below zero in year {negative[0] + 1}. Check its terms."
    if best > _LONG_LIFE:
        yield f"Few machines last {best} years. Check that the operating cost rises as fast as it really does."


def _data_warnings(study: EconomicStudy, fitted: Fitted | None, best: int | None) -> Iterator[str]:
    if isinstance(study.resale, tuple) and (most := max(study.resale)) > study.price:
        yield f"The resale value in year {study.resale.index(most) + 1} is above the price. Check both."
    if fitted is None:
        return
    for name, share in (("operating costs", fitted.operating_r_squared), ("resale values", fitted.resale_r_squared)):
        if share is not None and share < _GOOD_FIT:
            yield (
                f"The curve explains only {percent(max(share, 0))} of the variation in the {name}. The yearly "
                "figures themselves may be the better guide."
            )
    if best is None:
        yield "That rests on the fitted curves, far beyond the years given. Try a simpler curve, or none."
    elif best > study.recorded_years:
        yield f"Year {best} lies beyond the {study.recorded_years} years given: it rests on the fitted curves alone."
