"""The advice for each part, and the order in which the parts deserve attention."""

from dataclasses import dataclass
from typing import Literal

from wearout.core.base.study import Result
from wearout.core.base.text import counted, money, number
from wearout.core.life.distributions import Weibull
from wearout.core.models.part_replacement.policies import EventCosts, best_age
from wearout.core.plant.overview.costs import ASSUMED, BY_RATIO, FROM_LOG, Assumptions, costs_of
from wearout.core.plant.overview.fits import PartFit, surely_wearing
from wearout.core.plant.overview.plant import Plant

Advice = Literal["change", "run to failure", "too little data"]
_FEWEST_SURE_FAILURES = 5
# One-sided, at 5 %, for a shape below 1; two-sided, at 1 %, for a trend, since many parts are looked at.
_FALLING, _TRENDING = -1.645, 2.576


@dataclass(frozen=True)
class PartRow:
    """`saving` is against today's practice. `doubt` says why the evidence is weak, and is empty if it is not."""

    part: str
    failures: int
    suspensions: int
    planned_cost: float
    failure_cost: float
    cost_source: str
    advice: Advice = "too little data"
    life: Weibull | None = None
    optimal_age: float | None = None
    saving: float | None = None
    weak_evidence: bool = True
    doubt: str = ""


@dataclass(frozen=True, kw_only=True)
class Overview(Result):
    """`saving` adds up the parts with clear evidence, and `uncertain_saving` the others. Both are for the `period`."""

    parts: tuple[PartRow, ...]
    saving: float
    uncertain_saving: float
    period: Literal["a year", "over the log"]
    time_unit: str
    currency: str
    set_aside: int


def rank(plant: Plant, fits: list[PartFit], assumptions: Assumptions, currency: str = "") -> Overview:
    """Savings with clear evidence come first, then doubtful ones, then the parts with nothing to gain."""
    costs = costs_of(plant, assumptions)
    figures = zip(*(costs[name].tolist() for name in ("planned", "failure", "source")), strict=True)
    rows = [
        _advised(fit, EventCosts(planned, failure), source, wears)
        for fit, (planned, failure, source), wears in zip(fits, figures, surely_wearing(fits).tolist(), strict=True)
    ]
    rows.sort(key=lambda row: (not row.saving, row.life is None, row.weak_evidence, -(row.saving or 0), -row.failures))
    currency = currency or plant.currency
    return Overview(
        parts=tuple(rows),
        saving=sum(row.saving or 0.0 for row in rows if not row.weak_evidence),
        uncertain_saving=sum(row.saving or 0.0 for row in rows if row.weak_evidence),
        period="a year" if "date" in plant.headers else "over the log",
        time_unit=plant.log.time_unit,
        currency=currency,
        set_aside=len(plant.set_aside),
        warnings=tuple(_assumed(rows, assumptions, currency)),
    )


def _advised(fit: PartFit, costs: EventCosts, source: str, wears: bool) -> PartRow:
    known = (fit.name, fit.failures, fit.suspensions, costs.planned, costs.failure, source)
    if fit.life is None:
        return PartRow(*known)
    best = best_age(fit.life, costs)
    today = (costs.planned + (costs.failure - costs.planned) * fit.failing_share) / fit.mean_stay
    saving = (today - best.cost_rate) * fit.use if today > best.cost_rate * (1 + 1e-4) else 0.0
    doubt = ""
    if fit.failures < _FEWEST_SURE_FAILURES:
        doubt = "few failures"
    elif abs(fit.trend) > _TRENDING:
        doubt = f"lives get {'shorter' if fit.trend > 0 else 'longer'}"
    elif saving and source == FROM_LOG and costs.planned >= costs.failure:
        # Then the planned jobs are most likely overhauls, or the failures' lost output is missing.
        doubt = "planned costs more"
    elif best.age and not wears:
        doubt = "may be chance"
    elif saving and not best.age and costs.planned < costs.failure and fit.deviations > _FALLING:
        doubt = "may yet wear out"
    return PartRow(*known, "change" if best.age else "run to failure", fit.life, best.age, saving, bool(doubt), doubt)


def _assumed(rows: list[PartRow], assumptions: Assumptions, currency: str) -> list[str]:
    fitted = [row for row in rows if row.life]
    by_ratio, guessed = ([row for row in fitted if row.cost_source == source] for source in (BY_RATIO, ASSUMED))
    told = []
    if by_ratio or guessed:
        told.append(
            f"For {counted(len(by_ratio) + len(guessed), 'part')}, a failure is assumed to cost "
            f"{number(assumptions.ratio)} times a planned change."
        )
    if guessed:
        told.append(
            f"For {counted(len(guessed), 'part')} with no cost at all, a planned change is assumed to cost "
            f"{money(guessed[0].planned_cost, currency)}. Give the real costs before acting on the savings."
        )
    if dearer := sum(row.cost_source == FROM_LOG and row.planned_cost >= row.failure_cost for row in fitted):
        told.append(
            f"For {counted(dearer, 'part')}, the log's planned jobs cost more than its failures. "
            "They may be overhauls, or the failures' lost output may be missing."
        )
    return [" ".join(told)] if told else []
