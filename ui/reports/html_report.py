"""A report as one HTML file that opens with no network and prints on A4 or Letter."""

from pathlib import Path

import plotly.io
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from wearout.core.base.presentation import Chart, Table
from wearout.ui.reports.contents import Report
from wearout.ui.reports.decision import SIGNERS
from wearout.ui.reports.inputs import MOST_RECORDS, Records
from wearout.ui.widgets import charts, markup

_HERE = Path(__file__).parent
_MOST_ROWS = 200
_PAPER = {"font": {"family": "system-ui, sans-serif", "color": "#1f2430"}, "plot_bgcolor": "white", "width": 700}


def html_report(report: Report) -> bytes:
    templates = Environment(loader=FileSystemLoader(_HERE), autoescape=True, undefined=StrictUndefined)
    page = templates.get_template("report.html").render(
        report=report,
        markup=markup,
        signers=SIGNERS,
        table_html=_table_html,
        records_html=_records_html,
        figure_json=_figure_json,
        style=(_HERE.parent / "shell" / "style.css").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
    )
    return page.encode()


def _figure_json(chart: Chart, height: int, titled: bool) -> str:
    drawn = charts.figure(chart, height, titled=titled).to_dict()
    drawn["layout"] |= _PAPER
    return plotly.io.to_json(drawn, validate=False)


def _records_html(records: Records) -> str:
    """A few hundred raw rows out of thousands would tell a reader nothing."""
    if (count := len(records.rows)) <= _MOST_ROWS:
        return markup.table_html(records.table())
    held = "them" if count <= MOST_RECORDS else f"the first {MOST_RECORDS:,}"
    return markup.note_html(f"{records.title}: {count:,} rows, not printed here. The workbook has {held}.")


def _table_html(table: Table) -> str:
    return markup.table_html(markup.first_rows(table, _MOST_ROWS, "workbook"))
