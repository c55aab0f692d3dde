"""The sheets of .xlsx, .xls and .ods workbooks."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import python_calamine as calamine

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.tables.cells import Column, Sheet, check_size, trimmed
from wearout.core.tables.decoding import SAVE_AS

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CELL_BYTES = 16


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


class Workbook:
    """`names` lists the worksheets, and `visible` those that are not hidden."""

    def __init__(self, content: bytes, name: str) -> None:
        self._name = name
        with self._reading():
            if content.startswith(_ZIP):
                _check_unpacked(content, name)
            elif "EncryptedPackage".encode("utf-16-le") in content:
                raise calamine.PasswordError
            self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == calamine.SheetVisibleEnum.Visible]

    def sheet(self, name: str) -> Sheet:
        with self._reading():
            sheet = self._book.get_sheet_by_name(name)
            check_size(self._name, sheet.height, sheet.width)
            grid, (top, left) = sheet.to_python(), sheet.start or (0, 0)
            merged = sheet.merged_cell_ranges or []
        for (first, column), (last, _) in merged:
            # A cell that is merged downwards speaks for each of its rows.
            if first >= top and 0 <= column - left < sheet.width:
                for row in grid[first - top + 1 : last - top + 1]:
                    row[column - left] = grid[first - top][column - left]
        rows = np.arange(len(grid)) + top + 1
        return Sheet(name, [_column(cells, rows) for cells in zip(*grid, strict=True)])

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except calamine.PasswordError:
            raise InputError(f"{self._name} is protected by a password. Save a copy without one.") from None
        except InputError:
            raise
        except BaseException as error:
            # A fault inside the library arrives as a Rust panic, which is no Exception.
            if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
                raise
            raise InputError(f"{self._name} is damaged or is no workbook, so it cannot be read. {SAVE_AS}") from None


def _check_unpacked(content: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
            raise InputError(f"{name} unpacks to more than the limit of {limits.UNPACKED_BYTES >> 20} MB. {SAVE_AS}")
        for entry in archive.namelist():
            # One stray cell far out would make the library claim gigabytes.
            if re.search(r"worksheets/[^/]+\.xml$", entry):
                check_size(name, *_xlsx_corner(archive.read(entry)), _CELL_BYTES)
            elif entry == "content.xml":
                for sheet in archive.read(entry).split(b"<table:table "):
                    check_size(name, *_ods_corner(sheet), _CELL_BYTES)
            elif entry == "xl/workbook.bin":
                raise InputError(f"{name} is a binary workbook (.xlsb). {SAVE_AS}")


def _xlsx_corner(sheet: bytes) -> tuple[int, int]:
    """The last row and column with something in them. Cells that are only formatted do not count."""
    wide = set(re.findall(rb'c r="([A-Z]{2,3})\d+"[^>/]*>', sheet))
    width = max((sum((code - 64) * 26**at for at, code in enumerate(letters[::-1])) for letters in wide), default=0)
    last_value = max(sheet.rfind(b"v>"), sheet.rfind(b"is>"), 0)
    start = max(sheet.rfind(b'c r="', 0, last_value), 0)
    last = re.match(rb'c r="[A-Z]+(\d+)', sheet[start : start + 40])
    return int(last[1]) if last else 0, width


def _ods_corner(sheet: bytes) -> tuple[int, int]:
    """A row or a cell may say that it stands for a million like it."""
    height = width = down = 0
    for row in sheet.split(b"<table:table-row")[1:]:
        down += int(repeats[1]) if (repeats := re.search(rb'number-rows-repeated="(\d+)', row)) else 1
        if (last_value := row.rfind(b"value-type")) >= 0:
            filled = row[: row.find(b">", last_value)]
            more = sum(int(count) - 1 for count in re.findall(rb'number-columns-repeated="(\d+)', filled))
            height, width = down, max(width, filled.count(b"<table:table-cell") + more)
    return height, width


def _column(cells: Sequence[Any], rows: Any) -> Column:
    stored = np.array([cell if type(cell) in (float, int) else np.nan for cell in cells], dtype=np.float64)
    return Column("", trimmed([_text(cell) for cell in cells]), rows, stored)


def _text(cell: Any) -> str:
    """A duration is written as [h]:mm:ss, which tells that it is in hours."""
    if type(cell) is datetime.timedelta:
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return f"{cell:.15g}" if type(cell) is float else str(cell)
