"""What the log cannot know: lost output, costs, and which parts are safety-critical."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.text import folded
from wearout.core.plant.overview import LOST_OUTPUT, PLANNED_COST, RATIO, lost_output
from wearout.core.plant.overview.advice import looks_critical
from wearout.core.plant.overview.costs import USUAL_RATIO
from wearout.core.plant.overview.result import PartRow
from wearout.core.plant.overview.study import COSTS
from wearout.ui.parts.orders_input import until_input
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.tables import table_input
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import fold

_MOST_PARTS = 2_000


def cost_inputs(draft: Draft) -> None:
    st.subheader("Costs", anchor=False)
    orders = draft.get("orders")
    inputs.slider(draft, lost_output(orders) if orders else LOST_OUTPUT)
    tip = "Left off, it is learnt from the parts whose log shows both costs."
    binding = inputs.bound(
        draft,
        "own ratio",
        draft.get("ratio") is not None,
        lambda wanted: draft.keep_or_park("ratio", wanted, USUAL_RATIO),
    )
    if st.toggle("Set the cost ratio myself", help=tip, **binding):
        inputs.slider(draft, RATIO)
    if orders and "cost" not in orders:
        inputs.slider(draft, PLANNED_COST, 500.0)
    inputs.currency(draft)
    if more := fold("When the records end"):
        with more:
            until_input(draft)


def part_costs_input(draft: Draft, details: DeltaGenerator) -> InputError | None:
    """The table lists the parts of the last plan, with a blank for each cost that the user has not given."""

    def read(draft: Draft) -> pd.DataFrame:
        given = draft.get("costs")
        frame = (given.frame if given else pd.DataFrame({"part": []}, dtype="str")).reindex(
            columns=["part", "planned", "failure"]
        )
        known = set(map(folded, frame["part"]))
        others = [part for part in draft.get("page.parts", []) if folded(part) not in known]
        return pd.concat([frame, pd.DataFrame({"part": others}, dtype="str")], ignore_index=True)

    def write(draft: Draft, frame: pd.DataFrame) -> None:
        filled = frame[frame.reindex(columns=["planned", "failure"]).notna().any(axis=1)]
        draft.set("costs", Rows(filled, COSTS) if len(filled) else None)

    label = "Your own costs for each part"
    return table_input(draft, "costs", COSTS, label, details, read=read, write=write, may_be_empty=True)


def critical_input(draft: Draft, rows: Sequence[PartRow]) -> None:
    names = [row.part for row in rows if row.life][:_MOST_PARTS]
    draft.set("page.parts", names)

    def store(picked: list[str]) -> None:
        others = {name: marked for name, marked in draft.get("critical", {}).items() if name not in names}
        draft.set(
            "critical", others | {name: name in picked for name in names if (name in picked) != looks_critical(name)}
        )

    shown = [row.part for row in rows if row.safety_critical and row.life][:_MOST_PARTS]
    tip = "These are never firmly told to run longer, or to failure. Some are picked by their names."
    st.multiselect(
        "Safety-critical parts", names, placeholder="None", help=tip, **inputs.bound(draft, "critical", shown, store)
    )
