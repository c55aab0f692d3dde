"""The economic-life page's inputs."""

from typing import Any, NoReturn, cast

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.rows import Rows
from wearout.core.base.study import FORMAT
from wearout.core.base.text import listed
from wearout.core.models.economic_life.levers import RETAINED, term_lever
from wearout.core.models.economic_life.solver import solve
from wearout.core.models.economic_life.study import INVOICE_KEYS, EconomicStudy
from wearout.core.models.economic_life.yearly import LISTS, YEARS, dated_by, lists_of
from wearout.core.models.equipment import DISCOUNT_RATE, PRICE
from wearout.core.records.invoices.reading import invoices_in
from wearout.core.records.invoices.schemas import INVOICE_FILE, MACHINE_INVOICES
from wearout.core.records.invoices.years import not_upkeep
from wearout.core.tables.choices import Choices
from wearout.core.tables.reading import Reading, reading_of
from wearout.core.tables.table import Table
from wearout.ui.parts.own_files import day_input, file_input, left_out_input, own_figure, sample_buttons
from wearout.ui.shell.blank import Missing
from wearout.ui.shell.draft import Draft, draft_of
from wearout.ui.shell.navigation import go_to
from wearout.ui.uploads.source import slot, upload_of
from wearout.ui.uploads.tables import table_input
from wearout.ui.widgets import inputs

_MODEL = "economic-life"
_START = Lever("newton_start", "Newton's first guess", "years", "Any start ends at the same answer.")
_IN_SERVICE = Lever("in_service", "Date it entered service", help="Its years of age run from this date.")
_FIRST_YEAR = Lever(
    "first_year_cost", "Cost in its first year", "{currency}", "Used only if the invoices begin later than that."
)
_INFLATION = Lever("inflation", "Inflation", help="Brings older invoices to today's money.", maximum=1, per_cent=True)
_SOURCES = {"formulas": "Formulas", "years": "Yearly figures", "invoices": "Invoices"}
_CURVES = {0: "None: use the figures as they are", 1: "A straight line", 2: "A parabola", 3: "A cubic"}
_USUAL_TERMS = 3


def open_machine(name: str, currency: str, invoices: pd.DataFrame) -> NoReturn:
    """Go to this page with one machine's costs, by `date` and `cost`, and no other figure: it asks for those."""
    costed = invoices[["date", "cost"]].dropna().reset_index(drop=True)
    study = {"format": FORMAT, "model": _MODEL, "title": name[:300], "currency": currency, "resale": {}}
    draft = draft_of(_MODEL)
    draft.load(study | ({"invoices": Rows(costed, MACHINE_INVOICES)} if len(costed) else {}))
    draft.set("page.source", "invoices")
    go_to(_MODEL)


def machine_inputs(draft: Draft, details: DeltaGenerator) -> InputError | None:
    # The file is read first, since it may take away the example's figures above it.
    figures = st.container()
    inputs.switch(draft, "Costs and resale come from", _SOURCES, _source(draft), lambda wanted: _switch(draft, wanted))
    problem = None
    if _source(draft) == "years":
        problem = _yearly_inputs(draft, details)
    elif _source(draft) == "invoices":
        problem = _invoice_inputs(draft, details)
    with figures:
        own_figure(draft, PRICE)
        if "resale" not in _lists(draft):
            own_figure(draft, RETAINED)
        if _source(draft) == "invoices":
            day_input(draft, _IN_SERVICE)
        inputs.slider(draft, DISCOUNT_RATE)
    if _source(draft) != "formulas":
        tip = "The curve then stands in for the figures: it smooths them, and goes on past their last year."
        draft.places["fit_degree"] = (st.container(), Lever("fit_degree", "Curve to fit"))
        binding = inputs.bound(
            draft, "curve", draft.get("fit_degree", 0), lambda new: draft.set("fit_degree", new or None)
        )
        st.selectbox("Curve to fit", _CURVES, format_func=_CURVES.__getitem__, help=tip, **binding)
    if (terms := draft.get("operating_cost.polynomial")) is not None:
        st.subheader("Operating cost", anchor=False)
        terms.extend([0.0] * (_USUAL_TERMS - len(terms)))
        for power in range(len(terms)):
            inputs.slider(draft, term_lever(power))
    inputs.number(draft, _START, placeholder="The best whole year")
    inputs.currency(draft)
    st.button("Open a loader's invoices", on_click=draft.open_example, args=("economic-life-invoices",))
    sample_buttons({"Download those invoices (invented)": "invented_loader_invoices.csv"})
    return problem or _missing(draft)


def _source(draft: Draft) -> str:
    if draft.get("invoices") or draft.get("page.source") == "invoices":
        return "invoices"
    return "years" if _lists(draft) else "formulas"


