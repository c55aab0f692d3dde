"""Numbers as people write them: either decimal mark, thousands marks, signs of money, per cent and units."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.tables.cells import Column, Refuse, is_blank
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.units import SIGNS, Unit, only_unit, ratio, unit_of

_OTHER = {".": ",", ",": "."}
_SPACES = " \xa0\u202f\u2009'’"
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_CELL = re.compile(
    rf"'?(?P<sign>[-−–+(>]?)\s*(?P<before>[A-Z]{{0,2}}[{SIGNS}%]|[^\W\d_]{{2,3}}\.?(?=\s?[-\d]))?\s*(?P<inner>[-−]?)"
    rf"(?P<digits>\d+:[0-5]\d(?::[0-5]\d)?|[.,]?\d(?:[\d.,{_SPACES}]*\d)?(?:[.,]-?)?)(?P<power>[eE][-+]?\d+)?"
    rf"\s*(?P<after>%|(?:[{SIGNS}/]|[^\W\d_])(?:[{SIGNS}/. ]|[^\W\d_])*?)?\s*(?P<end>[-+)]?)"
)
_PART = r"(\d+) ?([^\W\d_]+)\.?,? ?"
_FORMS = {
    mark: rf"(?:\d*|[1-9]\d{{0,2}}(?:[{_OTHER[mark]}{_SPACES}]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?"
    for mark in _OTHER
}
_READS_WITH = {mark: re.compile(form) for mark, form in _FORMS.items()}


class _Written(NamedTuple):
    """A cell's value under each decimal mark that can read it."""

    values: dict[str, float]
    unit: Unit
    plus: bool = False
    per_cent: bool = False


@dataclass(frozen=True)
class Numbers:
    """NaN for a blank. `plus` marks "1530+" and ">1530". `unit` is the one that most cells name, if any.

    Where cells name units, `codes` gives each one's place in `units`.
    """

    values: FloatArray
    plus: BoolArray
    per_cent: BoolArray
    unit: str = ""
    codes: IntArray | None = None
    units: tuple[Unit, ...] = ()


@lru_cache(maxsize=4096)
def _written(cell: str) -> _Written | None:
    cell = cell if cell.isascii() else cell.translate(_FULL_WIDTH)
    if len(cell) > 60:
        return None
    if ledger := re.fullmatch(r"([^-−–(]*\d) ?([CD])R", cell):  # a credit or a debit
        return _written("-" * (ledger[2] == "C") + ledger[1])
    if not (found := _CELL.fullmatch(cell[2:-1] if cell.startswith('="') else cell)):
        return _in_parts(cell)
    sign, digits, end = found["sign"], found["digits"].rstrip("-"), found["end"]
    if (unit := _unit(found["before"] or "", found["after"] or "")) is None or (sign == "(") != (end == ")"):
        return None
    if ":" in digits:
        hours = sum(int(piece) / 60**at for at, piece in enumerate(digits.split(":")))
        values, unit = dict.fromkeys(_OTHER, hours), unit or Unit("hours")
    else:
        values = {
            mark: float(re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + (found["power"] or ""))
            for mark, form in _READS_WITH.items()
            if form.fullmatch(digits) and (mark == "." or digits.count(",") < 2)
        }
    if sign in ("-", "−", "–", "(") or found["inner"] or end == "-":
        values = {mark: -value for mark, value in values.items()}
    if unit.times != 1:
        values, unit = {mark: value * unit.times for mark, value in values.items()}, replace(unit, times=1.0)
    return _Written(values, unit, sign == ">" or end == "+", "%" in cell) if values else None


def _unit(before: str, after: str) -> Unit | None:
    if {before, after} <= {"", "%"}:
        return Unit()
    # An S is more likely a suspension than seconds, and a bare K may be anything.
    if after == "S" or (after == "K" and not before) or "%" in before + after:
        return None
    if before and before[-1] in SIGNS:
        before = before[-1]
    elif before and not ((named := only_unit(before)) and named.currency):
        return None
    return only_unit(f"{before} {after}")


def _in_parts(cell: str) -> _Written | None:
    """ "2d 4h", "1 h 30 min", and Python's "3 days, 4:30:00"."""
    if not (found := re.fullmatch(rf"(?P<parts>(?:{_PART}){{1,4}})(?P<clock>\d\d?:[0-5]\d:[0-5]\d)?", cell)):
        return None
    hours, last = sum(int(piece) / 60**at for at, piece in enumerate((found["clock"] or "0").split(":"))), np.inf
    for count, word in re.findall(_PART, found["parts"]):
        unit = Unit("minutes") if word == "m" and last == 1 else only_unit(word)
        if not unit or not (size := ratio(unit.name, "hours")) < last:
            return None
        hours, last = hours + int(count) * size, size
    return _Written(dict.fromkeys(_OTHER, hours), Unit("hours"))


def is_number(cell: str) -> bool:
    return cell.replace(".", "", 1).isdecimal() or _written(cell) is not None


def currency_in(header: str) -> str:
    return unit_of(header).currency


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove: 412,5 and 1.530.000 each prove a comma, and 1.530 proves nothing."""
    return {mark for cell in cells if (read := _written(cell)) and len(read.values) == 1 for mark in read.values}


def typed_sample(column: Column) -> list[str]:
    """A workbook's stored numbers say nothing of how its text is written."""
    return (column if column.stored is None else column.take(np.isnan(column.stored))).sample


