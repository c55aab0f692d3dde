"""The columns of a log of work: its date, machine and part."""


import numpy as np

from wearout.core.base.schema import Role
from wearout.core.base.text import quoted
from wearout.core.records.lives.casting import ROLES, Casting
from wearout.core.records.lives.log_roles import LONGEST_JOB
from wearout.core.records.lives.words import means_failure
from wearout.core.tables import roles
from wearout.core.tables.cells import Column
from wearout.core.tables.flags import is_yes_or_no
from wearout.core.tables.roles import holds_dates, holds_numbers, which_column
from wearout.core.tables.table import some


def cast_log(casting: Casting) -> None:
    casting.form = "log"
    table, choices = casting.table, casting.choices
    if "date" not in casting.named:
        _date(casting)
    if casting.take("meter") is None and "date" not in casting.columns:
        raise roles.missing_column(table, Role("date", "Date", "date", required=True), casting.free, choices)
    casting.take("part")
    if casting.take("machine") is None and "machine" not in casting.named:
        claimed = {
            header
            for role in ("reason", "status", "failed", "censored", "action", "cost")
            for header in casting.fits[role]
        }
        filtered = {table.column(header) for header, _ in choices.where}
        rivals = [
            column.header
            for column in casting.free
            if column.header not in claimed and column not in filtered and _could_name_machines(column)
        ]
        if rivals:
            raise which_column(ROLES["machine"], rivals, choices)
        casting.notes.remark("No column names the machine, so all rows are taken to be about one.")
    if (
        "part" not in casting.columns
        and not choices.where
        and any(
            not casting.claims(other) - {"other"} and not holds_numbers(other) and not holds_dates(other)
            for other in casting.free
        )
    ):
        casting.notes.doubt("Every row counts as a replacement of one and the same part. If not, filter the rows.")
    places = [column.header for column in casting.candidates("position") if len(set(column.sample)) > 1]
    if places and not any(table.column(header).header in places for header, _ in choices.where):
        casting.notes.remark(
            f"If {some(places[:1])} tells apart places where one machine has this part, name it as the position."
        )


def _date(casting: Casting) -> None:
    """When the work was finished, for choice."""
    for role in ("date", "removed", "start", "installed"):
        if found := casting.candidates(role):
            grades = casting.grades(role)
            found = [column for column in found if grades[column.header] == grades[found[0].header]]
            break
    else:
        found = [column for column in casting.free if holds_dates(column)]
    if len(found) > 1:
        days = np.array([casting.days(column) for column in found])
        apart = np.ptp(days, axis=0)
        if np.isnan(apart).mean() > 0.2 or np.nanmedian(apart) > LONGEST_JOB:
            raise which_column(ROLES["date"], [column.header for column in found], casting.choices)
    casting.give("date", found[0] if found else None)
    if found and any(holds_dates(column) for column in casting.free):
        casting.notes.remark(f"Of the columns of dates, {quoted(found[0].header)} is the one used.")


def _could_name_machines(column: Column) -> bool:
    names = set(column.sample)
    is_short = max(map(len, names)) < 30 and not holds_dates(column) and not is_yes_or_no(column)
    return (
        is_short
        and 1 < len(column.distinct) <= 0.6 * len(column)
        and all(means_failure(name) is None or len(name) < 2 for name in names)
    )
