"""The plan's tables."""

from collections.abc import Sequence
from typing import Any

from wearout.core.base.presentation import Table
from wearout.core.base.text import UNNAMED_TIME, number, rough, with_unit
from wearout.core.plant.overview.due import SOON
from wearout.core.plant.overview.result import Overview, PartRow
from wearout.core.plant.overview.spend import SpendRow
from wearout.core.plant.overview.wording import advice_text, between

_MOST_YEARS = 6


def _saving(overview: Overview) -> str:
    return with_unit("Saving", f"{overview.currency} {overview.period}")


def _chance(row: PartRow) -> str | None:
    if row.saving_chance is None:
        return None
    return "over 99 %" if row.saving_chance > 0.99 else f"{100 * row.saving_chance:.0f} %"


def actions(overview: Overview) -> Table:
    rows = [row for row in overview.parts if row.is_firm_action]
    columns: dict[str, Any] = {
        "Part": [row.part for row in rows],
        "What to do": [advice_text(overview, row) for row in rows],
        _saving(overview): [rough(row.saving or 0, 2) for row in rows],
        "90 % range": [between(overview, row.saving_interval or (0, 0)) for row in rows],
        "Chance that it saves": list(map(_chance, rows)),
        "Failures behind it": [row.failures for row in rows],
    }
    stops = any(row.advice == "run to failure" for row in rows)
    note = "No record shows a part older than its schedule, so lengthen a schedule in steps before you drop it."
    return Table("The actions worth taking", columns, note=note * stops)


def parts(overview: Overview) -> Table:
    rows, currency = overview.parts, overview.currency
    columns: dict[str, Any] = {
        "Part": [row.part for row in rows],
        "Advice": [advice_text(overview, row) for row in rows],
        _saving(overview): [rough(row.saving, 2) if row.saving else None for row in rows],
        "90 % range": [
            between(overview, row.saving_interval) if row.saving and row.saving_interval else None for row in rows
        ],
        "Evidence": [f"Weak: {row.doubt}" if row.doubt else "Firm" if row.life else None for row in rows],
        "Failures": [row.failures for row in rows],
        "Suspensions": [row.suspensions for row in rows],
        with_unit("MTBF", overview.time_unit or UNNAMED_TIME): [
            rough(row.history.age.sum() / row.failures) if row.failures else None for row in rows
        ],
        "Shape": [row.life.shape if row.life else None for row in rows],
        with_unit("Planned", currency): [row.planned_cost for row in rows],
        with_unit("Failure", currency): [row.failure_cost for row in rows],
        "Costs": [row.cost_source for row in rows],
    }
    return Table("Every part", columns, decimals={"Shape": 2})


def due(overview: Overview) -> Table:
    rows, unit = overview.due, overview.time_unit or UNNAMED_TIME
    chance = f"Fails within {SOON} days (%)"
    columns: dict[str, Any] = {
        "Machine": [row.machine for row in rows],
        "Part": [f"{row.part}, {row.position}".rstrip(", ") for row in rows],
        with_unit("Age", unit): [row.age for row in rows],
        with_unit("Change at", unit): [row.change_at for row in rows],
        "Due": [row.due and ("Overdue" if row.age >= (row.change_at or 0) else row.due) for row in rows],
        chance: [min(100 * row.chance, 99) for row in rows],
    }
    note = f"As of {overview.last_date}, when the log ends. The chance is that it fails or is found worn, if left in."
    return Table("What is due", columns, decimals={chance: 0}, note=note)


def tasks(overview: Overview) -> Table:
    rows = overview.tasks
    columns: dict[str, Any] = {
        "Machine": [row.machine for row in rows],
        "Part": [row.part for row in rows],
        "Position": [row.position for row in rows],
        "Task": [row.task for row in rows],
        "Interval": [row.interval for row in rows],
        "Unit": [(overview.time_unit or UNNAMED_TIME) * bool(row.interval) for row in rows],
        "First due": [row.first_due for row in rows],
    }
    return Table("The planner's sheet", columns, note="The interval counts from each part's last replacement.")


def machines(overview: Overview) -> Table:
    rows = overview.machines

    def times(value: float) -> float | None:
        return value if value == value else None

    columns: dict[str, Any] = {
        "Machine": [row.machine for row in rows],
        "Bad actor": [row.why.capitalize() or None for row in rows],
        "Trend": [None if row.trend == "none" else row.trend.capitalize() for row in rows],
        "Failures": [row.failures for row in rows],
        "MTBF (days)": [row.mtbf for row in rows],
        "90 % range (days)": [" to ".join(number(rough(end, 2), 2) for end in row.mtbf_interval) for row in rows],
        with_unit("Cost", overview.currency): [row.cost for row in rows],
        "Failures, times its like": [times(row.failures_against_like) for row in rows],
        "Cost, times its like": [times(row.cost_against_like) for row in rows],
    }
    decimals = {"Failures, times its like": 1, "Cost, times its like": 1, "MTBF (days)": 1}
    note = (
        "A machine's like are those whose names differ only in the last number. Harder duty looks the same as a fault."
    )
    return Table("Every machine", columns, decimals=decimals, note=note)


def spend(overview: Overview, heading: str, rows: Sequence[SpendRow]) -> Table:
    years = list(enumerate(overview.spend.years))[-_MOST_YEARS:]
    columns: dict[str, Any] = {heading: [row.name for row in rows], "Jobs": [row.jobs for row in rows]}
    columns["All years"] = [row.cost for row in rows]
    columns |= {str(year): [row.years[at] for row in rows] for at, year in years}
    return Table(
        with_unit(f"Spend by {heading.lower()}", overview.currency), columns, decimals=dict.fromkeys(columns, 0)
    )


def back_test(overview: Overview) -> Table:
    assert overview.back_test is not None
    rows = overview.back_test.rows
    columns: dict[str, Any] = {
        "In the last year": [with_unit(row.measure, overview.currency * (row.measure == "Spend")) for row in rows],
        "Forecast": [rough(row.expected) for row in rows],
        "90 % range": [row.interval and " to ".join(number(rough(end)) for end in row.interval) for row in rows],
        "What happened": [row.actual for row in rows],
        "Same as the year before": [row.year_before for row in rows],
    }
    closer = sum(abs(row.expected - row.actual) < abs(row.year_before - row.actual) for row in rows)
    note = (
        f'From the jobs up to {overview.back_test.cut} alone. Closer than "the same" in {closer} of {len(rows)} rows.'
    )
    return Table("The forecast, tried on the last year", columns, decimals=dict.fromkeys(columns, 0), note=note)
