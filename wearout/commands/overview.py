"""`wearout overview`: rank every part in a work-order log."""

import sys
from pathlib import Path

import click

from wearout.commands.file_options import file_options
from wearout.commands.output import as_json_option, print_json, print_summary, print_warnings
from wearout.core.base.files import read_file
from wearout.core.base.validation import validate
from wearout.core.plant.overview.costs import COSTS, Assumptions, given_costs
from wearout.core.plant.overview.fits import fit_parts
from wearout.core.plant.overview.plant import read_plant
from wearout.core.plant.overview.ranking import rank
from wearout.core.plant.overview.summary import summarise
from wearout.core.tables.reading import Choices, read_table

_USUAL = Assumptions()


@click.command("overview", context_settings={"show_default": True})
@click.argument("path", metavar="LOG", type=click.Path(path_type=Path))
@as_json_option
@click.option("--costs", type=click.Path(path_type=Path), help="A table of part, planned and failure costs.")
@click.option("--ratio", default=_USUAL.ratio, help="Failure cost over planned cost, where either is not known.")
@click.option("--planned-cost", default=_USUAL.planned_cost, help="A planned change, where no cost is known at all.")
@click.option("--lost-output", default=_USUAL.lost_output, help="What each failure costs beyond its work order.")
@click.option("--currency", default="", help="A label for the amounts.")
@file_options
def command(path: Path, as_json: bool, costs: Path | None, currency: str, choices: Choices, **figures: float) -> None:
    """Rank every part in a work-order log by what a better replacement age would save."""
    plant = read_plant(read_file(path), path.name, choices)
    remarks, given = plant.remarks, {}
    if costs:
        reading = read_table(read_file(costs), costs.name, COSTS, Choices(decimal=choices.decimal))
        remarks, given = [*remarks, *reading.remarks], given_costs(reading.frame, plant)
    assumptions = validate(Assumptions, {**figures, "given": given})
    with click.progressbar(
        length=len(plant.parts), label="Fitting", file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        fits = fit_parts(plant, lambda done, doing: bar.update(1))
    overview = rank(plant, fits, assumptions, currency)
    print_warnings([*remarks, *overview.warnings])
    if as_json:
        print_json(overview.to_dict())
    else:
        print_summary(summarise(overview))
