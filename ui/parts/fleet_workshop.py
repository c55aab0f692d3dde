"""The workshop's part of the fleet page: one repair's verdict, the limits on paper, and the plan as a workbook."""

import io
from collections.abc import Sequence
from html import escape

import streamlit as st
import xlsxwriter

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.presentation import Table
from wearout.core.models.fleet.repairs import judge_repair
from wearout.core.models.fleet.result import FleetResult
from wearout.core.models.fleet.study import FleetStudy
from wearout.ui.shell.draft import Draft
from wearout.ui.widgets import inputs, markup
from wearout.ui.widgets.display import show_answer, show_error, show_note
from wearout.ui.widgets.downloads import WORKBOOK_OPTIONS, XLSX, csv_bytes, file_name, write_cell

_AGE = Lever("page.repair.age", "Its age", "years", "1 in its first year.", whole=True)
_QUOTE = Lever("page.repair.quote", "The quote", "{currency}")
_SPENT = Lever("page.repair.spent", "Spent this year", "{currency}", "Its invoices so far this year.")
_MOST_OFFERED = 5_000
_PRINT_STYLE = (
    "body{font:12pt sans-serif;margin:2cm}table{border-collapse:collapse;width:100%}caption{text-align:left}"
    "td,th{border:1px solid #888;padding:6px;text-align:right}.marked{font-weight:bold}"
)


def repair_question(draft: Draft, result: FleetResult) -> None:
    columns = iter(st.columns(4 if result.vehicles else 3))
    vehicle_class = None
    if result.vehicles:
        with next(columns):
            vehicle_class = _vehicle_input(draft, result)
    values = []
    for column, lever, default in zip(columns, (_AGE, _QUOTE, _SPENT), (5, None, None), strict=True):
        with column:
            values.append(inputs.number(draft, lever, default))
    age, quote, spent = values
    if quote is None:
        show_note("Enter the quote to get a yes or a no.")
        return
    if result.classes and vehicle_class is None:
        show_note("Pick the vehicle: each class has its own limits.")
        return
    try:
        show_answer(judge_repair(result, age, quote, spent or 0.0, vehicle_class or "").sentence(draft.currency))
    except InputError as error:
        show_error(error)


def _vehicle_input(draft: Draft, result: FleetResult) -> str | None:
    """Returns the class of the one that is picked."""
    is_dated = bool(result.group.basis and result.group.basis.has_register)
    offered = {row.vehicle: row for row in result.vehicles[:_MOST_OFFERED]}

    def pick(name: str | None) -> None:
        draft.set("page.repair.vehicle", name)
        if name:
            # A register's vehicles are in the year after their last whole one.
            draft.set(_AGE.path, offered[name].age + is_dated)
            draft.set(_SPENT.path, None if is_dated else offered[name].latest_invoices)

    picked = draft.get("page.repair.vehicle")
    binding = inputs.bound(draft, "repair vehicle", picked if picked in offered else None, pick)
    tip = "Fills in the age and the invoices of its latest record. Change them if a new year has begun."
    tip = "Fills in the year of age that it is in." if is_dated else tip
    st.selectbox("Vehicle", sorted(offered), index=None, placeholder="Any, by its age", help=tip, **binding)
    return offered[picked].vehicle_class if picked in offered else None


def print_button(title: str, table: Table) -> None:
    def page() -> str:
        head = f'<meta charset="utf-8"><title>{escape(table.title)}</title><style>{_PRINT_STYLE}</style>'
        return f"<!doctype html>{head}{markup.heading_html(title or 'Repair limits')}{markup.table_html(table)}"

    name = file_name(table.title, "html")
    st.download_button("Download a page to print", page, name, "text/html", key=f"print {name}", on_click="ignore")


def plan_button(tables: Sequence[Table], warnings: Sequence[str]) -> None:
    def workbook() -> bytes:
        content = io.BytesIO()
        with xlsxwriter.Workbook(content, WORKBOOK_OPTIONS) as book:
            bold = book.add_format({"bold": True, "text_wrap": True})
            for table in (*tables, Table("Notes", {"Read this with the plan": [*(t.note for t in tables), *warnings]})):
                sheet = book.add_worksheet(table.title)
                sheet.freeze_panes(1, 0)
                sheet.set_column(0, len(table.columns), 20)
                for column, (name, cells) in enumerate(table.columns.items()):
                    places = markup.decimals_of(table, name) or 0
                    style = book.add_format({"num_format": f"#,##0.{'0' * places}".rstrip(".")})
                    write_cell(sheet, 0, column, name, bold)
                    for row, cell in enumerate(cells, 1):
                        write_cell(sheet, row, column, cell, style)
        return content.getvalue()

    st.download_button("Download the plan as Excel", workbook, "replacement-plan.xlsx", XLSX, on_click="ignore")


def left_out_button(study: FleetStudy, result: FleetResult) -> None:
    invoices, built = study.invoices, result.group.basis and result.group.basis.built
    if invoices and built and result.set_aside:

        def rows() -> bytes:
            return csv_bytes(invoices.frame.assign(why=built.reasons.astype(object)).dropna(subset="why").reset_index())

        label, name = "Download each invoice that is left out", "invoices-left-out.csv"
        st.download_button(label, rows, name, "text/csv", on_click="ignore", type="tertiary")
