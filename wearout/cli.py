"""The `wearout` command."""

import sys
from importlib import import_module
from typing import Any

import click

from wearout import InputError, __version__

# Each is `command` in the module of that name, imported on use so that none waits for another's libraries.
COMMANDS = ("overview", "jobs", "trend", "stores", "fit", "run", "studies")
BAD_INPUT = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"wearout.commands.{cmd_name}").command if cmd_name in COMMANDS else None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="Wearout %(version)s")
def commands() -> None:
    """Maintenance decisions from a plant's own records.

    With no command, start the dashboard. Streamlit's flags pass through, such as --server.port 8600.
    """


def main(arguments: list[str] | None = None) -> Any:
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        if not arguments or (arguments[0].startswith("--") and "." in arguments[0]):
            return import_module("wearout.commands.serve").serve(arguments)
        return commands(arguments, prog_name="wearout")
    except InputError as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(BAD_INPUT)
