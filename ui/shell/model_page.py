"""What every model's page does: open its draft, solve it, and put the answer on top."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.presentation import Summary
from wearout.core.base.study import Progress, Study, no_progress
from wearout.core.base.text import counted, listed
from wearout.core.base.unconfirmed import unconfirmed_figures, unconfirmed_warnings
from wearout.core.solving import MODELS, model_named, solve, summarise
from wearout.ui.shell.blank import Missing
from wearout.ui.shell.draft import Draft, draft_of, make_current
from wearout.ui.shell.study_menu import study_menu
from wearout.ui.widgets.display import (
    let_answer_paint,
    progress_bar,
    show_answer,
    show_error,
    show_heading,
    show_warnings,
)
from wearout.ui.widgets.inputs import reworded
from wearout.ui.widgets.markup import literal

_QUICK_SECONDS = 0.5


@dataclass(frozen=True)
class Solved:
    study: Any
    result: Any
    summary: Summary
    seconds: float


@dataclass
class Head:
    """The top of the page in this run. `early` is the answer if it was drawn before the inputs."""

    place: DeltaGenerator
    early: Solved | None = None
    is_quick: bool = False


def open_page(model: str) -> Draft:
    """After a slider's move the draft is already whole, so a quick model answers before its inputs are drawn again."""
    draft, before = draft_of(model), st.session_state.get("head")
    draft.places.clear()
    was_asking, draft.wanted = bool(draft.wanted), {}
    make_current(draft)
    st.session_state["head"] = head = Head(st.container())
    if st.session_state.pop("slid", None) == draft.name and before and before.is_quick and not was_asking:
        with suppress(InputError):
            _solved(draft, draft.study(), no_progress)
            head.early = answer(draft)
    return draft


def answer(draft: Draft, problem: InputError | None = None) -> Solved | None:
    """The heading, the study's menu and the answer, at the top of the page; or the reason why there is none.

    Call it after the inputs. `problem` is a fault that the page found itself, such as a file that cannot be read.
    """
    head: Head = st.session_state["head"]
    if head.early:
        if problem or draft.wanted or draft.usable_study() != head.early.study:
            st.rerun()  # drawing the inputs changed the study after all
        return head.early
    with head.place:
        if solved := heading_and_solution(draft, MODELS[draft.name].question, problem):
            show_answer(solved.summary.answer, solved.summary.figures)
            _show_doubts(draft, solved.study, solved.result.warnings)
            head.is_quick = not model_named(draft.name).slow and solved.seconds < _QUICK_SECONDS
            draft.remember("painted", id(solved.result), let_answer_paint)
    return solved


def _undo_button(draft: Draft) -> None:
    if draft.earlier:
        title = draft.earlier[-1]["values"].get("title")
        tip = literal(f"Brings back the work that was replaced{f': {title}' if title else ''}.")
        st.button("Undo", key="undo", on_click=draft.undo, type="tertiary", help=tip)


def _show_doubts(draft: Draft, study: Study, warnings: Sequence[str]) -> None:
    """An answer from the user's own data and the example's prices must not pass for theirs."""
    if not study.unconfirmed:
        show_warnings(warnings)
        return
    levers = model_named(study.model).levers(study)
    figures, key = unconfirmed_figures(study, levers), draft.key("confirm")

    def confirm() -> None:
        draft.confirm(*([st.session_state[key]] if st.session_state[key] in figures else figures))

    options = ({"all": "All of them"} if len(figures) > 1 else {}) | figures
    text, button = st.container().columns([8, 1.2])
    with text:
        show_warnings([*unconfirmed_warnings(study, levers), *warnings])
    with button:
        tip = "Set each figure in the sidebar, or confirm here that it is right for you as it is."
        words = {path: literal(label) for path, label in options.items()}
        st.menu_button("Confirm", list(words), format_func=words.__getitem__, key=key, on_click=confirm, help=tip)


def heading_and_solution(draft: Draft, question: str, problem: InputError | None) -> Solved | None:
    top = st.container(horizontal=True, vertical_alignment="center")
    with top:
        show_heading(question, description(draft))
    solved = solution(draft, problem)
    with top:
        with st.container(width="content"):  # always there, so that the others keep their places
            _undo_button(draft)
        st.button("Start blank", on_click=draft.start_blank, type="tertiary")
        st.button("Back to the example", on_click=draft.reset, type="tertiary")
        study_menu(draft, *((solved.study, solved.result) if solved else (None, None)))
    return solved


def description(draft: Draft) -> str:
    version = f"From saved version {draft.saved[0].number}" if draft.saved else ""
    borrowed = f"With {counted(len(draft.unconfirmed), 'figure')} of the example's" if draft.unconfirmed else ""
    return ". ".join(part.rstrip(".") for part in (draft.get("title"), draft.get("source"), version, borrowed) if part)


def show_problem(draft: Draft, error: InputError) -> None:
    """Here, and at the input itself."""
    if isinstance(error, Missing):
        st.info(literal(str(error)))
        return
    if error.field not in draft.places:
        show_error(error)
        return
    place, lever = draft.places[error.field]
    show_error(message := reworded(error, lever))
    with place:
        show_error(message)


def solution(draft: Draft, problem: InputError | None = None) -> Solved | None:
    """The draft, solved once for each change. Bad input is reported here and at the input itself."""
    try:
        if draft.wanted and (not problem or isinstance(problem, Missing)):
            labels = listed([f"“{label}”" for label in draft.wanted.values()])
            raise Missing(
                f"{problem} Enter {labels} in the sidebar too." if problem else f"Enter {labels} in the sidebar."
            )
        if problem:
            raise problem
        study = draft.study()
        with progress_bar() as progress:
            return _solved(draft, study, progress)
    except InputError as error:
        show_problem(draft, error)
        return None


def _solved(draft: Draft, study: Study, progress: Progress) -> Solved:
    def compute() -> Solved:
        start = time.perf_counter()
        result = solve(study, progress)
        return Solved(study, result, summarise(study, result), time.perf_counter() - start)

    # These change no result, so they do not solve again.
    inert = {"title": "", "what_if": None, "unconfirmed": None, "files": None}
    solved = draft.remember("answer", study.model_copy(update=inert), compute)
    return replace(solved, study=study)
