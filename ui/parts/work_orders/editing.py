"""What the review's lists share: making a correction, and showing a long list a few rows at a time."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.base.text import counted, money
from wearout.core.base.validation import validate
from wearout.core.records.orders.study import Corrections
from wearout.ui.shell.draft import Draft
from wearout.ui.widgets.display import show_error, show_note

ROWS = 10
_REFUSAL = "page.refusal"


def corrections_of(draft: Draft) -> Corrections:
    return validate(Corrections, draft.get("corrections", {}))


def correct(draft: Draft, change: Callable[..., Corrections], *arguments: Any, **fields: Any) -> None:
    """Makes one of the changes in `correcting`. If it is refused, `show_refusal` says why."""
    try:
        draft.set("corrections", change(corrections_of(draft), *arguments, **fields).model_dump(exclude_none=True))
    except InputError as error:
        draft.set(_REFUSAL, str(error))


def was_refused(draft: Draft) -> bool:
    return bool(draft.get(_REFUSAL))


def show_refusal(draft: Draft) -> None:
    with st.container():
        if refusal := draft.get(_REFUSAL):
            show_error(refusal)
            draft.set(_REFUSAL, None)


def paged(draft: Draft, name: str, count: int, about: str = "") -> slice:
    """Buttons that turn a list's pages, and the rows to show. A list `about` something else starts at its top."""
    path = f"page.lists.{name}"
    was_about, first = draft.get(path, [about, 0])
    first = first if was_about == about and first < count else 0
    with st.container(horizontal=True, vertical_alignment="center"):
        if count > ROWS:
            for label, to, is_end in (
                ("Previous", first - ROWS, first == 0),
                ("Next", first + ROWS, first + ROWS >= count),
            ):
                st.button(
                    label, draft.key(f"{name} {label}"), on_click=draft.set, args=(path, [about, to]), disabled=is_end
                )
            show_note(f"{first + 1:,} to {min(first + ROWS, count):,} of {count:,}")
    return slice(first, first + ROWS)


def size_of(draft: Draft, count: int, noun: str, cost: float) -> str:
    return counted(count, noun) + (f", {money(cost, draft.currency)}" if cost else "")
