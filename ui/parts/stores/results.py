"""The parts of the stores page that have controls of their own."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from wearout.core.base import limits
from wearout.core.base.model import Lever
from wearout.core.base.text import HOURS_IN, counted
from wearout.core.life.distributions import Exponential
from wearout.core.models.hand_over import SentPart
from wearout.core.plant.stores.storeroom import key_of
from wearout.ui.parts.hand_over import send_to_spares
from wearout.ui.parts.stores.inputs import FILES
from wearout.ui.parts.stores.new_list import new_list
from wearout.ui.shell.draft import Draft
from wearout.ui.shell.model_page import Solved
from wearout.ui.uploads.several import uploads_of
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import show_note, show_table
from wearout.ui.widgets.downloads import XLSX, file_name
from wearout.ui.widgets.markup import literal

_MOST_OFFERED = 2_000
_LEVELS = {
    "reorder_point": Lever("page.lock.reorder_point", "Its Min", whole=True),
    "up_to": Lever("page.lock.up_to", "Its Max", whole=True),
}


def show_downloads(draft: Draft, solved: Solved) -> None:
    files = [(upload.table, upload.reading) for upload in uploads_of(draft, FILES) if upload.table is not None]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header("The new levels", anchor=False, width="content")
        for words, ending, kind in (("Download the list", "xlsx", XLSX), ("As CSV", "csv", "text/csv")):
            content = partial(new_list, solved.study, solved.result, files, as_workbook=ending == "xlsx")
            st.download_button(
                words,
                content,
                file_name("new levels", ending),
                kind,
                help="Your own columns and order, with the new Min and Max in place of today's.",
                on_click="ignore",
                type="primary" if ending == "xlsx" else "secondary",
            )


def show_lists(solved: Solved) -> None:
    tables = list(solved.summary.tables.values())
    tabs = st.tabs([literal(table.title) for table in tables], key="stores lists", on_change="rerun")
    for tab, table in zip(tabs, tables, strict=True):
        if tab.open:
            with tab:
                show_table(table)


def lock_inputs(draft: Draft, solved: Solved | None) -> None:
    """Drawn with no answer too, so that a lock which is at fault can be released."""
    locks: list[dict[str, Any]] = draft.get("locks", [])
    if solved:
        st.header("Look up or lock an item", anchor=False)
        _new_lock(draft, solved.result.table, locks)
    for place, lock in enumerate(locks):
        levels = [f"{lever.label[4:]} {lock[key]:,}" for key, lever in _LEVELS.items() if key in lock]
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(f"{lock['item']} is locked at {', '.join(levels) or 'its present levels'}.")
            others = [other for other in locks if other is not lock]
            key = draft.key(f"release {place}")
            st.button("Release", key=key, on_click=draft.set, args=("locks", others), type="tertiary")


def _new_lock(draft: Draft, table: pd.DataFrame, locks: list[dict[str, Any]]) -> None:
    offered = table.head(_MOST_OFFERED)
    names = dict(zip(offered["item"], (offered["item"] + " " + offered["description"]).str.strip(), strict=True))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        item = st.selectbox(
            "Item",
            names,
            None,
            format_func=lambda name: names.get(name, name),
            key=draft.key("item to lock"),
            placeholder="Type its number or its name",
            accept_new_options=len(table) > len(offered),
        )
        typed = {key: inputs.number(draft, lever, placeholder="As today") for key, lever in _LEVELS.items()}
        if st.button("Lock", disabled=item is None) and item is not None:
            others = [lock for lock in locks if key_of(lock["item"]) != key_of(item)]
            levels = {key: level for key, level in typed.items() if level is not None}
            draft.set("locks", [*others, {"item": item, **levels}])
            draft.set("page.lock", None)
            st.rerun()
    for row in table[table["item"].map(key_of) == key_of(item)].to_dict("records") if item else ():
        st.text(f"Min {max(row['reorder_point'], 0):,}, Max {row['up_to']:,}. {row['reason']} {row['check']}")
    show_note("A locked item keeps the levels that you give it, and the rest adjust to reach the target.")


def show_hand_over(solved: Solved) -> None:
    table = solved.result.table
    critical = table[table["critical"] & (table["yearly_demand"] > 0)].head(limits.PARTS)
    if critical.empty:
        return
    st.header("What the critical spares do to availability", anchor=False)
    show_note(
        f"Simulates {counted(len(critical), 'critical item')} at the new levels, as if the plant stopped whenever it "
        "waited for one. Each is needed singly and at random, and takes no time to fit."
    )
    if st.button("Send to spares"):
        parts = [
            SentPart(
                f"{row['item']} {row['description']}",
                Exponential(kind="exponential", mean=HOURS_IN["years"] / row["yearly_demand"]),
                price=None if pd.isna(row["price"]) else row["price"],
                lead_time=row["lead_time"] * HOURS_IN["days"],
                repair=0,
                levels=(int(row["reorder_point"]), int(row["up_to"])),
            )
            for row in critical.to_dict("records")
        ]
        send_to_spares("The store's critical spares, at their new levels", solved.study.currency, parts)
