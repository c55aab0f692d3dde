"""What the commands on work orders share: the exports, and the corrections to their coding."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from wearout.core.base.errors import InputError
from wearout.core.base.files import read_file
from wearout.core.records.orders.joining import read_orders
from wearout.core.solving import decode_study
from wearout.core.tables.choices import Choices
from wearout.core.tables.dates import date_text, read_until

paths_argument = click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
corrections_option = click.option(
    "--corrections",
    metavar="STUDY.json",
    type=click.Path(path_type=Path),
    help="A saved study, whose corrections to the coding apply to these files too.",
)


def orders_draft(
    model: str, paths: Sequence[Path], choices: Choices, corrections: Path | None
) -> tuple[dict[str, Any], list[str]]:
    """The draft of a study of these files' orders, and what was assumed in reading them."""
    orders, until = read_orders([(read_file(path), path.name) for path in paths], choices), read_until(choices)
    draft = {"format": 1, "model": model, "title": orders.title[:300], "orders": orders.rows}
    draft |= {"currency": orders.currency, "time_unit": orders.time_unit}
    if until is not None:
        draft["until"] = date_text(until)
    if corrections:
        if "corrections" not in (saved := decode_study(read_file(corrections))):
            raise InputError(f"--corrections: {corrections} has no corrections. Give a study of work orders.")
        draft["corrections"] = saved["corrections"]
    return draft, orders.remarks
