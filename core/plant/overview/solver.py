"""From work orders to the plant's plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import pandas as pd

from wearout.core.base.errors import InputError
from wearout.core.base.study import Progress, no_progress
from wearout.core.base.text import counted, money, number
from wearout.core.models.part_replacement.judging import judge
from wearout.core.models.part_replacement.policies import EventCosts
from wearout.core.plant.overview.advice import advise
from wearout.core.plant.overview.costs import ASSUMED, BY_OTHERS, BY_RATIO, FROM_LOG, Costs, booked_costs, costs_of
from wearout.core.plant.overview.due import due_and_tasks
from wearout.core.plant.overview.forecast import BackTest, BackTestRow, Forecast, back_test, forecast_of
from wearout.core.plant.overview.machines import MachineRow, machines_in, misbooked
from wearout.core.plant.overview.parts import Part, Parts, parts_of
from wearout.core.plant.overview.result import Overview, PartRow
from wearout.core.plant.overview.spend import Spend, spend_of
from wearout.core.plant.overview.study import OverviewStudy
from wearout.core.records.orders.jobs import Log, log_of
from wearout.core.records.orders.watch import YEAR, Watch, watch_of
from wearout.core.tables.cells import Doubt
from wearout.core.tables.dates import date_text

_LONG_LOG = 20_000
_TESTED_PARTS = 8


@dataclass(frozen=True, eq=False)
class History:
    """All that the log says before any cost is assumed. `earlier` has the parts as they stood a year before its end."""

    watch: Watch | None
    parts: Parts
    earlier: dict[str, Part]
    booked: pd.DataFrame
    remarks: list[str]
    spend: Spend
    machines: tuple[MachineRow, ...]
    forecast: Forecast | None
    back_test: BackTest | None


# A history lasts as long as its log does, so that a change of cost fits nothing again.
_histories: WeakKeyDictionary[Log, History] = WeakKeyDictionary()


def solve(study: OverviewStudy, progress: Progress) -> Overview:
    progress(-1 if len(study.orders) > _LONG_LOG else 0, "Coding the work orders")
    log = log_of(study)
    history = history_of(study, lambda done, doing: progress(0.3 + 0.4 * done, doing))
    watch, costs = history.watch, costs_of(history.booked, study)
    rows = advise(history.parts.each, costs, study, lambda done, doing: progress(0.7 + 0.3 * done, doing))
    firm = [row for row in rows if row.is_firm_action]
    due, tasks = due_and_tasks(rows, history.parts, watch.end) if watch else ((), ())
    notes = [*log.remarks, *history.remarks]
    return Overview(
        parts=tuple(rows),
        saving=sum((row.saving or 0.0 for row in firm), 0.0),
        saving_interval=_interval(firm),
        uncertain_saving=sum((row.saving or 0.0 for row in rows if row.weak_evidence), 0.0),
        period="a year" if watch else "over the log",
        time_unit=study.time_unit if history.parts.renewals.is_metered else "days",
        currency=study.currency,
        rows_read=len(log.rows),
        rows_used=len(log.jobs),
        set_aside=len(log.set_aside),
        first_date=date_text(math.floor(watch.start)) if watch else None,
        last_date=date_text(math.floor(watch.end)) if watch else None,
        spend=history.spend,
        machines=history.machines,
        due=due,
        tasks=tasks,
        forecast=history.forecast,
        back_test=_with_parts(history, firm, log),
        warnings=(
            *(note for note in notes if isinstance(note, Doubt)),
            *_assumed(rows, costs, study),
            *_doubts(history),
        ),
        notes=(*(note for note in notes if not isinstance(note, Doubt)), *log.reasons()),
    )


def history_of(study: OverviewStudy, progress: Progress = no_progress) -> History:
    if (log := log_of(study)) not in _histories:
        _histories[log] = _history(log, study.last_day, progress)
    return _histories[log]


def _history(log: Log, until: float | None, progress: Progress) -> History:
    if not log.has & {"date", "meter"}:
        raise InputError(
            "A plan needs each order's date, or a meter reading. Name that column, or export it.", "orders"
        )
    jobs = log.jobs
    watch = watch_of(jobs, until) if "date" in log.has else None
    parts = parts_of(log, watch, until, lambda done, doing: progress(done / 2, doing))
    booked, remarks = booked_costs(log, parts.renewals)
    remarks += _meter_remarks(log, parts)
    if watch is None:
        return History(None, parts, {}, booked, remarks, spend_of(jobs), (), None, None)
    earlier: list[Part] = []
    if test := back_test(jobs, watch):
        cut = watch.end - YEAR
        then = watch_of(jobs[jobs["date"] <= cut], cut)
        earlier = parts_of(
            log, then, cut, lambda done, doing: progress((1 + done) / 2, "Testing on the last year")
        ).each
    machines, forecast = machines_in(jobs, watch), forecast_of(jobs, watch)
    remarks += misbooked(jobs, machines)
    named = {part.name: part for part in earlier}
    return History(watch, parts, named, booked, remarks, spend_of(jobs), machines, forecast, test)


def _meter_remarks(log: Log, parts: Parts) -> list[str]:
    unused = parts.renewals.unused[parts.renewals.unused.str.contains("meter")]
    return [
        Doubt(f"No life is taken from row {', '.join(map(str, rows[:5]))}{' and more' * (len(rows) > 5)}: {reason}.")
        for reason, rows in log.rows["row"][unused.index].groupby(unused).agg(list).items()
    ]


def _interval(firm: Sequence[PartRow]) -> tuple[float, float]:
    """The parts' doubts are mostly their own, but those about a shared ratio are not, so the truth lies in between."""
    total = sum(row.saving or 0.0 for row in firm)
    reaches = []
    for side in (0, 1):
        each = [abs(row.saving_interval[side] - row.saving) for row in firm if row.saving_interval and row.saving]
        reaches.append((2 * math.hypot(*each) + sum(each)) / 3)
    return total - reaches[0], total + reaches[1]


