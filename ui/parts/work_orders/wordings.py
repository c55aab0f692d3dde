"""Wordings to correct, each once for all its rows."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from typing import Any, get_args

import pandas as pd
import streamlit as st

from wearout.core.base.text import counted, percent
from wearout.core.plant.work_orders import correcting
from wearout.core.plant.work_orders.result import CodedOrders
from wearout.core.records.orders.study import Action
from wearout.ui.parts.work_orders.editing import correct, paged, size_of
from wearout.ui.shell.draft import Draft
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import show_note
from wearout.ui.widgets.markup import note_html

NO_PART = "(no part)"
_MOST_OFFERED = 2_000
_FEW = 30  # wordings, or some five minutes of review


def show_review(draft: Draft, result: CodedOrders) -> None:
    wordings, doubtful = result.wordings, result.doubtful
    words, action, check = st.columns([3, 3, 2], vertical_alignment="bottom")
    with words:
        sought = inputs.text(draft, "page.sought", "Find any wording")
    if sought.strip():
        listed = containing(wordings, sought)
        show_note(f"{counted(len(listed), 'wording')} with those words, and {counted(listed['jobs'].sum(), 'job')}.")
        if len(listed) > 1:
            all_of = partial(correct, draft, correcting.reword, listed.index.tolist())
            binding = inputs.bound(draft, "every action", None, lambda new: all_of(action=new))
            action.selectbox(f"Set the action of all {len(listed):,}", get_args(Action), None, **binding)
            check.button(f"Tick all {len(listed):,}", on_click=all_of)
    else:
        listed = wordings[(wordings["doubt"] != "") | wordings.index.isin(_touched(draft))]
        show_note(
            f"{percent(1 - result.share(doubtful))} of the {result.weight} is settled. The doubtful wordings with most "
            f"{result.weight} come first, and {min(len(doubtful), _FEW)} of them carry another "
            f"{percent(result.share(doubtful.head(_FEW)))}. Correct each, or tick it if it is right."
            if len(doubtful)
            else "No wording is in doubt."
        )
    show_wordings(draft, result, listed, "review", sought)


def containing(wordings: pd.DataFrame, words: str) -> pd.DataFrame:
    """A short word must be whole, so that a code such as "cr" does not find every crack."""
    spaced = " " + wordings.index.str.replace(",", "") + " "
    for word in words.lower().replace(",", " ").split():
        has_it = spaced.str.contains(word if len(word) > 3 else f" {word} ", regex=False)
        wordings, spaced = wordings[has_it], spaced[has_it]
    return wordings


def part_names(result: CodedOrders) -> list[str]:
    return result.parts.index[:_MOST_OFFERED].tolist()


def _touched(draft: Draft) -> set[str]:
    """A corrected wording stays in its place in the list, so that the rest of its row can be corrected too."""
    return draft.remember("touched", draft.get("orders"), set)


def show_wordings(draft: Draft, result: CodedOrders, wordings: pd.DataFrame, name: str, about: str) -> None:
    rows, names = st.container(gap="xsmall"), part_names(result)
    shown = wordings.iloc[paged(draft, name, len(wordings), about)]
    with rows:
        for place, row in enumerate(shown.itertuples()):
            _show_row(draft, row, names, is_first=place == 0)


def _show_row(draft: Draft, row: Any, names: Sequence[str], *, is_first: bool) -> None:
    wording = row.Index

    def bound(field: str, shown: Any, store: Callable[[Any], object]) -> dict[str, Any]:
        def changed(value: Any) -> None:
            _touched(draft).add(wording)
            store(value)

        return inputs.bound(draft, f"{field} of {wording}", shown, changed)

    def reword(**fields: Any) -> None:
        correct(draft, correcting.reword, [wording], **fields)

    def check(is_right: bool) -> None:
        if is_right:
            reword(**{} if row.mixed else {"part": row.part})
        else:
            correct(draft, correcting.undo, "wordings", wording)

    words, part, position, action, checked = st.columns([4.2, 2.6, 1.4, 1.6, 1.3], vertical_alignment="bottom")
    facts = " · ".join(
        filter(None, [size_of(draft, row.jobs, "job", row.cost), row.doubt, "several parts" * row.mixed])
    )
    words.html(f'<div class="wording">{escape(wording)}</div>{note_html(facts)}')
    labels: dict[str, Any] = {"label_visibility": "visible" if is_first else "collapsed"}
    shown = row.part or NO_PART
    part.selectbox(
        "Part",
        list(dict.fromkeys([shown, NO_PART, *names])),
        accept_new_options=True,
        **labels,
        **bound("part", shown, lambda new: reword(part="" if new in (NO_PART, None) else new)),
    )
    position.text_input(
        "Position", **labels, **bound("position", row.position, lambda new: reword(position=new.strip()))
    )
    action.selectbox(
        "Action", get_args(Action), **labels, **bound("action", row.action, lambda new: reword(action=new))
    )
    checked.checkbox("Checked", **bound("checked", bool(row.checked), check))
