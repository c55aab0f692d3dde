"""Every saved study: search, open, copy and archive."""

from html import escape

import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.solving import MODELS
from wearout.core.store import saved
from wearout.core.store.saved import Version
from wearout.ui.shell import links, sign_in
from wearout.ui.shell.draft import draft_of
from wearout.ui.shell.navigation import go_to
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import show_error, show_heading, show_note
from wearout.ui.widgets.markup import note_html

PER_PAGE = 10


def described(version: Version) -> str:
    by = f" by {version.author}" if version.author else ""
    return f"version {version.number}, saved {version.saved_at[:16].replace('T', ' ')} UTC{by}"


def show_study(latest: Version, is_archived: bool) -> None:
    card, key = st.container(border=True), latest.study_id
    words, row = card.container(), card.container(horizontal=True, vertical_alignment="center")
    version = latest
    if latest.number > 1:
        version = row.selectbox(
            "Version",
            saved.history(key),
            format_func=lambda one: f"Version {one.number}",
            key=f"version {key} {latest.number}",
            label_visibility="collapsed",
            width=140,
        )
    model = MODELS[version.model].title if version.model in MODELS else version.model
    notes = note_html(f"{model}, {described(version)}") + note_html(version.note)
    words.html(f'<p class="caption">{escape(version.name)}</p>{notes}')
    for label, address in (("Open", version.model), ("What if", "what-if")):
        if row.button(label, key=f"{label} {key}"):
            links.open_saved(key, version.number)
            go_to(address)
    if row.button("Copy", key=f"copy {key}"):
        saved.copy(version, sign_in.author())
        st.rerun()
    if row.button("Restore" if is_archived else "Archive", key=f"archive {key}"):
        saved.set_archived(key, not is_archived)
        st.rerun()
    row.popover("Link").code(links.link_to(version), language=None, wrap_lines=True)


draft = draft_of("saved-studies", is_model=False)
show_heading("Saved studies", "Each save is a new version, and no version is ever overwritten.")
with st.container(horizontal=True, vertical_alignment="bottom"):
    search = inputs.text(draft, "page.search", "Search names, notes and authors")
    archived = inputs.toggle(draft, "page.archived", "Archived")
try:
    found = saved.latest_versions(search, archived=archived)
    pages = -(-len(found) // PER_PAGE)
    first = PER_PAGE * (st.pagination(pages) - 1) if pages > 1 else 0
    for study in found[first : first + PER_PAGE]:
        show_study(study, archived)
    if not found:
        show_note(
            "No study matches." if search or archived else 'Nothing is saved yet. Use "Save, report, open" on any page.'
        )
except InputError as error:
    show_error(error)
