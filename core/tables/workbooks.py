"""The sheets of .xlsx, .xlsb, .xls and .ods workbooks."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import python_calamine as calamine

from wearout.core import limits
from wearout.core.errors import InputError
from wearout.core.tables.cells import Column, Sheet, check_size, trimmed
from wearout.core.tables.decoding import SAVE_AS

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# The library holds every cell between a sheet's corners, filled or not, in 32 bytes.
_MOST_CELLS = limits.UNPACKED_BYTES // 16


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
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:
            # A fault inside the library arrives as a Rust panic, which is no Exception.
            if not isinstance(error, Exception | zlib.error) and type(error).__name__ != "PanicException":
                raise
            raise InputError(f"{self._name} is damaged or is no workbook, so it cannot be read. {SAVE_AS}") from None


def _check_unpacked(content: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
            raise InputError(f"{name} unpacks to more than the limit of {limits.UNPACKED_BYTES >> 20} MB. {SAVE_AS}")
        for entry in archive.namelist():
            if re.search(r"worksheets/[^/]+\.xml$", entry):
                _check_corners(archive.read(entry), name)


def _check_corners(sheet: bytes, name: str) -> None:
    """One stray cell far out would make the library claim gigabytes. Cells that are only formatted do not count."""
    wide = set(re.findall(rb'c r="([A-Z]{2,3})\d+"[^>/]*>', sheet))
    width = max((sum((code - 64) * 26**at for at, code in enumerate(letters[::-1])) for letters in wide), default=0)
    last_value = max(sheet.rfind(b"v>"), sheet.rfind(b"is>"), 0)
    last = re.match(rb'c r="[A-Z]+(\d+)', sheet[max(sheet.rfind(b'c r="', 0, last_value), 0) :][:40])
    height = int(last[1]) if last else 0
    check_size(name, height, width)
    if height * width > _MOST_CELLS:
        raise InputError(
            f"{name} spans {height:,} rows and {width} columns, which unpacks to more than the limit of "
            f"{limits.UNPACKED_BYTES >> 20} MB. Delete any stray cells far from the table, or save it as CSV."
        )


def _column(cells: Sequence[Any], rows: Any) -> Column:
    cells = [cell / datetime.timedelta(hours=1) if type(cell) is datetime.timedelta else cell for cell in cells]
    stored = np.array([cell if type(cell) in (float, int) else np.nan for cell in cells], dtype=np.float64)
    return Column("", trimmed([f"{cell:.15g}" if type(cell) is float else str(cell) for cell in cells]), rows, stored)
