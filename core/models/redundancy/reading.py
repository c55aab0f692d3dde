"""Reads a file of components, with its columns as plants head them."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.text import HOURS_IN, quoted
from wearout.core.models.redundancy.study import ARRANGEMENT, COMPONENTS, is_plain_resource, named_in, schema_for
from wearout.core.tables.cells import Column, is_blank
from wearout.core.tables.choices import Choices
from wearout.core.tables.flags import yes_or_no
from wearout.core.tables.opening import open_table
from wearout.core.tables.reading import Reading, reading_of
from wearout.core.tables.roles import IS_STRONG, fit_of, holds_numbers
from wearout.core.tables.table import Table
from wearout.core.tables.vocabulary import holds, phrases, plain

_VOTE = re.compile(r"(\d+) ?(?:oo|out of|of|aus|von) ?(\d+)")


def components_in(table: Table, choices: Choices, limited: Collection[str] = (), time_unit: str = "") -> Reading:
    """The columns that `limited` names stay resources. An MTBF is converted to `time_unit`, or else to hours."""
    free = table.free(choices, [table.column(header) for _, header in choices.columns if header])
    resources = [column.header for column in free if holds_numbers(column) and _is_resource(column.header, limited)]
    roles = [_as_read(role, time_unit) for role in schema_for(resources).roles]
    ignored = replace(choices, ignored=(*choices.ignored, *resources))
    if "standby" not in {*dict(choices.columns), *resources}:
        modes = [column for column in free if column.sample and column.share(_names_mode) == 1]
        ignored = ignored.naming("standby", modes[0].header) if modes else ignored
    reading = reading_of(table, Schema(COMPONENTS.name, tuple(roles), other_numbers=True), ignored)
    frame, headers = reading.frame, dict(reading.headers)
    if _counts_spares(table, headers):
        spares = table.numbers(_rows_of(table.columns[headers["standby"]], frame), choices).values
        frame["installed"], frame["standby"] = frame["needed"].fillna(1) + np.nan_to_num(spares), True
        reading.remarks.append(f"{quoted(headers['standby'])} is read as the number of cold spares that are installed.")
    elif "standby" in frame:
        frame["standby"] = _standby(_rows_of(table.columns[headers["standby"]], frame))
    for header in resources:
        frame[header] = table.numbers(_rows_of(table.columns[header], frame), choices).values
        headers[header] = header
    votes = [column for column in free if column.share(lambda cell: _VOTE.match(plain(cell))) >= 0.5]
    if votes and not {"needed", "installed"} & set(frame):
        frame["needed"], frame["installed"] = _votes(_rows_of(votes[0], frame))
        reading.remarks.append(f"The units needed and installed are read from {quoted(votes[0].header)}.")
    if not {"reliability", "mtbf"} & set(frame):
        raise InputError(f'{table.name} has no column for the reliability. Add one headed "reliability" or "MTBF".')
    return replace(reading, frame=frame, headers=headers)


def _counts_spares(table: Table, headers: dict[str, str]) -> bool:
    """As in "Duty 2, Standby 1"."""
    if "installed" in headers or "standby" not in headers or not holds(plain(headers.get("needed", "")), "duty"):
        return False
    return holds_numbers(table.columns[headers["standby"]])


def _is_resource(header: str, limited: Collection[str]) -> bool:
    """ "Power required" is power, not a number of units."""
    grades = {role.name: fit_of(header, role, COMPONENTS.name)[0] for role in COMPONENTS.roles}
    if any(grade >= IS_STRONG for name, grade in grades.items() if name not in ARRANGEMENT):
        return False
    looks_arranged = any(grades[name] for name in ARRANGEMENT)
    return looks_arranged and (header in limited or is_plain_resource(header))


def _as_read(role: Role, time_unit: str) -> Role:
    if role.name == "mtbf" and time_unit:
        return replace(role, unit=time_unit if time_unit in HOURS_IN else "")
    return replace(role, kind="text") if role.name == "standby" else role


def _rows_of(column: Column, frame: pd.DataFrame) -> Column:
    return column.take(np.isin(column.rows, frame.index))


def _is_cold(cell: str) -> bool | None:
    """ "Hot standby" runs, so the words for running count first."""
    words = plain(cell)
    said = (
        is_cold
        for is_cold, key in ((None, "warm"), (False, "running"), (True, "cold"))
        if any(holds(words, phrase) for phrase in phrases("redundancy", key))
    )
    return next(said, yes_or_no(cell))


def _names_mode(cell: str) -> bool:
    return any(plain(cell) in phrases("redundancy", key) for key in ("warm", "running", "cold"))


def _standby(column: Column) -> Any:
    column.refuse(
        column.each(lambda cell: _is_cold(cell) is None and not is_blank(cell)),
        'does not say whether the spares wait switched off. Write yes or "cold" if they do, and no if they run.',
    )
    return pd.array(column.each(lambda cell: bool(_is_cold(cell))), dtype="boolean")


def _votes(column: Column) -> Any:
    found = [_VOTE.match(plain(cell)) for cell in column.cells.to_pylist()]
    column.refuse(column.filled & np.array([not vote for vote in found]), "is no vote. Write it like 2oo3.")
    return np.array([vote.groups() if vote else (np.nan, np.nan) for vote in found], dtype=float).T


def read_components(content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> Rows:
    table, named = open_table(content, name, COMPONENTS, Choices()), named_in(draft)
    reading = components_in(table, Choices(), named, str(draft.get("time_unit", "")))
    remarks.extend(reading.remarks)
    return Rows(reading.frame, schema_for(named))
