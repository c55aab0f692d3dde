"""The user's own list with the new levels in it, ready to load back into their system."""

import io
import re
from collections.abc import Sequence

import pandas as pd

from wearout.core.plant.stores.result import StoresResult
from wearout.core.plant.stores.storeroom import key_of
from wearout.core.plant.stores.study import StoresStudy
from wearout.core.records.stores.reading import StoresReading
from wearout.core.records.stores.roles import ITEMS
from wearout.core.tables.table import Table
from wearout.ui.widgets.downloads import csv_bytes, xlsx_bytes

# Not 007, which would lose its zeros, nor 1.234, which may be over a thousand.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,10})(\.(\d\d?|\d{4,}))?")
Files = Sequence[tuple[Table, StoresReading]]


def new_list(study: StoresStudy, result: StoresResult, files: Files, *, as_workbook: bool) -> bytes:
    """In the file's own columns, order and spelling; or in the study's, where there is not one file of items."""
    if source := _list_among(files):
        table, headers, separator = source[0], dict(source[1].headers), source[0].separator
        frame = pd.DataFrame({header: column.cells.to_pylist() for header, column in table.columns.items()})
    else:
        headers, separator = {role.name: role.label for role in ITEMS.roles if role.name in study.items}, ","
        frame = pd.DataFrame(study.items.to_list(), columns=list(headers), dtype=object).rename(columns=headers)
    ids = headers["item"]
    new = result.table.set_index(result.table["item"].map(key_of)).reindex(frame[ids].map(key_of))
    # A Min and Max of 0 is how systems say that an item is not stocked.
    point = new["reorder_point"].clip(lower=0)
    levels = {headers.get("reorder_point", "Min"): point}
    if "order_quantity" in headers:
        levels[headers["order_quantity"]] = new["up_to"] - point
    if "up_to" in headers or "order_quantity" not in headers:
        levels[headers.get("up_to", "Max")] = new["up_to"]
    for header, column in levels.items():
        cells = column.astype(object).set_axis(frame.index)
        frame[header] = cells.where(cells.notna(), frame.get(header, ""))
    if as_workbook:
        return xlsx_bytes(frame.apply(lambda column: column if column.name == ids else column.map(_as_number)))
    return _csv(frame, separator if separator in tuple(",;\t|") else ",")


def _list_among(files: Files) -> tuple[Table, StoresReading] | None:
    with_items = [(table, reading) for table, reading in files if reading.items is not None]
    lists = [(table, reading) for table, reading in with_items if reading.movements is None] or with_items
    return lists[0] if len(lists) == 1 else None


def _as_number(cell: object) -> object:
    return float(cell) if isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell) else cell


def _csv(frame: pd.DataFrame, separator: str) -> bytes:
    """As `csv_bytes`, but with the file's own separator, and with no apostrophe before a negative number."""
    safe = pd.read_csv(io.BytesIO(csv_bytes(frame)), header=None, dtype=str, keep_default_na=False)
    safe = safe.replace(r"^'(-[\d.,]*)$", r"\1", regex=True)
    return safe.to_csv(index=False, header=False, sep=separator).encode("utf-8-sig")
