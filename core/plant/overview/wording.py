"""The plan's advice in a planner's words."""

from wearout.core.base.text import UNNAMED_TIME, money, number, rough
from wearout.core.plant.overview.machines import MachineRow
from wearout.core.plant.overview.result import Overview, PartRow

DOUBTS = {
    "few failures": "it has too few failures",
    "coding uncertain": "too many of its orders do not say plainly what was done",
    "several parts under one name": "the name seems to cover several parts or places on one machine",
    "often found worn": "many of its scheduled changes speak of wear, which the schedule may be catching",
    "positions unknown": "only some of its orders say which position was changed",
    "lives get shorter": "its lives get shorter over time",
    "lives get longer": "its lives get longer over time",
    "costs assumed": "its costs are assumed",
    "safety-critical": "it is safety-critical, so cost alone must not decide",
    "no schedule shown": "the log does not show today's schedule",
    "planned costs more": "its planned jobs cost more than its failures, so they may be overhauls",
    "lost output missing": "the answer would change if its failures also lose output",
    "may yet wear out": "it may wear out beyond today's schedule",
    "may be chance": "the records are too few to be sure",
}


def amount(overview: Overview, value: float) -> str:
    return money(rough(value, 2), overview.currency, 2)


def between(overview: Overview, ends: tuple[float, float]) -> str:
    return " to ".join(amount(overview, end) for end in ends)


def age_text(overview: Overview, age: float) -> str:
    return f"{number(rough(age))} {overview.time_unit or UNNAMED_TIME}"


def advice_text(overview: Overview, row: PartRow) -> str:
    if row.advice == "too little data":
        return "Too little data"
    today = age_text(overview, row.current_age) if row.current_age else ""
    if row.advice == "keep":
        return f"Keep changing it every {today}" if today else "Keep to today's practice"
    if row.optimal_age is None:
        return f"Stop changing it every {today}"
    return f"Change it every {age_text(overview, row.optimal_age)}" + (f", not {today}" if today else "")


def bad_actor_text(overview: Overview, row: MachineRow) -> str:
    often = f"fails {row.failures_against_like:.1f} times as often" if "fails" in row.why else ""
    dear = f"costs {amount(overview, row.excess_cost)} a year more" if "costs" in row.why else ""
    told = (
        f"{often} as like machines, and {dear}"
        if often and dear
        else f"{often} as like machines"
        if often
        else f"{dear} than like machines"
    )
    return f"find out why it {told}" + ". It is getting worse" * (row.trend == "worsening")
