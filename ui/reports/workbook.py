"""A report as an Excel workbook: numbers as numbers, units beside them, and Excel's own charts."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import xlsxwriter

from wearout.core.base.presentation import Chart, Summary, Table
from wearout.core.base.text import decimals_for
from wearout.ui.reports.contents import Report
from wearout.ui.reports.decision import SIGNERS
from wearout.ui.reports.native_charts import ChartData
from wearout.ui.widgets.downloads import WORKBOOK_OPTIONS, write_cell
from wearout.ui.widgets.markup import decimals_of, is_number

_CHART_ROWS = 20


def workbook_report(report: Report) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, WORKBOOK_OPTIONS) as book:
        _Writer(book).write(report)
    return content.getvalue()


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.formats: dict[str, Any] = {}
        self.charts: list[tuple[Any, int, int, Chart]] = []

    def write(self, report: Report) -> None:
        summary = report.summary
        charts = list(summary.charts.values())
        shown = 0 if report.decision.tables else 1
        self.decision(self.sheet("Answer"), report, charts[:shown])
        charts = charts[shown:]
        if report.what_if:
            sheet = self.sheet("What if")
            row = self.headline(sheet, 0, report.what_if)
            for table in report.what_if.tables.values():
                row = self.table(sheet, row, table)
            self.place(sheet, row, list(report.what_if.charts.values()))
        if summary.sensitivities:
            sheet, row = self.sheet("Sensitivity"), 0
            for sensitivity in summary.sensitivities:
                self.charts.append((sheet, row, len(sensitivity.table.columns) + 1, sensitivity.chart))
                row = max(self.table(sheet, row, sensitivity.table), row + _CHART_ROWS)
        sheet = self.sheet("Method")
        self.paragraph(sheet, self.paragraph(sheet, self.headline(sheet, 0, summary), summary.method), report.imprint)
        if charts:
            self.place(sheet := self.sheet("Charts"), 0, charts)
            sheet.set_h_pagebreaks(list(range(2 * _CHART_ROWS, len(charts) * _CHART_ROWS, 2 * _CHART_ROWS)))
        for table in (*summary.tables.values(), *report.inputs, *(records.table() for records in report.records)):
            sheet = self.sheet(table.title)
            self.table(sheet, 0, table)
            sheet.freeze_panes(2, 0)
        data = ChartData(self.book, self.sheet("Chart data"))
        for sheet, row, column, chart in self.charts:
            if (drawn := data.chart(chart)) is not None:
                sheet.insert_chart(row, column, drawn, {"description": chart.title})

    def decision(self, sheet: Any, report: Report, charts: Sequence[Chart]) -> None:
        decision = report.decision
        sheet.fit_to_pages(1, 1)
        sheet.hide_gridlines(2)
        row = self.paragraph(sheet, 0, report.question, bold=True, font_size=14)
        row = self.paragraph(sheet, row, report.title)
        row = self.headline(sheet, row, replace(report.summary, figures=decision.figures))
        for table in decision.tables:
            row = self.table(sheet, row, table, wrap=True)
        self.place(sheet, row, charts)
        row += _CHART_ROWS * len(charts)
        doubts = [("Doubt", warning) for warning in report.warnings] or [("Doubts", "The checks raised none.")]
        for label, text in (*doubts, *report.facts):
            write_cell(sheet, row, 0, label, self.format(bold=True, valign="top"))
            row = self.paragraph(sheet, row, text, first=1)
        for signer in SIGNERS:
            sheet.set_row(row, 40)
            write_cell(sheet, row, 0, signer, self.format(bold=True))
            sheet.merge_range(row, 1, row, 4, "", self.format(bottom=1))
            row += 1

    def sheet(self, title: str) -> Any:
        """Excel wants names unique, short, and free of a few signs."""
        name = stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).strip()[:28].strip() or "Table"
        taken, copy = {"history", *(sheet.name.lower() for sheet in self.book.worksheets())}, 1
        while name.lower() in taken:
            name = f"{stem} {(copy := copy + 1)}"
        sheet = self.book.add_worksheet(name)
        sheet.set_column(0, 0, 32)
        sheet.set_column(1, 40, 22)
        sheet.fit_to_pages(1, 0)
        return sheet

    def format(self, **options: Any) -> Any:
        if (key := repr(options)) not in self.formats:
            self.formats[key] = self.book.add_format(options)
        return self.formats[key]

    def paragraph(self, sheet: Any, row: int, text: str, first: int = 0, **options: Any) -> int:
        style = self.format(text_wrap=True, valign="top", **options)
        sheet.merge_range(row, first, row, first + 3, "", style)
        write_cell(sheet, row, first, text, style)
        sheet.set_row(row, 6 + 15 * (1 + len(text) // 88))
        return row + 1

    def headline(self, sheet: Any, row: int, summary: Summary) -> int:
        row = self.paragraph(sheet, row, "".join(summary.answer), bold=True)
        for figure in summary.figures:
            value, unit = (figure.text, "") if figure.value is None else (figure.value, figure.unit)
            style = self.format(num_format=_number_format(decimals_for(figure.value or 0, 4)), text_wrap=True)
            for column, cell in enumerate((figure.label, value, unit)):
                write_cell(sheet, row, column, cell, style)
            write_cell(sheet, row, 3, figure.note)
            row += 1
        return row + 1

    def table(self, sheet: Any, top: int, table: Table, *, wrap: bool = False) -> int:
        write_cell(sheet, top, 0, table.title, self.format(bold=True, font_size=12))
        for column, (name, cells) in enumerate(table.columns.items()):
            side = "right" if any(map(is_number, cells)) else "left"
            write_cell(sheet, top + 1, column, name, self.format(bold=True, bottom=1, text_wrap=True, align=side))
            is_dated = isinstance(next((cell for cell in cells if cell is not None), None), date)
            form = "yyyy-mm-dd" if is_dated else _number_format(decimals_of(table, name))
            options = {"num_format": form, "align": side, "text_wrap": wrap}
            plain, marked = self.format(**options), self.format(**options, bold=True, bg_color="#D6E8F3")
            for row, cell in enumerate(cells):
                if isinstance(cell, date) and cell.year >= 1900:
                    sheet.write_datetime(top + 2 + row, column, cell, plain)
                elif (cell is not None and cell != "") or row == table.marked:
                    write_cell(sheet, top + 2 + row, column, cell, marked if row == table.marked else plain)
        write_cell(sheet, top + 3 + len(table), 0, table.note)
        return top + 5 + len(table)

    def place(self, sheet: Any, top: int, charts: Sequence[Chart]) -> None:
        self.charts += [(sheet, top + place * _CHART_ROWS, 0, chart) for place, chart in enumerate(charts)]


def _number_format(decimals: int | None) -> str:
    return "General" if decimals is None or decimals > 10 else f"#,##0.{'0' * decimals}".rstrip(".")
