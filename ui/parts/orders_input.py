"""The uploader for exports of work orders, for every page whose study holds `orders`."""

import datetime
from contextlib import suppress

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout import ROOT
from wearout.core.base.errors import InputError
from wearout.core.base.validation import validate
from wearout.core.records.lives.casting import HISTORY
from wearout.core.records.orders.jobs import log_of
from wearout.core.records.orders.joining import Orders, joined
from wearout.core.records.orders.reading import FILTERED, Export, export_of
from wearout.core.records.orders.study import OrdersStudy
from wearout.core.store.draft_values import snapshot
from wearout.core.tables.cells import Doubt
from wearout.ui.shell.blank import Missing
from wearout.ui.shell.draft import Draft, draft_of
from wearout.ui.shell.navigation import go_to
from wearout.ui.uploads.several import files_input, uploads_of
from wearout.ui.uploads.source import FORMS, Upload, slot
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import progress_bar
from wearout.ui.widgets.markup import literal

EXAMPLE = ROOT / "data" / "work_orders.csv"
LABEL = "Work-order export"
_LONG_LOG = 10_000
_CODED = ("model", "until", "orders", "corrections")
_CARRIED = ("title", "source", "currency", "time_unit", "until", "orders", "corrections")


def orders_input(draft: Draft, details: DeltaGenerator) -> InputError | None:
    """Puts the files' orders in the draft, and leaves its corrections as they are. Returns any fault."""
    uploads = files_input(draft, "orders", LABEL, HISTORY, export_of, details)
    if not uploads:
        if draft.get("orders") is None:
            return Missing("There are no work orders yet. Drop an export in the sidebar.")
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
    with progress_bar() as progress:
        if draft.get("page.counted") != (mark := len(orders.rows)) and mark > _LONG_LOG:
            progress(-1, "Coding the work orders")
        draft.set("page.counted", mark)
        _count_coded(draft, exports)
    if doubts := [remark for remark in orders.remarks if isinstance(remark, Doubt)]:
        st.warning("  \n".join(map(literal, doubts)))
    return None


def _count_coded(draft: Draft, exports: tuple[Export, ...]) -> None:
    """So that each file's panel lists the orders that were never carried out too, and its counts match the page's."""
    with suppress(InputError):
        log = log_of(validate(OrdersStudy, {key: value for key in _CODED if (value := draft.get(key))}))

        def count() -> None:
            for export in exports:
                own = log.set_aside[
                    log.set_aside["file"].isin(["", export.name]) & (log.set_aside["aside"] != FILTERED)
                ]
                export.set_aside = own.set_index("row")["aside"].rename("reason")

        draft.remember("counted", log, count)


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
    if any(other.get(key) != draft.get(key) for key in ("orders", "corrections")):
        other.checkpoint()
    for key in _CARRIED:
        other.set(key, snapshot(draft.get(key)))
    other.set(slot("orders", "uploads"), list(uploads_of(draft, "orders")))
    return other


def drop_zone(label: str) -> None:
    """Files dropped here open on the plant plan, in place of any that it had."""
    if files := st.file_uploader(f"**{label}**", help=FORMS, accept_multiple_files=True):
        uploads = [Upload(file.name, file.getvalue()) for file in files]
        plan = draft_of("plant-overview")
        plan.checkpoint()
        plan.set(slot("orders", "uploads"), uploads)
        plan.is_touched = True
        go_to("plant-overview")
