"""The review's tabs, and the ways on from it."""

from functools import partial
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from wearout.core.base.text import percent
from wearout.core.plant.work_orders import correcting, tables
from wearout.core.plant.work_orders.result import CodedOrders
from wearout.core.records.orders import kinds
from wearout.ui.parts.orders_input import carry_orders
from wearout.ui.parts.work_orders.editing import correct, corrections_of, paged, show_refusal, size_of
from wearout.ui.parts.work_orders.parts import show_parts
from wearout.ui.parts.work_orders.wordings import show_review
from wearout.ui.shell.draft import Draft
from wearout.ui.shell.model_page import Solved
from wearout.ui.shell.navigation import go_to
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import show_note, show_table
from wearout.ui.widgets.downloads import XLSX, csv_bytes, xlsx_bytes
from wearout.ui.widgets.markup import note_html

_MOST_ROWS = 5_000
_BASES = {
    kinds.YOURS: "as you set it",
    kinds.BY_NAME: "known by its name",
    kinds.BY_FILE: "as the file marks its orders",
    kinds.GUESSED: "a guess",
    kinds.UNKNOWN: "not known, so assumed",
}


def show_tabs(draft: Draft, solved: Solved) -> None:
    result: CodedOrders = solved.result
    log, found = result.log, solved.summary.tables
    shows = {
        "Review": ("text" in log.has, lambda: show_review(draft, result)),
        "Parts": (True, lambda: show_parts(draft, result, found.get("parts"))),
        "Order types": ("type" in log.has, lambda: _show_codes(draft, log.types, "types")),
        "Statuses": ("status" in log.has, lambda: _show_codes(draft, log.statuses, "statuses")),
        "Set aside": (True, lambda: _show_set_aside(solved)),
        "Coded log": (True, lambda: _show_rows(tables.coded_log(log, draft.currency), "The coded log")),
        "Corrections": (True, lambda: show_corrections(draft)),
    }
    offered = {label: show for label, (is_offered, show) in shows.items() if is_offered}
    for tab, show in zip(st.tabs(list(offered), key="orders tabs", on_change="rerun"), offered.values(), strict=True):
        if tab.open:
            with tab:
                show_refusal(draft)
                show()


def _show_codes(draft: Draft, codes: pd.DataFrame, kind: str) -> None:
    """The plant's order types or statuses, each with a switch for what it means."""
    column, label, note = {
        "types": ("failure", "A failure", "A failure is work that a breakdown forced, and that was not planned."),
        "statuses": ("done", "Carried out", "An order that was not carried out is set aside, and costs nothing here."),
    }[kind]
    show_note(note)
    rows = st.container(gap="xsmall")
    row: Any
    for row in codes.iloc[paged(draft, kind, len(codes))].itertuples():
        facts = [size_of(draft, row.orders, "order", row.cost), _BASES.get(row.basis, row.basis)]
        if kind == "types" and row.faults + row.routine > 0:
            facts.append(f"{percent(row.faults)} of its texts name a fault, and {percent(row.routine)} routine work")
        words, switch = rows.columns([3, 1], vertical_alignment="center")
        words.html(f'<div class="code">{escape(row.Index or "(blank)")}</div>{note_html(" · ".join(facts))}')
        store = partial(correct, draft, correcting.settle, kind, row.Index)
        switch.toggle(label, **inputs.bound(draft, f"{kind} {row.Index}", bool(getattr(row, column)), store))
    if kind == "types" and len(guessed := codes[codes["basis"].isin([kinds.GUESSED, kinds.UNKNOWN])]):
        st.button("These guesses are right", on_click=_confirm, args=(draft, guessed["failure"]))


def _confirm(draft: Draft, guesses: pd.Series) -> None:
    for name, is_failure in guesses.items():
        correct(draft, correcting.settle, "types", name, bool(is_failure))


def _show_set_aside(solved: Solved) -> None:
    log = solved.result.log
    show_note(f"{log.tally}.")
    if len(log.set_aside):
        show_table(solved.summary.tables["set_aside"])
        _show_rows(tables.set_aside_rows(log), "The rows set aside")


def _show_rows(rows: pd.DataFrame, title: str) -> None:
    if len(rows) > _MOST_ROWS:
        show_note(f"The first {_MOST_ROWS:,} of {len(rows):,} rows. The coded log in the sidebar has them all.")
    st.dataframe(rows.head(_MOST_ROWS), hide_index=True, placeholder="–", alt=title)


def show_corrections(draft: Draft, *, if_any: bool = False) -> None:
    changes = correcting.changes(corrections_of(draft))
    if if_any and not changes:
        return
    show_note(
        "Corrections are saved with the study. They name no row, so they hold for next month's export too."
        if changes
        else "You have corrected nothing yet."
    )
    rows = st.container(gap="xsmall")
    for kind, key, words in changes[paged(draft, "corrections", len(changes))]:
        with rows.container(horizontal=True, vertical_alignment="center"):
            st.text(words, width="stretch")
            undo = (draft, correcting.undo, kind, key)
            st.button("Undo", draft.key(f"undo {kind} {key}"), on_click=correct, args=undo, type="tertiary")


def show_onward(draft: Draft, solved: Solved) -> None:
    log, currency = solved.result.log, draft.currency
    for label, write, name, kind in (("Excel", xlsx_bytes, "xlsx", XLSX), ("CSV", csv_bytes, "csv", "text/csv")):
        content = partial(lambda write: write(tables.coded_log(log, currency)), write)
        st.download_button(
            f"Coded log as {label}", content, f"coded-log.{name}", kind, on_click="ignore", width="stretch"
        )
    if st.button("Make the plant plan", type="primary", width="stretch", help="From these orders and corrections."):
        carry_orders(draft, "plant-overview")
        go_to("plant-overview")
