"""Merged cells, error cells and runs of empty rows in the XML of an .ods sheet."""

import re

import numpy as np

from wearout.core.tables.books.survey import Survey
from wearout.core.tables.cells import NO_VALUE

_ROW = re.compile(rb"(?=<table:table-row[ >/])")
_CELL = re.compile(rb"(?=<table:(?:covered-)?table-cell[ >/])")
_DOWN = re.compile(rb'number-rows-repeated="(\d+)"')
_ACROSS = re.compile(rb'number-columns-repeated="(\d+)"')


def survey_ods(content: bytes, name: str) -> tuple[list[Survey], bytes]:
    """Each sheet's survey, and the XML with empty rows closed up, and no rows in a sheet that is past a limit."""
    surveys = []

    def closed(sheet: re.Match[bytes]) -> bytes:
        survey, rows = _survey(sheet[2], name)
        surveys.append(survey)
        return sheet[1] + (b"" if survey.fault else rows) + sheet[3]

    return surveys, re.sub(rb"(?s)(<table:table [^>]*(?<!/)>)(.*?)(</table:table>|\Z)", closed, content)


def _survey(sheet: bytes, name: str) -> tuple[Survey, bytes]:
    survey, pieces = Survey(), _ROW.split(sheet)
    runs: list[tuple[int, int]] = []
    down = height = kept = width = cells = 0
    for at, row in enumerate(pieces[1:], 1):
        repeats = kept_repeats = int(found[1]) if (found := _DOWN.search(row)) else 1
        if (last_value := max(row.rfind(b"value-type"), row.rfind(b"table:formula"))) >= 0:
            filled = row[: row.find(b">", last_value)]
            more = sum(int(count) - 1 for count in _ACROSS.findall(filled))
            width = max(width, filled.count(b"<table:table-cell") + filled.count(b"<table:covered") + more)
            height, cells = kept + repeats, cells + repeats * row.count(b"office:value-type")
            if b"rows-spanned" in row or b"table:formula" in row or b'"error"' in row:
                _look_along(row, down, survey)
        elif repeats > 1:
            # The last row of a run may be the end of a merged cell, but a long run is only empty space.
            kept_repeats = repeats if repeats < 100 else 1
            pieces[at] = _DOWN.sub(b'number-rows-repeated="%d"' % kept_repeats, row, 1)
        runs.append((down, kept_repeats))
        down, kept = down + repeats, kept + kept_repeats
    survey.check(name, height, width, cells)
    if runs and not survey.fault:
        starts, counts = np.array(runs).T
        survey.rows = np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
    return survey, b"".join(pieces)


def _look_along(row: bytes, down: int, survey: Survey) -> None:
    across = 0
    for cell in _CELL.split(row)[1:]:
        tag = cell[: cell.find(b">")]
        if spanned := re.search(rb'number-rows-spanned="(\d+)"', tag):
            survey.merged.append(((down, across), (down + int(spanned[1]) - 1, across)))
        text = re.search(rb"<text:p[^>]*>([^<]+)", cell)
        if b'value-type="error"' in tag or (b"table:formula" in tag and text and text[1].startswith((b"#", b"Err:"))):
            survey.errors[down, across] = text[1].decode() if text else "#VALUE!"
        elif b"table:formula" in tag and b"value-type" not in tag and b"<text:p" not in cell:
            survey.errors[down, across] = NO_VALUE
        across += int(found[1]) if (found := _ACROSS.search(tag)) else 1
