"""Draws a chart with Plotly, in one style for every page and report."""

import math
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go

from wearout.core.base.presentation import Axis, Chart, Colour, Series, Span, Values

# Okabe and Ito's palette for colour-blind readers. Each shows on white and on near-black.
PALETTE: dict[Colour, str] = {
    "main": "#1B85C4",
    "second": "#E69F00",
    "good": "#009E73",
    "bad": "#D55E00",
    "third": "#CC79A7",
    "fourth": "#56B4E9",
    "fifth": "#8C6D31",
    "quiet": "#8A8F98",
}
_ON_COLOUR = "#14181F"  # text on a filled shape, whatever the theme
CONFIG = {"displayModeBar": False, "responsive": True}


def figure(chart: Chart, height: int, *, titled: bool = True) -> go.Figure:
    across, up = (chart.y, chart.x) if chart.horizontal else (chart.x, chart.y)
    has_legend = sum(bool(series.name) for series in chart.series) > 1
    layout: dict[str, Any] = {
        "xaxis": _axis(across, chart, "y" if chart.horizontal else "x"),
        "yaxis": _axis(up, chart, "x" if chart.horizontal else "y"),
        # Wide enough for usual labels, since Plotly draws a chart again each time that it widens a margin.
        "margin": {"l": 78, "r": 16, "t": 14 + 24 * titled + 32 * has_legend, "b": 62},
        "showlegend": has_legend,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "barmode": "relative" if chart.bars == "stack" else chart.bars,
        "bargap": 0.25 if any(has_names(series.x) for series in chart.series) else 0.05,
        "shapes": [_shape(span) for span in chart.spans],
        # Without it, a chart whose box is not yet laid out is drawn at Plotly's own height.
        "height": height,
        "hovermode": "closest",
        "template": {},
    }
    if titled:
        title = f"<b>{_text(chart.title)}</b>"
        layout["title"] = {"text": title, "font": {"size": 15}, "x": 0, "y": 1, "yanchor": "top", "pad": {"t": 6}}
    if chart.horizontal:
        layout["yaxis"]["autorange"] = "reversed"
    # Plotly's validation costs more than the rest of a redraw, and these keys are all ours.
    return go.Figure({"data": [_trace(series, chart) for series in chart.series], "layout": layout}, _validate=False)


def _text(text: str) -> str:
    """Plotly reads tags, and %{...} in hover text."""
    return escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def has_names(values: Values) -> bool:
    return len(values) > 0 and isinstance(values[0], str)


def _values(values: Values) -> Any:
    return [_text(name) for name in values] if has_names(values) else np.asarray(values)


def _axis(axis: Axis, chart: Chart, side: str) -> dict[str, Any]:
    drawn: dict[str, Any] = {"title": {"text": _text(axis.title)}, "automargin": True, "zeroline": False}
    if any(has_names(getattr(series, side)) for series in chart.series):
        return drawn | {"type": "category"}
    drawn |= {"visible": bool(axis.title), "separatethousands": True, "minexponent": 6, "exponentformat": "B"}
    if axis.log:
        drawn["type"] = "log"
    if axis.range:
        drawn["range"] = [math.log10(end) if axis.log else end for end in axis.range]
    if axis.ticks:
        drawn |= {"tickvals": list(axis.ticks), "ticktext": [_text(label) for label in axis.ticks.values()]}
    return drawn


def _faded(colour: Colour, opacity: float) -> str:
    red, green, blue = bytes.fromhex(PALETTE[colour][1:])
    return f"rgba({red},{green},{blue},{opacity})"


def _trace(series: Series, chart: Chart) -> dict[str, Any]:
    colour, x, y = PALETTE[series.colour], _values(series.x), _values(series.y)
    trace: dict[str, Any] = {"type": "scatter", "name": _text(series.name), "showlegend": bool(series.name)}
    labels = None if series.labels is None else [_text(label) for label in series.labels]
    match series.style:
        case "line" | "dashed" | "step":
            dash, shape = "dash" if series.style == "dashed" else "solid", "hv" if series.style == "step" else "linear"
            trace |= {"mode": "lines", "line": {"color": colour, "width": 2.2, "dash": dash, "shape": shape}}
        case "points" | "crosses":
            symbol = "x" if series.style == "crosses" else "circle"
            trace |= {"mode": "markers", "marker": {"color": colour, "size": 7, "opacity": 0.75, "symbol": symbol}}
        case "marker" | "boxes":
            is_box = series.style == "boxes"
            marker = {"color": colour, "size": 24 if is_box else 13, "symbol": "square" if is_box else "diamond"}
            trace |= {"mode": "markers+text", "marker": marker, "text": labels, "cliponaxis": False}
            trace["textposition"] = "middle center" if is_box else "top center"
            if is_box:
                trace["textfont"] = {"color": _ON_COLOUR, "size": 13}
        case "bars":
            trace |= {"type": "bar", "marker": {"color": colour}, "orientation": "h" if chart.horizontal else "v"}
            trace["opacity"] = 0.7 if chart.bars == "overlay" else 0.9
            if series.low is not None:
                trace["base"], y = np.asarray(series.low), y - np.asarray(series.low)
        case "band":
            x, y = np.concatenate([x, x[::-1]]), np.concatenate([y, np.asarray(series.low)[::-1]])
            trace |= {"mode": "none", "fill": "toself", "fillcolor": _faded(series.colour, 0.2), "hoverinfo": "skip"}
    if labels is not None:
        trace["hovertext"] = labels
    return trace | ({"x": y, "y": x} if chart.horizontal else {"x": x, "y": y})


def _shape(span: Span) -> dict[str, Any]:
    shape = {"xref": "x", "yref": "paper", "x0": span.start, "x1": span.end, "y0": 0, "y1": 1, "layer": "below"}
    label = {"text": _text(span.label), "font": {"size": 12}, "textangle": 0, "yanchor": "top"}
    if span.start == span.end:
        line = {"color": PALETTE[span.colour], "width": 1.5, "dash": "dot"}
        return shape | {"type": "line", "line": line, "label": label | {"textposition": "end", "xanchor": "left"}}
    filled = {"type": "rect", "line": {"width": 0}, "fillcolor": _faded(span.colour, 0.15)}
    return shape | filled | {"label": label | {"textposition": "top center"}}
