"""What a result shows, as plain data. The page, the HTML report, the workbook and the terminal all draw from it.

All text here is literal: whoever draws it escapes it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Values = Sequence[Any] | NDArray[Any]
# Colours are named by meaning; the drawing code holds a palette for colour-blind readers.
Colour = Literal["main", "second", "good", "bad", "third", "fourth", "fifth", "quiet"]
COLOURS: tuple[Colour, ...] = ("main", "second", "good", "bad", "third", "fourth", "fifth")
MOST_POINTS = 2_000


class Strong(str):
    """The part of a sentence that carries the answer."""


@dataclass(frozen=True)
class Figure:
    """A headline figure. `value` and `unit` go to the workbook and to scenario comparisons; `text` is what is read."""

    label: str
    text: str
    value: float | None = None
    unit: str = ""
    note: str = ""


@dataclass(frozen=True)
class Axis:
    """`title` includes the unit. `ticks` labels chosen positions. With no title it is hidden, unless it names bars."""

    title: str
    range: tuple[float, float] | None = None
    log: bool = False
    ticks: Mapping[float, str] | None = None


@dataclass(frozen=True)
class Series:
    """One line or set of marks. NaN breaks a line. An empty name keeps it out of the legend.

    "marker" is a highlighted point and "boxes" are squares, both with `labels` written out; other styles show
    `labels` on hover. A "band" fills between `low` and `y`. "bars" start at `low` if it is given.
    """

    name: str
    x: Values
    y: Values
    style: Literal["line", "dashed", "step", "points", "crosses", "marker", "boxes", "bars", "band"] = "line"
    colour: Colour = "main"
    low: Values | None = None
    labels: Sequence[str] | None = None


@dataclass(frozen=True)
class Span:
    """A shaded stretch of the x axis, or a vertical line where `start` equals `end`."""

    label: str
    start: float
    end: float
    colour: Colour = "quiet"


@dataclass(frozen=True)
class Chart:
    """With `horizontal`, each series' x (the categories) runs down the side, first on top, and y runs across."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    spans: Sequence[Span] = ()
    bars: Literal["group", "stack", "overlay"] = "group"
    horizontal: bool = False


@dataclass(frozen=True)
class HeatMap:
    """`shades` and `labels` have a row for each of `rows`. NaN is a cell with no answer."""

    title: str
    x: Axis
    y: Axis
    columns: Sequence[str]
    rows: Sequence[str]
    shade_title: str
    shades: Sequence[Sequence[float]]
    labels: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Table:
    """Columns by heading, units in the heading, numbers as numbers, None for a blank.

    Numbers are shown to about three figures unless `decimals` says otherwise; None there rounds each cell by itself.
    `exact` rounds nothing, for tables of inputs. `marked` is the row to highlight.
    """

    title: str
    columns: Mapping[str, Values]
    marked: int | None = None
    decimals: Mapping[str, int | None] = field(default_factory=dict)
    note: str = ""
    exact: bool = False

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))


@dataclass(frozen=True)
class Sensitivity:
    """How the decision moves with one input: a table and its small chart."""

    table: Table
    chart: Chart


@dataclass(frozen=True)
class Summary:
    """`answer` is one or two sentences in pieces, to be joined as they are. The first chart is the main one."""

    answer: Sequence[str]
    figures: Sequence[Figure]
    method: str
    charts: Mapping[str, Chart] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)
    sensitivities: Sequence[Sensitivity] = ()


def sensitivity(title: str, columns: Mapping[str, Values], marked: int | None) -> Sensitivity:
    """The first column is the input and the second the decision, which the chart draws. Text there breaks the line."""
    (across, values), (up, decisions), *_ = columns.items()
    heights = [np.nan if isinstance(decision, str | None) else decision for decision in decisions]
    series = [Series("", values, heights), Series("", values, heights, "points")]
    if marked is not None:
        series.append(Series("", [values[marked]], [heights[marked]], "marker", "second"))
    return Sensitivity(Table(title, columns, marked), Chart(title, Axis(across), Axis(up), series))


def thinned(size: int, most: int = MOST_POINTS) -> NDArray[np.intp]:
    """Evenly spread indices, both ends included, so that a browser is never sent a million points."""
    return np.arange(size) if size <= most else np.linspace(0, size - 1, most).round().astype(np.intp)
