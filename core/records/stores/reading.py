"""A stores file of any kind: a list, dated movements, or a column for each month."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Schema
from wearout.core.base.text import counted, quoted
from wearout.core.records.stores.months import month_columns, monthly_demand, row_of_months
from wearout.core.records.stores.movements import demand_in
from wearout.core.records.stores.roles import ANY_FILE, ITEMS, LIST_FILE, MOVEMENTS, MOVEMENTS_FILE
from wearout.core.tables.cells import Notes
from wearout.core.tables.choices import Choices
from wearout.core.tables.identifiers import id_key
from wearout.core.tables.opening import open_table
from wearout.core.tables.reading import Reading, reading_of
from wearout.core.tables.roles import IS_STRONG, fits_in, holds_dates, named_columns
from wearout.core.tables.table import Table
from wearout.core.tables.vocabulary import holds, phrases, plain
from wearout.core.tables.workbooks import Workbook, is_workbook

_LEVELS = ("reorder_point", "up_to", "lead_time")


@dataclass(frozen=True, eq=False)
class StoresReading:
    """What one file gives: `items`, `movements` or both. The rest is as in a `Reading`."""

    items: pd.DataFrame | None
    movements: pd.DataFrame | None
    set_aside: pd.Series
    remarks: list[str]
    headers: Mapping[str, str]
    currency: str


def open_stores(content: bytes, name: str, choices: Choices) -> Table:
    table = open_table(content, name, ANY_FILE, choices)
    better = with_its_header(table, choices)
    return table if better == choices else open_table(content, name, ANY_FILE, better)


def paired_sheets(content: bytes, name: str) -> list[str]:
    """The list's sheet and the movements', if a workbook has just one of each; otherwise none."""
    sheets = Workbook(content, name).visible if is_workbook(content) else []
    lists, histories = [], []
    for sheet in sheets if len(sheets) > 1 else []:
        with suppress(InputError):
            reading = stores_in(open_stores(content, name, Choices(sheet)), Choices(sheet))
            if reading.movements is not None:
                histories.append(sheet)
            elif reading.items is not None and any(role in reading.items for role in ("price", *_LEVELS)):
                lists.append(sheet)
    return lists + histories if len(lists) == len(histories) == 1 else []


def with_its_header(table: Table, choices: Choices) -> Choices:
    """The choices with which to open the file again, if its header is a row of months that was missed."""
    if choices.header_row is not None or fits_in(table, ANY_FILE, table.columns.values())["item"]:
        return choices
    return replace(choices, header_row=row_of_months(table))


def stores_in(table: Table, choices: Choices) -> StoresReading:
    notes = Notes()
    named = [column for column in named_columns(table, ANY_FILE, choices).values() if column]
    months = month_columns(table.free(choices, named), notes)
    unused = [column.header for column in months] + _misleading(table, choices)
    narrowed = replace(choices, ignored=(*choices.ignored, *unused))
    movements: pd.DataFrame | None
    if not months and _is_movements(table, narrowed):
        reading = _read(table, MOVEMENTS_FILE, narrowed)
        items, movements = None, demand_in(reading.frame, reading.headers.get("kind", ""), choices, notes)
    else:
        if months and not _roles_in(table, LIST_FILE, narrowed).get("item"):
            if (first := next(iter(table.columns.values()))) in months:
                raise InputError(f'{table.name} has months, but no column of items. Add one headed "Item".')
            narrowed = narrowed.naming("item", first.header)
        reading = _read(table, LIST_FILE, narrowed)
        items = _items(reading, notes)
        movements = monthly_demand(table, months, items["item"], choices, notes) if months else None
    aside = pd.concat([reading.set_aside, notes.set_aside]).sort_index()
    return StoresReading(
        items, movements, aside, [*reading.remarks, *notes.sentences()], reading.headers, reading.currency
    )


def _read(table: Table, schema: Schema, choices: Choices) -> Reading:
    columns = tuple((role, header) for role, header in choices.columns if schema.role(role))
    return reading_of(table, schema, replace(choices, columns=columns))


def _misleading(table: Table, choices: Choices) -> list[str]:
    """Headers such as "Safety stock", and an "Item" that only numbers the lines of SAP's documents."""
    named = [table.column(header) for _, header in choices.columns if header]
    free = table.free(choices, named)
    found = [each for each in free if any(holds(plain(each.header), words) for words in phrases("stores", "unused"))]
    ids = fits_in(table, MOVEMENTS, [column for column in free if column not in found])["item"]
    if sum(grade >= IS_STRONG for grade in ids.values()) > 1:
        lines = [column for column in free if plain(column.header) == "item"]
        found += [column for column in lines if column.share(lambda cell: cell.isdecimal() and len(cell) < 5) == 1]
    return [column.header for column in found]


