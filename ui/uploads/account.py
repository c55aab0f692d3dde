"""Tells how a file was read, and what became of its rows."""

import numpy as np
import pandas as pd

from wearout.core.base.presentation import Table as Shown
from wearout.core.base.schema import Schema
from wearout.core.base.text import listed, quoted
from wearout.core.tables.table import Table
from wearout.ui.uploads.source import Upload

_MOST_COLUMNS = 8


def account_of(upload: Upload, schema: Schema) -> str:
    table, reading = upload.table, upload.reading
    assert table is not None
    labels = {role.name: role.label for role in schema.roles}
    # One column may have two roles, of which the first tells enough.
    roles = {header: labels.get(role, role) for role, header in reversed(list(reading.headers.items()))}
    taken = [
        quoted(header) if roles[header].casefold() == header.casefold() else f"{quoted(header)} as {roles[header]}"
        for header in table.columns
        if header in roles
    ]
    place = f"{upload.name}, sheet {quoted(table.sheet)}," if len(table.sheets) > 1 else upload.name
    header = f"its header in row {table.header_row:,}" if table.header_row else "no header"
    counts = table.counts(table.kept(upload.choices), reading.set_aside)
    return f"{place} has {header}. Columns used: {listed(taken)}. {counts}."


def rows_set_aside(table: Table, reasons: pd.Series) -> Shown:
    """With each row's first cells, to know it by. Totals and the like are no rows of the table, and have none."""
    rows = reasons.index.to_numpy()
    places = np.minimum(np.searchsorted(table.rows, rows), len(table) - 1)
    is_there = table.rows[places] == rows
    columns = {"Row": rows, "Why": reasons.to_numpy()}
    for header, column in list(table.columns.items())[: _MOST_COLUMNS * is_there.any()]:
        cells = column.cells.take(places).to_numpy(zero_copy_only=False)
        columns[f"{header} (in the file)" if header in columns else header] = np.where(is_there, cells, "")
    return Shown("Rows set aside", columns)
