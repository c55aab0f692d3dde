"""What the commands print: plain text for people, or one line of JSON."""

import ctypes
import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import click

from wearout.core.base.presentation import Summary, Table
from wearout.ui.widgets.markup import shown

_MOST_ROWS, _PIECE = 60, 1 << 20
as_json_option = click.option("--json", "as_json", is_flag=True, help="Print one line of JSON.")


@contextmanager
def stray_output_to_errors() -> Iterator[None]:
    """The integer solver can print from C, which would spoil the JSON on standard output."""
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)


def print_json(answer: Mapping[str, Any]) -> None:
    """In pieces, as printing copies its text twice, and a long log's is large."""
    text = json.dumps(answer, allow_nan=False)
    for start in range(0, len(text), _PIECE):
        click.echo(text[start : start + _PIECE], nl=start + _PIECE >= len(text))


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def print_summary(summary: Summary) -> None:
    _print("".join(summary.answer) + "\n")
    for figure in summary.figures:
        _print(f"  {figure.label}: {figure.text}" + (f" ({figure.note})" if figure.note else ""))
    for table in (*summary.tables.values(), *(sensitivity.table for sensitivity in summary.sensitivities)):
        print_table(table)


def print_table(table: Table, most: int = _MOST_ROWS) -> None:
    columns = [[name, *shown(table, name)[:most]] for name in table.columns]
    widths = [max(map(len, column)) for column in columns]
    _print(f"\n{table.title}")
    for index, row in enumerate(zip(*columns, strict=True), -1):
        cells = "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))
        _print(f"{'>' if index == table.marked else ' '} {cells}")
    if len(table) > most:
        _print(f"  ... and {len(table) - most:,} more rows; --json gives them all.")


def _print(text: str) -> None:
    """A Windows pipe cannot take every character, and that must not cost the answer."""
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(text.encode(encoding, "replace").decode(encoding))
