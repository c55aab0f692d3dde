"""`wearout trend`: whether whole machines get better or worse with age."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from wearout.commands.file_options import file_options
from wearout.commands.output import as_json_option, print_json, print_summary, print_warnings
from wearout.core.base.files import read_file
from wearout.core.plant.trend import read_events
from wearout.core.solving import parse_study, solve, summarise
from wearout.core.tables.choices import Choices


@click.command("trend")
@click.argument("path", metavar="FILE", type=click.Path(path_type=Path))
@as_json_option
@click.option("--overhaul-cost", type=float, help="What it costs to make a machine as good as new.")
@click.option("--repair-cost", type=float, help="What one failure costs; the file's mean if not given.")
@click.option("--confidence", type=float, help="The level of the bounds; 0.9 if not given.")
@click.option("--currency", help="A label for the amounts.")
@file_options
def command(path: Path, as_json: bool, choices: Choices, **given: Any) -> None:
    """Whole machines: better or worse with age, and when to overhaul."""
    draft = {"format": 1, "model": "trend"} | {name: value for name, value in given.items() if value is not None}
    remarks: list[str] = []
    draft["events"] = read_events(read_file(path), path.name, draft, remarks, choices)
    result = solve(study := parse_study(draft))
    result = replace(result, warnings=(*remarks, *result.warnings))
    print_warnings(result.warnings)
    if as_json:
        print_json(result.to_dict())
    else:
        print_summary(summarise(study, result))
