"""Who the visitor is, when the host has turned sign-in on."""

import time

import streamlit as st

from wearout.ui.widgets.display import show_heading, show_note


def _is_on() -> bool:
    return st.secrets.load_if_toml_exists() and "auth" in st.secrets


def may_enter() -> bool:
    """Streamlit's cookie lasts 30 days, so the token's own expiry must shut out someone whom the provider removed."""
    expiry = st.user.get("exp") if _is_on() and st.user.get("is_logged_in") else None
    return not _is_on() or (isinstance(expiry, int | float) and time.time() < expiry)


def show_door() -> None:
    lapsed = "Your sign-in has run out. " * bool(st.user.get("is_logged_in"))
    show_heading("Wearout", f"{lapsed}Sign in with your company account to go on.")
    st.button("Sign in", on_click=st.login, type="primary")


def author() -> str:
    """Empty when sign-in is off."""
    if not _is_on():
        return ""
    name, address = st.user.get("name"), st.user.get("email")
    return f"{name} ({address})" if name and address else str(name or address or st.user.get("sub", ""))


def owner() -> str:
    """The account, by what its provider never changes. Empty when sign-in is off."""
    return f"{st.user.get('iss')} {st.user.get('sub')}" if _is_on() else ""


def show_account() -> None:
    if name := author():
        show_note(f"Signed in as {name}.")
        st.button("Sign out", on_click=st.logout, type="tertiary")
