"""Files that a model reads in its own way, sample files, and the inputs that go with invoices."""

import datetime
from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout import ROOT
from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.schema import Schema
from wearout.core.base.text import counted
from wearout.core.records.invoices.years import categories_of
from wearout.core.tables.choices import Choices
from wearout.core.tables.reading import Reading
from wearout.core.tables.table import Table, same
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.panel import Panel, show_tally
from wearout.ui.uploads.source import source_input
from wearout.ui.widgets import inputs


def file_input(
    draft: Draft,
    path: str,
    schema: Schema,
    label: str,
    details: DeltaGenerator,
    interpret: Callable[[Table, Choices], Reading],
    template: Callable[[], pd.DataFrame],
) -> InputError | None:
    """The uploader here, and in `details` how the file was read. `interpret` puts what it reads in the draft."""
    if (file := source_input(draft, path, label, template)) is None:
        return None
    file.read(schema, interpret)
    if file.reading:
        show_tally(file, counted(len(file.reading.frame), "row"))
    with details:
        Panel(draft, path, file, schema).show()
    return file.problem


def sample_buttons(files: Mapping[str, str]) -> None:
    """A download for each of these files in the data folder, by its label."""
    for label, name in files.items():
        content = (ROOT / "data" / name).read_bytes
        st.download_button(label, content, name, "text/csv", key=f"sample {name}", on_click="ignore", type="tertiary")


def day_input(draft: Draft, lever: Lever) -> None:
    day = draft.get(lever.path)
    shown = datetime.date.fromisoformat(day) if day else None
    binding = inputs.bound(draft, lever.path, shown, lambda new: draft.set(lever.path, new and new.isoformat()))
    draft.places[lever.path] = (place := st.container(), lever)
    ends = datetime.date(1900, 1, 1), datetime.date(2100, 1, 1)
    place.date_input(lever.label, None, *ends, format="YYYY-MM-DD", help=lever.help, **binding)


def left_out_input(draft: Draft) -> None:
    invoices = draft.get("invoices")
    if names := invoices and draft.remember("categories", invoices, lambda: categories_of(invoices)[:500]):
        spelt = {same(name): name for name in names}
        draft.set("left_out", [spelt.get(same(name), name) for name in draft.get("left_out", ())])
        tip = "Fuel and accidents say nothing of wear."
        inputs.choices(draft, "left_out", "Leave out these invoices", {name: name for name in names}, tip)


def own_figure(draft: Draft, lever: Lever, placeholder: str = "Enter it", *, is_optional: bool = False) -> None:
    """A slider; or an empty box while there is no figure, since a slider would have to make one up."""
    if draft.get(lever.path) is None:
        inputs.number(draft, lever, placeholder=placeholder)
    else:
        inputs.slider(draft, lever, is_optional=is_optional)