def _roles_in(table: Table, schema: Schema, choices: Choices) -> dict[str, list[str]]:
    fits = fits_in(table, schema, table.free(choices))
    found = {role: sorted(grades, key=lambda header: -grades[header]) for role, grades in fits.items()}
    return found | {role: [header] * bool(header) for role, header in choices.columns}


def _is_movements(table: Table, choices: Choices) -> bool:
    """A list may have a date and a quantity too, but it names each item once."""
    moving, listing = (_roles_in(table, schema, choices) for schema in (MOVEMENTS_FILE, LIST_FILE))
    if not moving["date"]:
        is_dated = any(map(holds_dates, table.free(choices)))
        return is_dated and bool(moving["quantity"] and moving["kind"]) and not any(listing[role] for role in _LEVELS)
    repeats = any(len(table.column(header).distinct) < 0.7 * len(table) for header in moving["item"][:1])
    return repeats or (bool(moving["quantity"]) and not any(listing[role] for role in _LEVELS))


def _items(reading: Reading, notes: Notes) -> pd.DataFrame:
    frame = reading.frame
    if "lead_time" in frame and not reading.units.get("lead_time"):
        notes.remark(f"Lead times in {quoted(reading.headers['lead_time'])} that name no unit are taken as days.")
    if "price_unit" in frame and "price" in frame:
        frame = frame.assign(price=frame["price"] / frame["price_unit"].where(frame["price_unit"] > 0, 1))
        notes.remark(f"Each price is divided by its {quoted(reading.headers['price_unit'])}.")
    return frame.drop(columns="price_unit", errors="ignore")


def joined(readings: Sequence[StoresReading], remarks: list[str]) -> tuple[Rows, Rows | None]:
    """The study's items and movements from all the files. With no list, the items are those that moved."""
    histories = [reading.movements for reading in readings if reading.movements is not None]
    movements = _once(histories, remarks) if histories else None
    lists = [reading.items for reading in readings if reading.items is not None and reading.movements is None]
    beside = [reading.items for reading in readings if reading.items is not None and reading.movements is not None]
    if lists:
        items = _filled_in(_stacked(lists), beside)
    elif beside:
        items = _filled_in(_stacked(beside).drop_duplicates("item") if len(beside) > 1 else beside[0], beside[1:])
    else:
        assert movements is not None
        items = movements[["item"]].drop_duplicates().reset_index(drop=True)
    if len(items) > limits.STORE_ITEMS:
        raise InputError(f"The list has {len(items):,} items, past the limit of {limits.STORE_ITEMS:,}. Split it.")
    return Rows(items, ITEMS), None if movements is None else Rows(movements, MOVEMENTS)


def _stacked(frames: list[pd.DataFrame]) -> pd.DataFrame:
    return frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)


def _filled_in(items: pd.DataFrame, others: list[pd.DataFrame]) -> pd.DataFrame:
    """A file of months may have columns, such as the price, that the list lacks."""
    for other in others:
        if more := [name for name in other if name not in items]:
            known = other.set_index(other["item"].map(id_key))[more]
            known = known[~known.index.duplicated()].reindex(items["item"].map(id_key))
            items = items.join(known.set_axis(items.index))
    return items


def _once(histories: list[pd.DataFrame], remarks: list[str]) -> pd.DataFrame:
    """Exports that overlap hold the same movements, which count once."""
    if len(histories) == 1:
        return histories[0]
    numbered = [frame.assign(copy=frame.groupby(list(frame.columns)).cumcount()) for frame in histories]
    stacked = pd.concat(numbered, ignore_index=True)
    is_repeat = stacked.duplicated()
    if repeats := int(np.count_nonzero(stacked["quantity"][is_repeat])):
        remarks.append(f"Counted once, though in more than one file: {counted(repeats, 'movement')}.")
    return stacked[~is_repeat].drop(columns="copy")
