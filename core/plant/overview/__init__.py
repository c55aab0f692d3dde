"""A plant's plan from its work orders: what to change, what is due, which machines are bad, and what is to come."""

import math
from dataclasses import replace

import numpy as np

from wearout.core.base.model import Lever, Model, Outcome, Saving
from wearout.core.base.presentation import Sensitivity, Values, sensitivity
from wearout.core.base.rows import Rows
from wearout.core.base.study import no_progress
from wearout.core.base.text import counted, rough, with_unit
from wearout.core.plant.overview.result import Overview
from wearout.core.plant.overview.solver import solve
from wearout.core.plant.overview.study import COSTS, OverviewStudy
from wearout.core.plant.overview.summary import summarise
from wearout.core.records.orders.joining import orders_reader
from wearout.core.tables.reading import rows_reader

LOST_OUTPUT = Lever(
    "lost_output",
    "Lost output per failure",
    "{currency}",
    "Added to each failure's cost: a work order seldom shows it.",
)
RATIO = Lever(
    "ratio",
    "Assumed cost ratio",
    help="A failure's cost over a planned change's, where either is not known.",
    minimum=1,
)
PLANNED_COST = Lever("planned_cost", "Assumed planned change", "{currency}", "Used while no part's cost is known.")
_FACTORS = (
    Lever("failure_factor", "Failure costs", "×", "Multiplies every part's failure cost."),
    Lever("planned_factor", "Planned costs", "×", "Multiplies the cost of every planned change."),
)


def lost_output(orders: Rows) -> Lever:
    """It starts at nothing, so its steps take their size from the plant's dearer jobs."""
    costs = orders.numbers("cost")[:: max(len(orders) // 2_000, 1)]
    usual = float(np.quantile(costs[costs > 0], 0.9)) if (costs > 0).any() else 1_000
    return replace(LOST_OUTPUT, step=10.0 ** math.floor(math.log10(usual / 4)))


def levers(study: OverviewStudy) -> list[Lever]:
    return [lost_output(study.orders), *_FACTORS, *([RATIO] if study.ratio else [])]


def _cost(result: Overview, advised: Overview) -> float:
    """What the judged parts cost in `result`, when the firm advice of `advised` is followed."""
    firm = {row.part: row for row in advised.parts if row.is_firm_action}
    return sum(
        row.history.use
        * (
            row.judgement.rate_of(told.advice, told.optimal_age)
            if (told := firm.get(row.part))
            else row.judgement.today_rate
        )
        for row in result.parts
        if row.judgement
    )


def outcome(study: OverviewStudy, result: Overview) -> Outcome:
    firm = frozenset((row.part, row.advice) for row in result.parts if row.is_firm_action)
    decision = f"Make {counted(len(firm), 'change')} to the plan" if firm else "Keep to today's plan"
    unit = f"{study.currency} {result.period}".strip()
    found = Outcome(
        decision, firm, result.saving, "Firm saving", unit, _cost(result, result), "Cost of replacements", unit
    )
    judged = counted(sum(bool(row.judgement) for row in result.parts), "part")
    basis = f"The money is for the {judged} with enough failures to judge, on all machines. Only firm advice counts."
    if assumed := sum(bool(row.judgement) and "assumed" in row.cost_source.lower() for row in result.parts):
        basis += f" For {assumed:,} of them a cost is assumed, so this is no figure to budget by."
    saving = Saving(result.saving, "today's plan", result.saving_interval) if result.saving else None
    return replace(found, saving=saving, basis=basis, digits=2)


def keep(study: OverviewStudy, result: Overview, baseline: Overview) -> float:
    return _cost(result, baseline)


def sensitivities(study: OverviewStudy) -> list[Sensitivity]:
    """What a failure costs is the figure that a log knows least well."""
    factors = [study.failure_factor * times for times in (0.5, 1, 2, 4)]
    plans = [solve(study.model_copy(update={"failure_factor": factor}), no_progress) for factor in factors]
    columns: dict[str, Values] = {
        "Failure costs (×)": factors,
        with_unit("Firm saving", f"{study.currency} {plans[0].period}"): [rough(plan.saving, 2) for plan in plans],
        "Changes to the plan": [sum(row.is_firm_action for row in plan.parts) for plan in plans],
    }
    return [sensitivity("If failures cost less or more", columns, 1)]


MODEL = Model(
    OverviewStudy,
    solve,
    summarise,
    levers,
    outcome,
    keep,
    files={"costs": rows_reader(COSTS)},
    file_lists={"orders": orders_reader},
    for_reports=sensitivities,
)
