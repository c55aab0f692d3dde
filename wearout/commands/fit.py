"""`wearout fit`: fit a life to a file."""

from dataclasses import replace
from pathlib import Path

import click

from wearout.commands.file_options import file_options
from wearout.commands.output import as_json_option, print_json, print_summary, print_warnings
from wearout.core.base.text import UNNAMED_TIME
from wearout.core.life.families import FAMILIES
from wearout.core.life.summary import life_summary
from wearout.core.records.lives.fitting import fit_files
from wearout.core.tables.choices import Choices
from wearout.core.tables.table import Counts


@click.command("fit")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@as_json_option
@click.option("--distribution", type=click.Choice(list(FAMILIES), case_sensitive=False), default="weibull")
@click.option("--assumed-shape", type=float, help="Take this Weibull shape as known, for few or no failures.")
@click.option("--confidence", type=float, help="Add likelihood-ratio bounds at this level, such as 0.95.")
@click.option("--part", default="", metavar="NAME", help="In a log, the part to fit, as `wearout jobs` names it.")
@file_options
def command(
    paths: tuple[Path, ...], as_json: bool, part: str, choices: Choices, confidence: float | None, **options: object
) -> None:
    """Fit a life distribution to a list of lives or a work-order log."""
    result, analysis = fit_files(paths, replace(choices, part=part), confidence=confidence, **options)
    print_warnings(result.warnings)
    if as_json:
        print_json(result.to_dict())
    else:
        print_summary(life_summary(analysis.life, analysis, result.time_unit or UNNAMED_TIME, confidence))
        click.echo(f"\n{Counts(result.rows_used, result.rows_set_aside, result.rows_filtered_out)}.")
