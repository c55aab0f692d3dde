"""The columns of a log of work. One is taken only where its header and its values both support it."""

import re

import numpy as np

from wearout.core.base.schema import Role
from wearout.core.base.text import quoted
from wearout.core.records.lives.casting import HISTORY, ROLES, Casting
from wearout.core.records.lives.log_roles import LONGEST_JOB
from wearout.core.records.lives.words import means_failure
from wearout.core.records.orders.actions import action_of
from wearout.core.records.orders.movements import direction_of
from wearout.core.records.orders.status import calls_off, is_code_list, state_of
from wearout.core.tables import roles
from wearout.core.tables.cells import Column, Notes
from wearout.core.tables.choices import Choices
from wearout.core.tables.flags import is_yes_or_no
from wearout.core.tables.roles import HAS_STRONG, IS_STRONG, holds_dates, holds_numbers, which_column
from wearout.core.tables.table import Table, grouped, some
from wearout.core.tables.vocabulary import phrases, plain

_MOST_ACTIONS, _MOST_STATUSES = 60, 12


def cast_orders(table: Table, choices: Choices, notes: Notes) -> Casting:
    """A file that is known to hold work orders. Descriptions alone will do."""
    named = roles.named_columns(table, HISTORY, choices)
    columns = {role: column for role, column in named.items() if column is not None}
    fits = roles.fits_in(table, HISTORY, table.free(choices, columns.values()))
    casting = Casting(table, choices, notes, named, fits, columns)
    cast_log(casting, needs_time=False)
    return casting


def cast_log(casting: Casting, *, needs_time: bool = True) -> None:
    casting.form = "log"
    if "date" not in casting.named:
        _date(casting)
    _meter(casting)
    for find in (_statuses, _movement, _action, _order, _position):
        find(casting)
    casting.take("part")
    casting.take("machine")
    _text(casting)
    if not {"date", "meter"} & set(casting.columns) and (needs_time or "text" not in casting.columns):
        wanted = Role("date", "Date", "date", required=True)
        raise roles.missing_column(casting.table, wanted, casting.free, casting.choices)
    if {"date", "meter"} & set(casting.columns):
        _doubt_machine(casting)


def _date(casting: Casting) -> None:
    """When the work was finished, for choice; and when that really was, rather than when it was planned to be."""
    for role in ("date", "removed", "start", "installed"):
        if found := casting.candidates(role):
            grades = casting.grades(role)
            found = [column for column in found if not _says(column, "estimate")] or found
            found = [column for column in found if grades[column.header] == grades[found[0].header]]
            found = [column for column in found if _says(column, "actual")] or found
            break
    else:
        found = [column for column in casting.free if holds_dates(column)]
    if len(found) > 1:
        days = np.array([casting.days(column) for column in found])
        apart = np.ptp(days[:, ~np.isnan(days).all(axis=0)], axis=0)
        if not len(apart) or np.isnan(apart).mean() > 0.2 or np.nanmedian(apart) > LONGEST_JOB:
            raise which_column(ROLES["date"], [column.header for column in found], casting.choices)
    casting.give("date", found[0] if found else None)
    if found and any(holds_dates(column) for column in casting.free):
        casting.notes.remark(f"Of the columns of dates, {quoted(found[0].header)} is the one used.")


def _says(column: Column, kind: str) -> bool:
    return bool(set(plain(column.header).split()) & phrases("dates", kind))


def _meter(casting: Casting) -> None:
    for column in casting.candidates("meter") if "date" in casting.columns else ():
        if column.filled.mean() < 0.5:
            casting.notes.remark(f"Most rows have nothing in {quoted(column.header)}, so lives are counted in days.")
            del casting.fits["meter"][column.header]
    casting.take("meter")


def _statuses(casting: Casting) -> None:
    """SAP's list of codes is known under any header. A column that says "failed" is about the part, not the order."""

    def is_status(column: Column) -> bool:
        if column.share(lambda cell: " " in cell and is_code_list(cell)) > 0.5:
            return True
        if is_yes_or_no(column):
            return plain(column.header) in phrases("status", "done") or calls_off(column.header)
        if not roles.fit_of(column.header, ROLES["status"], HISTORY.name)[0]:
            return _reads_like_statuses(column) and not casting.claims(column) - {"other"}
        is_outcome = any(means_failure(cell) and state_of(cell) == "unknown" for cell in set(column.sample))
        return not is_outcome and (
            column.share(lambda cell: state_of(cell) in ("done", "never")) > 0 or _is_own_code(column)
        )

    found = [column for column in casting.free if not holds_dates(column) and is_status(column)]
    found.sort(
        key=lambda column: (-column.share(is_code_list), -column.share(lambda cell: state_of(cell) != "unknown"))
    )
    for role in ("status", "user_status"):
        if role not in casting.named and found:
            casting.give(role, found.pop(0))


def _reads_like_statuses(column: Column) -> bool:
    """A few of the plant's own words among them do not hide the orders that were never carried out."""
    cells = set(column.sample)
    states = set(map(state_of, cells))
    if "done" in states and "unknown" not in states:
        return True
    is_telling = any(plain(cell) in phrases("status", "telling") for cell in cells)
    is_mostly_known = {"done", "open"} <= states and column.share(lambda cell: state_of(cell) != "unknown") > 0.5
    return len(cells) <= _MOST_STATUSES and max(map(len, cells), default=0) < 30 and (is_telling or is_mostly_known)


