"""What the advice means for each installed part: what is due, and the lines for a planner."""

from collections.abc import Sequence

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.models.part_replacement.judging import chance_of_ending
from wearout.core.plant.overview.parts import Parts
from wearout.core.plant.overview.result import DueRow, PartRow, TaskRow

SOON = 90
# A wearing part with no age to be changed at is listed once it is this likely to fail soon.
_LIKELY = 0.4
_LATEST = 100 * 365


def due_and_tasks(
    rows: Sequence[PartRow], parts: Parts, today: float
) -> tuple[tuple[DueRow, ...], tuple[TaskRow, ...]]:
    """A part is due at the firm advice's age, or else at today's schedule. The likeliest to fail come first."""
    due, tasks = list[DueRow](), list[TaskRow]()
    columns = {name: parts.installed[name].to_numpy() for name in ("machine", "position", "age", "pace")}
    starts = np.searchsorted(parts.installed["part"], np.arange(len(parts.each) + 1))
    codes = {part.name: code for code, part in enumerate(parts.each)}
    for row in rows:
        if row.judgement is None or row.history.practice is None:
            continue
        machines, positions, age, pace = (
            values[starts[codes[row.part]] : starts[codes[row.part] + 1]] for values in columns.values()
        )
        limit = row.optimal_age if row.is_firm_action else row.current_age
        wait = np.clip(((limit or np.inf) - age) / np.maximum(pace, 1e-9), 0, _LATEST)
        dates = _dates(today + wait) if limit else [None] * len(age)
        if row.is_firm_action:
            task = "Replace" if limit else "Stop the scheduled replacement"
            lines = zip(machines, positions, dates, strict=True)
            tasks += [
                TaskRow(machine or "All", row.part, position, task, limit, date) for machine, position, date in lines
            ]
        is_wearing = row.judgement.wearing_chance > 0.9 and not row.history.doubt
        if len(age) and (limit or is_wearing):
            chance = chance_of_ending(row.history.practice, row.plant.wearing_share, age, SOON * pace)
            due += [
                DueRow(
                    machines[at] or "All", row.part, positions[at], float(age[at]), limit, dates[at], float(chance[at])
                )
                for at in np.flatnonzero(wait <= SOON if limit else chance >= _LIKELY).tolist()
            ]
    return tuple(sorted(due, key=lambda one: -one.chance)), tuple(
        sorted(tasks, key=lambda one: (one.machine, one.part))
    )


def _dates(days: FloatArray) -> list[str | None]:
    return np.datetime_as_string(np.floor(days).astype("datetime64[D]")).tolist()
