"""The spares page's sidebar."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Schema
from wearout.core.base.text import HOURS_IN, listed
from wearout.core.models.hand_over import fixed_time
from wearout.core.models.spares import tables
from wearout.core.models.spares.recommending.recommendation import check_goal
from wearout.core.models.spares.study import MOST_HOURS
from wearout.core.models.spares.what_if import DOWNTIME_COST, HOLDING_RATE, LEAD_TIME_FACTOR, ORDER_COST
from wearout.core.solving import example
from wearout.core.tables.choices import Choices
from wearout.core.tables.reading import Reading
from wearout.core.tables.table import Table
from wearout.ui.parts.own_files import file_input
from wearout.ui.shell.blank import Missing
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
_STARTS = {"new": "All new", "running": "At the ages of a running plant"}
# Set for parts that were sent from another page, until they have all that a study needs.
ASKING = "page.is_asking"
_ASKED = {
    "price": Lever("", "Price", "{currency}"),
    "lead_time": Lever("", "Lead time", "days"),
    "repair": Lever("", "Time to fit it", "hours"),
}
_USUAL_REPAIR = 4.0


def ask_for_missing(draft: Draft) -> InputError | None:
    """Boxes for what sent parts lack. There is no answer until they are filled in."""
    parts = draft.get("parts", [])
    lacking = [place for place, part in enumerate(parts) if not set(_ASKED) <= set(part)]
    if not draft.get(ASKING) or not lacking:
        draft.set(ASKING, None)
        return None
    typed: dict[tuple[int, str], float | None] = {}
    with st.container(border=True):
        for place in lacking:
            name, *boxes = st.columns([2, 1, 1, 1], vertical_alignment="bottom")
            name.text(parts[place]["name"])
            for box, (key, lever) in zip(boxes, _ASKED.items(), strict=True):
                if key not in parts[place]:
                    with box:
                        asked = replace(lever, path=f"page.asked.{key} {place}")
                        typed[place, key] = inputs.number(draft, asked, _USUAL_REPAIR if key == "repair" else None)
        given = {key: value for key, value in typed.items() if value is not None and value >= 0}
        if st.button("Simulate", type="primary", disabled=len(given) < len(typed)):
            filled = [dict(part) for part in parts]
            for (place, key), value in given.items():
                hours = value * (HOURS_IN["days"] if key == "lead_time" else 1)
                filled[place][key] = value if key == "price" else fixed_time(hours)
            draft.set("parts", filled)
            st.rerun()
    wanted = listed([lever.label.lower() for key, lever in _ASKED.items() if any(key == at[1] for at in typed)])
    return Missing(f"Give each part's {wanted} below, then press Simulate.")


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


def parts_input(draft: Draft, details: DeltaGenerator) -> InputError | None:
    def interpret(table: Table, choices: Choices) -> Reading:
        reading = tables.list_in(table, tables.PARTS, choices)
        parts = tables.rows_of(Rows(reading.frame, tables.PARTS).frame)
        if draft.get("source") == example("spares").source:
            _leave_the_example(draft)
        draft.set_data("parts", parts, table.name)
        draft.set("page.replaced", None)
        return reading

    def template() -> pd.DataFrame:
        return tables.frame_of(draft.get("parts", [])[:5], tables.PARTS)

    problem = file_input(draft, "parts", tables.PARTS, "Parts", details, interpret, template)
    edited = _table(draft, "parts", tables.PARTS, "Parts", details)
    if not (problem or edited or draft.get("parts")):
        return Missing("There are no parts yet. Upload a list, or fill in the table below.")
    return problem or edited


def _leave_the_example(draft: Draft) -> None:
    """A user's list is of their own plant, which is running, and has none of the example's stops or output."""
    dragline = example("spares").to_draft()
    for key in ("planned_stops", "output_per_hour", "output_unit", "availability_target"):
        if draft.get(key) == dragline[key]:
            draft.set(key, None)
    draft.set("start", "running")


def fault_in_labels(draft: Draft) -> InputError | None:
    """What is wrong with the study, in the words of this page's tables. The frame rewords a single input's fault."""
    if draft.wanted:
        return None
    try:
        study: Any = draft.study()
        if study.optimise:
            check_goal(study, study.optimise)
    except InputError as error:
        return error if error.field in draft.places else InputError(tables.in_labels(str(error)), error.field)
    return None


def plant_inputs(draft: Draft, details: DeltaGenerator) -> InputError | None:
    st.subheader("The plant", anchor=False)
    inputs.number(draft, _MACHINES, 1)
    inputs.choice(draft, "ageing", "Parts age", _AGEING)
    inputs.choice(draft, "start", "Parts start", _STARTS)
    return _table(draft, "planned_stops", tables.STOPS, "Planned stops", details)


def _table(draft: Draft, path: str, schema: Schema, label: str, details: DeltaGenerator) -> InputError | None:
    def read(draft: Draft) -> pd.DataFrame:
        return tables.frame_of(draft.get(path, []), schema)

    def write(draft: Draft, frame: pd.DataFrame) -> None:
        draft.set(path, tables.rows_of(frame))
        draft.set("page.replaced", None)

    return table_input(
        draft, path, schema, label, details, read=read, write=write, upload=False, may_be_empty=path != "parts"
    )


def output_inputs(draft: Draft) -> None:
    if place := fold("Output, currency and seed"):
        with place:
            inputs.number(draft, _OUTPUT, placeholder="Not given")
            inputs.text(draft, "output_unit", "Unit of output")
            inputs.currency(draft)
            inputs.number(draft, _SEED, 1)
