"""Puts a summary's parts on the page."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from html import escape
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.presentation import Chart, Figure, HeatMap, Sensitivity, Table
from wearout.core.base.study import Progress
from wearout.ui.widgets import charts, markup
from wearout.ui.widgets.downloads import csv_bytes, file_name, frame_of
from wearout.ui.widgets.labels import in_labels

Item = TypeVar("Item")
# A short table is plain HTML, which paints faster; a long one gets a grid that scrolls and sorts.
_LONGEST_PLAIN_TABLE = 16
_MOST_GRID_ROWS = 5_000
_MOST_PRINTED_ROWS = 100
_QUIET_SECONDS = 0.4
PAINT_SECONDS = 0.09


def show_heading(title: str, note: str = "") -> None:
    st.html(markup.heading_html(title, note))


def show_answer(sentence: Sequence[str], figures: Sequence[Figure] = (), warnings: Sequence[str] = ()) -> None:
    st.html(markup.sentence_html(sentence) + (markup.figures_html(figures) if figures else ""))
    show_warnings(warnings)


def show_warnings(warnings: Sequence[str]) -> None:
    # The container keeps what follows in its place, so that charts are updated and not built anew.
    with st.container():
        if warnings:
            st.warning("  \n".join(map(markup.literal, warnings)))


def let_answer_paint() -> None:
    """A browser paints all that has arrived in one go, and redrawing charts takes it far longer than a sentence.

    This pause lets a changed answer show by itself first. A slider that moves on meanwhile skips those charts.
    """
    time.sleep(PAINT_SECONDS)


def show_note(text: str) -> None:
    if text:
        st.html(markup.note_html(text))


def show_error(error: Exception | str) -> None:
    """In the page's words: those of the model that the visitor is working on."""
    st.error(markup.literal(in_labels(str(error), st.session_state.get("current model", ""))))


def show_chart(chart: Chart, height: int = 340, *, titled: bool = True, key: str = "") -> None:
    """`key` is needed only where two charts on a page share a title."""
    drawn = charts.figure(chart, height, titled=titled)
    st.plotly_chart(drawn, height=height, config=charts.CONFIG, key=f"chart {key or chart.title}", alt=chart.title)


def show_heat_map(heat: HeatMap) -> None:
    st.html(markup.heat_html(heat))


def show_charts(several: Sequence[Chart], across: int = 2, height: int = 300) -> None:
    for column, chart in in_columns(several, across):
        with column:
            show_chart(chart, height)


def in_columns(items: Sequence[Item], across: int) -> Iterator[tuple[DeltaGenerator, Item]]:
    for first in range(0, len(items), across):
        yield from zip(st.columns(across, gap="medium"), items[first : first + across], strict=False)


def fold(label: str, *, expanded: bool = False) -> DeltaGenerator | None:
    """An expander if it is open, and None if it is shut, so that what nobody sees costs nothing to redraw."""
    expander = st.expander(markup.literal(label), expanded, key=f"fold {label}", on_change="rerun")
    return expander if expander.open else None


def show_table(table: Table, *, key: str = "") -> None:
    if len(table) <= _LONGEST_PLAIN_TABLE:
        st.html(markup.table_html(table))
    else:
        _show_grid(table, key or table.title)
    st.download_button(
        "Download CSV",
        lambda: csv_bytes(frame_of(table)),
        file_name(table.title, "csv"),
        "text/csv",
        key=f"download {key or table.title}",
        on_click="ignore",
        type="tertiary",
    )


def _show_grid(table: Table, key: str) -> None:
    frame, formats = frame_of(table).head(_MOST_GRID_ROWS), {}
    for name, column in frame.items():
        if column.dtype.kind in "fiu":
            decimals = markup.decimals_of(table, str(name))
            formats[str(name)] = st.column_config.NumberColumn(format="%.3g" if decimals is None else f"%,.{decimals}f")
        elif column.dtype == object:
            frame[name] = markup.shown(table, str(name))[:_MOST_GRID_ROWS]
    if table.marked is not None:
        frame.insert(0, " ", ["▶" if row == table.marked else "" for row in range(len(frame))])
    cut = (
        f"The first {_MOST_GRID_ROWS:,} of {len(table):,} rows; the download has all. "
        if len(frame) < len(table)
        else ""
    )
    st.html(f'<p class="caption">{escape(table.title)}</p>{markup.note_html(cut + table.note)}')
    with st.container(key=f"grid {key}"):
        st.dataframe(frame, hide_index=True, column_config=formats, placeholder="–", alt=table.title)
    # A grid is a canvas that scrolls, so paper gets a plain table in its place.
    printed = markup.table_html(markup.first_rows(replace(table, title="", note=""), _MOST_PRINTED_ROWS, "download"))
    st.html(f'<div class="printed">{printed}</div>')


def show_sensitivities(sensitivities: Sequence[Sensitivity], across: int = 3) -> None:
    for column, sensitivity in in_columns(sensitivities, across):
        with column:
            show_table(sensitivity.table)
            show_chart(sensitivity.chart, 190, titled=False)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar that shows once the work has taken a moment, or at once for a report of `done` below zero.

    Each update lets Streamlit stop the script, which is how a changed input abandons the old work.
    """
    slot, due = st.empty(), time.monotonic() + _QUIET_SECONDS

    def report(done: float, doing: str) -> None:
        nonlocal due
        if time.monotonic() >= due or done < 0:
            slot.progress(min(max(done, 0.0), 1.0), markup.literal(doing))
            due = time.monotonic() + 0.15

    try:
        yield report
    finally:
        slot.empty()
