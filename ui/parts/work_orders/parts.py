"""The parts, each with its wordings: merge, rename, ignore or split one."""

from collections.abc import Callable

import streamlit as st

from wearout.core.base.presentation import Table
from wearout.core.base.text import counted
from wearout.core.plant.work_orders import correcting
from wearout.core.plant.work_orders.result import CodedOrders
from wearout.core.tables.table import same
from wearout.ui.parts.work_orders.editing import correct, was_refused
from wearout.ui.parts.work_orders.wordings import containing, part_names, show_wordings
from wearout.ui.shell.draft import Draft
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import show_note, show_table

_CHOSEN, _WORDS = "page.part", "page.part_words"


def show_parts(draft: Draft, result: CodedOrders, table: Table | None) -> None:
    if table is None:
        show_note("No part was found. You can name one for each wording, under Review.")
        return
    show_table(table)
    names = result.parts.index.tolist()
    part = draft.get(_CHOSEN) if draft.get(_CHOSEN) in names else names[0]

    def choose(name: str) -> None:
        draft.set(_CHOSEN, name)
        draft.set(_WORDS, None)

    def rename(name: str) -> None:
        correct(draft, correcting.rename, part, name)
        if not was_refused(draft):
            choose(name)

    which, new, ignore = st.columns([3, 3, 2], vertical_alignment="bottom")
    which.selectbox("Part to look at", names, **inputs.bound(draft, "part", part, choose))
    with new:
        _name_input(draft, result, "Rename it, or merge it into", part, rename)
    ignore.button("Ignore this part", on_click=rename, args=("",), help="Its jobs still count, but for no part.")
    if "text" in result.log.has:
        _show_split(draft, result, part)


def _show_split(draft: Draft, result: CodedOrders, part: str) -> None:
    jobs = result.log.jobs
    own = result.wordings[result.wordings.index.isin(jobs.loc[jobs["part"] == part, "wording"])]
    words, new, _ = st.columns([3, 3, 2], vertical_alignment="bottom")
    with words:
        sought = inputs.text(draft, _WORDS, "Its wordings that have the words").strip()
    found = containing(own, sought)
    # A wording that the file codes as several parts would take the other parts' jobs with it.
    movable = found.index[~found["mixed"]].tolist()

    def split(name: str) -> None:
        correct(draft, correcting.reword, movable, part=name)
        if not was_refused(draft):
            draft.set(_CHOSEN, name)
            draft.set(_WORDS, None)

    with new:
        label = f"Split off {counted(len(movable), 'wording')} as" if sought else "Split those off as"
        _name_input(draft, result, label, part, split, is_ready=bool(sought and movable))
    show_wordings(draft, result, found, "part", f"{part} {sought}")


def _name_input(
    draft: Draft, result: CodedOrders, label: str, part: str, use: Callable[[str], None], *, is_ready: bool = True
) -> None:
    """Another part or a new name. It acts at once, and is then blank again."""

    def chosen(name: str | None) -> None:
        if name := " ".join((name or "").split()):
            others = (other for other in result.parts.index if other != part and same(other) == same(name))
            use(next(others, name))

    st.selectbox(
        label,
        [name for name in part_names(result) if name != part],
        None,
        placeholder="Another part, or a new name",
        accept_new_options=True,
        disabled=not is_ready,
        **inputs.bound(draft, use.__name__, None, chosen),
    )
