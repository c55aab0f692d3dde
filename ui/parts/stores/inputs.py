"""The stores page's sidebar."""

import zlib
from contextlib import suppress

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.text import counted
from wearout.core.plant.stores.what_if import DEMAND_FACTOR, FILL_RATE, HOLDING_RATE, LEAD_TIME_FACTOR, ORDER_COST
from wearout.core.records.stores.reading import joined, paired_sheets, stores_in, with_its_header
from wearout.core.records.stores.roles import ANY_FILE, ITEMS
from wearout.core.tables.choices import Choices
from wearout.ui.parts.own_files import sample_buttons
from wearout.ui.shell.blank import Missing
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.panel import doubts_of
from wearout.ui.uploads.several import files_input
from wearout.ui.uploads.source import Upload, slot
from wearout.ui.uploads.tables import table_input
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import fold, show_note
from wearout.ui.widgets.markup import literal

FILES = "files"
_TAKEN, _REMARKS = "page.files_taken", "page.files_remarks"
_LEAD_TIME = Lever("lead_time", "Lead time where there is none", "days", "For the items whose lead time is blank.")


def data_inputs(draft: Draft, details: DeltaGenerator) -> InputError | None:
    uploads = files_input(draft, FILES, "Stores list, and its movements", ANY_FILE, stores_in, details)
    _split_workbook(draft, uploads)
    for upload in uploads:
        if upload.table is not None and (better := with_its_header(upload.table, upload.choices)) != upload.choices:
            upload.choices = better
            st.rerun()
    if faulty := next((upload for upload in uploads if upload.fault), None):
        return InputError(f"{faulty.name}: {faulty.problem}")
    if not uploads and draft.get(_TAKEN):
        (draft.start_blank if draft.is_blank else draft.reset)(may_undo=False)  # removing the file can be undone
        st.rerun()
    try:
        _take(draft, uploads)
    except InputError as error:
        return error
    _tally(draft, uploads)
    fault = table_input(draft, "items", ITEMS, "Items", details, upload=False)
    if not fault and draft.get("items") is None:
        return Missing("There are no items yet. Drop the stores list in the sidebar, or fill in the table below.")
    return fault


def _split_workbook(draft: Draft, uploads: list[Upload]) -> None:
    """A lone workbook may hold the list on one sheet and the movements on another."""
    if len(uploads) != 1 or (upload := uploads[0]).choices.sheet:
        return
    with suppress(InputError):  # the upload tells its own fault
        if sheets := draft.remember("sheets", upload.content, lambda: paired_sheets(upload.content, upload.name)):
            pair = [Upload(f"{upload.name}, {sheet}", upload.content, choices=Choices(sheet)) for sheet in sheets]
            draft.set(slot(FILES, "uploads"), pair)
            st.rerun()


def _take(draft: Draft, uploads: list[Upload]) -> None:
    """Only when the files change, so that edits made since then stay."""
    files = [f"{upload.name} {zlib.crc32(upload.content)} {upload.choices}" for upload in uploads]
    if files == draft.get(_TAKEN, []):
        return
    remarks: list[str] = []
    items, movements = joined([upload.reading for upload in uploads], remarks)
    if draft.get("source"):
        for key in ("order_cost", "locks", "currency"):
            draft.set(key, None)
    draft.set_data("items", items, ", ".join(upload.name for upload in uploads))
    draft.set("movements", movements)
    draft.set("currency", draft.currency or max(upload.reading.currency for upload in uploads) or None)
    draft.set(_TAKEN, files)
    draft.set(_REMARKS, remarks)


def _tally(draft: Draft, uploads: list[Upload]) -> None:
    if not uploads:
        show_note("Movements may be SAP's, Maximo's, or a column for each month.")
        if place := fold("The example's files"):
            with place:
                sample_buttons({"The invented list": "stores_list.csv", "Its movements": "stores_movements.csv"})
        return
    movements, aside = draft.get("movements"), sum(len(upload.reading.set_aside) for upload in uploads)
    moved = int((movements.numbers("quantity") != 0).sum()) if movements else 0
    counts = [counted(len(draft.get("items")), "item"), counted(moved, "movement")]
    st.markdown(f"**{', '.join(counts + [counted(aside, 'row') + ' set aside'] * bool(aside))}**")
    doubts = [doubt for upload in uploads for doubt in doubts_of(upload)]
    remarks = [remark for upload in uploads for remark in upload.reading.remarks if remark not in doubts]
    if told := [remark for remark in (*draft.get(_REMARKS, []), *remarks) if not remark.startswith("Set aside")]:
        show_note(" ".join(told))
    if doubts:
        st.warning("  \n".join(map(literal, doubts)))


def service_inputs(draft: Draft) -> None:
    st.subheader("Service", anchor=False)
    inputs.slider(draft, FILL_RATE, 0.95)
    tip = "Off, the store as a whole reaches it, with more of cheap items and fewer of dear ones, for less money."
    inputs.toggle(draft, "each", "Hold every item to it", tip)
    tip = "Off, dear items that seldom move may be ordered only when needed. Critical ones are always kept."
    inputs.toggle(draft, "keep_one", "Keep one of everything that moves", tip)
    st.subheader("Costs and lead times", anchor=False)
    inputs.slider(draft, ORDER_COST)
    inputs.slider(draft, HOLDING_RATE, 0.25)
    inputs.number(draft, _LEAD_TIME, placeholder="Not given")
    inputs.slider(draft, LEAD_TIME_FACTOR, 1.0)
    inputs.slider(draft, DEMAND_FACTOR, 1.0)
    if place := fold("Currency"):
        with place:
            inputs.currency(draft)
