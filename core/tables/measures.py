"""A column of figures for a role: in the role's unit, and within its bounds."""

from dataclasses import dataclass, replace

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.base.schema import Role
from wearout.core.base.text import quoted
from wearout.core.tables.cells import Column, Notes, Refuse
from wearout.core.tables.choices import Choices
from wearout.core.tables.numbers import Numbers
from wearout.core.tables.roles import IS_WEAK, fit_of
from wearout.core.tables.table import Table
from wearout.core.tables.units import Unit, converted, factor, unit_of, units_beside, units_down


@dataclass(frozen=True)
class Measured:
    """`unit` is the one that the file names for most of the figures. `codes` gives each one's place in `units`."""

    numbers: Numbers
    unit: Unit
    codes: IntArray
    units: list[Unit]


def measure(
    table: Table,
    whole: Column,
    kept: BoolArray,
    role: Role | None,
    choices: Choices,
    notes: Notes,
    refuse: Refuse,
    kind: str = "number",
    *,
    is_alone: bool = False,
) -> Measured:
    """Converted for the role, or as written with none. `is_alone`: no other column could need a column of units."""
    converts = role is not None and bool(role.unit or role.per)
    found = as_written(table, whole, kept, choices, refuse, kind, any_unit=converts, is_alone=is_alone)
    if role is None or role.kind == "share" or not any(found.units):
        return found
    foreign = np.isnan([factor(unit, role) for unit in found.units])[found.codes] & ~np.isnan(found.numbers.values)
    if foreign.any():
        named = found.units[found.codes[np.argmax(foreign)]].name
        refuse(foreign, f"is in {named}, which cannot be turned into {role.unit}. Give it in {role.unit}.")
    values = converted(whole.header, found.numbers.values, found.codes, found.units, role, notes)
    return replace(found, numbers=replace(found.numbers, values=values))


def as_written(
    table: Table,
    whole: Column,
    kept: BoolArray,
    choices: Choices,
    refuse: Refuse,
    kind: str = "number",
    *,
    any_unit: bool = True,
    is_alone: bool = False,
) -> Measured:
    """Each figure's unit is its cell's, or else its row's in a column of units, or else its header's."""
    column, headed = whole.take(kept), unit_of(whole.header)
    numbers = table.numbers(column, choices, kind, refuse=refuse, any_unit=any_unit)
    codes, units = np.zeros(len(column), dtype=np.int64), [headed]
    beside = units_beside(whole, table.free(choices), is_alone=is_alone) if any_unit and not headed.name else None
    if beside is not None:
        codes, named = units_down(beside.take(kept))
        unknown = np.array([unit is None for unit in named])[codes] & ~np.isnan(numbers.values)
        refuse(unknown, f"has a unit in {quoted(beside.header)} that is not known. Write hours, days or the like.")
        units = [(unit or Unit()).under(headed) for unit in named]
    if numbers.codes is not None:
        own = list(numbers.units)
        if headed.name == "minutes" and column.share(lambda cell: cell.count(":") == 1) > 0.5:
            own = [Unit()] * len(own)  # 12:30 is then minutes and seconds
        codes, units = codes * len(own) + numbers.codes, [cell.under(unit) for unit in units for cell in own]
    counts = np.bincount(codes[~np.isnan(numbers.values)], minlength=len(units)) if len(units) > 1 else np.ones(1)
    usual = max(range(len(units)), key=lambda at: (bool(units[at]) and counts[at] > 0, counts[at]))
    return Measured(numbers, units[usual], codes, units)


def quantities(table: Table, column: Column, role: Role, choices: Choices, notes: Notes) -> FloatArray:
    """A column's numbers as they are written, checked against its role."""
    return checked(column, table.numbers(column, choices, role.kind), role, notes, column.refuse)


def checked(column: Column, numbers: Numbers, role: Role, notes: Notes, refuse: Refuse) -> FloatArray:
    """Checked here and not only in the study, so that a refusal names the file's own header."""
    values, header = numbers.values, quoted(column.header)
    refuse(numbers.plus, "is not an exact number. Correct it.")
    if role.kind == "share":
        bare = values[~numbers.per_cent & (values > 0)]
        in_per_cent = len(bare) > 0 and bare.max() > 1 and ("%" in column.header or bare.min() > 1)
        if len(bare) and in_per_cent != ("%" in column.header):
            notes.remark(f"The figures in {header} are read as {'per cent' if in_per_cent else 'fractions of 1'}.")
        values = np.where(numbers.per_cent | in_per_cent, (values / 100).round(14), values)
        refuse((values < 0) | (values > 1), "is not from 0 to 1. Write 0.75, or 75 %.")
    elif numbers.per_cent.any() and fit_of(column.header, role, "")[0] >= IS_WEAK:
        refuse(numbers.per_cent, f"is a percentage, but the {role.label.lower()} is a plain number. Correct it.")
    if role.minimum is not None:
        low = f"below {role.minimum:g}" if role.minimum else "negative"
        refuse(values < role.minimum, f"is {low}. Correct it.")
    if role.kind == "whole":
        refuse(values > np.floor(values), f"is not a whole number{f' of {role.unit}' * bool(role.unit)}. Correct it.")
    return values
