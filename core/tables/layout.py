"""Finds the table in a sheet: past the titles, under its header, and without blank rows, totals and footnotes."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow.compute as pc

from wearout.core.base import limits
from wearout.core.base.arrays import BoolArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import quoted
from wearout.core.tables.cells import SPARE_ROWS, Column, Notes, Sheet, is_blank
from wearout.core.tables.choices import Choices
from wearout.core.tables.dates import is_date
from wearout.core.tables.numbers import is_number, read_numbers
from wearout.core.tables.shifts import shifted_rows
from wearout.core.tables.table import Table, unescaped
from wearout.core.tables.units import only_unit
from wearout.core.tables.vocabulary import holds, phrases, plain

Line = list[str]
_LAST_ROWS = 12


def table_in(sheet: Sheet, name: str, is_known: Callable[[str], bool], choices: Choices) -> Table:
    """`is_known` tells whether a cell is a header that the caller has a use for."""
    columns = sheet.columns
    if not any(column.filled.any() for column in columns):
        raise InputError(f"{name} is empty.")
    rows = columns[0].rows
    filled = np.zeros(len(rows), dtype=np.int16)
    for column in columns:
        filled += column.filled
    top = np.flatnonzero(filled[: 100 * SPARE_ROWS] if filled[:SPARE_ROWS].any() else filled)[:SPARE_ROWS]
    lines = {at: line for at, line in _lines(columns, top).items() if not _is_rule(line)}
    if choices.header_row is None:
        header_at = _header(lines, is_known)
        header_at = _header_of_periods(lines) if header_at is None else header_at
    else:
        header_at = int(np.searchsorted(rows, choices.header_row)) if choices.header_row else None
        if header_at is not None and (header_at not in lines or rows[header_at] != choices.header_row):
            raise InputError(f"Row {choices.header_row} is empty or too far down to be the header. Name another.")
    headers = [""] * len(columns) if header_at is None else lines[header_at]
    body = filled > 0
    body[[at for at in top if at not in lines]] = False
    notes = Notes([sheet.doubt] if sheet.doubt else [])
    if header_at is not None:
        body[: header_at + 1] = False
        _drop_repeats(columns, headers, body, notes)
        headers = _with_units(headers, lines, body)
    if not body.any():
        raise InputError(f"{name} has a header but no rows: the table is empty.")
    _drop_strays(columns, filled, body, notes)
    _drop_totals(columns, filled, body, notes)
    _drop_footer(columns, filled, body, notes, choices)
    if body.sum() > limits.ROWS:
        raise InputError(f"{name} has more rows than the limit of {limits.ROWS:,}. Split it, or export fewer.")
    if not body.any():
        raise InputError(f"{name} has only totals and notes: the table is empty.")
    if sheet.widths is not None and header_at is not None:
        _drop_overlong(columns, sheet.widths[header_at], sheet.separator, body, notes)
    found = _under(columns, body)
    if (shifted := shifted_rows(found)).any() and not shifted.all():
        _put_aside(columns, np.flatnonzero(body)[shifted].tolist(), "its cells are in the wrong columns", body, notes)
        found = _under(columns, body)
    header_row = 0 if header_at is None else int(rows[header_at])
    return Table(name, _named(found, headers), found[0].rows, header_row, notes, sheet.separator)


def _under(columns: list[Column], body: BoolArray) -> list[Column]:
    first, last = int(np.argmax(body)), len(body) - int(np.argmax(body[::-1]))
    kept = slice(first, last) if body[first:last].all() else body
    return [column.take(kept) for column in columns]


def _drop_overlong(columns: list[Column], width: int, separator: str, body: BoolArray, notes: Notes) -> None:
    """Where they are many, the rest are no fair sample, and the fault is the whole file's."""
    is_long = np.zeros(len(body), dtype=bool)
    for column in columns[width:]:
        is_long |= column.filled & body
    if is_long.sum() > body.sum() / 4:
        raise InputError(
            f"In row {columns[0].rows[is_long][0]} there are more cells than the header has, so they may be in the "
            f"wrong columns. Put quotation marks around any cell with {quoted(separator)} in it."
        )
    reason = "it has more cells than the header, so they may be in the wrong columns"
    _put_aside(columns, np.flatnonzero(is_long).tolist(), reason, body, notes)


def _lines(columns: list[Column], positions: np.ndarray) -> dict[int, Line]:
    cells = zip(*(column.cells.take(positions).to_pylist() for column in columns), strict=True)
    return dict(zip(positions.tolist(), map(list, cells), strict=True))


