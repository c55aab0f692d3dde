"""The two report downloads. A report is made only when its button is clicked."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from wearout.ui.reports.contents import Report
from wearout.ui.reports.html_report import html_report
from wearout.ui.reports.workbook import workbook_report
from wearout.ui.widgets.downloads import XLSX, file_name


def report_buttons(title: str, report: Callable[[], Report]) -> None:
    forms = (("Report (HTML)", html_report, "html", "text/html"), ("Workbook (Excel)", workbook_report, "xlsx", XLSX))
    with st.container(horizontal=True):
        for label, write, ending, kind in forms:
            content = partial(_content, write, report)
            st.download_button(label, content, file_name(title, ending), kind, on_click="ignore")


def _content(write: Callable[[Report], bytes], report: Callable[[], Report]) -> bytes:
    return write(report())
