"""The inputs that the part-replacement and life-data pages share."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.text import in_a_year, percent
from wearout.core.base.validation import validate
from wearout.core.life.families import FAMILIES
from wearout.core.models.part_replacement.costs import LEVERS, Itemised, Totals
from wearout.core.models.part_replacement.policies import POLICY_NAMES
from wearout.core.solving import example
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.tables import lives_input
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import fold

_TODAY = Lever("current_age", "Today's replacement age", "{time_unit}", "To see what moving to the best age saves.")
_USE = Lever("yearly_use", "Use in a year", "{time_unit}", "The age that one part gathers in a year.")
_LIKE = Lever("like_parts", "Like parts in use", help="Money a year is then for all of them.", minimum=1, whole=True)
_SHAPE = Lever("assumed_shape", "Assumed Weibull shape", help="For few or no failures: a shape known from like parts.")
_DISCOUNT = Lever("discount_per_time", "Discount rate per unit of age", help="Continuous: 0.04 is 4 % for each unit.")
_GROUPS = {
    "What a failure adds": ("scrap_count", "scrap_value", "idle_time", "unplanned_setup_time"),
    "What every change costs": ("part_price", "change_time", "planned_setup_time", "labour_rate"),
    "Lost output": ("idle_machines", "cycle_time", "cycle_cost"),
}


def life_inputs(draft: Draft, details: DeltaGenerator) -> InputError | None:
    def switch(source: str) -> None:
        draft.set("page.life_source", source)
        if source == "life":
            # The records' credit does not describe a typed life.
            draft.set(
                "page.credit", {key: draft.get(key) for key in ("title", "source")} if draft.get("source") else {}
            )
        for key, text in draft.get("page.credit", {}).items():
            draft.set(key, text if source == "records" else None)
        for key in sources:
            draft.keep_or_park(key, key == source)

    sources = {"records": "Records", "life": "A known distribution"}
    source = draft.get("page.life_source", "life" if draft.get("life") else "records")
    inputs.switch(draft, "Lives come from", sources, source, switch)
    if source == "records":
        return lives_input(draft, details)
    inputs.distribution(draft, "life", 1000.0)
    return None


def fit_inputs(draft: Draft) -> None:
    if draft.get("records") is None:
        return
    inputs.choice(draft, "distribution", "Distribution", {kind: inputs.KIND_NAMES[kind] for kind in FAMILIES})
    inputs.number(draft, _SHAPE, placeholder="Estimated from the records")
    inputs.toggle(
        draft, "by_mode", "One fit for each failure mode", "Each reason is fitted by itself, then all are combined."
    )
    levels = sorted({0.8, 0.9, 0.95, 0.99, draft.get("confidence") or 0.9})
    options = {level: percent(level, 3) for level in levels} | {None: "No intervals"}
    inputs.choice(draft, "confidence", "Confidence", options, "How sure the intervals and bands are.")


def cost_inputs(draft: Draft) -> None:
    is_totals = draft.get("page.is_totals", draft.get("costs.planned") is not None)
    binding = inputs.bound(draft, "totals", is_totals, lambda wanted: _switch_costs(draft, wanted))
    st.toggle(
        "Just two totals", help="The cost of a planned change and of a failure, not the eleven figures.", **binding
    )
    groups = {"Cost of one change": ("planned", "failure")} if is_totals else _GROUPS
    for title, names in groups.items():
        st.subheader(title, anchor=False)
        for name in names:
            inputs.slider(draft, LEVERS[name])


def _switch_costs(draft: Draft, to_totals: bool) -> None:
    """Each form keeps what was typed in it. Totals start from the eleven figures, whenever those have changed."""
    now, parked = draft.get("costs"), draft.get("page.other_costs")
    usual = example(draft.name).to_draft()["costs"]
    is_borrowed = any(path.startswith("costs.") for path in draft.borrowed)
    is_unfilled = draft.is_blank and len(now) < len(usual)
    if is_new := to_totals and not is_unfilled and (parked is None or now != draft.get("page.totalled")):
        try:
            totals = validate(Itemised, now).events()
        except InputError:
            totals, is_borrowed = validate(Itemised, usual).events(), True
        parked = dict(
            Totals(
                planned=round(totals.planned, 2) or totals.planned, failure=round(totals.failure, 2) or totals.failure
            )
        )
        draft.set("page.totalled", dict(now))
    draft.set("page.other_costs", now)
    draft.set("costs", parked or ({} if draft.is_blank else usual))
    draft.set("page.is_totals", to_totals)
    if is_borrowed if is_new else not (parked or draft.is_blank):
        draft.borrow(f"costs.{name}" for name in draft.get("costs"))
    draft.set("sensitivity", {})


def today_input(draft: Draft) -> None:
    if draft.get("plant") or draft.get("page.parked.plant"):
        tip = "Against what the plant's log shows it doing today. Another age, fit or policy below turns that off."
        binding = inputs.bound(draft, "plant", bool(draft.get("plant")), lambda on: draft.keep_or_park("plant", on))
        st.toggle("Judge it as the plant plan does", help=tip, **binding)
    inputs.number(draft, _TODAY, placeholder="None")
    if not draft.get("plant") and (use := fold("Money a year")):
        with use:
            is_time = in_a_year(draft.get("time_unit", ""))
            inputs.number(draft, _USE, placeholder="Day and night" if is_time else "Not known")
            inputs.number(draft, _LIKE, placeholder="1")


def policy_inputs(draft: Draft) -> None:
    tip = "Age: count from each part's fitting. Block: a fixed schedule. Minimal repair: failures are only patched."
    inputs.choice(draft, "policy", "Policy", POLICY_NAMES, tip)
    inputs.number(draft, _DISCOUNT, 0.0)


def more_tables_input(draft: Draft, shown: list[str]) -> None:
    """Adds a sensitivity table for any other cost figure."""
    asked = draft.get("sensitivity", {})
    offered = [
        name
        for name in LEVERS
        if name in asked or (name not in shown and name in (*draft.get("costs"), "planned", "failure"))
    ]

    def store(names: list[str]) -> None:
        draft.set("sensitivity", {name: asked.get(name, []) for name in names})

    binding = inputs.bound(draft, "more tables", list(asked), store)
    st.multiselect("Add a table for", offered, format_func=lambda name: LEVERS[name].label, width=420, **binding)
