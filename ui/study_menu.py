"""The menu beside a page's heading: download this study, open another, go back to the example."""

import streamlit as st

from wearout.core.errors import InputError
from wearout.core.solving import decode_study, encode_study, parse_study
from wearout.core.study import Study
from wearout.ui import inputs
from wearout.ui.display import show_error
from wearout.ui.downloads import file_name
from wearout.ui.draft import Draft, draft_of
from wearout.ui.navigation import go_to


def study_menu(draft: Draft, study: Study | None) -> None:
    st.button("Back to the example", on_click=draft.reset, type="tertiary")
    with st.popover("Study"):
        inputs.text(draft, "title", "Title")
        if study:
            name = file_name(study.title or study.model, "json")
            st.download_button("Download this study", lambda: encode_study(study), name, on_click="ignore")
        if file := st.file_uploader("Open a study", type="json", key=draft.key("open")):
            try:
                opened = parse_study(decode_study(file.getvalue()))
            except InputError as error:
                show_error(error)
            else:
                draft_of(opened.model).load(opened)
                go_to(opened.model)
