"""The workshop's part of the fleet page: one repair's verdict, and the limits on paper."""

from html import escape

import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.presentation import Table
from wearout.core.models.fleet.repairs import judge_repair
from wearout.core.models.fleet.result import FleetResult
from wearout.ui.shell.draft import Draft
from wearout.ui.widgets import inputs, markup
from wearout.ui.widgets.display import show_answer, show_error, show_note
from wearout.ui.widgets.downloads import file_name

_AGE = Lever("page.repair.age", "Its age", "years", "1 in its first year.", whole=True)
_QUOTE = Lever("page.repair.quote", "The quote", "{currency}")
_SPENT = Lever("page.repair.spent", "Spent this year", "{currency}", "Its invoices so far this year.")
_MOST_OFFERED = 2_000
_PRINT_STYLE = (
    "body{font:12pt sans-serif;margin:2cm}table{border-collapse:collapse;width:100%}caption{text-align:left}"
    "td,th{border:1px solid #888;padding:6px;text-align:right}.marked{font-weight:bold}"
)


def repair_question(draft: Draft, result: FleetResult) -> None:
    columns = iter(st.columns(4 if result.vehicles else 3))
    if result.vehicles:
        with next(columns):
            _vehicle_input(draft, result)
    values = []
    for column, lever, default in zip(columns, (_AGE, _QUOTE, _SPENT), (5, None, None), strict=True):
        with column:
            values.append(inputs.number(draft, lever, default))
    age, quote, spent = values
    if quote is None:
        show_note("Enter the quote to get a yes or a no.")
        return
    try:
        show_answer(judge_repair(result, age, quote, spent or 0.0).sentence(draft.currency))
    except InputError as error:
        show_error(error)


def _vehicle_input(draft: Draft, result: FleetResult) -> None:
    offered = {row.vehicle: row for row in result.vehicles[:_MOST_OFFERED]}

    def pick(name: str | None) -> None:
        draft.set("page.repair.vehicle", name)
        if name:
            draft.set(_AGE.path, offered[name].age)
            draft.set(_SPENT.path, offered[name].latest_invoices)

    picked = draft.get("page.repair.vehicle")
    binding = inputs.bound(draft, "repair vehicle", picked if picked in offered else None, pick)
    tip = "Fills in the age and the invoices of its latest record. Change them if a new year has begun."
    st.selectbox("Vehicle", sorted(offered), index=None, placeholder="Any, by its age", help=tip, **binding)


def print_button(title: str, table: Table) -> None:
    def page() -> str:
        head = f'<meta charset="utf-8"><title>{escape(table.title)}</title><style>{_PRINT_STYLE}</style>'
        return f"<!doctype html>{head}{markup.heading_html(title or 'Repair limits')}{markup.table_html(table)}"

    name = file_name(table.title, "html")
    st.download_button("Download a page to print", page, name, "text/html", key=f"print {name}", on_click="ignore")
