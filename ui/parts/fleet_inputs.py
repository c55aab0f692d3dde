"""The fleet page's inputs."""

from copy import deepcopy
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.text import rough
from wearout.core.models.equipment import DISCOUNT_RATE, PRICE
from wearout.core.models.fleet.levers import (
    CHALLENGER_PRICE,
    CHALLENGER_RETAINED,
    DOWN_HOUR,
    INFLATION,
    RETAINED,
    TAX,
    line_levers,
)
from wearout.core.models.fleet.lines import lines_of
from wearout.core.models.fleet.study import LINES, RECORDS
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.tables import table_input
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import fold

_SOURCES = {"records": "Records", "lines": "Typed lines", "both": "Both"}
_PERIODS = {1: "Years", 2: "Half years", 3: "Four months", 4: "Quarters", 12: "Months"}


def source_inputs(draft: Draft, details: DeltaGenerator) -> InputError | None:
    is_typed = any(draft.get(name) for name in LINES)
    source = draft.get("page.source") or ("records" if not is_typed else "both" if draft.get("records") else "lines")
    tip = "With both, the typed lines set the limits, and the records list the vehicles."
    inputs.switch(draft, "Costs come from", _SOURCES, source, lambda wanted: _switch(draft, wanted), tip)
    problem = None
    if source != "lines":
        problem = table_input(draft, "records", RECORDS, "Workshop records", details)
        if draft.get("records") is None:
            problem = problem or InputError("There are no records yet. Upload a file, or fill in the table below.")
    _line_sliders(draft, "")
    return problem


def _switch(draft: Draft, source: str) -> None:
    """Typed lines start as the fitted ones."""
    fitted = _present_lines(draft)
    draft.set("page.source", source)
    draft.keep_or_park("records", source != "lines")
    for name in LINES:
        draft.keep_or_park(name, source != "records", fitted[name])


def _present_lines(draft: Draft) -> dict[str, Any]:
    fitted = ({key: rough(value, 4) for key, value in found.line} for found in lines_of(draft.usable_study()))
    return {name: deepcopy(draft.get(name)) or line for name, line in zip(LINES, fitted, strict=True)}


def _line_sliders(draft: Draft, prefix: str) -> None:
    for lever in line_levers(prefix):
        if draft.get(lever.path) is not None:
            inputs.slider(draft, lever)


def money_inputs(draft: Draft) -> None:
    st.subheader("The vehicle", anchor=False)
    for lever in (PRICE, RETAINED, DOWN_HOUR):
        inputs.slider(draft, lever)
    st.subheader("Money", anchor=False)
    for lever in (INFLATION, DISCOUNT_RATE, TAX):
        inputs.slider(draft, lever)


def challenger_inputs(draft: Draft) -> None:
    def switch(is_wanted: bool) -> None:
        draft.keep_or_park("challenger", is_wanted, {})

    def switch_lines(is_wanted: bool) -> None:
        for name, line in _present_lines(draft).items():
            draft.keep_or_park(f"challenger.{name}", is_wanted, line)

    binding = inputs.bound(draft, "challenger", draft.get("challenger") is not None, switch)
    if not st.toggle("Compare with a challenger", help="Another model that could take over.", **binding):
        return
    inputs.slider(draft, CHALLENGER_PRICE, draft.get("price"))
    inputs.slider(draft, CHALLENGER_RETAINED, draft.get("retained"))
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
