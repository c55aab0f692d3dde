"""The advice for each part, whether it is firm, and the order in which the parts deserve attention."""

from dataclasses import replace

import numpy as np

from wearout.core.base.study import Progress
from wearout.core.base.text import folded
from wearout.core.life.analysis import FEW_FAILURES
from wearout.core.life.posterior import wearing_share
from wearout.core.models.part_replacement.judging import InPlant, Judgement, judge
from wearout.core.models.part_replacement.policies import EventCosts
from wearout.core.plant.overview.costs import ASSUMED, BY_RATIO, FROM_LOG, GIVEN, Costs
from wearout.core.plant.overview.parts import Part
from wearout.core.plant.overview.result import PartRow
from wearout.core.plant.overview.study import OverviewStudy
from wearout.core.tables.vocabulary import holds, phrases, plain

# Of the firm rows, this share may be expected to lose money.
LOSING_SHARE = 0.018
CHANCE = "may be chance"
_LEAST_CHANCE = 0.9
_SMALL_REGRET = 0.05
# A failure that the log prices below this many planned changes most likely lacks its lost output.
_LOW_RATIO = 2.0


def advise(parts: list[Part], costs: Costs, study: OverviewStudy, progress: Progress) -> list[PartRow]:
    """Firm savings come first, then doubtful ones, then the parts with nothing to gain."""
    share = wearing_share([part.practice.evidence for part in parts if part.practice and not part.doubt])
    marked = {folded(name): is_critical for name, is_critical in study.critical.items()}
    rows = []
    for done, (part, (_, planned, failure, *errors, source)) in enumerate(
        zip(parts, costs.table.itertuples(), strict=True)
    ):
        progress(done / len(parts), "Judging each part against today's practice")
        is_guessed = source == ASSUMED or (source == BY_RATIO and not costs.is_ratio_known)
        plant = InPlant(
            yearly_use=part.use,
            wearing_share=share,
            planned_error=errors[0],
            failure_error=errors[1],
            unseen_schedule=part.unseen_schedule,
            doubt=part.doubt or "costs assumed" * is_guessed,
        )
        is_critical = marked.get(folded(part.name), looks_critical(part.name))
        counts = part.failures, len(part.age) - part.failures
        rows.append(_judged(PartRow(part.name, *counts, planned, failure, source, is_critical, part, plant), study))
    rows = _with_few_losers(rows)
    rows.sort(key=lambda row: (not row.saving, row.life is None, row.weak_evidence, -(row.saving or 0), -row.failures))
    return rows


def looks_critical(name: str) -> bool:
    words = plain(name)
    return any(
        holds(words, phrase) or holds(words, phrase + "s") or (len(phrase) > 4 and phrase in words)
        for phrase in phrases("plan", "critical")
    )


def _judged(row: PartRow, study: OverviewStudy) -> PartRow:
    if (practice := row.history.practice) is None:
        return row
    found = judge(practice, EventCosts(row.planned_cost, row.failure_cost), row.plant)
    doubt = row.plant.doubt or _doubt_of_easing(row, found, study)
    plant = row.plant.model_copy(update={"doubt": doubt})
    if not doubt and (found.chance < _LEAST_CHANCE if found.acts else found.regret > _SMALL_REGRET):
        doubt = "may yet wear out" if found.advice == "run to failure" else CHANCE
    return replace(
        row,
        plant=plant,
        judgement=found,
        advice=found.advice,
        life=practice.life,
        optimal_age=found.age,
        current_age=None if row.plant.unseen_schedule else practice.schedule,
        saving=found.saving,
        saving_interval=found.interval,
        saving_chance=found.chance if found.acts else None,
        weak_evidence=bool(doubt),
        doubt=doubt,
    )


def _doubt_of_easing(row: PartRow, found: Judgement, study: OverviewStudy) -> str:
    """Letting a part run longer, or to failure, needs more than a saving on the invoices."""
    practice = row.history.practice
    assert practice is not None
    is_longer = found.acts and (found.age is None or found.age > (practice.schedule or np.inf))
    if row.safety_critical and (is_longer or found.age is None):
        return "safety-critical"
    if not found.acts and row.history.unseen_schedule:
        return "no schedule shown"
    if not found.acts and row.failures < FEW_FAILURES:
        return "few failures"
    is_invoiced = row.cost_source != GIVEN and not study.lost_output
    if not is_invoiced or row.failure_cost >= _LOW_RATIO * row.planned_cost:
        return ""
    if is_longer and row.cost_source == FROM_LOG and row.planned_cost >= row.failure_cost:
        return "planned costs more"
    dearer = judge(practice, EventCosts(row.planned_cost, 2 * _LOW_RATIO * row.planned_cost), row.plant)
    differs = dearer.rate_of(found.advice, found.age) > (dearer.rate - dearer.regret * dearer.today_rate) * (
        1 + _SMALL_REGRET
    )
    return "lost output missing" if differs and (is_longer or not found.acts) else ""


def _with_few_losers(rows: list[PartRow]) -> list[PartRow]:
    """Actions stay firm while their mean chance of losing money is low, the least risk for the money first."""
    risks = {row.part: 1 - (row.saving_chance or 0) for row in rows if row.is_firm_action}
    kept: list[float] = []
    for row in sorted((row for row in rows if row.part in risks), key=lambda row: risks[row.part] / (row.saving or 1)):
        if sum(kept) + risks[row.part] <= LOSING_SHARE * (len(kept) + 1):
            kept.append(risks.pop(row.part))
    return [replace(row, weak_evidence=True, doubt=CHANCE) if row.part in risks else row for row in rows]
