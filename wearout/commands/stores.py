"""`wearout stores`: new minimums and maximums for a stores list."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from wearout.commands.file_options import file_options
from wearout.commands.output import as_json_option, print_json, print_summary, print_warnings
from wearout.core.base.errors import InputError
from wearout.core.base.files import read_file
from wearout.core.base.validation import validate
from wearout.core.plant.stores.solver import solve
from wearout.core.plant.stores.study import StoresStudy
from wearout.core.plant.stores.summary import summarise
from wearout.core.records.stores.reading import StoresReading, joined, open_stores, paired_sheets, stores_in
from wearout.core.tables.choices import Choices
from wearout.core.tables.table import Table
from wearout.ui.parts.stores.new_list import new_list

_USUAL = {name: field.default for name, field in StoresStudy.model_fields.items()}


@click.command("stores", context_settings={"show_default": True})
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@as_json_option
@click.option("--fill-rate", default=_USUAL["fill_rate"], help="The share of units to issue at once; 0 sets no floor.")
@click.option("--each", is_flag=True, help="Hold every item to the fill rate, not only the store as a whole.")
@click.option("--keep-one", is_flag=True, help="Cut no item that is stocked and still moves to nothing.")
@click.option("--holding-rate", default=_USUAL["holding_rate"], help="A year in stock, as a share of the price.")
@click.option("--order-cost", default=_USUAL["order_cost"], help="Of one order, for items that have none.")
@click.option("--lead-time", type=float, metavar="DAYS", help="For items that have none.")
@click.option("--lock", "locked", metavar="ITEM", multiple=True, help="Keep this item's levels. May be repeated.")
@click.option("--currency", default="", help="A label for the amounts.")
@click.option("--out", type=click.Path(path_type=Path), help="Write the list with its new levels, .csv or .xlsx.")
@file_options
def command(
    paths: tuple[Path, ...], as_json: bool, locked: tuple[str, ...], out: Path | None, choices: Choices, **keys: Any
) -> None:
    """Review a stores list, with its movements if there are any, and give new mins and maxes."""
    if out and (out.suffix.lower() not in (".csv", ".xlsx") or out.resolve() in map(Path.resolve, paths)):
        raise InputError("--out takes a new file's name that ends in .csv or .xlsx.")
    files = _read(paths, choices)
    remarks = [f"{table.name}: " * (len(files) > 1) + remark for table, reading in files for remark in reading.remarks]
    items, movements = joined([reading for _, reading in files], remarks)
    keys["currency"] = keys["currency"] or next((reading.currency for _, reading in files if reading.currency), "")
    keys |= {"items": items, "movements": movements, "locks": [{"item": item} for item in locked]}
    study = validate(StoresStudy, keys)
    try:
        result = solve(study)
    except InputError as error:
        raise InputError(
            f"{error} The flag is --lead-time DAYS." if error.field == "lead_time" else str(error)
        ) from None
    result = replace(result, warnings=(*remarks, *result.warnings))
    if out:
        try:
            out.write_bytes(new_list(study, result, files, as_workbook=out.suffix.lower() == ".xlsx"))
        except OSError as error:
            raise InputError(f"{out} cannot be written: {error.strerror}.") from None
    print_warnings(result.warnings)
    if as_json:
        print_json(result.to_dict())
    else:
        print_summary(summarise(study, result))


def _read(paths: tuple[Path, ...], choices: Choices) -> list[tuple[Table, StoresReading]]:
    """A flag that names a header is for the files that have it. If none has, the first one says so."""
    contents = [(read_file(path), path.name) for path in paths]
    if len(paths) == 1 and not choices.sheet and (sheets := paired_sheets(*contents[0])):
        content, name = contents[0]
        tables = [open_stores(content, f"{name}, {sheet}", replace(choices, sheet=sheet)) for sheet in sheets]
    else:
        tables = [open_stores(content, name, choices) for content, name in contents]

    def is_for(table: Table, header: str) -> bool:
        return _has(table, header) or not any(_has(other, header) for other in tables)

    files = []
    for table in tables:
        own = replace(
            choices,
            columns=tuple((role, header) for role, header in choices.columns if not header or is_for(table, header)),
            ignored=tuple(header for header in choices.ignored if is_for(table, header)),
            where=tuple((header, value) for header, value in choices.where if is_for(table, header)),
        )
        try:
            files.append((table, stores_in(table, own)))
        except InputError as error:
            is_clear = len(tables) == 1 or table.name in str(error)
            raise InputError(str(error) if is_clear else f"{table.name}: {error}") from None
    return files


def _has(table: Table, header: str) -> bool:
    try:
        table.column(header)
    except InputError:
        return False
    return True
