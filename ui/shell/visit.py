"""One run of a page: open what the address names, draw the page, keep the work, and put the way back in the address."""

import ctypes
import sys
import time
from collections.abc import Callable

import pyarrow as pa
import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.base.paths import look_up
from wearout.core.solving import MODELS
from wearout.ui.shell import links, sign_in
from wearout.ui.shell.draft import Draft
from wearout.ui.shell.keeping import Keeper, keeper_of
from wearout.ui.widgets.display import show_error

_HEAVY_SECONDS = 1


def run_page(address: str, run: Callable[[], None]) -> None:
    keeper = keeper_of(sign_in.owner())
    model = "part-replacement" if address == "life-data" else address
    if model in MODELS:
        try:
            links.follow_link()
        except InputError as error:
            show_error(error)
    st.session_state.pop(links.WHAT_IF_LINK, None)
    # A long solve may follow, and a reload in the middle of it. A slider's answer waits for nothing.
    if "slid" not in st.session_state and "study" not in st.query_params:
        keeper.current = st.session_state.get("current model", "")
        keeper.keep()
        _show_address(keeper, model)
    start = time.monotonic()
    try:
        run()
        keeper.current = st.session_state.get("current model", "")
    finally:
        keeper.keep()
    _show_address(keeper, model)
    keeper.tell_fault()
    if time.monotonic() - start > _HEAVY_SECONDS:
        _return_freed_memory()


def _return_freed_memory() -> None:
    """Arrow and the GNU C library keep what a large file's reading freed, which would add up in a server."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _show_address(keeper: Keeper, model: str) -> None:
    """A saved study's link stands alone, so that it can be sent on, unless there is unsaved work besides."""
    link: dict[str, str] = {}
    shown = keeper.drafts.get(keeper.current if model == "what-if" else model)
    if shown and shown.saved and model == "what-if":
        link = st.session_state.get(links.WHAT_IF_LINK, {})
    elif shown and shown.saved and shown.is_as_saved:
        link = links.parameters(shown.saved[0])
    is_all = link and not any(_is_unsaved(draft, draft is shown) for draft in keeper.drafts.values())
    links.set_address(link if is_all else link | keeper.parameters)


def _is_unsaved(draft: Draft, is_linked: bool) -> bool:
    """A link holds the what-if sliders, but no new scenario."""
    if is_linked and draft.saved:
        return draft.get("what_if.scenarios", []) != look_up(draft.saved[1].to_draft(), "what_if.scenarios", [])
    return draft.has_work and draft.is_worth_keeping and not draft.is_as_saved
