"""The economic-life page's inputs."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.models.economic_life.levers import RETAINED, term_lever
from wearout.core.models.economic_life.solver import solve
from wearout.core.models.economic_life.yearly import LISTS, YEARS, lists_of
from wearout.core.models.equipment import DISCOUNT_RATE, PRICE
from wearout.core.solving import example
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.tables import table_input
from wearout.ui.widgets import inputs

_START = Lever("newton_start", "Newton's first guess", "years", "Any start ends at the same answer.")
_CURVES = {None: "None: use the figures as they are", 1: "A straight line", 2: "A parabola", 3: "A cubic"}
_USUAL_TERMS = 3


def machine_inputs(draft: Draft, details: DeltaGenerator) -> InputError | None:
    inputs.slider(draft, PRICE)
    inputs.slider(draft, DISCOUNT_RATE)
    is_yearly, sources = bool(_lists(draft)), {False: "Formulas", True: "Yearly figures"}
    inputs.switch(draft, "Costs and resale come from", sources, is_yearly, lambda wanted: _switch(draft, wanted))
    problem = None
    if is_yearly:
        problem = table_input(
            draft, "operating_cost", YEARS, "Yearly figures", details, read=_read, write=_write, expanded=True
        )
        tip = "The curve then stands in for the figures: it smooths them, and goes on past their last year."
        inputs.choice(draft, "fit_degree", "Curve to fit", _CURVES, tip)
    if "resale" not in _lists(draft):
        inputs.slider(draft, RETAINED)
    if (terms := draft.get("operating_cost.polynomial")) is not None:
        st.subheader("Operating cost", anchor=False)
        terms.extend([0.0] * (_USUAL_TERMS - len(terms)))
        for power in range(len(terms)):
            inputs.slider(draft, term_lever(power))
    inputs.number(draft, _START, placeholder="The best whole year")
    inputs.currency(draft)
    return problem


def _lists(draft: Draft) -> dict[str, list[float]]:
    return {name: draft.get(name) for name in LISTS if isinstance(draft.get(name), list)}


def _switch(draft: Draft, to_yearly: bool) -> None:
    """Each form keeps what was entered in it. The first yearly figures are those of the formulas."""
    if not to_yearly:
        draft.set("page.lists", _lists(draft))
    _use(draft, (draft.get("page.lists") or _tabulated(draft)) if to_yearly else {})


def _tabulated(draft: Draft) -> dict[str, list[float]]:
    result = solve(draft.usable_study())
    rows = result.years[: (result.optimal_years or 10) + 4]
    return {name: [max(round(getattr(row, name), 2), 0.0) for row in rows] for name in LISTS}


def _use(draft: Draft, lists: dict[str, list[float]]) -> None:
    """These lists, and its formula for whichever has none."""
    for name in LISTS:
        if isinstance(draft.get(name), dict):
            draft.set(f"page.formulas.{name}", draft.get(name))
        formula = draft.get(f"page.formulas.{name}") or example(draft.name).to_draft()[name]
        draft.set(name, lists.get(name, formula))


def _read(draft: Draft) -> pd.DataFrame:
    frame = pd.DataFrame(_lists(draft))
    return frame.assign(year=frame.index + 1.0)[["year", *frame.columns]]


def _write(draft: Draft, frame: pd.DataFrame) -> None:
    given = [name for name in LISTS if name in frame and frame[name].notna().any()]
    _use(draft, lists_of(frame, given or LISTS))
