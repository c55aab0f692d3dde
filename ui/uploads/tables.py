"""The one way in for every table on a page: a file, pasted cells, or the editor."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Schema
from wearout.core.base.text import counted, folded
from wearout.core.life.lives import LIVES, records_of
from wearout.core.records.lives.casting import HISTORY
from wearout.core.records.lives.logs import LogLives
from wearout.core.records.lives.reading import LifeReading, lives_of
from wearout.core.records.lives.timeline import MACHINES_AT_ONCE, lives_frame, timeline
from wearout.core.solving import example
from wearout.core.tables.choices import Choices
from wearout.core.tables.reading import Reading, reading_of
from wearout.core.tables.table import Table
from wearout.ui.shell.blank import Missing
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.editor import download_buttons, editor
from wearout.ui.uploads.panel import Panel, show_tally
from wearout.ui.uploads.source import Upload, slot, source_input
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import fold, show_chart, show_note

NOT_FAILURES = "Reasons that are not failures"
_MOST_REASONS = 200


def table_input(
    draft: Draft,
    path: str,
    schema: Schema,
    label: str,
    details: DeltaGenerator,
    *,
    read: Callable[[Draft], pd.DataFrame] | None = None,
    write: Callable[[Draft, pd.DataFrame], None] | None = None,
    upload: bool = True,
    template: pd.DataFrame | Callable[[], pd.DataFrame] | None = None,
    expanded: bool = False,
    may_be_empty: bool = False,
) -> InputError | None:
    """Draws the uploader here, and in `details` how the file was read and the editor. Returns any fault.

    The draft holds `Rows` at `path`, unless `read` and `write` adapt another shape; `write` gets a checked frame,
    and may raise InputError. The template is the first rows of the present table unless one is given.
    `expanded` opens the editor from the start. With `may_be_empty`, deleting every row is no fault.
    """

    def current() -> pd.DataFrame:
        return read(draft) if read else _frame_at(draft, path, schema)

    def store(frame: pd.DataFrame, title: str = "") -> None:
        if may_be_empty and frame.empty:
            return write(draft, frame) if write else draft.set(path, None)
        rows = Rows(frame, schema)
        if write:
            write(draft, rows.frame)
        if title:
            draft.set_data(path, draft.get(path) if write else rows, title)
        elif not write:
            draft.set(path, rows)
        return None

    def interpret(table: Table, choices: Choices) -> Reading:
        reading = reading_of(table, schema, choices)
        store(reading.frame, table.name)
        return reading

    def sample() -> pd.DataFrame:
        if template is not None:
            return template if isinstance(template, pd.DataFrame) else template()
        frame = current().head(5)
        return frame.reindex(columns=list(dict.fromkeys([*(role.name for role in schema.roles), *frame.columns])))

    file = source_input(draft, path, label, sample) if upload else None
    if file:
        file.read(schema, interpret)
        if file.reading:
            show_tally(file, counted(len(file.reading.frame), "row"))
    with details:
        if file:
            Panel(draft, path, file, schema).show()
        fault = editor(draft, path, schema, label, current, store, expanded=expanded)
    return file.problem if file and file.fault else fault


def _frame_at(draft: Draft, path: str, schema: Schema) -> pd.DataFrame:
    table = draft.get(path)
    if isinstance(table, Rows):
        return table.frame
    return Rows(table, schema).frame if table else pd.DataFrame()


def lives_input(draft: Draft, details: DeltaGenerator) -> InputError | None:
    """As `table_input`, for the draft's `records`, which may come from a list of lives or from a log."""

    def interpret(table: Table, choices: Choices) -> LifeReading:
        reading = lives_of(table, choices)
        records_of(reading.records)
        _take_lives(draft, reading, table)
        return reading

    def current() -> pd.DataFrame:
        frame = _frame_at(draft, "records", LIVES)
        return frame.assign(failed=frame["failed"].fillna(True) if "failed" in frame else True)

    def store(frame: pd.DataFrame) -> None:
        rows = Rows(frame, LIVES)
        records_of(rows)
        draft.set("records", rows)

    file = source_input(draft, "records", "Lives, or a work-order log", _lives_template)
    if file:
        file.read(HISTORY, interpret)
    with details:
        if file:
            Panel(draft, "records", file, HISTORY).show()
        if file and file.reading and file.reading.log and (place := fold("The lives made from the log")):
            with place:
                _show_log(draft, file.reading.log)
        fault = editor(draft, "records", LIVES, "Lives", current, store)
    if file and file.fault:
        return file.problem
    if draft.get("records") is None:
        return fault or Missing("There are no lives yet. Upload a file, paste cells, or fill in the table below.")
    _lives_choices(draft, file)
    return fault


