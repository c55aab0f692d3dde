"""The fleet page's inputs."""

from copy import deepcopy
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.paths import look_up
from wearout.core.base.text import rough
from wearout.core.models.equipment import DISCOUNT_RATE, PRICE
from wearout.core.models.fleet.levers import (
    AGE_LIMIT,
    BUDGET,
    CHALLENGER_PRICE,
    CHALLENGER_RETAINED,
    DOWN_HOUR,
    INFLATION,
    RETAINED,
    TAX,
    line_levers,
)
from wearout.core.models.fleet.study import LINES, RECORDS, classes_of
from wearout.core.models.fleet.terms import Group, groups_of
from wearout.core.solving import example
from wearout.ui.parts.fleet_files import raw_inputs
from wearout.ui.parts.own_files import own_figure
from wearout.ui.shell.blank import Missing
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.tables import table_input
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import fold, show_note

_SOURCES = {"records": "Yearly totals", "lines": "Typed lines", "both": "Both"}
_PERIODS = {1: "Years", 2: "Half years", 3: "Four months", 4: "Quarters", 12: "Months"}


def source_inputs(draft: Draft, details: DeltaGenerator) -> InputError | None:
    unread = raw_inputs(draft, details)
    _class_input(draft)
    if draft.get("invoices") or draft.get("register"):
        return unread
    is_typed = any(draft.get(name) for name in LINES)
    source = draft.get("page.source") or ("records" if not is_typed else "both" if draft.get("records") else "lines")
    tip = "With both, the typed lines set the limits, and the records list the vehicles."
    inputs.switch(draft, "Or take the costs from", _SOURCES, source, lambda wanted: _switch(draft, wanted), tip)
    problem = None
    if source != "lines":
        problem = table_input(draft, "records", RECORDS, "Workshop records", details)
        if draft.get("records") is None:
            problem = problem or Missing("There are no records yet. Upload a file, or fill in the table below.")
    _line_sliders(draft, "")
    draft.places["records"] = (st.container(), Lever("records", "Workshop records"))
    return unread or problem


def _class_names(draft: Draft) -> list[str]:
    if (register := draft.get("register")) is None:
        return []
    return draft.remember("classes", register, lambda: classes_of(register).value_counts().index.tolist())


def _is_mixed(draft: Draft) -> bool:
    return len(_class_names(draft)) > 1 and draft.get("vehicle_class") is None


def _class_input(draft: Draft) -> None:
    names = _class_names(draft)
    draft.set("classes", {name: own for name, own in draft.get("classes", {}).items() if name in names} or None)
    if len(names) < 2:
        draft.set("vehicle_class", None)
        return
    tip = "Pick one to see its curves and repair limits, and to set its price."
    if draft.get("vehicle_class") not in names:
        draft.set("vehicle_class", None)
    binding = inputs.bound(
        draft, "class", draft.get("vehicle_class", ""), lambda name: draft.set("vehicle_class", name or None)
    )
    st.selectbox("Class", ["", *names], format_func=lambda name: name or "All classes", help=tip, **binding)


def _group(draft: Draft) -> Group | None:
    """What the register gives for the figures that are not typed."""
    try:
        return draft.remember("group", study := draft.study(), lambda: groups_of(study)[0])  # type: ignore[arg-type]
    except InputError:
        return None


def _vehicle_figure(draft: Draft, lever: Lever) -> None:
    """A typed figure, or the register's own until the slider is moved. That of a class is kept under its name."""
    name = draft.get("vehicle_class")

    def store(value: float | None) -> None:
        if name is None:
            return draft.set(lever.path, value)
        own = {**draft.get("classes", {}).get(name, {}), lever.path: value}
        draft.set(
            "classes", draft.get("classes", {}) | {name: {key: one for key, one in own.items() if one is not None}}
        )
        return None

    typed = draft.get(lever.path) if name is None else look_up(draft.get("classes", {}).get(name), lever.path)
    if typed is not None:
        inputs.slider_for(draft, lever, typed, store)
        if draft.get("register"):
            key = draft.key(f"{lever.path} from the register")
            st.button("Take it from the register", key=key, on_click=partial(store, None), type="tertiary")
    elif group := draft.get("register") and _group(draft):
        inputs.slider_for(draft, lever, rough(getattr(group.terms, lever.path), 4), store)
        show_note("From the register.")
    else:
        if not draft.get("register") and not draft.get("invoices"):
            draft.wanted[lever.path] = lever.label
        own_figure(draft, lever, "From the register, if it shows")


