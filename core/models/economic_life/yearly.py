"""The study's two lists as one table, for files and for editing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.records.invoices.schemas import MACHINE_INVOICES
from wearout.core.tables.choices import Choices
from wearout.core.tables.roles import IS_STRONG, fit_of, holds_dates
from wearout.core.tables.table import Table

LISTS = ("operating_cost", "resale")
YEARS = Schema(
    "yearly figures",
    (
        Role("year", "Year", "whole", help="1, 2, 3 and so on, or calendar years.", synonyms=("age", "years")),
        Role(
            "operating_cost",
            "Operating cost",
            minimum=0,
            help="What the machine cost to run and maintain in that year.",
            synonyms=("cost", "running cost", "maintenance", "maintenance cost", "operating costs", "opex"),
            per="years",
        ),
        Role(
            "resale",
            "Resale value",
            help="What it would sell for at the end of that year.",
            synonyms=("value", "salvage", "salvage value", "residual value", "trade-in value", "market value"),
        ),
    ),
)


def dated_by(table: Table, choices: Choices) -> str | None:
    """The header of a column that dates the rows, which makes them invoices and not years."""
    for column in table.free(choices):
        is_named = fit_of(column.header, MACHINE_INVOICES.roles[0], MACHINE_INVOICES.name)[0] >= IS_STRONG
        if len(set(column.sample)) > 1 and holds_dates(column, or_serials=is_named):
            return column.header
    return None


def lists_of(table: pd.DataFrame, wanted: Sequence[str]) -> dict[str, list[float]]:
    """The wanted columns in the order of their years, which must run from the first with no gap."""
    rows = Rows(table, YEARS)
    years = rows.numbers("year")
    if not np.isnan(years).all():
        rows.refuse(np.isnan(years), "year", "must be filled in")
        order = np.argsort(years, kind="stable")
        expected = np.empty(len(years))
        expected[order] = np.arange(len(years)) + (years.min() if years.min() > 1900 else 1)
        if (wrong := (years != expected)[order]).any():
            first = order[wrong.argmax()]
            complaint = f"must be {expected[first]:.0f}, since the years run from the machine's first with no gap"
            rows.refuse(np.arange(len(years)) == first, "year", complaint)
    else:
        order = np.arange(len(years))
    for name in wanted:
        if name not in rows:
            raise InputError(
                f"The table has no {name.replace('_', ' ')}. Add that column, or use a formula for it.", name
            )
        rows.refuse(np.isnan(rows.numbers(name)), name, "must be filled in")
    return {name: rows.numbers(name)[order].tolist() for name in wanted}
