"""The sheets of .xlsx, .xls and .ods workbooks."""

import datetime
import io
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import dropwhile
from typing import Any

import numpy as np
import python_calamine as calamine

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.tables.books.ods import survey_ods
from wearout.core.tables.books.survey import Place, Survey
from wearout.core.tables.books.xls import survey_xls
from wearout.core.tables.books.xlsx import awaits_calculation, sheet_paths, survey_xlsx
from wearout.core.tables.cells import Column, Sheet, check_size, trimmed
from wearout.core.tables.decoding import SAVE_AS

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


class Workbook:
    """`names` lists the worksheets, and `visible` those that are not hidden."""

    def __init__(self, content: bytes, name: str) -> None:
        self._name, self._content, surveys = name, content, list[Survey]()
        with self._reading():
            if not content.startswith(_ZIP):
                if "EncryptedPackage".encode("utf-16-le") in content:
                    raise calamine.PasswordError
                surveys, content = survey_xls(content, name)
            elif "content.xml" in (archive := _checked_archive(content, name)).namelist():
                surveys, closed = survey_ods(archive.read("content.xml"), name)
                if surveys and all(survey.fault for survey in surveys):
                    raise InputError(str(surveys[0].fault))
                content = _with_entry(archive, "content.xml", closed)
            self._book = _opened(content)
        # The library reads all of an .xls or .ods file at once, but an .xlsx file a sheet at a time.
        self._surveys = dict(zip(self._book.sheet_names, surveys, strict=False))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == calamine.SheetVisibleEnum.Visible]

    def sheet(self, name: str) -> Sheet:
        with self._reading():
            survey, book = (self._surveys.get(name, Survey()), self._book) if self._surveys else self._xlsx(name)
            if survey.fault:
                raise survey.fault
            sheet = book.get_sheet_by_name(name)
            check_size(self._name, sheet.height, sheet.width)
            grid, merged = sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or survey.merged
            columns = [list(cells) for cells in zip(*grid, strict=True)]
            return Sheet(name, _mended(columns, survey, merged))

    def _xlsx(self, name: str) -> tuple[Survey, calamine.CalamineWorkbook]:
        with zipfile.ZipFile(io.BytesIO(self._content)) as archive:
            paths = sheet_paths(archive)
            if name not in paths:
                return Survey(), self._book
            content = archive.read(paths[name])
            survey, closed = survey_xlsx(content, self._name, is_uncalculated=awaits_calculation(archive))
            if closed is None or survey.fault:
                return survey, self._book
            return survey, _opened(_with_entry(archive, paths[name], closed, set(paths.values())))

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


def _opened(content: bytes) -> calamine.CalamineWorkbook:
    return calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))


def _checked_archive(content: bytes, name: str) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
        raise InputError(f"{name} unpacks to more than the limit of {limits.UNPACKED_BYTES >> 20} MB. {SAVE_AS}")
    if "xl/workbook.bin" in archive.namelist():
        raise InputError(f"{name} is a binary workbook (.xlsb). {SAVE_AS}")
    return archive


def _with_entry(archive: zipfile.ZipFile, path: str, content: bytes, unwanted: Collection[str] = ()) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as copy:
        for entry in dict.fromkeys(archive.namelist()):
            copy.writestr(entry, content if entry == path else b"" if entry in unwanted else archive.read(entry))
    return packed.getvalue()


def _mended(columns: list[list[Any]], survey: Survey, merged: list[tuple[Place, Place]]) -> list[Column]:
    """With the errors back in their cells, and a cell that is merged downwards speaking for each of its rows."""

    def place(kept: Any, at: int) -> int:
        return at if kept is None else int(np.searchsorted(kept, at))

    errors = {(place(survey.rows, row), place(survey.columns, at)): text for (row, at), text in survey.errors.items()}
    height = max([len(columns[0]) if columns else 0, *(row + 1 for row, _ in errors)])
    columns += [[] for _ in range(len(columns), max((at + 1 for _, at in errors), default=0))]
    for cells in columns:
        cells += [""] * (height - len(cells))
    for (row, at), text in errors.items():
        columns[at][row] = text
    for (first, across), (last, _) in merged:
        top, end, at = (
            place(survey.rows, first),
            min(place(survey.rows, last + 1), height),
            place(survey.columns, across),
        )
        if top < end and at < len(columns) and (survey.columns is None or survey.columns[at] == across):
            columns[at][top:end] = [columns[at][top]] * (end - top)
    rows = (np.arange(height) if survey.rows is None else survey.rows[:height]) + 1
    return [_column(cells, rows) for cells in dropwhile(lambda cells: cells.count("") == height, columns)]


def _column(cells: Sequence[Any], rows: Any) -> Column:
    stored = np.array([cell if type(cell) in (float, int) else np.nan for cell in cells], dtype=np.float64)
    return Column("", trimmed([_text(cell) for cell in cells]), rows, stored)


def _text(cell: Any) -> str:
    """A duration is written as [h]:mm:ss, which tells that it is in hours."""
    if type(cell) is datetime.timedelta:
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return f"{cell:.15g}" if type(cell) is float else str(cell)
