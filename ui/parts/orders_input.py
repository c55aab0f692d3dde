"""The uploader for exports of work orders, for every page whose study holds `orders`."""

import datetime

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout import ROOT
from wearout.core.base.errors import InputError
from wearout.core.records.lives.casting import HISTORY
from wearout.core.records.orders.joining import Orders, joined
from wearout.core.records.orders.reading import export_of
from wearout.core.tables.cells import Doubt
from wearout.ui.shell.draft import Draft, draft_of
from wearout.ui.shell.navigation import go_to
from wearout.ui.uploads.several import files_input, uploads_of
from wearout.ui.uploads.source import FORMS, Upload, slot
from wearout.ui.widgets import inputs
from wearout.ui.widgets.markup import literal

EXAMPLE = ROOT / "data" / "work_orders.csv"
LABEL = "Work-order export"
_CARRIED = ("title", "source", "currency", "time_unit", "until", "orders", "corrections")


def orders_input(draft: Draft, details: DeltaGenerator) -> InputError | None:
    """Puts the files' orders in the draft, and leaves its corrections as they are. Returns any fault."""
    uploads = files_input(draft, "orders", LABEL, HISTORY, export_of, details)
    if not uploads:
        if draft.get("orders") is None:
            return InputError("There are no work orders yet. Drop an export in the sidebar.")
        st.download_button(
            "The invented example's file",
            EXAMPLE.read_bytes,
            EXAMPLE.name,
            "text/csv",
            on_click="ignore",
            type="tertiary",
        )
        return None
    if faulty := next((upload for upload in uploads if upload.fault), None):
        return InputError(f"{faulty.name}: {faulty.problem}") if len(uploads) > 1 else faulty.problem
    exports = tuple(upload.reading for upload in uploads)
    try:
        orders = draft.remember("orders", exports, lambda: _take(draft, joined(exports)))
    except InputError as error:
        return error
    if doubts := [remark for remark in orders.remarks if isinstance(remark, Doubt)]:
        st.warning("  \n".join(map(literal, doubts)))
    return None


def _take(draft: Draft, orders: Orders) -> Orders:
    """A currency that the user picked stays, unless the files name one."""
    if orders.rows != draft.get("orders"):
        if orders.currency or draft.get("source"):
            draft.set("currency", orders.currency or None)
        draft.set("time_unit", orders.time_unit or None)
        draft.set_data("orders", orders.rows, orders.title)
    return orders


def until_input(draft: Draft) -> None:
    until = draft.get("until")
    shown = datetime.date.fromisoformat(until) if until else None
    binding = inputs.bound(draft, "until", shown, lambda new: draft.set("until", str(new) if new else None))
    tip = "Parts still in place have run until then. Left blank, each machine ends at its own last row."
    ends = datetime.date(1950, 1, 1), datetime.date(2100, 1, 1)
    st.date_input("The records end on", None, *ends, format="YYYY-MM-DD", help=tip, **binding)


def carry_orders(draft: Draft, model: str) -> Draft:
    """The other page's draft gets these orders, their files and their corrections, and keeps its own other inputs."""
    other = draft_of(model)
    for key in _CARRIED:
        other.set(key, draft.get(key))
    other.set(slot("orders", "uploads"), list(uploads_of(draft, "orders")))
    return other


def drop_zone(label: str) -> None:
    """Files dropped here open on the plant plan, in place of any that it had."""
    if files := st.file_uploader(f"**{label}**", help=FORMS, accept_multiple_files=True):
        uploads = [Upload(file.name, file.getvalue()) for file in files]
        draft_of("plant-overview").set(slot("orders", "uploads"), uploads)
        go_to("plant-overview")
