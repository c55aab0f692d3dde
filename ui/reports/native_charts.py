"""A chart as one of Excel's own, drawn from cells."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from wearout.core.base.presentation import Axis, Chart, Series, Values
from wearout.ui.widgets.charts import PALETTE, has_names
from wearout.ui.widgets.downloads import write_cell

_MARKERS = {"points": ("circle", 5), "crosses": ("x", 6), "marker": ("diamond", 10), "boxes": ("square", 16)}


class ChartData:
    """Writes what charts draw to one sheet. Names go through cells too, where "=1+1" cannot become a formula."""

    def __init__(self, book: Any, sheet: Any) -> None:
        self.book, self.sheet, self.column = book, sheet, 0

    def _cells(self, heading: str, values: Values = ()) -> tuple[list[Any], list[Any]]:
        """A new column: references to its heading and to its values."""
        for row, cell in enumerate([heading, *values]):
            write_cell(self.sheet, row, self.column, cell)
        self.column += 1
        return [self.sheet.name, 0, self.column - 1], [
            self.sheet.name,
            1,
            self.column - 1,
            len(values),
            self.column - 1,
        ]

    def chart(self, chart: Chart) -> Any:
        series = [one for one in chart.series if len(one.x)]
        bars = [one for one in series if one.style == "bars"]
        if not series:
            return None
        if bars and (has_names(bars[0].x) or len(bars) == 1 == len(series)):
            drawn, names = self._bar_chart(chart, bars, [one for one in series if one.style != "bars"])
        else:
            drawn, names = self._scatter(chart, series)
        across, up = self._axis(chart.x), self._axis(chart.y)
        across |= {"reverse": chart.horizontal, "major_gridlines": {"visible": False}}
        drawn.set_x_axis(up if chart.horizontal and bars else across)
        drawn.set_y_axis(across if chart.horizontal and bars else up)
        drawn.set_title({"name": self._cells(chart.title)[0], "name_font": {"size": 12}})
        unnamed = [place for place, name in enumerate(names) if not name]
        drawn.set_legend({"position": "bottom", "delete_series": unnamed, "none": len(names) - len(unnamed) < 2})
        drawn.set_size({"width": 700, "height": 370})
        return drawn

    def _bar_chart(self, chart: Chart, bars: list[Series], lines: list[Series]) -> tuple[Any, list[str]]:
        """Each series is laid out on the categories of all, since Excel matches them by place and not by name."""
        lines = [] if chart.horizontal else lines
        categories = list(dict.fromkeys(name for one in (*bars, *lines) for name in one.x))
        stacked = {"subtype": "stacked"} if chart.bars == "stack" else {}
        drawn, over = (
            self.book.add_chart(of)
            for of in ({"type": "bar" if chart.horizontal else "column"} | stacked, {"type": "line"})
        )
        for one in (*bars, *lines):
            heights = dict(zip(one.x, one.y, strict=True))
            laid = self._series(
                chart, replace(one, x=categories, y=[heights.get(name) for name in categories], labels=None)
            )
            if one.style == "bars":
                spacing = {"gap": 40} | ({} if chart.bars == "group" else {"overlap": 100})
                drawn.add_series(laid | spacing | {"fill": {"color": PALETTE[one.colour]}})
            else:
                over.add_series(laid)
        if lines:
            drawn.combine(over)
        return drawn, [one.name for one in (*bars, *lines)]

    def _scatter(self, chart: Chart, series: list[Series]) -> tuple[Any, list[str]]:
        drawn = self.book.add_chart({"type": "scatter", "subtype": "straight"})
        lines = [line for one in series for line in _as_lines(one)]
        for line in lines:
            drawn.add_series(self._series(chart, line))
        if chart.y.ticks and chart.y.title:
            # Excel cannot label an axis at chosen places, so unseen points carry the labels.
            low, high = chart.y.range or (-np.inf, np.inf)
            ticks = {place: label for place, label in chart.y.ticks.items() if low <= place <= high}
            edge = min(float(np.nanmin(line.x)) for line in lines)
            lines.append(Series("", [edge] * len(ticks), list(ticks), "marker", labels=list(ticks.values())))
            labelled = self._series(chart, lines[-1]) | {"marker": {"type": "none"}}
            drawn.add_series(labelled | {"data_labels": labelled.get("data_labels", {}) | {"position": "left"}})
        return drawn, [line.name for line in lines]

    def _series(self, chart: Chart, series: Series) -> dict[str, Any]:
        _, categories = self._cells(chart.x.title, series.x)
        name, values = self._cells(series.name or chart.y.title, series.y)
        colour = {"color": PALETTE[series.colour]}
        drawn: dict[str, Any] = {"name": name, "categories": categories, "values": values}
        if series.style not in _MARKERS:
            return drawn | {
                "line": colour | {"width": 1.75, "dash_type": "dash" if series.style == "dashed" else "solid"}
            }
        if series.labels and series.style in ("marker", "boxes"):
            # A zero-width space keeps a label that starts with "=" from being read as a formula.
            custom = [{"value": f"\u200b{label}"} for label in series.labels]
            drawn["data_labels"] = {
                "value": True,
                "custom": custom,
                "position": "center" if series.style == "boxes" else "above",
            }
        kind, size = _MARKERS[series.style]
        return drawn | {
            "line": {"none": True},
            "marker": {"type": kind, "size": size, "fill": colour, "border": colour},
        }

    def _axis(self, axis: Axis) -> dict[str, Any]:
        drawn: dict[str, Any] = {"label_position": "low", "crossing": "min", "num_format": "General"}
        drawn["major_gridlines"] = {"visible": bool(axis.title), "line": {"color": "#E3E3E3"}}
        if axis.title:
            drawn |= {"name": self._cells(axis.title)[0], "name_font": {"bold": False}}
        if axis.ticks and not axis.log:
            drawn |= {"label_position": "none", "major_gridlines": {"visible": False}}
        if axis.range:
            # Excel counts its ticks from the lower end, so that must be a round number.
            low, high = axis.range
            step = 10 ** math.floor(math.log10((high - low) / 3)) if high > low and not axis.log else 0
            drawn |= {"min": step * math.floor(low / step) if step else low, "max": high}
        return drawn | ({"log_base": 10} if axis.log else {})


def _as_lines(series: Series) -> Iterator[Series]:
    """A scatter chart has no bands, steps or bars, so they become their outlines."""
    x, y = np.asarray(series.x), np.asarray(series.y)
    if series.style == "band" and series.low is not None:
        yield replace(series, style="dashed")
        yield replace(series, name="", y=series.low, style="dashed")
    elif series.style == "step":
        yield replace(series, x=x.repeat(2)[1:], y=y.repeat(2)[:-1], labels=None)
    elif series.style == "bars":
        half = np.diff(np.sort(x)).min() / 2 if len(x) > 1 else 0.5
        yield replace(
            series,
            x=(x[:, None] + [-half, -half, half, half]).ravel(),
            y=np.outer(y, [0, 1, 1, 0]).ravel(),
            labels=None,
        )
    else:
        yield series
