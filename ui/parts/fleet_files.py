"""The fleet page's invoices and register: any number of files at one uploader, in any order."""

from dataclasses import dataclass, replace

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.rows import Rows
from wearout.core.base.text import counted
from wearout.core.models.fleet.study import LINES
from wearout.core.records.invoices.reading import costs_until, invoices_in, kinds_in, register_in, sheet_with
from wearout.core.records.invoices.schemas import FLEET_FILE, INVOICES, REGISTER
from wearout.core.records.invoices.years import not_upkeep
from wearout.core.tables.choices import Choices
from wearout.core.tables.reading import Reading
from wearout.core.tables.table import Table
from wearout.ui.parts.own_files import day_input, left_out_input, sample_buttons
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.panel import show_tally
from wearout.ui.uploads.several import files_input
from wearout.ui.uploads.source import Upload, slot
from wearout.ui.widgets.display import fold

_UNTIL = Lever("costs_until", "The year of costs ends on", help="Vehicles' ages are taken on that day.")
_SAMPLES = {
    "Download the invoices (invented)": "invented_fleet_invoices.csv",
    "Download the register (invented)": "invented_fleet_register.csv",
}


@dataclass(frozen=True, eq=False)
class _Contents(Reading):
    invoices: Reading | None = None
    register: Reading | None = None


def _contents(table: Table, choices: Choices) -> _Contents:
    has_invoices, has_register = kinds_in(table, choices)
    invoices = invoices_in(table, choices) if has_invoices else None
    register = register_in(table, choices, repeats_are_usual=has_invoices) if has_register else None
    first = invoices or register
    assert first is not None
    headers = {**(register.headers if register else {}), **first.headers}
    return _Contents(**vars(replace(first, headers=headers)), invoices=invoices, register=register)


def raw_inputs(draft: Draft, details: DeltaGenerator) -> InputError | None:
    uploads = files_input(draft, "fleet", "Invoices and the list of vehicles", FLEET_FILE, _contents, details)
    read = [upload for upload in uploads if upload.reading]
    _add_other_sheet(draft, uploads)
    for upload in read:
        show_tally(upload, counted(len(upload.reading.frame), "invoice" if upload.reading.invoices else "vehicle"))
    problem = next((upload.problem for upload in uploads if upload.fault), None)
    taken = [[upload.name, len(upload.content), repr(upload.choices)] for upload in read]
    if taken != draft.get("page.taken", []):
        try:
            _take(draft, read)
            draft.set("page.taken", taken)
        except InputError as error:
            problem = problem or error
    left_out_input(draft)
    if (register := draft.get("register")) and "year_cost" in register and not draft.get("invoices"):
        day_input(draft, _UNTIL)
    for path, label in (("invoices", "Invoices"), ("register", "List of vehicles")):
        draft.places[path] = (st.container(), Lever(path, label))
    if not uploads and (place := fold("Try it on invented invoices")):
        with place:
            st.button("Open a mixed fleet's invoices", on_click=draft.open_example, args=("fleet-invoices",))
            sample_buttons(_SAMPLES)
    return problem


def _add_other_sheet(draft: Draft, uploads: list[Upload]) -> None:
    """A lone workbook may hold the invoices on one sheet and the register on another."""
    if len(uploads) != 1 or not (upload := uploads[0]).reading or upload.table is None:
        return
    others = [sheet for sheet in upload.table.sheets if sheet != upload.table.sheet]
    if (
        others
        and not (upload.reading.invoices and upload.reading.register)
        and draft.get("page.searched") != upload.name
    ):
        draft.set("page.searched", upload.name)
        if sheet := sheet_with(upload.content, upload.name, others, is_register=not upload.reading.register):
            other = Upload(f"{upload.name}, {sheet}", upload.content, choices=Choices(sheet))
            draft.set(slot("fleet", "uploads"), [upload, other])
            st.rerun()


def _take(draft: Draft, uploads: list[Upload]) -> None:
    """The files' tables take the place of the draft's. A saved study's other table stays; an example's does not."""
    is_example, had_register = bool(draft.get("source")), draft.get("register") is not None
    for path, schema in (("invoices", INVOICES), ("register", REGISTER)):
        readings = [reading for upload in uploads if (reading := getattr(upload.reading, path))]
        if readings:
            rows = Rows(_joined([reading.frame for reading in readings], is_list=path == "register"), schema)
            if rows != draft.get(path):
                draft.set(
                    *(
                        ("left_out", not_upkeep(rows))
                        if path == "invoices"
                        else ("costs_until", costs_until(readings[0]))
                    )
                )
            draft.set(path, rows)
        elif is_example or draft.get(f"page.uploaded.{path}"):
            draft.set(path, None)
        draft.set(f"page.uploaded.{path}", bool(readings))
    invoices, register = draft.get("invoices"), draft.get("register")
    if not invoices:
        draft.set("left_out", None)
    if not register:
        draft.set("costs_until", None)
    draft.keep_or_park("records", not uploads and not invoices and not register)
    if not uploads:
        return
    draft.set(slot("records", "upload"), None)
    if is_example:
        for path in ("price", "retained", "currency", "distance_unit", "budget", *LINES):
            draft.set(path, None)
        draft.set("down_hour_cost", 0.0)
    if register and not had_register:
        draft.keep_or_park("retained", "sale_price" not in register and "value" not in register)
    if currency := next(filter(None, (upload.reading.currency for upload in uploads)), None):
        draft.set("currency", currency)
    draft.set_data("invoices", invoices, ", ".join(upload.name for upload in uploads))


def _joined(frames: list[pd.DataFrame], *, is_list: bool) -> pd.DataFrame:
    """A row that an earlier file has too counts once, since exports overlap."""
    if len(frames) == 1:
        return frames[0]
    joined = pd.concat(frames, keys=range(len(frames)), names=["file", "row"])
    cells = pd.util.hash_pandas_object(joined, index=False)
    repeat = 0 if is_list else cells.groupby([joined.index.get_level_values("file"), cells]).cumcount()
    return joined[~pd.DataFrame({"cells": cells, "repeat": repeat}).duplicated()].droplevel("file")
