"""Runs before every page: the frame and the navigation."""

import streamlit as st
from streamlit.errors import StreamlitAPIException

from wearout import ROOT
from wearout.ui.navigation import SECTIONS, page

st.set_page_config(page_title="Wearout", layout="wide", initial_sidebar_state=340)
st.html(ROOT / "ui" / "style.css")
pages: dict[str, list[st.Page]] = {}
for section, addresses in SECTIONS.items():
    for address in addresses:
        try:
            found = page(address)
        except StreamlitAPIException:
            continue
        pages.setdefault(section, []).append(found)
current = st.navigation(pages, position="top")
st.set_page_config(page_title=f"{current.title} · Wearout")
current.run()
