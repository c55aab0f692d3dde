"""What every model's page does: open its draft, solve it, and put the answer on top."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from wearout.core.errors import InputError
from wearout.core.model import MODELS
from wearout.core.presentation import Summary
from wearout.core.solving import solve, summarise
from wearout.core.study import Study
from wearout.ui.display import progress_bar, show_answer, show_error, show_heading
from wearout.ui.draft import Draft, draft_of
from wearout.ui.study_menu import study_menu


@dataclass(frozen=True)
class Solved:
    study: Any
    result: Any
    summary: Summary


def open_page(model: str) -> Draft:
    draft = draft_of(model)
    draft.places.clear()
    return draft


def answer(draft: Draft, problem: InputError | None = None) -> Solved | None:
    """The heading, the study's menu and the answer; or the reason why there is none.

    Call it after the inputs. `problem` is a fault that the page found itself, such as a file that cannot be read.
    """
    if solved := heading_and_solution(draft, MODELS[draft.name].question, problem):
        show_answer(solved.summary.answer, solved.summary.figures, solved.result.warnings)
    return solved


def heading_and_solution(draft: Draft, question: str, problem: InputError | None) -> Solved | None:
    top = st.container(horizontal=True, vertical_alignment="center")
    with top:
        show_heading(question, ". ".join(filter(None, (draft.get("title"), draft.get("source")))))
    solved = solution(draft, problem)
    with top:
        study_menu(draft, solved.study if solved else None)
    return solved


def solution(draft: Draft, problem: InputError | None = None) -> Solved | None:
    """The draft, solved once for each change. Bad input is reported here and at the input itself."""
    try:
        if problem:
            raise problem
        return solved_study(draft, "answer", draft.study())
    except InputError as error:
        show_error(error)
        if place := draft.places.get(error.field):
            with place:
                show_error(error)
        return None


def solved_study(draft: Draft, name: str, study: Study) -> Solved:
    with progress_bar() as progress:

        def compute() -> Solved:
            result = solve(study, progress)
            return Solved(study, result, summarise(study, result))

        return draft.remember(name, study, compute)
