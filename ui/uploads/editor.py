"""The table that a user can edit. An edit that is refused stays in it, so that it can be put right."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.base.schema import Role, Schema
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.source import slot
from wearout.ui.widgets.display import show_note
from wearout.ui.widgets.downloads import XLSX, csv_bytes, file_name, xlsx_bytes
from wearout.ui.widgets.markup import literal

MOST_EDITED_ROWS = 5_000


@dataclass(eq=False)
class Editing:
    """`source` is the draft's table as last seen, `start` what the widget was given, and `cells` what it shows."""

    source: pd.DataFrame
    start: pd.DataFrame
    cells: pd.DataFrame
    version: int
    fault: InputError | None = None


def editor(
    draft: Draft,
    path: str,
    schema: Schema,
    label: str,
    read: Callable[[], pd.DataFrame],
    write: Callable[[pd.DataFrame], None],
    *,
    expanded: bool = False,
) -> InputError | None:
    """Shut, it costs nothing, unless it holds an edit that was refused."""
    editing: Editing | None = draft.get(slot(path, "editing"))
    fold = st.expander(
        literal(f"{label}: see and edit the table"), expanded, key=draft.key(f"{path} table"), on_change="rerun"
    )
    if not fold.open and not (editing and editing.fault):
        return None
    source = read()
    if len(source) > MOST_EDITED_ROWS:
        with fold:
            show_note(f"With {len(source):,} rows the table is too long to edit here. These are its first 100.")
            st.dataframe(source.head(100), alt=label)
            download_buttons(draft, path, label, lambda: source)
        return None
    if editing is None or not source.equals(editing.source):
        start = _editable(source, schema)
        editing = Editing(source, start, start, editing.version + 1 if editing else 0)
        draft.set(slot(path, "editing"), editing)
    if fold.open:
        with fold:
            _edit(draft, path, schema, label, editing, read, write)
    return editing.fault


def _edit(
    draft: Draft,
    path: str,
    schema: Schema,
    label: str,
    editing: Editing,
    read: Callable[[], pd.DataFrame],
    write: Callable[[pd.DataFrame], None],
) -> None:
    key = draft.key(f"{path} editor {editing.version}")
    if key not in st.session_state:
        editing.start = editing.cells = _editable(editing.cells, schema)
    settings = {str(name): _setting(role) for name in editing.start if (role := schema.role(str(name)))}
    cells = st.data_editor(
        editing.start, key=key, num_rows="dynamic", hide_index=False, column_config=settings, placeholder="", alt=label
    )
    if not cells.equals(editing.cells):
        editing.cells = cells
        try:
            write(_filled_in(cells, schema))
            editing.source, editing.fault = read(), None
        except InputError as error:
            editing.fault = InputError(f"In the table: {error}")
    download_buttons(draft, path, label, lambda: _filled_in(cells, schema))


def _editable(frame: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    """Every role gets a column, of the type that its cells need, and the rows count from 1."""
    frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
    columns = {}
    for name in dict.fromkeys([*(role.name for role in schema.roles), *frame.columns]):
        role = schema.role(name) or Role(name, name, "text")
        cells = frame[name] if name in frame else pd.Series(np.nan, frame.index)
        if role.kind == "text":
            cells = cells.astype("str").fillna("")
        elif role.kind != "date":
            cells = cells.astype("boolean" if role.kind == "flag" else np.float64)
        columns[name] = cells
    return pd.DataFrame(columns)


def _filled_in(cells: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    """Without the rows and the optional columns that have nothing in them. A tick alone does not make a row."""
    filled = cells.notna() & (cells.astype("str") != "")
    roles = [role for name in cells if (role := schema.role(str(name)))]
    rows = filled[[role.name for role in roles if role.kind != "flag"]].any(axis=1)
    frame = cells.loc[rows, [role.name for role in roles if role.required or filled[role.name].any()]]
    texts = {
        role.name: frame[role.name].astype("str").fillna("")
        for role in roles
        if role.kind == "text" and role.name in frame
    }
    return frame.assign(**texts).rename_axis("row")


def _setting(role: Role) -> Any:
    label, tip, kinds = role.label, literal(role.help) or None, st.column_config
    if role.kind == "flag":
        return kinds.CheckboxColumn(label, help=tip, default=role.name == "failed")
    if role.options:
        return kinds.SelectboxColumn(label, help=tip, options=role.options)
    if role.is_numeric:
        return kinds.NumberColumn(label, help=tip, format="%.12g")
    return kinds.TextColumn(label, help=tip) if role.kind == "text" else kinds.DatetimeColumn(label, help=tip)


def download_buttons(draft: Draft, path: str, title: str, frame: Callable[[], pd.DataFrame]) -> None:
    forms = {"CSV": ("csv", csv_bytes, "text/csv"), ".xlsx": ("xlsx", xlsx_bytes, XLSX)}
    with st.container(horizontal=True):
        for words, (ending, encode, kind) in forms.items():
            st.download_button(
                f"Download {words}",
                lambda encode=encode: encode(frame()),  # type: ignore[misc]
                file_name(title, ending),
                kind,
                key=draft.key(f"{path} {title} {ending}"),
                on_click="ignore",
                type="tertiary",
            )
