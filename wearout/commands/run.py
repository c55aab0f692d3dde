"""`wearout run`: solve studies."""

from pathlib import Path

import click

from wearout.commands.output import as_json_option, print_json, print_summary, print_warnings
from wearout.core.errors import InputError
from wearout.core.solving import read_study, solve, summarise


@click.command("run")
@click.argument("paths", metavar="STUDY.json...", nargs=-1, required=True, type=click.Path(path_type=Path))
@as_json_option
def command(paths: tuple[Path, ...], as_json: bool) -> None:
    """Solve one study or several."""
    for path in paths:
        remarks: list[str] = []
        try:
            study = read_study(path, remarks)
            result = solve(study)
        except InputError as error:
            raise InputError(f"{path}: {error}" if len(paths) > 1 else str(error)) from None
        print_warnings([*remarks, *result.warnings])
        if as_json:
            print_json(result.to_dict())
        else:
            print_summary(summarise(study, result))
