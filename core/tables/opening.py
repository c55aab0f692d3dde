"""From a file's bytes to the one table in it that is wanted."""

from dataclasses import replace
from functools import cache

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.base.schema import Schema
from wearout.core.base.text import folded, quoted
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.delimited import read_text
from wearout.core.tables.layout import table_in
from wearout.core.tables.roles import fits_in, holds_dates, holds_numbers, is_known
from wearout.core.tables.table import Table, some
from wearout.core.tables.vocabulary import phrases, plain
from wearout.core.tables.workbooks import Workbook, is_workbook


def open_table(content: bytes, name: str, schema: Schema, choices: Choices) -> Table:
    """The schema helps to tell the header from a title, and the right sheet from the others."""
    if len(content) > limits.FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {limits.FILE_BYTES >> 20} MB. Split it, or export less.")
    given = {plain(header) for _, header in choices.columns} | {plain(header) for header, _ in choices.where}

    @cache
    def is_header(cell: str) -> bool:
        return plain(cell) in given or is_known(cell, schema)

    if not is_workbook(content):
        return table_in(read_text(content, name, choices), name, is_header, choices)
    book = Workbook(content, name)
    wanted = [sheet for sheet in book.names if folded(sheet) == folded(choices.sheet)]
    if choices.sheet and not wanted:
        raise InputError(f"{name} has no sheet {quoted(choices.sheet)}. Its sheets are {some(book.names, 20)}.")
    tables, faults, unread = {}, [], {}
    for sheet in wanted or book.visible or book.names:
        try:
            cells = book.sheet(sheet)
        except InputError as error:
            unread[sheet] = error
            continue
        try:
            tables[sheet] = table_in(cells, name, is_header, choices)
        except InputError as error:
            faults.append(error)
    if unread and not any(_promise(table, schema, choices)[1] for table in tables.values()):
        raise next(iter(unread.values()))
    if not tables:
        raise faults[0] if faults else InputError(f"{name} is empty.")
    table = tables[sheet := _best_sheet(tables, schema, choices)]
    for other, fault in unread.items():
        table.notes.doubt(f"The sheet {quoted(other)} is left out: {str(fault).partition('. ')[0].rstrip('.')}.")
    return replace(table, sheet=sheet, sheets=tuple(book.names))


def _best_sheet(tables: dict[str, Table], schema: Schema, choices: Choices) -> str:
    if len(tables) == 1:
        return next(iter(tables))
    promise = {sheet: _promise(table, schema, choices) for sheet, table in tables.items()}
    best = [sheet for sheet in tables if promise[sheet] == max(promise.values())]
    if len(best) > 1:
        answers = {sheet: replace(choices, sheet=sheet) for sheet in best}
        raise Question(f"The sheets {some(best)} could each hold the table. Which is it?", "--sheet NAME", answers)
    return best[0]


def _promise(table: Table, schema: Schema, choices: Choices) -> tuple[int, int, bool]:
    """How many of the named columns a sheet has, how many that are needed, and whether it has figures at all."""
    headers = set(map(plain, table.columns))
    named = [header for _, header in choices.columns] + [header for header, _ in choices.where]
    fits = fits_in(table, schema, table.columns.values())
    needed = [[role.name] for role in schema.roles if role.required]
    if any_of := phrases("tables", schema.name, "any_of"):
        needed = [[role.name for role in schema.roles if plain(role.name) in any_of]]
    has_figures = any(holds_numbers(column) or holds_dates(column) for column in table.columns.values())
    found = sum(any(fits.get(role) for role in roles) for roles in needed)
    return sum(plain(header) in headers for header in named), found, has_figures
