"""The parts of the spares page that have controls of their own."""

import streamlit as st

from wearout.core.base.model import Lever
from wearout.core.models.spares import pictures
from wearout.core.models.spares.recommending.recommendation import applied
from wearout.core.models.spares.solver import history
from wearout.ui.parts.spares_inputs import put_goal_away
from wearout.ui.shell.draft import Draft
from wearout.ui.shell.model_page import Solved
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import progress_bar, show_chart, show_table

_RUN = Lever("page.shown_run", "Run", whole=True)


def show_recommendation(draft: Draft, solved: Solved) -> None:
    def apply() -> None:
        draft.set("page.replaced", draft.get("parts"))
        draft.set("parts", applied(draft.get("parts"), solved.result.recommended))
        put_goal_away(draft)

    def undo() -> None:
        draft.set("parts", draft.get("page.replaced"))
        draft.set("page.replaced", None)

    if solved.result.recommended:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.header("The recommendation", anchor=False, width="content")
            st.button("Apply it to the parts", on_click=apply, type="primary")
        show_table(solved.summary.tables["recommended"])
        show_table(solved.summary.tables["comparison"])
    elif draft.get("page.replaced"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.success("The parts now follow the recommendation.")
            st.button("Undo", on_click=undo)


def show_history(draft: Draft, solved: Solved) -> None:
    """One run's shelf, at first for the part that causes the most waiting."""
    study, shown = solved.study, solved.result.history
    if shown is None:
        return
    places = {study.parts[index].name: index for index in study.stocked}
    picks, chart = st.columns([1, 4])
    with picks:
        names = {name: name for name in (shown.name, *places)}
        name = inputs.choice(draft, "page.shown_part", "Part to follow", names)
        draft.set(_RUN.path, min(max(draft.get(_RUN.path) or 1, 1), study.runs))
        run = inputs.number(draft, _RUN) - 1
    with chart:
        if (name, run) != (shown.name, shown.run):
            with progress_bar() as progress:
                shown = draft.remember(
                    "history", (study, name, run), lambda: history(study, places[name], run, progress)
                )
        show_chart(pictures.stock_level(study, shown), 280, key="stock")