def _lives_template() -> pd.DataFrame:
    reasons = ["worn", "planned change", "cracked", "still running"]
    ages = [1210, 900, 1480, 650]
    return pd.DataFrame({"age": ages, "failed": ["yes", "no"] * 2, "reason": reasons, "count": [1, 1, 1, 3]})


def _take_lives(draft: Draft, reading: LifeReading, table: Table) -> None:
    """A unit that the user picked stays, unless the file names another. One that came with other records goes."""
    came_with = draft.get(slot("records", "unit"), example("part-replacement").time_unit)
    if (draft.get("time_unit") or "") == came_with or reading.time_unit not in ("", came_with):
        draft.set("time_unit", reading.time_unit or None)
    draft.set(slot("records", "unit"), reading.time_unit)
    if draft.get(slot("records", "table")) is not table or reading.kinds:
        draft.set("not_failures", [])
    draft.set(slot("records", "table"), table)
    if "reason" not in reading.records:
        draft.set("by_mode", False)
    draft.set_data("records", reading.records, table.name)


def _lives_choices(draft: Draft, file: Upload | None) -> None:
    """The tally and the pickers that bear most on the answer."""
    records, reading = draft.get("records"), file.reading if file else None
    if not isinstance(records, Rows):
        draft.set("records", records := Rows(records, LIVES))
    tally = st.container()
    panel = Panel(draft, "records", file, HISTORY) if file and reading and reading.records is records else None
    if panel and reading and "part" in reading.headers and panel.upload.choices.where:
        panel.values(reading.headers["part"], "Part")
    if panel and panel.upload.choices.part:
        another = replace(panel.upload.choices, part="")
        show_note(f"The part: {panel.upload.choices.part}.")
        st.button("Pick another part", on_click=setattr, args=(panel.upload, "choices", another), type="tertiary")
    if panel and reading and reading.kinds:
        panel.kinds(reading.kinds, NOT_FAILURES)
    else:
        _reasons_input(draft, records)
    if panel and reading and {"date", "installed"} & set(reading.headers):
        panel.until()
    excused = tuple(draft.get("not_failures", ()))
    with tally:
        show_tally(file, draft.remember("tally", (records, excused), lambda: _tally(records, excused)))


def _tally(rows: Rows, not_failures: tuple[str, ...]) -> str:
    try:
        records = records_of(rows, not_failures)
    except InputError:
        return counted(len(rows), "row")
    unused = f", {records.set_aside:,} at age 0" if records.set_aside else ""
    return f"{counted(records.lives.failures, 'failure')}, {counted(records.lives.suspensions, 'suspension')}{unused}"


def _reasons_input(draft: Draft, records: Rows) -> None:
    def failing() -> dict[str, Any]:
        if "reason" not in records:
            return {}
        reasons = records.frame["reason"][records.numbers("failed", 1) == 1].value_counts().index
        return {folded(reason): reason for reason in reasons[: 10 * _MOST_REASONS] if reason}

    spelt = draft.remember("reasons", records, failing)
    picked = [spelt[key] for key in dict.fromkeys(map(folded, draft.get("not_failures", ()))) if key in spelt]
    draft.set("not_failures", picked)
    if spelt:
        options = {reason: reason for reason in [*list(spelt.values())[:_MOST_REASONS], *picked]}
        tip = "Parts that came out for these reasons had not failed. They count as having lasted at least that long."
        inputs.choices(draft, "not_failures", NOT_FAILURES, options, tip)


def _show_log(draft: Draft, log: LogLives) -> None:
    machines, first = log.lives["machine"].nunique(), 0
    if machines > MACHINES_AT_ONCE:
        starts = range(0, min(machines, 500 * MACHINES_AT_ONCE), MACHINES_AT_ONCE)
        pages = {start: f"{start + 1} to {min(start + MACHINES_AT_ONCE, machines)}" for start in starts}
        first = inputs.choice(draft, slot("records", "machines"), "Machines", pages)
    show_chart(timeline(log, first), 170 + 24 * min(machines - first, MACHINES_AT_ONCE))
    show_note("Each life runs from one replacement to the next. The time before a machine's first one is left out.")
    download_buttons(draft, "records", "Lives from the log", lambda: lives_frame(log))
