"""The menus beside a page's heading: save, report, download and open a study."""

import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.base.study import Result, Study
from wearout.core.base.text import counted
from wearout.core.solving import MODELS, decode_study, is_long, parse_study, solve, study_file
from wearout.core.store import drafts, saved
from wearout.ui.reports.buttons import origin_of, report_buttons
from wearout.ui.reports.contents import report_of
from wearout.ui.shell import sign_in
from wearout.ui.shell.draft import Draft, draft_of
from wearout.ui.shell.links import link_to
from wearout.ui.shell.navigation import go_to
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import show_error, show_note
from wearout.ui.widgets.downloads import file_name
from wearout.ui.widgets.markup import literal


def study_menu(draft: Draft, study: Study | None, result: Result | None = None) -> None:
    """With no valid study there is nothing to save, but another can still be opened."""
    menu = st.popover("Save, report, open", key="study menu", on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(width=420):
        if study:
            _save(draft, study)
            name = study.title or study.model
            report_buttons(name, lambda: report_of(study, result or solve(study), origin_of(draft)))
            download = file_name(name, "json.gz" if is_long(study) else "json")
            st.download_button("Download this study", lambda: study_file(study), download, on_click="ignore")
        _open(draft)
        if days := drafts.days_kept():
            show_note(f"Unsaved work comes back at this tab's address for {counted(days, 'day')}.")


def _save(draft: Draft, study: Study) -> None:
    inputs.text(draft, "title", "Name")
    note = inputs.text(draft, "page.note", "Note")
    with st.container(horizontal=True):
        as_version = draft.saved is not None and st.button("Save a new version", type="primary")
        as_new = st.button(
            "Save as a new study" if draft.saved else "Save", type="secondary" if draft.saved else "primary"
        )
    if as_version or as_new:
        study_id = draft.saved[0].study_id if draft.saved and as_version else None
        name = study.title[: saved.LONGEST_NAME].strip() or MODELS[study.model].title
        try:
            draft.saved = (saved.save(study, name, note, sign_in.author(), study_id), study)
        except InputError as error:
            show_error(error)
        else:
            st.rerun()
    if draft.saved:
        version, as_saved = draft.saved
        if as_saved == study:
            st.success(literal(f"Saved as version {version.number}. This link opens it:"))
        else:
            show_note(f"Changed since version {version.number}, which this link opens:")
        st.code(link_to(version), language=None, wrap_lines=True)


def _open(draft: Draft) -> None:
    if file := st.file_uploader("Open a study", type=["json", "gz"], key=draft.key("open")):
        try:
            opened = parse_study(decode_study(file.getvalue()))
        except InputError as error:
            show_error(error)
        else:
            draft_of(opened.model).load(opened)
            go_to(opened.model)
