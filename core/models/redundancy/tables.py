"""The redundancy answer's tables."""

import bisect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from wearout.core.base.presentation import Sensitivity, Table, sensitivity
from wearout.core.base.text import with_unit
from wearout.core.models.redundancy.levers import limit_lever
from wearout.core.models.redundancy.pictures import use_heading
from wearout.core.models.redundancy.result import BudgetCurve, RedundancyResult
from wearout.core.models.redundancy.study import RedundancyStudy
from wearout.core.models.redundancy.wording import RARE, arrangement_text, failure_of, unit_of

_NEXT_ROWS = 6
_MOST_LISTED = 20


def kinds_text(kinds: Mapping[str, int]) -> str:
    return " + ".join(f"{count} × {name}" if name else str(count) for name, count in kinds.items())


def _chances(result: RedundancyResult, failures: Sequence[float | None], ending: str = "") -> dict[str, list[Any]]:
    """A column of reliabilities, or of chances of failure where a reliability would round to 1."""
    if any(failure and failure < RARE for failure in (result.exact.failure, *failures)):
        return {f"Chance of failure{ending}": list(failures)}
    return {f"Reliability{ending}": [None if failure is None else 1 - failure for failure in failures]}


def _table(title: str, columns: Mapping[str, Any], marked: int | None = None, note: str = "") -> Table:
    decimals = {name: 5 for name in columns if name.startswith("Reliability")}
    return Table(title, columns, marked, decimals | {name: None for name in columns if name.startswith("Chance")}, note)


def purchases_table(result: RedundancyResult) -> Table:
    rows, exact = result.subsystems, result.exact
    names = [row.subsystem for row in rows]
    added = [units - row.units_before for row, units in zip(rows, exact.units, strict=True)]
    columns: dict[str, Any] = {"Subsystem": names, "Units": exact.units, "Spares": added}
    is_single = all(row.units_before == 1 and not row.standby for row in rows)
    if not is_single:
        columns = {"Subsystem": names, "Units before": [row.units_before for row in rows], "To add": added}
        columns["Must work"] = list(map(arrangement_text, rows, exact.units))
    if any(name for kinds in exact.options for name in kinds):
        columns["Options"] = [kinds_text(kinds) for kinds in exact.options]
    columns |= _chances(result, [row.failure_before for row in rows], " of one unit" if is_single else " before")
    columns |= _chances(result, [row.failure for row in rows], " after")
    return _table("What to buy", columns, names.index(result.weakest), "The marked subsystem is the weakest.")


def limits_table(study: RedundancyStudy, result: RedundancyResult) -> Table:
    used = result.exact.used
    return Table(
        "What is left of each limit",
        {
            "Resource": [use_heading(study, name) for name in used],
            "Limit": [study.limits.get(name) for name in used],
            "Used": list(used.values()),
            "Left": [left_of(study, result, name) if name in study.limits else None for name in used],
        },
    )


def left_of(study: RedundancyStudy, result: RedundancyResult, name: str) -> float:
    left = study.limits[name] - result.exact.used[name]
    return float(f"{left:.10g}") if left > 1e-12 * study.limits[name] else 0.0


def methods_table(study: RedundancyStudy, result: RedundancyResult) -> Table:
    methods, bound = (result.marginal, result.fill, result.exact), failure_of(result.marginal.least_loss)
    best = "Proved optimum" if result.exact.is_optimal else "Best found"
    columns: dict[str, Any] = {"Method": ["Marginal analysis", "Marginal, then fill", best, "Upper bound"]}
    columns |= _chances(result, [*(method.failure for method in methods), bound])
    columns |= {use_heading(study, name): [*(method.used[name] for method in methods), None] for name in study.binding}
    if len(result.subsystems) <= _MOST_LISTED:
        columns["Units"] = [*(", ".join(map(str, method.units)) for method in methods), None]
    return _table("The three methods", columns, 2, "The bound is marginal analysis with the step that does not fit.")


def steps_table(study: RedundancyStudy, result: RedundancyResult) -> Table:
    steps = result.marginal.steps
    columns: dict[str, Any] = {
        "Step": list(range(len(steps))),
        "Subsystem": [step.subsystem or "Start" for step in steps],
        "Its units": [kinds_text(step.options) or None for step in steps],
    }
    columns |= {use_heading(study, name, "so far"): [step.used[name] for step in steps] for name in study.binding}
    note = "Each step buys the most log-reliability for its cost."
    if len(study.binding) > 1:
        note += " Cost here weighs each resource by how scarce it is."
    if not steps:
        note = "No step of marginal analysis keeps every limit, so it stays at the fewest units in each subsystem."
    return _table("Marginal steps", columns | _chances(result, [step.failure for step in steps]), note=note)


def next_budgets(study: RedundancyStudy, result: RedundancyResult, curve: BudgetCurve) -> range:
    """The curve's first points that beat the answer."""
    start = bisect.bisect(curve.budget, result.exact.used[study.budgeted])
    while start < len(curve.budget) and curve.failure[start] >= result.exact.failure * (1 - 1e-12):
        start += 1
    return range(start, min(start + _NEXT_ROWS, len(curve.budget)))


def next_table(study: RedundancyStudy, result: RedundancyResult, curve: BudgetCurve) -> Table:
    points, name = next_budgets(study, result, curve), study.budgeted
    now = study.limits[name] if study.target is None else result.exact.used[name]
    columns: dict[str, Any] = {
        with_unit("Extra", unit_of(name, study.currency) or name): [curve.budget[point] - now for point in points],
        use_heading(study, name): [curve.budget[point] for point in points],
    }
    columns |= _chances(result, [curve.failure[point] for point in points])
    columns["Fewer failures (%)"] = [100 * (1 - curve.failure[point] / result.exact.failure) for point in points]
    return _table("What more would buy", columns)


def sensitivities(study: RedundancyStudy, result: RedundancyResult) -> Iterator[Sensitivity]:
    for name, rows in result.sensitivity.items():
        label, values = limit_lever(name).label, [row.value for row in rows]
        chances = _chances(result, [row.failure for row in rows])
        spent = {use_heading(study, study.budgeted, "used"): [row.spent for row in rows]}
        columns = {with_unit(label, unit_of(name, study.currency)): values}
        found = sensitivity(
            label, columns | (spent | chances if study.target else chances | spent), values.index(study.limits[name])
        )
        is_short = any(row.failure is None for row in rows)
        note = "A blank: nothing fits, or the answer is too hard to prove here." if is_short else ""
        yield replace(found, table=_table(label, found.table.columns, found.table.marked, note))