def _with_parts(history: History, firm: Sequence[PartRow], log: Log) -> BackTest | None:
    """The failures of the parts that the plan acts on, forecast from the lives that had ended a year earlier."""
    if history.back_test is None or history.watch is None:
        return None
    changes, rows = history.parts.renewals.changes.drop_duplicates("replacement"), []
    ago = (history.watch.end - log.rows["date"].to_numpy()[changes.index]) // YEAR
    for row in firm[:_TESTED_PARTS]:
        if (then := history.earlier.get(row.part)) and then.practice:
            expected = then.use * judge(then.practice, EventCosts(1, 1), row.plant).failure_rate
            own = ago[changes["failed"] & (changes["part"] == history.parts.renewals.parts.index(row.part))]
            rows.append(
                BackTestRow(f"Failures: {row.part}", expected, None, float(sum(own == 0)), float(sum(own == 1)))
            )
    return replace(history.back_test, rows=(*history.back_test.rows, *rows))


def _assumed(rows: list[PartRow], costs: Costs, study: OverviewStudy) -> list[str]:
    fitted = [row for row in rows if row.life]
    count = {source: sum(row.cost_source == source for row in fitted) for source in (BY_OTHERS, BY_RATIO, ASSUMED)}
    told = []
    if derived := sum(count.values()):
        basis = ", as the plant's other parts do" if study.ratio is None and costs.is_ratio_known else ""
        times = "as much as" if costs.ratio < 1.05 else f"{number(costs.ratio, 2)} times"
        told.append(f"For {counted(derived, 'part')}, a failure is assumed to cost {times} a planned change{basis}.")
    if count[ASSUMED]:
        planned = next(row.planned_cost for row in fitted if row.cost_source == ASSUMED)
        told.append(
            f"For {counted(count[ASSUMED], 'part')} with no cost at all, a planned change is assumed to cost "
            f"{money(planned, study.currency)}. Give the real costs before acting on the savings."
        )
    if dearer := sum(row.cost_source == FROM_LOG and row.planned_cost >= row.failure_cost for row in fitted):
        told.append(
            f"For {counted(dearer, 'part')}, the log's planned jobs cost more than its failures. "
            "They may be overhauls. If failures also lose output, give that, as it may change the advice."
        )
    return [" ".join(told)] if told else []


def _doubts(history: History) -> Iterator[str]:
    if not history.parts.each:
        yield "No job in the log replaced a named part, so there is no advice on parts. Check the coding."
    busy = [machine for machine in history.machines if machine.failures >= 20]
    if len(busy) >= 4 and sum(machine.trend == "worsening" for machine in busy) > len(busy) / 3:
        yield "So many machines show more failures over time that the cause may be fuller recording, not the machines."
