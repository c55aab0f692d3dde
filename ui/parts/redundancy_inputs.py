"""The redundancy page's inputs."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.rows import Rows
from wearout.core.base.text import rough
from wearout.core.models.redundancy.levers import COMMON_CAUSE, MISSION, limit_lever
from wearout.core.models.redundancy.reading import components_in
from wearout.core.models.redundancy.study import COMPONENTS, MONEY, figures_in, named_in, resources_in, schema_for
from wearout.core.solving import example
from wearout.core.tables.choices import Choices
from wearout.core.tables.reading import Reading
from wearout.core.tables.table import Table
from wearout.ui.parts.own_files import file_input, sample_buttons
from wearout.ui.shell.blank import Missing
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.tables import table_input
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import fold

_TARGET = Lever("target", "Target reliability", help="Type it for more nines.", maximum=0.995, per_cent=True)
_CAP = Lever("max_units", "Most units in a subsystem", help="The first unit included.", whole=True)
_GOALS = {False: "The most reliable within the limits", True: "The cheapest that reaches a target"}
_COVERS = {"spares": "The spares only", "all": "All units"}


def goal_inputs(draft: Draft) -> None:
    if draft.get("components") is None:
        return
    resources, has_target = figures_in(draft.get("components")), draft.get("target") is not None
    inputs.switch(draft, "Find", _GOALS, has_target, partial(_switch_goal, draft))
    if has_target:
        inputs.slider(draft, _TARGET)
    limits = draft.get("limits")
    for name, limit in limits.items():
        inputs.slider_for(draft, limit_lever(name), limit, partial(limits.__setitem__, name))
    draft.places["limits"] = (st.container(), Lever("limits", "Limit"))
    if len(resources) > 1 or (len(limits) == 1) == has_target:
        st.multiselect("Limit", resources, **inputs.bound(draft, "limited", list(limits), partial(_limit, draft)))
    if len(among := resources if has_target else list(limits)) > 1:
        label = "Spend the least of" if has_target else "Draw the curve against"
        shown = next(name for name in (draft.get("spend"), MONEY, among[0]) if name in among)
        st.selectbox(label, among, **inputs.bound(draft, "spend", shown, partial(draft.set, "spend")))


def _switch_goal(draft: Draft, to_target: bool) -> None:
    """A target takes the budget's place, and each comes back as it was left."""
    resources, limited = figures_in(draft.get("components")), list(draft.get("limits"))
    budgeted = draft.get("spend") or (MONEY if MONEY in resources else next(iter(resources), None))
    others = [name for name in limited if name != budgeted]
    _limit(draft, others if to_target or budgeted is None else [budgeted, *others])
    draft.keep_or_park("target", to_target, 0.95)


def _limit(draft: Draft, names: list[str]) -> None:
    """Limit just these resources. One that never had a limit starts with room for three units in each subsystem."""
    known, frame = draft.get("page.limits", {}) | draft.get("limits"), draft.get("components").frame
    draft.set("page.limits", known)
    starts = {name: rough(3 * frame.groupby("subsystem")[name].mean().sum(), 2) for name in names}
    draft.set("limits", {name: known.get(name, starts[name]) for name in names})


def components_input(draft: Draft, details: DeltaGenerator) -> InputError | None:
    def interpret(table: Table, choices: Choices) -> Reading:
        reading = components_in(table, choices, _named(draft), draft.get("time_unit", ""))
        _write(draft, reading.frame)
        if draft.get("source"):  # an example's mission and common cause say nothing of this system
            draft.set("mission", None)
            draft.set("common_cause", None)
        draft.set_data("components", draft.get("components"), table.name)
        return reading

    def template() -> pd.DataFrame:
        frame = (draft.get("components") or example(draft.name).to_draft()["components"]).frame.head(5)
        return frame.reindex(columns=list(dict.fromkeys([*(role.name for role in COMPONENTS.roles), *frame.columns])))

    unread = file_input(draft, "components", COMPONENTS, "Components", details, interpret, template)
    schema = schema_for(_named(draft))
    unedited = table_input(draft, "components", schema, "Components", details, write=_write, upload=False)
    draft.places["components"] = (st.container(), Lever("components", "Components"))
    if (rows := draft.get("components")) is None:
        return unread or unedited or Missing("There are no components yet. Upload a file, or fill in the table below.")
    if "mtbf" in rows and "mtbf" not in figures_in(rows):
        inputs.number(draft, replace(MISSION, unit=draft.get("time_unit") or "hours"))
    return unread or unedited


def _named(draft: Draft) -> list[str]:
    return named_in({key: draft.get(key) for key in ("limits", "spend")})


def _write(draft: Draft, frame: pd.DataFrame) -> None:
    """A new column that is plainly a resource gets a limit, and a limit goes with its column."""
    before = figures_in(had) if (had := draft.get("components")) else []
    rows = Rows(frame, schema_for(_named(draft)))
    draft.set("components", rows)
    if draft.get("spend") not in figures_in(rows):
        draft.set("spend", None)
    limited = draft.get("limits")
    _limit(draft, [name for name in resources_in(rows, limited) if name in limited or name not in before])


def rule_inputs(draft: Draft) -> None:
    if draft.get("components") is None:
        return
    tip = "The spares only, where each subsystem has the units that it needs already. All units, for a new design."
    inputs.choice(draft, "limits_cover", "The limits cover", _COVERS, tip)
    if not draft.get("components").frame["subsystem"].is_unique:
        inputs.toggle(draft, "mixing", "Options may be mixed", "Off: a subsystem's units are all of one kind.")
    inputs.number(draft, _CAP, placeholder="No cap")
    inputs.number(draft, COMMON_CAUSE, placeholder="None: units fail independently")
    if place := fold("More resources, and the currency"):
        with place:
            tip = "Such as weight. Every unit starts at 1 of it: put the real figures in the table."
            st.text_input("Add a column for", help=tip, **inputs.bound(draft, "column", "", partial(_add, draft)))
            inputs.currency(draft)
    st.button("Open a pump station with voting and standby", on_click=draft.open_example, args=("redundancy-station",))
    sample_buttons({"Download that station's file (invented)": "invented_pump_station.csv"})
    st.button("Open the Fyffe benchmark", on_click=draft.open_example, args=("redundancy-fyffe",))


def _add(draft: Draft, name: str) -> None:
    frame, name = draft.get("components").frame, name.strip()
    if name and name not in (*frame.columns, *(role.name for role in COMPONENTS.roles if role.name != MONEY), "row"):
        frame[name] = 1.0
        _write(draft, frame)
        _limit(draft, list(dict.fromkeys([*draft.get("limits"), name])))
