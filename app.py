"""Starts the dashboard: `streamlit run app.py`, or the `wearout` command."""

import streamlit as st

from wearout import ROOT

# Going through st.App makes the shell run first for every address, a sub-page on a fresh server included.
app = st.App(ROOT / "ui" / "shell.py")
