"""`wearout studies`: move all saved studies out of the database and into it."""

from pathlib import Path

import click

from wearout.core.base.text import counted
from wearout.core.store.database import database_name
from wearout.core.store.transfer import export_all, import_all

_file = click.argument("path", metavar="FILE", type=click.Path(path_type=Path, dir_okay=False))


@click.group("studies")
def command() -> None:
    """Export or import every saved study."""


@command.command("export")
@_file
def export_studies(path: Path) -> None:
    """Write every version of every study to FILE."""
    click.echo(f"Exported {counted(export_all(path), 'version')}.")
    click.echo(f"From {database_name()}.", err=True)


@command.command("import")
@_file
def import_studies(path: Path) -> None:
    """Add the studies in FILE. No version is overwritten."""
    counts = import_all(path)
    imported = counted(counts["added"] + counts["renumbered"], "version")
    click.echo(f"Imported {imported}; {counts['already there']:,} already there.")
    if counts["renumbered"]:
        click.echo(f"Warning: {counts['renumbered']:,} took a new number, since another version has theirs.", err=True)
