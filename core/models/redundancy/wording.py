"""Reliabilities and amounts as people read them."""

import math

from wearout.core.base.text import money, number
from wearout.core.models.redundancy.result import SubsystemRow
from wearout.core.models.redundancy.study import MONEY, RedundancyStudy

# Under this chance of failure, five decimals of reliability say too little.
RARE = 1e-4


def failure_of(loss: float) -> float:
    return -math.expm1(-loss)


def chance_text(failure: float) -> str:
    """0.0582, or 1 in 67,500,000 for a rare one."""
    if not failure:
        return "nil"
    return f"1 in {number(float(f'{1 / failure:.3g}'))}" if 1e-12 < failure < RARE else number(failure)


def reliability_text(loss: float) -> str:
    """Never rounded up to 1: 0.94180, 0.9999999852, or a count of nines."""
    failure = failure_of(loss)
    if failure >= RARE:
        return f"{math.exp(-loss):.5f}" if loss < 7 else f"{math.exp(-loss):.3g}"
    if not failure:
        return "1"
    nines = math.floor(-math.log10(failure) + 1e-9)
    return f"{1 - failure:.{nines + 2}f}" if nines < 10 else f"{nines} nines"


def amount_text(amount: float, resource: str, currency: str) -> str:
    """€24,500, or "170 of weight" where the column's name is the only unit."""
    return money(amount, currency, 6) if resource == MONEY and currency else f"{number(amount, 6)} in {resource}"


def unit_of(resource: str, currency: str) -> str:
    return currency if resource == MONEY else ""


def held_by(study: RedundancyStudy, row: SubsystemRow) -> int:
    """The units that need not be bought."""
    return row.units_before if study.limits_cover == "spares" else row.installed


def arrangement_text(row: SubsystemRow, units: int) -> str:
    return f"{row.needed} of {units}" + ", cold standby" * row.standby