def _is_own_code(column: Column) -> bool:
    """A plant's own statuses are taken too, so that the user is told that they are not known."""
    cells = set(column.sample)
    is_mute = all(means_failure(cell) is None or len(cell) == 1 for cell in cells)
    return is_mute and 1 < len(cells) <= _MOST_STATUSES and "status" in plain(column.header)


def _movement(casting: Casting) -> None:
    for column in casting.candidates("movement"):
        if column.share(direction_of):
            return casting.give("movement", column)
    return None


def _action(casting: Casting) -> None:
    """Under another header than its own, a column is the action only if it tells replacing from other work."""
    if "action" in casting.named:
        return
    named = casting.candidates("action")
    for column in (*named, *(column for column in casting.free if not casting.claims(column) & {"reason", "text"})):
        cells = set(column.sample)
        if len(cells) > _MOST_ACTIONS or holds_numbers(column) or np.mean([len(cell.split()) for cell in cells]) > 2.2:
            continue
        actions = {cell: action_of(cell) for cell in cells if means_failure(cell) is None}
        known = column.share(lambda cell: actions.get(cell, "unknown") != "unknown")  # noqa: B023
        is_telling = "replace" in actions.values() and len(set(actions.values())) > 1 and len(cells) <= 8
        # A plant's own three-letter codes may look like verbs by chance.
        is_worded = column.share(lambda cell: len(cell) > 3) > 0.5
        if (known >= 0.9 and (is_telling or column in named)) or (known >= 0.5 and is_worded and column in named):
            casting.give("action", column)
            return
    for column in named if casting.grades("part") else ():
        if 1 < len(set(column.sample)) <= 8 and all(means_failure(cell) is None for cell in set(column.sample)):
            casting.notes.doubt(
                f"{quoted(column.header)} may say what was done, but {some(sorted(set(column.sample)), 4)} are not "
                "known. Filter it to the rows that are replacements."
            )


def _order(casting: Casting) -> None:
    """An order's number has digits, and stands on few rows."""
    for column in casting.candidates("order"):
        is_numbered = column.share(lambda cell: bool(re.search(r"\d", cell)) and len(cell) < 30) > 0.9
        if is_numbered and len(set(column.sample)) > len(column.sample) / 8:
            return casting.give("order", column)
    return None


def _position(casting: Casting) -> None:
    """ "Location" is more often a place in the plant, so there the cells must be sides or ends."""
    for column in casting.candidates("position"):
        is_sided = column.share(lambda cell: set(plain(cell).split()) <= phrases("orders", "positions")) > 0.8
        if is_sided or casting.fits["position"][column.header] >= IS_STRONG:
            return casting.give("position", column)
        if len(set(column.sample)) > 1 and not any(
            casting.table.column(name) is column for name, _ in casting.choices.where
        ):
            casting.notes.remark(
                f"If {some([column.header])} tells apart places where one machine has a part, name it as the position."
            )
    return None


def _text(casting: Casting) -> None:
    """A machine's or a part's own description is the same in each of its rows, and tells nothing of the job."""
    if "text" in casting.named:
        return
    grades = casting.grades("text")
    wordy = [
        column for column in casting.free if _is_wordy(column) and not casting.claims(column) - {"action", "other"}
    ]
    found = [column for column in (*casting.candidates("text"), *wordy) if not holds_numbers(column)]
    owners = [casting.columns[role] for role in ("machine", "part") if role in casting.columns]
    found = [column for column in found if column.sample and not any(_describes(column, owner) for owner in owners)]
    found.sort(key=lambda column: (-min(grades.get(column.header, 0), IS_STRONG), -round(column.filled.mean(), 1)))
    casting.give("text", found[0] if found else None)
    if found and grades.get(found[0].header, 0) < HAS_STRONG:
        casting.notes.remark(f"{quoted(found[0].header)} is read as each job's description.")


def _is_wordy(column: Column) -> bool:
    is_varied = len(set(column.sample)) > min(8, len(column.sample) / 2)
    has_words = column.share(lambda cell: len(re.findall(r"[^\W\d]{3,}", cell)) > 1 and " " in cell) > 0.7
    return is_varied and has_words and not holds_dates(column)


def _describes(column: Column, owner: Column) -> bool:
    codes, names = grouped(owner)
    pairs = np.unique(codes * len(column.distinct) + column.coded[0])
    return 1 < len(names) < len(codes) / 2 and len(pairs) == len(names)


def _doubt_machine(casting: Casting) -> None:
    table, choices = casting.table, casting.choices
    if "machine" in casting.columns or "machine" in casting.named:
        return
    others = ("reason", "status", "failed", "censored", "action", "cost", "count", "text")
    claimed = {header for role in others for header in casting.fits[role]}
    filtered = {table.column(header) for header, _ in choices.where}
    rivals = [
        column.header
        for column in casting.free
        if column.header not in claimed and column not in filtered and _could_name_machines(column)
    ]
    if rivals:
        raise which_column(ROLES["machine"], rivals, choices)
    casting.notes.remark("No column names the machine, so all rows are taken to be about one.")


def _could_name_machines(column: Column) -> bool:
    names = set(column.sample)
    is_short = max(map(len, names)) < 30 and not holds_dates(column) and not is_yes_or_no(column)
    return (
        is_short
        and 1 < len(column.distinct) <= 0.6 * len(column)
        and all(means_failure(name) is None or len(name) < 2 for name in names)
    )
