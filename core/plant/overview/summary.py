"""The plan in words, figures and charts."""

from collections.abc import Iterator

import numpy as np

from wearout.core.base.presentation import COLOURS, Axis, Chart, Figure, Series, Strong, Summary
from wearout.core.base.text import counted, listed, number, percent, rough, with_unit
from wearout.core.plant.overview import tables
from wearout.core.plant.overview.due import SOON
from wearout.core.plant.overview.result import Overview
from wearout.core.plant.overview.study import OverviewStudy
from wearout.core.plant.overview.wording import advice_text, amount, between

_MOST_BARS = 10
_METHOD = (
    "A part's lives are the gaps between its replacements in each place. Each possible age is judged against what the "
    "log shows the plant doing today, over the lives and costs that fit the records. A row is firm only if its chance "
    "of saving is high, and nothing in its coding, its costs or its duty clouds it."
)


def summarise(study: OverviewStudy, overview: Overview) -> Summary:
    spend = overview.spend
    shown = {"actions": tables.actions(overview), "due": tables.due(overview), "machines": tables.machines(overview)}
    shown |= {"back_test": tables.back_test(overview)} if overview.back_test else {}
    shown |= {"parts": tables.parts(overview), "tasks": tables.tasks(overview)}
    charts = {"pareto": _savings(overview)} if overview.saving or overview.uncertain_saving else {}
    if spend.total > 0:
        kinds = {"Kind of work": spend.by_kind, "Machine": spend.by_machine, "Part": spend.by_part}
        shown |= {f"spend by {name.lower()}": tables.spend(overview, name, rows) for name, rows in kinds.items()}
        charts |= {"parts": _dearest(overview)} | ({"years": _years(overview)} if spend.years else {})
    shown = {name: table for name, table in shown.items() if len(table)}
    answer = [*_advice(overview), *_machines(overview)]
    return Summary(
        answer, list(_figures(overview)), f"{_METHOD} {tally(overview)} {' '.join(overview.notes)}", charts, shown
    )


def tally(overview: Overview) -> str:
    dates = f", from {overview.first_date} to {overview.last_date}" if overview.first_date else ""
    return (
        f"{counted(overview.rows_read, 'row')} read: {counted(overview.rows_used, 'job')}{dates}, "
        f"and {overview.set_aside:,} set aside."
    )


def _advice(overview: Overview) -> list[str]:
    if firm := [row for row in overview.parts if row.is_firm_action]:
        action = advice_text(overview, firm[0])
        return [
            f"{counted(len(firm), 'change')} to the maintenance plan would save about ",
            Strong(f"{amount(overview, overview.saving)} {overview.period}"),
            ". Start with ",
            Strong(firm[0].part),
            f": {action[0].lower()}{action[1:]}.",
        ]
    if not (fitted := [row for row in overview.parts if row.life]):
        return [Strong("No part has enough failures"), " to say when it should be changed."]
    if overview.uncertain_saving or 2 * sum(row.weak_evidence for row in fitted) > len(fitted):
        return [Strong("The log gives no firm reason"), " to change any part at another age."]
    return [Strong("Keep to today's plan"), ": no part would gain from another replacement age, at these costs."]


def _machines(overview: Overview) -> list[str]:
    bad = [row.machine for row in overview.machines if row.bad_actor]
    if not bad:
        return []
    names = listed(bad if len(bad) <= 3 else [*bad[:3], f"{len(bad) - 3} more"])
    return [
        " Look into ",
        Strong(names),
        f", which {'fails or costs' if len(bad) == 1 else 'fail or cost'} more than like machines.",
    ]


def _figures(overview: Overview) -> Iterator[Figure]:
    unit, forecast = f"{overview.currency} {overview.period}".strip(), overview.forecast
    if overview.saving:
        note = f"90 % sure: {between(overview, overview.saving_interval)}"
        yield Figure(
            "Firm saving", f"{amount(overview, overview.saving)} {overview.period}", overview.saving, unit, note
        )
    if (spent := overview.spend.total) > 0 and not (overview.saving and forecast):
        note = f"{percent(overview.spend.on_failures / spent)} on failures"
        yield Figure("Spend in the log", amount(overview, spent), spent, overview.currency, note)
    if forecast and forecast.spend:
        note = f"{between(overview, forecast.spend.interval)}, as things are"
        yield Figure(
            "Next year's spend",
            amount(overview, forecast.spend.expected),
            forecast.spend.expected,
            overview.currency,
            note,
        )
    if forecast:
        expected, (low, high) = forecast.failures.expected, forecast.failures.interval
        note = f"{rough(low, 2):,.0f} to {rough(high, 2):,.0f}, on {counted(forecast.machines, 'machine')}"
        yield Figure("Next year's failures", number(round(rough(expected, 2))), expected, "failures", note)
    if due := [row for row in overview.due if row.change_at]:
        late = sum(row.age >= (row.change_at or 0) for row in due)
        yield Figure(f"Due within {SOON} days", counted(len(due), "part"), len(due), "parts", f"{late:,} overdue")
    elif overview.machines:
        bad = sum(row.bad_actor for row in overview.machines)
        yield Figure("Bad actors", counted(bad, "machine"), bad, "machines", f"of {len(overview.machines):,}")


def _short(place: int, name: str) -> str:
    return f"{place}. {name if len(name) < 25 else name[:23] + '…'}"


def _savings(overview: Overview) -> Chart:
    rows = [row for row in overview.parts if row.saving][:_MOST_BARS]
    names, firm = (
        [_short(place, row.part) for place, row in enumerate(rows, 1)],
        sum(row.is_firm_action for row in rows),
    )
    savings = np.array([row.saving for row in rows])
    labels = [f"{advice_text(overview, row)}: {between(overview, row.saving_interval or (0, 0))}" for row in rows]
    series = [
        Series("Firm", names[:firm], savings[:firm], "bars", labels=labels[:firm]),
        Series("Weak evidence", names[firm:], savings[firm:], "bars", "quiet", labels=labels[firm:]),
    ]
    saving = Axis(with_unit("Saving", f"{overview.currency} {overview.period}"))
    return Chart(
        "Where the savings are",
        Axis(""),
        saving,
        [each for each in series if len(each.x)],
        bars="stack",
        horizontal=True,
    )


def _dearest(overview: Overview) -> Chart:
    rows = overview.spend.by_part[:_MOST_BARS]
    bars = Series(
        "", [_short(place, row.name) for place, row in enumerate(rows, 1)], [row.cost for row in rows], "bars"
    )
    return Chart(
        "The parts that took most money", Axis(""), Axis(with_unit("Spend", overview.currency)), [bars], horizontal=True
    )


def _years(overview: Overview) -> Chart:
    kinds, years = overview.spend.by_kind, list(map(str, overview.spend.years))
    series = [
        Series(row.name, years, row.years, "bars", colour) for row, colour in zip(kinds[:4], COLOURS, strict=False)
    ]
    if kinds[4:]:
        series.append(Series("The rest", years, np.sum([row.years for row in kinds[4:]], axis=0), "bars", "quiet"))
    return Chart("Spend, year on year", Axis("Year"), Axis(with_unit("Spend", overview.currency)), series, bars="stack")
