"""A summary's sentences, figures and tables as HTML, for pages and reports alike. Users' text stays text."""

import re
from collections.abc import Sequence
from dataclasses import replace
from html import escape
from numbers import Real
from typing import Any

import numpy as np

from wearout.core.base.presentation import Figure, HeatMap, Strong, Table, Values
from wearout.core.base.text import decimals_for, number, rough

# No more is escaped than must be, since a screen reader speaks a label's backslashes.
_MARKDOWN = re.compile(r"([\\`*_\[\]<>$~|&#]|^[-+=:]|(?<=\d)[.)](?= |$))")
# Links, e-mail addresses, emoji, icons and arrows are found after escapes are read, so a word joiner breaks them up.
_FOUND_LATER = re.compile(r"(:(?=[\w/+-])|www(?=\.)|@|-(?=[->])|<(?=[-=])|[>~](?==))", re.IGNORECASE)


def literal(text: str) -> str:
    """Text for a Streamlit label, alert or caption, which would otherwise be read as Markdown."""
    return _MARKDOWN.sub(r"\\\1", _FOUND_LATER.sub("\\1\u2060", " ".join(text.split())))


def heading_html(title: str, note: str = "") -> str:
    return f'<div class="heading"><h1>{escape(title)}</h1>{f"<p>{escape(note)}</p>" if note else ""}</div>'


def sentence_html(pieces: Sequence[str]) -> str:
    words = (f"<strong>{escape(piece)}</strong>" if isinstance(piece, Strong) else escape(piece) for piece in pieces)
    return f'<p class="answer">{"".join(words)}</p>'


def note_html(note: str) -> str:
    return f'<p class="note">{escape(note)}</p>' if note else ""


def figures_html(figures: Sequence[Figure]) -> str:
    cards = (
        f"<div><dt>{escape(figure.label)}</dt><dd>{escape(figure.text)}</dd>"
        f'<dd class="note">{escape(figure.note)}</dd></div>'
        for figure in figures
    )
    return f'<dl class="figures">{"".join(cards)}</dl>'


def table_html(table: Table) -> str:
    sides = [' class="number"' if any(map(is_number, column)) else "" for column in table.columns.values()]
    head = "".join(f"<th{side}>{escape(name)}</th>" for side, name in zip(sides, table.columns, strict=True))
    rows = []
    for index, cells in enumerate(zip(*(shown(table, name) for name in table.columns), strict=True)):
        marked = ' class="marked" aria-current="true"' if index == table.marked else ""
        line = "".join(f"<td{side}>{escape(cell)}</td>" for side, cell in zip(sides, cells, strict=True))
        rows.append(f"<tr{marked}>{line}</tr>")
    return (
        f'<div class="scrolls"><table class="results"><caption>{escape(table.title)}</caption>'
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table></div>{note_html(table.note)}"
    )


def first_rows(table: Table, most: int, whole: str) -> Table:
    """A long table's start, with a note that says what has the `whole` of it."""
    if len(table) <= most:
        return table
    note = f"The first {most} of {len(table):,} rows; the {whole} has all. {table.note}"
    return replace(table, columns={name: cells[:most] for name, cells in table.columns.items()}, note=note)


def heat_html(heat: HeatMap) -> str:
    """A table and not a chart, so that its words wrap on a phone."""
    shades = _numbers([shade for row in heat.shades for shade in row if np.isfinite(shade)] or [0.0])
    least, span = shades.min(), np.ptp(shades) or 1.0

    def cell(label: str, shade: float) -> str:
        if not np.isfinite(shade):
            return f"<td>{escape(label)}</td>"
        colour = f"rgba(27, 133, 196, {0.06 + 0.5 * (shade - least) / span:.2f})"
        return f'<td style="background: {colour}">{escape(label)}<small>{number(rough(shade))}</small></td>'

    rows = [
        f'<tr><th scope="row">{escape(name)}</th>{"".join(map(cell, labels, row))}</tr>'
        for name, labels, row in zip(heat.rows, heat.labels, heat.shades, strict=True)
    ]
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in heat.columns)
    return (
        f'<div class="scrolls"><table class="map"><caption class="caption">{escape(heat.title)}</caption><thead><tr>'
        f'<th rowspan="2">{escape(heat.y.title)}</th><th colspan="{len(heat.columns)}">{escape(heat.x.title)}</th></tr>'
        f"<tr>{head}</tr></thead><tbody>{''.join(reversed(rows))}</tbody></table></div>"
        + note_html(f"The shade and the small figure: {heat.shade_title[:1].lower()}{heat.shade_title[1:]}.")
    )


def is_number(cell: Any) -> bool:
    return isinstance(cell, Real) and not isinstance(cell, bool)


def decimals_of(table: Table, name: str) -> int | None:
    """One count of decimals for a column, so that its points line up. None where its sizes differ too much."""
    if name in table.decimals or table.exact:
        return table.decimals.get(name)
    sizes = np.abs(_numbers(table.columns[name]))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if not len(sizes):
        return 0
    decimals = decimals_for(float(np.median(sizes)))
    while decimals and np.allclose(sizes.round(decimals - 1), sizes, rtol=1e-9, atol=0):
        decimals -= 1
    return decimals if decimals <= 8 and sizes.max() < 1e13 else None


def shown(table: Table, name: str) -> list[str]:
    decimals = decimals_of(table, name)
    return [_cell(cell, decimals, 12 if table.exact else 3) for cell in table.columns[name]]


def _numbers(column: Values) -> Any:
    if isinstance(column, np.ndarray) and column.dtype.kind in "fiu":
        return column
    return np.array([cell for cell in column if is_number(cell)], dtype=np.float64)


def _cell(cell: Any, decimals: int | None, digits: int) -> str:
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if not is_number(cell):
        return "–" if cell is None else str(cell)
    if decimals is None or not np.isfinite(cell):
        return number(cell, digits)
    return f"{cell:z,.{decimals}f}"
