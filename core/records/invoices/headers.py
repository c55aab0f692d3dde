"""What the usual rules for headers cannot settle in an export of invoices or of vehicles."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from wearout.core.base.arrays import FloatArray
from wearout.core.base.schema import Role, Schema
from wearout.core.tables.cells import Column
from wearout.core.tables.choices import Choices
from wearout.core.tables.roles import IS_WEAK, fit_of, holds_dates, holds_numbers
from wearout.core.tables.table import Table, same
from wearout.core.tables.vocabulary import holds, phrases, plain

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_MODEL_YEAR = re.compile(r"^(?:19|20)\d\d\s+(?=\S)")


def says(text: str, key: str) -> bool:
    """Whether the text holds a phrase of this list of the vocabulary."""
    words = plain(text)
    return any(holds(words, phrase) for phrase in phrases("invoices", key))


def year_in(header: str) -> int | None:
    return int(found[-1]) if (found := _YEAR.findall(header)) else None


def unnamed(table: Table, choices: Choices) -> list[Column]:
    return table.free(choices, [table.column(header) for _, header in choices.columns if header])


def within(schema: Schema, choices: Choices) -> Choices:
    """A column that was given a role of the other kind of file has none here."""
    others = [header for role, header in choices.columns if header and not schema.role(role)]
    columns = tuple(pair for pair in choices.columns if schema.role(pair[0]))
    return replace(choices, columns=columns, ignored=(*choices.ignored, *others))


def with_database_names(table: Table, schema: Schema, choices: Choices) -> Choices:
    """Databases run words together, and may add the year: "purchasedate", "maintenance2020". The latest year counts."""
    for role in schema.roles:
        strong = phrases("headers", f"{schema.name}.{role.name}", "strong")
        squashed = {phrase.replace(" ", "") for phrase in strong}
        free = [column for column in unnamed(table, choices) if column.sample and _could_hold(column, role)]
        found = [column.header for column in free if plain(_YEAR.sub("", column.header)).replace(" ", "") in squashed]
        is_settled = role.name in dict(choices.columns) or any(plain(header) in strong for header in found)
        if found and not is_settled:
            choices = choices.naming(role.name, max(found, key=lambda header: year_in(header) or 0))
    return choices


def _could_hold(column: Column, role: Role) -> bool:
    return holds_dates(column, or_serials=True) if role.kind == "date" else not role.is_numeric or holds_numbers(column)


def class_names(column: Column) -> list[str]:
    """Each distinct cell without its model year, which would make a class of every age."""
    spelt: dict[str, str] = {}
    names = (_MODEL_YEAR.sub("", cell).strip(" '\"") for cell in column.distinct)
    return [spelt.setdefault(same(name), name) for name in names]


def class_column(table: Table, role: Role, choices: Choices, prices: FloatArray) -> Column | None:
    """One that is headed as the class; or else, of those that might be, the one that tells prices apart best."""
    free = [column for column in unnamed(table, choices) if column.sample and not holds_dates(column)]
    grades = {column: fit_of(column.header, role, "register")[0] for column in free}
    candidates = [column for column in free if grades[column] > IS_WEAK + 1]
    candidates = candidates or [column for column in free if grades[column] and not holds_numbers(column)]
    priced, spreads = prices > 0, {}
    for column in candidates:
        codes = pd.factorize(np.array(class_names(column))[column.coded[0]])[0]
        if codes.max() + 1 <= max(len(codes) / 2, 1) or grades[column] > IS_WEAK + 1:
            logs = pd.Series(np.log(prices[priced]))
            left = float(((logs - logs.groupby(codes[priced]).transform("mean")) ** 2).sum())
            spreads[column] = (round(left / max(len(logs) - len(set(codes[priced])), 1), 4), codes.max())
    return min(spreads, key=spreads.__getitem__, default=None)
