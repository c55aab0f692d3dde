"""Starts the dashboard: `streamlit run app.py`, or the `wearout` command."""

import streamlit as st
from starlette.middleware import Middleware

from wearout import ROOT
from wearout.ui.shell.hosting import KeepLink, keep_to_ourselves, secrets_or_exit

keep_to_ourselves()
secrets = secrets_or_exit()
# Going through st.App makes the shell, and so the sign-in check, run first for every address.
app = st.App(
    ROOT / "ui" / "shell" / "frame.py", secrets=secrets, middleware=[Middleware(KeepLink)] if secrets else None
)