def _is_rule(line: Line) -> bool:
    return bool(re.fullmatch(r"[-=_+:| ]{3,}|```\w*", "".join(line)))


def _is_value(cell: str) -> bool:
    return bool(re.search(r"\d", cell)) and (is_number(cell) or is_date(cell))


def _header(lines: dict[int, Line], is_known: Callable[[str], bool]) -> int | None:
    """Of the lines that have words over the columns of values, the one with most known headers, then the fullest."""
    values = {at: {index for index, cell in enumerate(line) if _is_value(cell)} for at, line in lines.items()}
    words = {
        at: {index for index, cell in enumerate(line) if not is_blank(cell)} - values[at] for at, line in lines.items()
    }
    counts = np.bincount([index for found in values.values() for index in found], minlength=1)
    numeric = set(np.flatnonzero(counts >= max(counts.max() / 3, 1)).tolist())
    best, found, data_above = (0, 0), None, 0
    for at, line in lines.items():
        if numeric and len(values[at] & numeric) > len(words[at] & numeric):
            data_above += 1
        elif (words[at] & numeric or not numeric) and len(words[at]) > len(values[at]):
            score = (sum(is_known(line[index]) for index in words[at]), len(words[at]))
            # A title that looks like data, such as "Printed, 4 March 2025", gives way only to a clear header.
            is_clear = score[0] > 1 or (score[0] == 1 and at - 1 not in lines)
            if data_above:
                is_better = is_clear and score > best and not best[0] > 1
            else:
                is_units = found is not None and all(_is_unit(line[index]) for index in words[at]) and best[1] > 1
                is_better = (
                    score[1] > 2 * best[1] or score > best or (score == best and not _may_be_data(line, at, found))
                )
                is_better &= not is_units and 2 * score[1] >= best[1]
            if is_better and (found is None or any(values[later] for later in lines if later > at)):
                best, found, data_above = score, at, 0
        if data_above > 8:
            break
    return found


def _header_of_periods(lines: dict[int, Line]) -> int | None:
    """A word, then months or a run of years, over columns of numbers."""
    for (at, line), below in islice(zip(lines.items(), list(lines.values())[1:], strict=False), 10):
        over = [cell for cell, under in zip(line, below, strict=True) if is_number(under) and _is_value(cell)]
        years = [int(cell) for cell in over if re.fullmatch(r"(19|20)\d\d", cell)]
        is_run = len(years) == len(over) and set(np.diff(years)) in ({1}, {-1})
        if len(over) > 2 and not _is_value(line[0]) and (is_run or all(map(is_date, over))):
            return at
    return None


def _may_be_data(line: Line, at: int, header_at: int | None) -> bool:
    """Right under a header, "about 500" or "#DIV/0!" is a faulty first row, which must be refused and not skipped."""
    return header_at == at - 1 and bool(re.search(r"\d|#[A-Z]", " ".join(line)))


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"[(\[].*[)\]]|[-%]", cell) or (only_unit(cell) and not is_number(cell)))


def _with_units(headers: Line, lines: dict[int, Line], body: BoolArray) -> Line:
    """A line of units under the header joins it, as does the lower half of cells that are merged downwards."""
    at = int(np.argmax(body))
    if not body[at] or at not in lines:
        return headers
    units = ["" if cell == header else cell for header, cell in zip(headers, lines[at], strict=True)]
    if not all(_is_unit(unit) for unit in units if unit):
        return headers
    body[at] = False
    return [f"{header} ({unit.strip('()[]')})" if unit else header for header, unit in zip(headers, units, strict=True)]


def _named(columns: list[Column], headers: Line) -> dict[str, Column]:
    named: dict[str, Column] = {}
    for number, (column, header) in enumerate(zip(columns, headers, strict=True), 1):
        if header or column.filled.any():
            header = " ".join(unescaped(header).split()) or f"Column {number}"
            while header in named:
                header = f"{header} ({number})"
            named[header] = replace(column, header=header)
    return named


def _put_aside(columns: list[Column], positions: list[int], reason: str, body: BoolArray, notes: Notes) -> None:
    body[positions] = False
    notes.put_aside(columns[0].rows[positions], reason)


def _drop_repeats(columns: list[Column], headers: Line, body: BoolArray, notes: Notes) -> None:
    """Printed reports repeat the header on every page."""
    same = body.copy()
    for column, header in zip(columns, headers, strict=True):
        if header and same.any():
            same &= pc.equal(column.cells, header).to_numpy(zero_copy_only=False)
    _put_aside(columns, np.flatnonzero(same).tolist(), "the header again", body, notes)


