"""The spares page's sidebar."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.schema import Schema
from wearout.core.models.spares import tables
from wearout.core.models.spares.study import MOST_HOURS
from wearout.core.models.spares.what_if import DOWNTIME_COST, HOLDING_RATE, LEAD_TIME_FACTOR, ORDER_COST
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.tables import table_input
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import fold

_GOALS = {"cost": "Least yearly cost", "availability": "A target, with the least stock"}
_AGEING = {"operating": "While the machine runs", "calendar": "All the time"}
_HORIZON = Lever("horizon", "Horizon", "hours", "How long each run lasts. A year is 8,766 hours.", 1, MOST_HOURS)
_RUNS = Lever("runs", "Runs", help="More runs give a surer answer.", minimum=1, maximum=limits.RUNS, whole=True)
_MACHINES = Lever("machines", "Machines", help="Machines alike that share one store.", whole=True)
_SEED = Lever("seed", "Seed", help="Another seed gives other random runs.", whole=True)
_TARGET = Lever("availability_target", "Target availability", help="Shows the chance of meeting it.", per_cent=True)
_OUTPUT = Lever("output_per_hour", "Output of one machine", "an hour", "Turns lost hours into lost production.")
# The goal waits here until it is asked for.
_WAITING_GOAL = "page.optimise"


def goal_inputs(draft: Draft) -> None:
    """Once asked for, the recommendation is part of the study, and follows every change until it is put away."""
    is_asked = draft.get("optimise") is not None
    path = "optimise" if is_asked else _WAITING_GOAL
    st.subheader("What to stock", anchor=False)
    if inputs.choice(draft, f"{path}.goal", "Goal", _GOALS, radio=True) == "availability":
        target = Lever(f"{path}.target", "Availability to reach", per_cent=True)
        if draft.get(target.path) is None:
            draft.set(target.path, draft.get("availability_target") or 0.8)
        inputs.number(draft, target)
    else:
        draft.set(f"{path}.target", None)
    if is_asked:
        st.button("Hide the recommendation", on_click=put_goal_away, args=(draft,), width="stretch")
    elif st.button("Recommend stock", type="primary", width="stretch"):
        draft.set("optimise", draft.get(_WAITING_GOAL))
        draft.set("page.replaced", None)
        st.rerun()


def put_goal_away(draft: Draft) -> None:
    draft.set(_WAITING_GOAL, draft.get("optimise"))
    draft.set("optimise", None)


def cost_inputs(draft: Draft) -> None:
    st.subheader("Costs and lead times", anchor=False)
    for lever in (DOWNTIME_COST, HOLDING_RATE, ORDER_COST):
        inputs.slider(draft, lever)
    inputs.slider(draft, LEAD_TIME_FACTOR, 1.0)


def simulation_inputs(draft: Draft) -> None:
    st.subheader("Simulation", anchor=False)
    inputs.slider(draft, _HORIZON)
    inputs.slider(draft, _RUNS)
    inputs.number(draft, _TARGET, placeholder="None")


def plant_inputs(draft: Draft, details: DeltaGenerator) -> InputError | None:
    st.subheader("The plant", anchor=False)
    problem = _table(draft, "parts", tables.PARTS, "Parts", details)
    inputs.number(draft, _MACHINES, 1)
    inputs.choice(draft, "ageing", "Parts age", _AGEING)
    stops_problem = _table(draft, "planned_stops", tables.STOPS, "Planned stops", details)
    return problem or stops_problem


def _table(draft: Draft, path: str, schema: Schema, label: str, details: DeltaGenerator) -> InputError | None:
    def read(draft: Draft) -> pd.DataFrame:
        return tables.frame_of(draft.get(path, []), schema)

    def write(draft: Draft, frame: pd.DataFrame) -> None:
        draft.set(path, tables.rows_of(frame))
        draft.set("page.replaced", None)

    is_parts = path == "parts"
    return table_input(
        draft, path, schema, label, details, read=read, write=write, upload=is_parts, may_be_empty=not is_parts
    )


def output_inputs(draft: Draft) -> None:
    if place := fold("Output, currency and seed"):
        with place:
            inputs.number(draft, _OUTPUT, placeholder="Not given")
            inputs.text(draft, "output_unit", "Unit of output")
            inputs.currency(draft)
            inputs.number(draft, _SEED, 1)
