"""Several files at one uploader, such as the years of one log, or a list and its movements."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.schema import Schema
from wearout.core.tables.choices import Choices
from wearout.core.tables.table import Table
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.panel import Panel
from wearout.ui.uploads.source import FORMS, Upload, revived, slot
from wearout.ui.widgets.markup import literal


def uploads_of(draft: Draft, path: str) -> list[Upload]:
    uploads = draft.get(slot(path, "uploads"), [])
    uploads[:] = [revived(draft, upload) for upload in uploads]
    return uploads


def files_input(
    draft: Draft,
    path: str,
    label: str,
    schema: Schema,
    interpret: Callable[[Table, Choices], Any],
    details: DeltaGenerator,
) -> list[Upload]:
    """Draws the uploader and the files' names here, and in `details` how each was read.

    Each file is read by itself, into its `reading` or its `problem`. A file replaces an earlier one of its name.
    """
    taken = draft.get(slot(path, "taken"), 0)
    key = draft.key(f"{path} files {taken}")

    def keep(uploads: list[Upload]) -> None:
        if draft.saved or any(upload not in uploads for upload in uploads_of(draft, path)):
            draft.checkpoint()
        draft.is_touched = True
        draft.set(slot(path, "uploads"), uploads)
        # A new key empties the uploader, so the list below is the only one, here and after a reload.
        draft.set(slot(path, "taken"), taken + 1)

    def uploaded() -> None:
        new = {file.name: Upload(file.name, file.getvalue()) for file in st.session_state[key]}
        keep([*(upload for upload in uploads_of(draft, path) if upload.name not in new), *new.values()])

    st.file_uploader(literal(label), help=FORMS, accept_multiple_files=True, key=key, on_change=uploaded)
    uploads = uploads_of(draft, path)
    for place, upload in enumerate(uploads):
        upload.read(schema, interpret)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(upload.name, width="stretch")
            others = [other for other in uploads if other is not upload]
            st.button("Remove", key=f"{key} remove {place}", on_click=keep, args=(others,), type="tertiary")
        with details:
            Panel(draft, f"{path} {place}", upload, schema).show(may_drop=False)
    return uploads
