"""What if things change? Any open or saved study, with a few sliders and no statistics."""

import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.base.unconfirmed import unconfirmed_warnings
from wearout.core.solving import MODELS
from wearout.core.what_if import summary as what_if_summary
from wearout.core.what_if.explorer import Explorer
from wearout.ui.parts import what_if_parts as parts
from wearout.ui.shell import links
from wearout.ui.shell.draft import current_draft, draft_of, make_current
from wearout.ui.shell.model_page import description, show_problem
from wearout.ui.shell.navigation import page
from wearout.ui.shell.study_menu import study_menu
from wearout.ui.widgets.display import let_answer_paint, progress_bar, show_answer, show_error, show_heading, show_note
from wearout.ui.widgets.inputs import bound

top = st.container(horizontal=True, vertical_alignment="center")
try:
    links.follow_link()
except InputError as error:
    show_heading("This link does not open")
    show_error(error)
    st.stop()

draft = current_draft()
draft.places.clear()
with top:
    show_heading("What if things change?", description(draft))
with st.sidebar:
    binding = bound(draft, "model", draft.name, lambda name: make_current(draft_of(name)))
    st.selectbox("Study", MODELS, format_func=lambda name: MODELS[name].title, **binding)
    st.page_link(page(draft.name), label="Its inputs and working ›")

try:
    baseline = draft.study().model_copy(update={"what_if": None})
    explorer = draft.remember("explorer", baseline, lambda: Explorer(baseline))
    dropped = parts.drop_lost_settings(draft, explorer)
    with st.sidebar:
        parts.sliders(draft, explorer)
    study, settings = draft.study(), draft.get("what_if.settings", {})
    with top:
        study_menu(draft, study)
    links.show_in_address(links.address_of(draft, study, explorer))

    with progress_bar() as progress:
        summary = what_if_summary.answer(explorer, settings, progress)
    borrowed = unconfirmed_warnings(study, explorer.levers.values())
    show_answer(summary.answer, summary.figures, [*borrowed, *dropped, *explorer.at(settings).result.warnings])
    show_note(explorer.at(settings).outcome.basis)
    draft.remember("painted", tuple(summary.answer), let_answer_paint)
    if explorer.can_explore:
        parts.explorations(draft, study, explorer)
    else:
        show_note("This study has no costs to move. Give them on its own page, and they get sliders here.")
except InputError as error:
    show_problem(draft, error)
