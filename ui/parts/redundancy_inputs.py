"""The redundancy page's inputs."""

from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.rows import Rows
from wearout.core.base.text import rough
from wearout.core.models.redundancy.levers import limit_lever
from wearout.core.models.redundancy.study import COMPONENTS, MONEY, resources_of
from wearout.core.solving import example
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.tables import table_input
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import fold

_TARGET = Lever("target", "Target reliability", help="Type it for more nines.", maximum=0.995, per_cent=True)
_CAP = Lever("max_units", "Most units in a subsystem", help="The first unit included.", whole=True)
_GOALS = {False: "The most reliable within the limits", True: "The cheapest that reaches a target"}
_COVERS = {"spares": "The spares only", "all": "All units"}


def goal_inputs(draft: Draft) -> None:
    resources, has_target = resources_of(draft.get("components")), draft.get("target") is not None
    inputs.switch(draft, "Find", _GOALS, has_target, partial(_switch_goal, draft))
    if has_target:
        inputs.slider(draft, _TARGET)
    limits = draft.get("limits")
    for name, limit in limits.items():
        inputs.slider_for(draft, limit_lever(name), limit, partial(limits.__setitem__, name))
    if len(resources) > 1 or (len(limits) == 1) == has_target:
        st.multiselect("Limit", resources, **inputs.bound(draft, "limited", list(limits), partial(_limit, draft)))
    if len(among := resources if has_target else list(limits)) > 1:
        label = "Spend the least of" if has_target else "Draw the curve against"
        shown = next(name for name in (draft.get("spend"), MONEY, among[0]) if name in among)
        st.selectbox(label, among, **inputs.bound(draft, "spend", shown, partial(draft.set, "spend")))


def _switch_goal(draft: Draft, to_target: bool) -> None:
    """A target takes the budget's place, and each comes back as it was left."""
    resources, limited = resources_of(draft.get("components")), list(draft.get("limits"))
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
    return table_input(draft, "components", COMPONENTS, "Components", details, write=_write)


def _write(draft: Draft, frame: pd.DataFrame) -> None:
    """A new column gets a limit, and a limit goes with its column."""
    before, rows = resources_of(draft.get("components")), Rows(frame, COMPONENTS)
    draft.set("components", rows)
    resources = resources_of(rows)
    if draft.get("spend") not in resources:
        draft.set("spend", None)
    _limit(draft, [name for name in resources if name in draft.get("limits") or name not in before])


def rule_inputs(draft: Draft) -> None:
    tip = "The spares only, where each subsystem has its first unit already. All units, for a new design."
    inputs.choice(draft, "limits_cover", "The limits cover", _COVERS, tip)
    if not draft.get("components").frame["subsystem"].is_unique:
        inputs.toggle(draft, "mixing", "Options may be mixed", "Off: a subsystem's units are all of one kind.")
    inputs.number(draft, _CAP, placeholder="No cap")
    if place := fold("More resources, and the currency"):
        with place:
            tip = "Such as weight. Every unit starts at 1 of it: put the real figures in the table."
            st.text_input("Add a column for", help=tip, **inputs.bound(draft, "column", "", partial(_add, draft)))
            inputs.currency(draft)
    st.button("Open the Fyffe benchmark", on_click=lambda: draft.load(example("redundancy-fyffe")))


def _add(draft: Draft, name: str) -> None:
    frame, name = draft.get("components").frame, name.strip()
    if name and name not in (*frame.columns, "option", "row"):
        frame[name] = 1.0
        _write(draft, frame)
