"""Files that a model reads in its own way, and the sample files that a page offers."""

from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout import ROOT
from wearout.core.base.errors import InputError
from wearout.core.base.schema import Schema
from wearout.core.base.text import counted
from wearout.core.tables.choices import Choices
from wearout.core.tables.reading import Reading
from wearout.core.tables.table import Table
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.panel import Panel, show_tally
from wearout.ui.uploads.source import source_input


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
