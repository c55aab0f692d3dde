"""Keeps a tab's drafts on the server, and brings them back from the address. docs/drafts.md has the rules."""

import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any

import streamlit as st

from wearout.core.store import drafts
from wearout.core.store.draft_values import Packer, unpack
from wearout.ui.shell.draft import Draft, draft_of
from wearout.ui.widgets.markup import literal

PARAMETER = "draft"
_FIRST_WAIT, _READ_WAIT, _FRESH_SECONDS = 0.5, 20.0, 3_600
# One thread, so that a read comes after every write before it, and a stalled disk holds up no page.
_files = ThreadPoolExecutor(1, "drafts")


class Keeper:
    """Only the session that made an address writes to it, so a copied address cannot overwrite anything."""

    def __init__(self, owner: str, open_drafts: dict[str, Draft]) -> None:
        self.owner, self.drafts, self.current = owner, open_drafts, ""
        self.address = drafts.new_address()
        self.fault, self.has_told = "", False
        self._packer, self._sent = Packer(), 0.0
        self._latest: dict[str, Any] | None = None
        self._writing: Future[None] | None = None

    @property
    def parameters(self) -> dict[str, str]:
        return {PARAMETER: self.address} if self._latest else {}

    def restore(self, address: str) -> bool:
        try:
            if not (found := _files.submit(drafts.read, address, self.owner).result(_READ_WAIT)):
                return False
            work = unpack(*found)
            for name, state in work["drafts"].items():
                draft_of(name).restore(state)
        except (OSError, ValueError, LookupError, TypeError):
            return False
        self.address = drafts.new_address(after=address)
        if work["current"]:
            st.session_state["current model"] = work["current"]
        return True

    def keep(self) -> None:
        """Hands a snapshot to the files' thread. It calls nothing of Streamlit's, so it works in a run cut short."""
        states = {name: draft.state() for name, draft in self.drafts.items() if draft.is_worth_keeping}
        if not drafts.days_kept() or not (states or self._latest):
            return
        work, is_first = {"current": self.current, "drafts": states}, self._latest is None
        if not self.fault and time.monotonic() - self._sent < _FRESH_SECONDS and _is_same(work, self._latest):
            return
        if self._writing:
            self._writing.cancel()
        self._latest, self._sent = work, time.monotonic()
        self._writing = _files.submit(self._write, work)
        if is_first:
            wait([self._writing], _FIRST_WAIT)  # to say in this same run that the folder is read-only

    def _write(self, work: dict[str, Any]) -> None:
        try:
            drafts.write(self.address, self.owner, *self._packer.pack(work))
        except (OSError, ValueError, TypeError) as error:
            self.fault = str(getattr(error, "strerror", None) or "it cannot be written down")
        else:
            self.fault = ""

    def tell_fault(self) -> None:
        if self.fault and not self.has_told:
            self.has_told = True
            _say(f"Your work is not being kept, so a reload would lose it ({self.fault}). Save or download the study.")


def _is_same(one: Any, other: Any) -> bool:
    """Tables count as the same only if they are one object, as comparing them would read every cell."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_is_same(item, other[key]) for key, item in one.items())
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_is_same, one, other))
    return one is other or (not hasattr(one, "frame") and bool(one == other))


def _say(text: str) -> None:
    st.toast(literal(text), duration=30)


def keeper_of(owner: str) -> Keeper:
    """This session's. A new session, after a reload or a restart, first takes over what its address names."""
    if keeper := st.session_state.get("keeper"):
        return keeper
    keeper, asked = Keeper(owner, st.session_state.setdefault("drafts", {})), st.query_params.get(PARAMETER)
    is_lost = asked and not keeper.restore(asked)
    st.session_state["keeper"] = keeper
    if is_lost and "study" not in st.query_params:
        whose = ", and only for the account that entered it" * bool(owner)
        _say(f"No work could be brought back from this address. It is kept for {drafts.days_kept()} days{whose}.")
    with suppress(RuntimeError):  # the server is shutting down
        _files.submit(drafts.sweep_if_due)
    return keeper
