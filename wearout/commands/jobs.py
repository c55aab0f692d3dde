"""`wearout jobs`: each work order, coded."""

from pathlib import Path

import click

from wearout.commands.file_options import file_options
from wearout.commands.order_files import corrections_option, orders_draft, paths_argument
from wearout.commands.output import as_json_option, print_json, print_summary, print_warnings
from wearout.core.base.errors import InputError
from wearout.core.base.validation import validate
from wearout.core.plant.work_orders import MODEL
from wearout.core.plant.work_orders.result import WorkOrdersStudy
from wearout.core.plant.work_orders.solver import solve
from wearout.core.plant.work_orders.tables import coded_log
from wearout.core.tables.choices import Choices
from wearout.ui.widgets.downloads import csv_bytes, xlsx_bytes

_WRITERS = {".csv": csv_bytes, ".xlsx": xlsx_bytes}


@click.command("jobs")
@paths_argument
@as_json_option
@click.option("--out", type=click.Path(path_type=Path), help="Write the coded log, as OUT.xlsx or OUT.csv.")
@click.option("--rank-by", type=click.Choice(["cost", "jobs"]), default="cost", help="The order of the parts.")
@corrections_option
@file_options
def command(
    paths: tuple[Path, ...], as_json: bool, out: Path | None, rank_by: str, corrections: Path | None, choices: Choices
) -> None:
    """Code each work order from its own words: part, position, action, and whether it was a failure."""
    if out and out.suffix.lower() not in _WRITERS:
        raise InputError("--out takes a file name that ends in .xlsx or .csv.")
    if out and out.exists() and any(path.exists() and out.samefile(path) for path in paths):
        raise InputError(f"--out: {out} is the export itself. Give another name.")
    draft, remarks = orders_draft("work-orders", paths, choices, corrections)
    study = validate(WorkOrdersStudy, draft | {"rank_by": rank_by})
    result = solve(study)
    print_warnings([*remarks, *result.notes, *result.warnings])
    if out:
        try:
            out.write_bytes(_WRITERS[out.suffix.lower()](coded_log(result.log, study.currency)))
        except OSError as error:
            raise InputError(f"--out: {out} cannot be written: {error.strerror}.") from None
    if as_json:
        print_json(result.to_dict())
    else:
        print_summary(MODEL.summarise(study, result))
