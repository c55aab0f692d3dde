"""`wearout overview`: the plant's plan, from its work orders."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from wearout.commands.file_options import file_options
from wearout.commands.order_files import corrections_option, orders_draft, paths_argument
from wearout.commands.output import as_json_option, print_json, print_summary, print_warnings
from wearout.core.base.errors import InputError
from wearout.core.base.files import read_file
from wearout.core.base.rows import Rows
from wearout.core.base.validation import validate
from wearout.core.plant.overview import MODEL, tables
from wearout.core.plant.overview.study import COSTS, OverviewStudy
from wearout.core.tables.reading import Choices, read_table
from wearout.ui.widgets.downloads import csv_bytes, frame_of, xlsx_bytes

_PRINTED = ("actions", "parts", "machines", "due", "back_test")


@click.command("overview")
@paths_argument
@as_json_option
@click.option("--costs", type=click.Path(path_type=Path), help="A table of part, planned and failure costs.")
@click.option("--ratio", type=float, help="Failure cost over planned cost, where either is not known.")
@click.option("--planned-cost", type=float, help="A planned change, where no cost is known at all.")
@click.option("--lost-output", type=float, help="What each failure costs beyond its work order.")
@click.option("--critical", metavar="PART", multiple=True, help="A safety-critical part. May be repeated.")
@click.option("--currency", help="A label for the amounts.")
@click.option("--out", type=click.Path(path_type=Path), help="Write the planner's sheet, as OUT.xlsx or OUT.csv.")
@corrections_option
@file_options
def command(
    paths: tuple[Path, ...],
    as_json: bool,
    costs: Path | None,
    critical: tuple[str, ...],
    out: Path | None,
    corrections: Path | None,
    choices: Choices,
    **given: float | str | None,
) -> None:
    """The plant's plan: what to change, what is due, and which machines are bad."""
    if out and out.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError("--out takes a file name that ends in .xlsx or .csv.")
    draft, remarks = orders_draft("plant-overview", paths, choices, corrections)
    draft |= {name: value for name, value in given.items() if value is not None}
    if costs:
        reading = read_table(read_file(costs), costs.name, COSTS, Choices(decimal=choices.decimal))
        remarks, draft["costs"] = [*remarks, *reading.remarks], Rows(reading.frame, COSTS)
    study = validate(OverviewStudy, draft | {"critical": dict.fromkeys(critical, True)})
    with click.progressbar(length=100, label="Planning", file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        overview = MODEL.solve(study, lambda done, doing: bar.update(max(round(100 * done) - bar.pos, 0)))
    print_warnings([*remarks, *overview.notes, *overview.warnings])
    if out:
        try:
            out.write_bytes(
                (csv_bytes if out.suffix.lower() == ".csv" else xlsx_bytes)(frame_of(tables.tasks(overview)))
            )
        except OSError as error:
            raise InputError(f"--out: {out} cannot be written: {error.strerror}.") from None
    if as_json:
        print_json(overview.to_dict())
    else:
        summary = MODEL.summarise(study, overview)
        print_summary(
            replace(summary, tables={name: summary.tables[name] for name in _PRINTED if name in summary.tables})
        )
