"""What an export of work orders says: each job coded, the parts ranked, and what is worth a second look."""

from wearout.core.base.model import Lever, Model, Outcome
from wearout.core.base.text import counted
from wearout.core.plant.work_orders.result import CodedOrders, WorkOrdersStudy
from wearout.core.plant.work_orders.solver import solve
from wearout.core.plant.work_orders.summary import summarise
from wearout.core.records.orders.joining import orders_reader

_FACTOR = Lever("failure_factor", "Failure costs", "×", "A failure's order seldom shows the output that it lost.")
# A shorter log may miss a season or a shutdown, so it is not scaled to a year.
_LEAST_DAYS = 330


def outcome(study: WorkOrdersStudy, result: CodedOrders) -> Outcome:
    part, share, total = result.heaviest(study.failure_factor)
    label, unit = ("Cost of all jobs", study.currency) if result.by_cost else ("Jobs, with failures weighted", "")
    decision = f"Look first at {part}" if part else "No part is named"
    days = result.log.jobs["date"].max() - result.log.jobs["date"].min()
    basis = "The money is for all jobs in the log." if result.by_cost else "Jobs are counted, not money."
    if result.by_cost and days >= _LEAST_DAYS:
        total, unit = total * 365.25 / days, f"{unit} a year".strip()
        basis = f"The money is for all jobs, averaged over the log's {counted(round(days / 365.25, 1), 'year')}."
    return Outcome(decision, part, 100 * share, "First part's share", "%", total, label, unit, basis=basis)


MODEL = Model(
    WorkOrdersStudy,
    solve,
    summarise,
    levers=lambda study: [_FACTOR],
    outcome=outcome,
    # What was spent is the same whichever part is looked at first.
    keep=lambda study, result, baseline: outcome(study, result).cost,
    file_lists={"orders": orders_reader},
)
