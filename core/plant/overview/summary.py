"""The overview in words, as a Pareto chart and as a table."""

import numpy as np

from wearout.core.base.presentation import Axis, Chart, Figure, Series, Strong, Summary, Table
from wearout.core.base.text import UNNAMED_TIME, counted, money, number, percent, rough, with_unit
from wearout.core.plant.overview.ranking import Overview, PartRow

_MOST_BARS = 12
_METHOD = (
    "Each part's lives are the gaps between its replacements on each machine, fitted with a Weibull by maximum "
    "likelihood. The saving is the cost of changing it as the log shows, less the cost at the best age."
)


def summarise(overview: Overview) -> Summary:
    charts = {"pareto": _pareto(overview)} if overview.saving or overview.uncertain_saving else {}
    return Summary(_answer(overview), _figures(overview), _METHOD, charts, {"parts": _table(overview)})


def _amount(overview: Overview, value: float) -> str:
    return f"{money(rough(value, 2), overview.currency, 2)} {overview.period}"


def _advice(row: PartRow, unit: str) -> str:
    return (
        f"Change at {number(rough(row.optimal_age))} {unit or UNNAMED_TIME}"
        if row.optimal_age
        else row.advice.capitalize()
    )


def _sure(overview: Overview) -> list[PartRow]:
    return [row for row in overview.parts if row.saving and not row.weak_evidence]


def _answer(overview: Overview) -> list[str]:
    if sure := _sure(overview):
        first = sure[0]
        return [
            f"Better replacement ages for {counted(len(sure), 'part')} would save about ",
            Strong(_amount(overview, overview.saving)),
            ". Start with ",
            Strong(first.part),
            f": {_advice(first, overview.time_unit).lower()}, to save {_amount(overview, first.saving or 0)}.",
        ]
    if not any(row.life for row in overview.parts):
        return [Strong("No part has enough failures"), " to say when it should be changed."]
    if overview.uncertain_saving:
        return [
            Strong("No part shows a clear saving"),
            " from another replacement age. Those below rest on weak evidence.",
        ]
    return [Strong("No part would gain"), " from another replacement age, at these costs."]


def _figures(overview: Overview) -> list[Figure]:
    rows = overview.parts
    doubtful = sum(bool(row.saving and row.weak_evidence) for row in rows)
    unplanned = sum(row.advice == "run to failure" for row in rows)
    unknown = sum(row.life is None for row in rows)
    unit, of_all = f"{overview.currency} {overview.period}".strip(), f"of {len(rows):,} in the log"
    return [
        Figure(
            "Clear savings",
            _amount(overview, overview.saving),
            overview.saving,
            unit,
            f"on {counted(len(_sure(overview)), 'part')}",
        ),
        Figure(
            "On weak evidence",
            _amount(overview, overview.uncertain_saving),
            overview.uncertain_saving,
            unit,
            f"on {counted(doubtful, 'part')}",
        ),
        Figure("Best run to failure", counted(unplanned, "part"), unplanned, "parts", of_all),
        Figure("Too little data", counted(unknown, "part"), unknown, "parts", of_all),
    ]


def _pareto(overview: Overview) -> Chart:
    """The line adds up only the clear savings."""
    rows = [row for row in overview.parts if row.saving][:_MOST_BARS]
    names = [f"{place}. {row.part if len(row.part) < 25 else row.part[:23] + '…'}" for place, row in enumerate(rows, 1)]
    savings, sure = np.array([row.saving for row in rows]), sum(not row.weak_evidence for row in rows)
    so_far = savings[:sure].cumsum()
    shares = [f"{percent(total / overview.saving)} of the clear savings" for total in so_far]
    series = [
        Series("Clear evidence", names[:sure], savings[:sure], "bars"),
        Series("Weak evidence", names[sure:], savings[sure:], "bars", "quiet"),
        Series("Running total", names[:sure], so_far, "line", "second", labels=shares),
        Series("", names[:sure], so_far, "points", "second", labels=shares),
    ]
    saving = Axis(with_unit("Saving", f"{overview.currency} {overview.period}"))
    return Chart("Where the savings are", Axis("Part"), saving, [each for each in series if len(each.x)], bars="stack")


def _table(overview: Overview) -> Table:
    rows, currency = overview.parts, overview.currency
    saving = with_unit("Saving", f"{currency} {overview.period}")
    columns = {
        "Part": [row.part for row in rows],
        "Advice": [_advice(row, overview.time_unit) for row in rows],
        saving: [None if row.saving is None else rough(row.saving) for row in rows],
        "Evidence": [f"Weak: {row.doubt}" if row.doubt else "Clear" if row.life else None for row in rows],
        "Failures": [row.failures for row in rows],
        "Suspensions": [row.suspensions for row in rows],
        "Shape": [row.life.shape if row.life else None for row in rows],
        with_unit("Planned", currency): [row.planned_cost for row in rows],
        with_unit("Failure", currency): [row.failure_cost for row in rows],
        "Costs": [row.cost_source for row in rows],
    }
    return Table("Every part", columns, decimals={"Shape": 2})  # type: ignore[arg-type]
