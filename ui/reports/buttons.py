"""The two report downloads. A report is made only when its button is clicked."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from wearout.ui.reports.contents import Report
from wearout.ui.reports.decision import Origin
from wearout.ui.reports.html_report import html_report
from wearout.ui.reports.workbook import workbook_report
from wearout.ui.shell.draft import Draft
from wearout.ui.widgets.downloads import XLSX, file_name


def report_buttons(title: str, report: Callable[[], Report]) -> None:
    forms = (("Report (HTML)", html_report, "html", "text/html"), ("Workbook (Excel)", workbook_report, "xlsx", XLSX))
    with st.container(horizontal=True):
        for label, write, ending, kind in forms:
            content = partial(_content, write, report)
            st.download_button(label, content, file_name(title, ending), kind, on_click="ignore")


def origin_of(draft: Draft) -> Origin:
    """A draft's note and saved version."""
    note, version = draft.get("page.note", ""), ""
    if draft.saved:
        saved, as_saved = draft.saved
        note, version = note or saved.note, f"{saved.name}, version {saved.number} of {saved.saved_at[:10]}"
        version += f", by {saved.author}" * bool(saved.author) + "; changed since" * (as_saved != draft.usable_study())
    return Origin(note, version)


def _content(write: Callable[[Report], bytes], report: Callable[[], Report]) -> bytes:
    return write(report())
