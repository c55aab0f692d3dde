"""A report as one HTML file that opens with no network and prints on A4 or Letter."""

from dataclasses import replace
from pathlib import Path

import plotly.io
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from wearout.core.base.presentation import Chart, Table
from wearout.ui.reports.contents import Report
from wearout.ui.widgets import charts, markup

_HERE = Path(__file__).parent
_MOST_ROWS = 200
_PAPER = {"font": {"family": "system-ui, sans-serif", "color": "#1f2430"}, "plot_bgcolor": "white", "width": 700}


def html_report(report: Report) -> bytes:
    templates = Environment(loader=FileSystemLoader(_HERE), autoescape=True, undefined=StrictUndefined)
    page = templates.get_template("report.html").render(
        report=report,
        markup=markup,
        table_html=_table_html,
        figure_json=_figure_json,
        style=(_HERE.parent / "shell" / "style.css").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
    )
    return page.encode()


def _figure_json(chart: Chart, height: int, titled: bool) -> str:
    drawn = charts.figure(chart, titled=titled).to_dict()
    drawn["layout"] |= _PAPER | {"height": height}
    return plotly.io.to_json(drawn, validate=False)


def _table_html(table: Table) -> str:
    if len(table) > _MOST_ROWS:
        note = f"The first {_MOST_ROWS} of {len(table):,} rows; the workbook has all. {table.note}"
        table = replace(table, columns={name: cells[:_MOST_ROWS] for name, cells in table.columns.items()}, note=note)
    return markup.table_html(table)
