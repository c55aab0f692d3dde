"""The flags that settle how a file is read."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any

import click

from wearout.core.tables.choices import Choices, Pairs

_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ",", None: ""}


def _pairs(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Pairs:
    for text in given:
        if "=" not in text:
            raise click.BadParameter(f'"{text}" has no "=". Write {option.metavar}.')
    return tuple((left.strip(), right.strip()) for left, _, right in (text.partition("=") for text in given))


def _repeated(flag: str, name: str, metavar: str, help: str) -> Any:
    callback = _pairs if "=" in metavar else None
    return click.option(flag, name, metavar=metavar, multiple=True, callback=callback, help=f"{help} May be repeated.")


_OPTIONS = (
    _repeated("--not-failure", "not_failures", "REASON", "A reason or kind of work that is not a failure."),
    _repeated("--failure", "failures", "REASON", "One that is a failure, whatever it sounds like."),
    _repeated("--column", "columns", "ROLE=HEADER", "The column that has a role; with no header, none has."),
    _repeated("--ignore", "ignored", "HEADER", "A column that is not to be used."),
    _repeated("--where", "where", "HEADER=VALUE", "Keep only the rows with this value; * stands for any text."),
    click.option("--sheet", default="", metavar="NAME", help="The workbook's sheet."),
    click.option("--until", default="", metavar="DATE", help="When the log ends, such as 2025-03-27."),
    click.option("--day-first/--month-first", default=None, help="How to read 01/02/2024."),
    click.option(
        "--decimal",
        type=click.Choice(list(filter(None, _MARKS))),
        metavar="point|comma",
        callback=lambda context, option, name: _MARKS[name],
        help="The decimal mark.",
    ),
    click.option("--separator", default="", metavar="NAME", help="tab, semicolon, bar, comma, space or none."),
    click.option("--encoding", default="", metavar="NAME", help="A text file's encoding, such as cp1254."),
    click.option("--header-row", type=click.IntRange(0), metavar="ROW", help="The header's row; 0 if there is none."),
)


def file_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the flags to a command, which gets them as one argument, `choices`."""

    @wraps(command)
    def with_choices(**arguments: Any) -> None:
        choices = Choices(
            **{choice.name: arguments.pop(choice.name) for choice in fields(Choices) if choice.name != "part"}
        )
        command(**arguments, choices=choices)

    for option in reversed(_OPTIONS):
        option(with_choices)
    return with_choices