def _missing(draft: Draft) -> InputError | None:
    wanted = {"price": "its price new", "resale.retained": "the value that it keeps each year"}
    if "resale" in _lists(draft):
        del wanted["resale.retained"]
    if _source(draft) == "invoices":
        if not draft.get("invoices"):
            return Missing("There are no invoices yet. Upload them in the sidebar: a date and a cost in each row.")
        wanted["in_service"] = "the date that it entered service"
    asked = [words for path, words in wanted.items() if draft.get(path) is None]
    return Missing(f"To answer for this machine, enter {listed(asked)} in the sidebar.") if asked else None


def _yearly_inputs(draft: Draft, details: DeltaGenerator) -> InputError | None:
    def interpret(table: Table, choices: Choices) -> Reading:
        if dated_by(table, choices) and (upload := upload_of(draft, "operating_cost")):
            # Dated rows are invoices, whichever uploader they were dropped on.
            draft.set(slot("operating_cost", "upload"), upload.earlier)
            _switch(draft, "invoices")
            draft.set(slot("invoices", "upload"), type(upload)(upload.name, upload.content))
            st.rerun()
        reading = reading_of(table, YEARS, choices)
        _write(draft, Rows(reading.frame, YEARS).frame)
        draft.set_data("operating_cost", draft.get("operating_cost"), table.name)
        return reading

    label = "Yearly figures"
    unread = file_input(draft, "operating_cost", YEARS, label, details, interpret, lambda: _read(draft).head(5))
    options: dict[str, Any] = {"read": _read, "write": _write, "upload": False, "expanded": True}
    unedited = table_input(draft, "operating_cost", YEARS, label, details, **options)
    return unread or unedited


def _invoice_inputs(draft: Draft, details: DeltaGenerator) -> InputError | None:
    def interpret(table: Table, choices: Choices) -> Reading:
        reading = invoices_in(table, choices, of_one_machine=True)
        rows = Rows(reading.frame, MACHINE_INVOICES)
        if draft.get("source"):  # an example's figures are not this machine's
            for path in ("price", "resale.retained", "in_service", "inflation", "newton_start", "currency"):
                draft.set(path, None)
        draft.set("currency", reading.currency or draft.currency)
        draft.set("left_out", not_upkeep(rows))
        draft.set_data("invoices", rows, table.name)
        return reading

    def template() -> pd.DataFrame:
        return pd.DataFrame({"date": ["2024-03-05", "2024-09-17"], "cost": [420, 1280], "category": "repair"})

    unread = file_input(draft, "invoices", INVOICE_FILE, "Invoices or work orders", details, interpret, template)
    unedited = table_input(draft, "invoices", MACHINE_INVOICES, "Invoices", details, upload=False)
    left_out_input(draft)
    inputs.number(draft, _INFLATION, placeholder="None")
    inputs.number(draft, _FIRST_YEAR, placeholder="Estimated")
    return unread or unedited


def _lists(draft: Draft) -> dict[str, list[float]]:
    return {name: draft.get(name) for name in LISTS if isinstance(draft.get(name), list)}


def _switch(draft: Draft, source: str) -> None:
    """Each form keeps what was entered in it. The first yearly figures are those of the present answer."""
    if _source(draft) == "years":
        draft.set("page.lists", _lists(draft))
    _use(draft, (draft.get("page.lists") or _tabulated(draft)) if source == "years" else {})
    for key in INVOICE_KEYS:
        draft.keep_or_park(key, source == "invoices")
    draft.set("page.source", source)
    if source == "invoices":
        draft.set("page.formulas.operating_cost", draft.get("operating_cost"))
        draft.set("operating_cost", None)


def _tabulated(draft: Draft) -> dict[str, list[float]]:
    try:
        result = solve(cast("EconomicStudy", draft.study()))
    except InputError:
        return {"operating_cost": [0.0]}
    rows = result.years[: (result.optimal_years or 10) + 4]
    return {name: [max(round(getattr(row, name), 2), 0.0) for row in rows] for name in LISTS}


def _use(draft: Draft, lists: dict[str, list[float]]) -> None:
    """These lists, and its formula for whichever has none."""
    for name in LISTS:
        if isinstance(draft.get(name), dict):
            draft.set(f"page.formulas.{name}", draft.get(name))
        formula = draft.get(f"page.formulas.{name}", {} if name == "resale" else {"polynomial": [0.0]})
        draft.set(name, lists.get(name, formula))


def _read(draft: Draft) -> pd.DataFrame:
    frame = pd.DataFrame(_lists(draft))
    return frame.assign(year=frame.index + 1.0)[["year", *frame.columns]]


def _write(draft: Draft, frame: pd.DataFrame) -> None:
    given = [name for name in LISTS if name in frame and frame[name].notna().any()]
    _use(draft, lists_of(frame, given or LISTS))
