"""A visitor's file: how it arrives, and what it was read as. It lives in the draft, as an uploader forgets it."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.base.schema import Schema
from wearout.core.store.draft_values import KeptFile
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.opening import open_table
from wearout.core.tables.table import Table
from wearout.ui.shell.draft import Draft
from wearout.ui.widgets.display import progress_bar
from wearout.ui.widgets.downloads import csv_bytes, file_name
from wearout.ui.widgets.markup import literal

PASTED = "Pasted cells"
FORMS = "CSV, text, .xlsx, .xls or .ods, just as it was exported. You can check and change how it is read."


@dataclass(eq=False)
class Upload:
    """`reading` is what the choices last gave; `fault` is why they gave nothing. `earlier` is the file it replaced."""

    name: str
    content: bytes
    earlier: "Upload | None" = None
    choices: Choices = field(default_factory=Choices)
    table: Table | None = None
    reading: Any = None
    fault: InputError | None = None
    _opened_with: tuple[Any, ...] | None = None
    _read_with: Choices | None = None
    _taken: tuple[Choices, Draft] | None = None  # for a kept file: the draft holds what these choices gave

    def kept_file(self) -> KeptFile:
        is_taken = self.choices == (self._taken[0] if self._taken else self._read_with) and not self.fault
        earlier = self.earlier.kept_file() if self.earlier else None
        return KeptFile(self.name, self.content, self.choices, is_taken, earlier, bool(self.fault))

    def _sparing_edits(self) -> AbstractContextManager[None]:
        return self._taken[1].unchanged() if self._taken and self._taken[0] == self.choices else nullcontext()

    def read(self, schema: Schema, interpret: Callable[[Table, Choices], Any]) -> None:
        """Does nothing unless the choices have changed, and opens the file again only if they bear on that."""
        choices = self.choices
        if choices == self._read_with:
            return
        layout = (choices.sheet, choices.encoding, choices.separator, choices.header_row)
        with progress_bar() as progress:
            try:
                progress(-1 if len(self.content) > 2**20 else 0, f"Reading {self.name}")
                if layout != self._opened_with:
                    self.table, self._opened_with = None, None
                    self.table, self._opened_with = open_table(self.content, self.name, schema, choices), layout
                assert self.table is not None
                with self._sparing_edits():
                    self.reading, self.fault, self.earlier = interpret(self.table, choices), None, None
            except InputError as error:
                self.reading, self.fault = None, error.with_traceback(None)
            self._read_with, self._taken = choices, None

    @property
    def is_event_ages(self) -> bool:
        """Whether the file gives, or may give, machines' ages at each event."""
        return bool(getattr(self.fault or self.reading, "is_event_ages", False))

    @property
    def problem(self) -> InputError | None:
        """The fault, without the command line's flags."""
        return InputError(self.fault.asked) if isinstance(self.fault, Question) else self.fault


def slot(path: str, name: str) -> str:
    return f"page.tables.{path.replace('.', ' ')}.{name}"


def upload_of(draft: Draft, path: str) -> Upload | None:
    if isinstance(upload := draft.get(slot(path, "upload")), KeptFile):
        draft.set(slot(path, "upload"), upload := revived(draft, upload))
    return upload


def revived(draft: Draft, file: Upload | KeptFile) -> Upload:
    """After a reload or an undo. It is read again when its page is next drawn."""
    if isinstance(file, Upload):
        return file
    earlier = revived(draft, file.earlier) if file.earlier else None
    taken = (file.choices, draft) if file.is_taken else None
    return Upload(file.name, file.content, earlier, file.choices, _taken=taken)


def drop_unread(draft: Draft, path: str) -> None:
    """Forget a file that cannot be read. What the page had before it is still there."""
    if (upload := upload_of(draft, path)) and upload.fault:
        draft.set(slot(path, "upload"), upload.earlier)
        draft.set(slot(path, "dropped"), draft.get(slot(path, "dropped"), 0) + 1)


def source_input(draft: Draft, path: str, label: str, template: Callable[[], pd.DataFrame]) -> Upload | None:
    """The uploader, the box to paste into, and the template."""
    dropped = draft.get(slot(path, "dropped"), 0)
    file_key, paste_key = draft.key(f"{path} file {dropped}"), draft.key(f"{path} paste {dropped}")

    def take(name: str, content: bytes) -> None:
        now = upload_of(draft, path)
        if (now and not now.fault) or (draft.saved and not now):
            draft.checkpoint()
        draft.is_touched = True
        draft.set(slot(path, "upload"), Upload(name, content, now.earlier if now and now.fault else now))

    def uploaded() -> None:
        if file := st.session_state[file_key]:
            take(file.name, file.getvalue())
        else:
            drop_unread(draft, path)

    def pasted() -> None:
        if (text := st.session_state[paste_key]).strip():
            take(PASTED, text.encode(errors="replace"))

    st.file_uploader(literal(label), help=FORMS, key=file_key, on_change=uploaded)
    more = st.expander("Paste cells, or get a template", key=draft.key(f"{path} more"), on_change="rerun")
    if more.open:
        now = upload_of(draft, path)
        if paste_key not in st.session_state and now and now.name == PASTED:
            st.session_state[paste_key] = now.content.decode()
        hint = "Copy them with their headers, paste here, then click outside the box."
        more.text_area("Cells from a spreadsheet", placeholder=hint, key=paste_key, on_change=pasted)
        name, key = file_name(f"{label} template", "csv"), draft.key(f"{path} template")
        more.download_button("Download a template", csv_bytes(template()), name, "text/csv", key=key, on_click="ignore")
    return upload_of(draft, path)