def _switch(draft: Draft, source: str) -> None:
    """Typed lines start as the fitted ones."""
    fitted, is_example = _present_lines(draft), bool(draft.get("source")) or _group(draft) is None
    new = [name for name in LINES if not draft.get(name) and not draft.get(f"page.parked.{name}")]
    draft.set("page.source", source)
    draft.keep_or_park("records", source != "lines")
    for name in LINES:
        draft.keep_or_park(name, source != "records", fitted[name])
    if is_example:
        draft.borrow(f"{name}.{key}" for name in new for key in draft.get(name, ()))


def _present_lines(draft: Draft) -> dict[str, Any]:
    terms = (_group(draft) or groups_of(example(draft.name))[0]).terms  # type: ignore[arg-type]
    fitted = ({key: rough(value, 4) for key, value in getattr(terms, name)} for name in LINES)
    return {name: deepcopy(draft.get(name)) or line for name, line in zip(LINES, fitted, strict=True)}


def _line_sliders(draft: Draft, prefix: str) -> None:
    for lever in line_levers(prefix):
        if draft.get(lever.path) is not None:
            inputs.slider(draft, lever)


def money_inputs(draft: Draft) -> None:
    st.subheader("The vehicle", anchor=False)
    for lever in (PRICE, RETAINED):
        # Each class of a mixed fleet has its own, so these are asked for only where the register cannot give them.
        is_typed = lever is RETAINED and draft.get(lever.path) is not None
        if not _is_mixed(draft) or is_typed or _group(draft) is None or "price" not in draft.get("register"):
            _vehicle_figure(draft, lever)
    inputs.slider(draft, DOWN_HOUR)
    if draft.get("register"):
        typed = partial(draft.keep_or_park, "down_hours", start={"intercept": 0.0, "slope": 0.0})
        binding = inputs.bound(draft, "typed down hours", draft.get("down_hours") is not None, typed)
        st.toggle("Type the down hours", help="For invoices that do not have them.", **binding)
        _line_sliders(draft, "")
    if draft.get("records") or draft.get("register"):
        st.subheader("The plan", anchor=False)
        inputs.number(draft, BUDGET, placeholder="No limit")
        inputs.number(draft, AGE_LIMIT, placeholder="None")
    st.subheader("Money", anchor=False)
    for lever in (INFLATION, DISCOUNT_RATE, TAX):
        inputs.slider(draft, lever)


def challenger_inputs(draft: Draft) -> None:
    if _is_mixed(draft):
        return

    def switch(is_wanted: bool) -> None:
        draft.keep_or_park("challenger", is_wanted, {})

    def switch_lines(is_wanted: bool) -> None:
        for name, line in _present_lines(draft).items():
            draft.keep_or_park(f"challenger.{name}", is_wanted, line)

    binding = inputs.bound(draft, "challenger", draft.get("challenger") is not None, switch)
    if not st.toggle("Compare with a challenger", help="Another model that could take over.", **binding):
        return
    for lever, name in ((CHALLENGER_PRICE, "price"), (CHALLENGER_RETAINED, "retained")):
        if draft.get(lever.path) is None and (group := _group(draft)):
            draft.set(lever.path, draft.get(name) or rough(getattr(group.terms, name), 4))
        own_figure(draft, lever)
    has_lines = any(draft.get(f"challenger.{name}") for name in LINES)
    st.toggle("Its running costs differ", **inputs.bound(draft, "challenger lines", has_lines, switch_lines))
    _line_sliders(draft, "challenger.")


def unit_inputs(draft: Draft) -> None:
    if place := fold("Periods and units"):
        with place:
            parts = draft.get("periods_per_year", 1)
            periods = _PERIODS | {parts: _PERIODS.get(parts, f"{parts} periods a year")}
            inputs.choice(draft, "periods_per_year", "Reckon in", periods, "Shorter periods give a finer best age.")
            inputs.currency(draft)
            inputs.text(draft, "distance_unit", "Unit of distance", "A label only, such as km or mile.")
