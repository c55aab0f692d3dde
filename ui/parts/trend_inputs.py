"""The Trends page's inputs, and the ways to it from other pages."""

from typing import NoReturn

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.text import counted
from wearout.core.plant.trend import OVERHAUL, REPAIR
from wearout.core.records.histories import EVENTS, Histories, histories_of
from wearout.core.records.lives.casting import HISTORY
from wearout.core.tables.choices import Choices
from wearout.core.tables.table import Table
from wearout.ui.parts.own_files import own_figure
from wearout.ui.shell.blank import Missing
from wearout.ui.shell.draft import Draft, draft_of
from wearout.ui.shell.navigation import go_to
from wearout.ui.uploads.editor import editor
from wearout.ui.uploads.panel import Panel, show_tally
from wearout.ui.uploads.source import Upload, slot, source_input, upload_of
from wearout.ui.widgets import inputs


def events_input(draft: Draft, details: DeltaGenerator) -> InputError | None:
    def interpret(table: Table, choices: Choices) -> Histories:
        found = histories_of(table, choices)
        if draft.get("source"):
            for key in ("overhaul_cost", "repair_cost", "currency"):
                draft.set(key, None)
        draft.set("currency", found.currency or draft.get("currency"))
        draft.set("time_unit", found.time_unit or None)
        draft.set("from_new", found.from_new)
        draft.set_data("events", found.events, table.name)
        return found

    def current() -> pd.DataFrame:
        return events.frame if (events := draft.get("events")) else pd.DataFrame()

    file = source_input(draft, "events", "Ages at each failure, or work orders", _template)
    if file:
        file.read(HISTORY, interpret)
        if file.reading:
            show_tally(file, counted(len(file.reading.events), "event"))
    with details:
        if file:
            Panel(draft, "events", file, HISTORY).show()
        fault = editor(
            draft, "events", EVENTS, "Events", current, lambda frame: draft.set("events", Rows(frame, EVENTS))
        )
    if draft.get("events") is None and not file:
        return fault or Missing("There are no failures yet. Upload a file, paste cells, or fill in the table below.")
    return file.problem if file and file.fault else fault


def _template() -> pd.DataFrame:
    events = ["Failure", "Failure", "End", "Failure", "End"]
    return pd.DataFrame({"Machine": list("AAABB"), "Hours": [1200, 2100, 2600, 1750, 3000], "Event": events})


def cost_inputs(draft: Draft) -> None:
    st.subheader("Costs", anchor=False)
    own_figure(draft, OVERHAUL, "Not known", is_optional=True)
    own_figure(draft, REPAIR, "The file's mean", is_optional=True)
    inputs.currency(draft)
    inputs.time_unit(draft)


def open_events(title: str, currency: str, time_unit: str, events: Rows, *, from_new: bool) -> NoReturn:
    study = {"format": 1, "model": "trend", "title": title[:300], "currency": currency, "time_unit": time_unit}
    draft_of("trend").load(study | {"from_new": from_new, "events": events})
    go_to("trend")


def offer_trend(draft: Draft) -> None:
    """On a page of lives whose file holds machines' ages at each event."""
    file = upload_of(draft, "records")
    if file and getattr(file.fault or file.reading, "is_event_ages", False):
        st.info("This file seems to give machines' ages at each event. If they were repaired, a trend suits it better.")
        if st.button("Open it on Trends", type="primary"):
            trend = draft_of("trend")
            trend.load({"format": 1, "model": "trend"})
            trend.set(slot("events", "upload"), Upload(file.name, file.content))
            go_to("trend")
