"""Runs before every page: the frame, the sign-in check, the navigation, and the keeping of work."""

import streamlit as st

from wearout import ROOT
from wearout.ui.shell import sign_in
from wearout.ui.shell.navigation import SECTIONS, page
from wearout.ui.shell.visit import run_page

pages = {section: [page(address) for address in addresses] for section, addresses in SECTIONS.items()}
may_enter = sign_in.may_enter()
current = st.navigation(pages, position="top" if may_enter else "hidden")
st.set_page_config(page_title=f"{current.title} · Wearout", layout="wide", initial_sidebar_state=340)
st.html(ROOT / "ui" / "shell" / "style.css")
if may_enter:
    run_page(current.url_path, current.run)
else:
    if keeper := st.session_state.get("keeper"):
        keeper.keep()  # the change that met the lapsed sign-in
    sign_in.show_door()
