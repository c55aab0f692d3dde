"""Links to saved versions: PAGE?study=ID&version=N. On what-if, any lever's path may be a further parameter."""

import math
from collections.abc import Mapping
from urllib.parse import urlencode

import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.base.study import Study
from wearout.core.base.text import quoted
from wearout.core.solving import model_named
from wearout.core.store import saved
from wearout.core.store.saved import Version
from wearout.core.what_if.explorer import Explorer
from wearout.ui.shell.draft import Draft, draft_of, make_current
from wearout.ui.shell.keeping import PARAMETER

WHAT_IF_LINK, _SEEN = "what-if link", "seen links"


def parameters(version: Version, settings: Mapping[str, float] | None = None) -> dict[str, str]:
    moved = {path: repr(value) for path, value in (settings or {}).items()}
    return {"study": version.study_id, "version": str(version.number)} | moved


def link_to(version: Version) -> str:
    """Built on the browser's own address, so it is right behind a proxy too."""
    base = (st.context.url or "").rstrip("/").rpartition("/")[0]
    return f"{base}/what-if?{urlencode(parameters(version))}"


def open_saved(study_id: str, number: int | None, *, keep_changes: bool = False) -> Draft:
    """The visitor gets a copy to play with. Only saving writes anything."""
    version, study = saved.open_version(study_id, number)
    draft = draft_of(study.model)
    if not (draft.saved and draft.saved[0] == version and (keep_changes or draft.is_as_saved)):
        draft.load(study)
    draft.saved = (version, study)
    make_current(draft)
    return draft


def follow_link() -> None:
    """Open what the address names, unless this session put it there."""
    asked = _link_in(st.query_params.to_dict())
    if "study" not in asked or urlencode(asked) in st.session_state.get(_SEEN, ()):
        return
    settings = {name: text for name, text in asked.items() if name not in ("study", "version")}
    number = _number("version", asked["version"]) if "version" in asked else None
    whole = None if number is None else int(number) if number.is_integer() else 0
    # An address that names a draft too has just brought it back, with what was added to the saved study.
    draft = open_saved(asked["study"], whole, keep_changes=PARAMETER in st.query_params)
    paths = {lever.path for lever in model_named(draft.name).levers(draft.study())}
    # Mail programs add parameters of their own, which are no settings.
    if moved := {path: _number(path, text) for path, text in settings.items() if path in paths}:
        draft.set("what_if.settings", draft.get("what_if.settings", {}) | moved)
    _note_seen(asked)


def _link_in(address: Mapping[str, str]) -> dict[str, str]:
    return {name: text for name, text in sorted(address.items()) if name != PARAMETER}


def _note_seen(link: Mapping[str, str]) -> None:
    """A browser can send an address that is a few changes old, and following that would undo them."""
    st.session_state.setdefault(_SEEN, set()).add(urlencode(link))


def address_of(draft: Draft, study: Study, explorer: Explorer) -> dict[str, str]:
    """The parameters that bring back this view, or none once the study differs from the saved one."""
    if not draft.saved:
        return {}
    version, as_saved = draft.saved
    if study.model_copy(update={"what_if": as_saved.what_if}) != as_saved:
        return {}
    before, now = (explorer.values | (one.what_if.settings if one.what_if else {}) for one in (as_saved, study))
    return parameters(version, {path: value for path, value in now.items() if value != before.get(path)})


def show_in_address(wanted: dict[str, str]) -> None:
    """For the what-if page. The frame adds the way to any unsaved work."""
    st.session_state[WHAT_IF_LINK] = wanted


def set_address(wanted: dict[str, str]) -> None:
    _note_seen(_link_in(wanted))
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def _number(name: str, text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise InputError(f"The link's {name} must be a number, but is {quoted(text)}. Check that it was copied whole.")