def _drop_strays(columns: list[Column], filled: np.ndarray, body: BoolArray, notes: Notes) -> None:
    """A few lone cells, hundreds of empty rows under the table."""
    last = np.flatnonzero(body)[-_LAST_ROWS:]
    for gap in np.flatnonzero(np.diff(columns[0].rows[last]) > SPARE_ROWS):
        if (filled[strays := last[gap + 1 :]] == 1).all():
            return _put_aside(columns, strays.tolist(), "a stray cell far below the table", body, notes)
    return None


def _drop_totals(columns: list[Column], filled: np.ndarray, body: BoolArray, notes: Notes) -> None:
    """Among the last rows a label is enough. A subtotal higher up must also have gaps, as "Total" may be a name."""
    positions = np.flatnonzero(body)
    gappy = body & (filled < np.median(filled[positions[:: max(len(positions) // 1000, 1)]]))
    totals = set()
    for column in columns[:3]:
        if (labelled := gappy & column.filled).any():
            candidates = np.flatnonzero(labelled)
            words = column.take(labelled)
            wordy = words.matching(r"\pL{3}")
            totals.update(candidates[wordy][words.take(wordy).each(_says_total)].tolist())
    for at, line in reversed(_lines(columns, positions[-_LAST_ROWS:]).items()):
        labels = [cell for cell in line if cell and not _is_value(cell)]
        is_statistic = len(labels) == 1 and _is_statistic(labels[0], columns[line.index(labels[0])], not filled[at - 1])
        if is_statistic or (labels and _says_total(labels[0], exactly=not gappy[at])):
            totals.add(at)
        elif sum(map(bool, line)) > 1:
            break
    _put_aside(columns, sorted(totals), "a total", body, notes)


def _is_statistic(label: str, column: Column, is_apart: bool) -> bool:
    """In a column of names, "Max" may be one."""
    names = {cell for cell in column.sample if not _is_value(cell)} - {label}
    has_names = len(names) > max(len(column.sample) / 2, 2)
    known = phrases("words", "statistic")
    return plain(label) in known and (is_apart or not has_names or plain(label) not in ("min", "max", "media"))


def _says_total(cell: str, exactly: bool = False) -> bool:
    words, totals = plain(cell).split(), phrases("words", "total")
    if not words or " ".join(words) in totals:
        return bool(words)
    return not exactly and len(words) < 5 and (words[0] in totals or words[-1] in totals) and "loss" not in words


def _drop_footer(columns: list[Column], filled: np.ndarray, body: BoolArray, notes: Notes, choices: Choices) -> None:
    """Notes under the table, and a total that has no label."""
    positions = np.flatnonzero(body)[-_LAST_ROWS:]
    width = int(filled[positions].max(initial=0))
    last = list(_lines(columns, positions).items())
    while len(last) > 1:
        at, line = last.pop()
        cells = [cell for cell in line if cell]
        text = plain(" ".join(cells))
        is_apart = any(not filled[earlier] for earlier in range(max(at - 3, 0), at)) and not _is_value(cells[0])
        is_note = cells[0].startswith(("# ", "*", "```", "---", "===")) or any(
            holds(text, word) for word in phrases("words", "footnote")
        )
        is_lone = len(cells) == 1 and not _is_value(cells[0])
        if (is_lone and (is_note or is_apart or width > 2)) or (is_note and is_apart and len(cells) < width):
            _put_aside(columns, [at], f"a note under the table, {quoted(cells[0])}", body, notes)
        else:
            is_bare = all(map(is_number, cells)) and (len(cells) < width or not filled[at - 1] or body.sum() > 5)
            if is_bare and body.sum() > 3 and _sums_the_rest(columns, line, at, body, choices):
                _put_aside(columns, [at], "the sum of the rows above", body, notes)
            return


def _sums_the_rest(columns: list[Column], line: Line, at: int, body: BoolArray, choices: Choices) -> bool:
    for column in (column for column, cell in zip(columns, line, strict=True) if cell):
        try:
            # The rows just above must not outweigh it, which spares reading a long column twice.
            for start in (max(at - 50, 0), 0):
                part = slice(start, at + 1)
                values = read_numbers(column.take(part).take(body[part]), choices, lambda: ".").values
                if np.nansum(values[:-1]) > values[-1] * (1 + 1e-6):
                    return False
        except InputError:
            return False
        if not values[-1] or not np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-6, atol=0):
            return False
    return True
