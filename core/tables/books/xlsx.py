"""Error cells and stray cells in the XML of an .xlsx sheet."""

import posixpath
import re
import zipfile
from xml.etree import ElementTree

import numpy as np

from wearout.core.tables.books.survey import Survey
from wearout.core.tables.cells import NO_VALUE

_START = rb'c (?:[st]="\w+" )*r="'
_FILLED = re.compile(rb"(" + _START + rb')([A-Z]{1,3})(\d+)(?="[^>/]*>)')
_FORMULA_VALUE = re.compile(rb"</f><v>([^<]*)</v>")
_CELL = re.compile(_START + rb'([A-Z]{1,3})(\d+)"[^>/]*>(.*?)</(?:\w+:)?c>', re.DOTALL)


def _contents(archive: zipfile.ZipFile) -> tuple[dict[str, str], str]:
    """The entries by their paths in one spelling, and the path of the book itself."""
    entries = {entry.lower().replace("\\", "/"): entry for entry in archive.namelist()}
    return entries, next(entry for entry in entries if posixpath.basename(entry) == "workbook.xml")


def sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where each sheet is in the archive, by its name."""
    entries, book = _contents(archive)
    folder = posixpath.dirname(book)
    links = ElementTree.fromstring(archive.read(entries[posixpath.join(folder, "_rels/workbook.xml.rels")]))
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    paths = {}
    for sheet in ElementTree.fromstring(archive.read(entries[book])).iterfind(".//{*}sheet"):
        target = targets.get(next((value for key, value in sheet.items() if key.endswith("}id")), ""), "")
        for path in (posixpath.normpath(posixpath.join(folder, target)).lstrip("/"), target):
            if path in entries:
                paths[sheet.attrib["name"]] = entries[path]
    return paths


def awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """Whether the program that wrote the book left its formulas for a spreadsheet to work out."""
    entries, book = _contents(archive)
    return b'fullCalcOnLoad="1"' in archive.read(entries[book])


def survey_xlsx(sheet: bytes, name: str, *, is_uncalculated: bool) -> tuple[Survey, bytes | None]:
    """With the sheet closed up, if it had to be."""
    if is_uncalculated and set(_FORMULA_VALUE.findall(sheet)) == {b"0"}:
        sheet = _FORMULA_VALUE.sub(b"</f>", sheet)  # Such a program saves 0 in place of every value.
    survey, closed = Survey(_errors(sheet)), None
    letters = re.findall(_START + rb'([A-Z]{1,3})\d+"[^>/]*>', sheet)
    cells, width = len(letters), max(map(_column_number, set(letters)), default=-1) + 1
    last_cell = sheet.rfind(b' r="', 0, max(sheet.rfind(b"v>"), sheet.rfind(b"is>"), 0))
    last = re.match(rb' r="[A-Z]*(\d+)', sheet[last_cell : last_cell + 20])
    height = max(int(last[1]) if last else 0, max((row + 1 for row, _ in survey.errors), default=0))
    # Closing up means packing the whole book again, which only a great deal of empty space is worth.
    if cells and height * width > 6 * cells + 300_000:
        places = np.array([(int(cell[3]) - 1, _column_number(cell[2])) for cell in _FILLED.finditer(sheet)])
        rows, columns = survey.close_up(*places.T)
        moved = zip(rows.tolist(), columns.tolist(), strict=True)
        closed = _FILLED.sub(lambda cell: cell[1] + _reference(*next(moved)), sheet)
        height, width = int(rows.max()) + 1, int(columns.max()) + 1
    survey.check(name, height, width, cells)
    return survey, closed


def _errors(sheet: bytes) -> dict[tuple[int, int], str]:
    """A formula that gives empty text is saved with t="str", and is a true blank."""
    found: dict[tuple[int, int], str] = {}
    if not re.search(rb't="e"|f(?:>|[ /][^<>]*/>|/>)\s*<(?:/(?:\w+:)?c>|(?:\w+:)?v ?/>|(?:\w+:)?v></)', sheet):
        return found
    for cell in _CELL.finditer(sheet):
        tag, inside = sheet[cell.start() : cell.start(3)], cell[3]
        if b't="e"' in tag or (b't="str"' not in tag and re.match(rb"\s*<(?:\w+:)?f\b", inside)):
            value = re.search(rb"<(?:\w+:)?v>([^<]+)", inside)
            if b't="e"' in tag or not value:
                found[int(cell[2]) - 1, _column_number(cell[1])] = value[1].decode() if value else NO_VALUE
    return found


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**at for at, code in enumerate(letters[::-1])) - 1


def _reference(row: int, column: int) -> bytes:
    letters = b""
    while column >= 0:
        letters, column = bytes([65 + column % 26]) + letters, column // 26 - 1
    return letters + b"%d" % (row + 1)