def read_numbers(
    column: Column,
    choices: Choices,
    usual_mark: Callable[[], str],
    kind: str = "number",
    *,
    refuse: Refuse | None = None,
    any_unit: bool = False,
) -> Numbers:
    """`usual_mark` gives the rest of the file's decimal mark, or "". It is asked only if the column leaves it open.

    Bad cells go to `refuse`, and are NaN if that does not raise. With `any_unit`, cells may be in different units.
    """
    refuse = refuse or column.refuse
    values = np.full(len(column), np.nan) if column.stored is None else column.stored.copy()
    plus, per_cent = np.zeros(len(column), dtype=bool), np.zeros(len(column), dtype=bool)
    unread = column.filled & np.isnan(values)
    shown = {choices.decimal} if choices.decimal else marks_shown(typed_sample(column))
    if len(shown) < 2 and unread.any():
        values[slice(None) if unread.all() else unread] = _plain_numbers(
            column.take(unread).cells, next(iter(shown), "")
        )
        unread &= ~np.isfinite(values)
    if not unread.any():
        return Numbers(values, plus, per_cent)
    rest = column.take(unread)
    codes, cells = rest.coded
    read = [_written(cell) for cell in cells]
    unreadable = np.array([not (found or is_blank(cell)) for cell, found in zip(cells, read, strict=True)])

    def spread(found: Any, dtype: Any = bool) -> Any:
        whole = np.zeros(len(column), dtype=dtype)
        whole[unread] = np.array(found, dtype=dtype)[codes]
        return whole

    refuse(spread(unreadable), "is not a number. Correct it, or leave the cell empty.")
    written = [found or _Written({".": np.nan}, Unit()) for found in read]
    units = {Unit(): 0}
    places = spread([units.setdefault(found.unit, len(units)) for found in written], np.int64)
    shown |= {mark for found in read if found and len(found.values) == 1 for mark in found.values}
    mark = choices.decimal or (next(iter(shown)) if len(shown) == 1 else "")
    open_cells = [cell for cell, found in zip(cells, written, strict=True) if len(set(found.values.values())) > 1]
    if open_cells and not mark:
        mark = "" if shown else _implied_mark(open_cells, values[np.isfinite(values)], kind) or usual_mark()
        if not mark:
            raise _which_mark(rest, open_cells[0], choices)
    values[unread] = np.array([found.values.get(mark, next(iter(found.values.values()))) for found in written])[codes]
    refuse(wrong := np.isinf(values), "is too large a number. Correct it.")
    usual = list(units)[1 + int(np.argmax(np.bincount(places)[1:]))] if len(units) > 1 else Unit()
    others = [unit.currency not in ("", usual.currency) if any_unit else unit not in (Unit(), usual) for unit in units]
    refuse(foreign := np.array(others)[places], f"is in another unit than the cells in {usual}. Use one unit.")
    values[wrong | foreign] = np.nan
    plus, per_cent = spread([found.plus for found in written]), spread([found.per_cent for found in written])
    return Numbers(values, plus, per_cent, usual.amount, places if len(units) > 1 else None, tuple(units))


def _plain_numbers(cells: Any, mark: str) -> FloatArray:
    """The quick way, for cells of only digits and marks; NaN for the others. With no `mark`, whole numbers only."""
    text = np.frombuffer(cells.buffers()[2], np.uint8)
    if not any((text == ord(other)).any() for other in _OTHER if other != mark):
        try:
            return _cast(cells, mark)
        except pa.ArrowInvalid:
            pass
    form = rf"^(\d+|[1-9]\d{{0,2}}([{_OTHER[mark]}]\d{{3}})+)([{mark}]\d+)?$" if mark else r"^\d+$"
    is_plain = pc.match_substring_regex(cells, form).to_numpy(zero_copy_only=False)
    values, cells = np.full(len(cells), np.nan), cells if is_plain.all() else cells.filter(is_plain)
    values[is_plain] = _cast(pc.replace_substring(cells, _OTHER[mark], "") if mark else cells, mark)
    return values


def _cast(cells: Any, mark: str) -> FloatArray:
    if mark == "," and len(cells):
        validity, offsets, text = cells.buffers()
        dotted = pa.py_buffer(text.to_pybytes().replace(b",", b"."))
        cells = pa.Array.from_buffers(cells.type, len(cells), [validity, offsets, dotted], offset=cells.offset)
    return cells.cast(pa.float64()).to_numpy()


def _implied_mark(open_cells: list[str], whole: FloatArray, kind: str) -> str:
    """What the rest of a column says of cells such as 1.530, which have three digits after their only mark."""
    marks = {mark for cell in open_cells for mark in _OTHER if mark in cell}
    if len(marks) > 1:
        return ""
    mark = marks.pop()
    if kind != "number":
        return mark if kind == "share" else _OTHER[mark]
    if (np.abs(whole) >= 1000).any():
        return mark  # 1530 has no thousands mark, so 1.530 has none either
    if whole.any() and any(re.search(r"[.,]\d\d0", cell) for cell in open_cells):
        return _OTHER[mark]  # what writes 988 without decimals would write 1.53, not 1.530
    return ""


def _which_mark(column: Column, cell: str, choices: Choices) -> Question:
    found = _written(cell)
    assert found
    answers = {f"{value:.15g}": replace(choices, decimal=mark) for mark, value in found.values.items()}
    place = column.place(pc.index(column.cells, cell).as_py())
    return Question(f'In {place}: is "{cell}" {" or ".join(answers)}?', "--decimal point or --decimal comma", answers)
