"""Dates in their usual spellings, as days since 1970. Whether the day or the month comes first is never guessed."""

import datetime
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import quoted
from wearout.core.tables.cells import Column, Notes, Refuse, is_blank
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.vocabulary import meanings, phrases, plain

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_EXCEL_EPOCH = 25_569
# From 1954 to 2064: a smaller or larger number is more likely something else.
_SERIALS = (20_000, 60_000)
_YEARS = tuple(datetime.date(year, 1, 1).toordinal() - _EPOCH for year in (1901, 2200))
_AND_TIME = r"^(?P<day>.*?)(?:(?:[ T_]|, | - )\s*(?P<time>\d{1,2}:\d\d.*))?$"
_TIME = re.compile(
    r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?\s?m\.?)?\s*(?:([-+]\d\d):?(\d\d)?|[a-z]{1,4})?", re.I
)
_NUMERIC = re.compile(r"(\d{1,4})([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?")
_MONTH_ONLY = re.compile(
    r"(?P<first>\d{4})[-/](?P<after>\d\d)|(?P<before>\d\d(?=[-/])|[^\W\d]{3,12})\.?[-/ ](?P<last>\d{4})"
)
# What systems write where there is no date.
_NO_DATE = re.compile(r"[0./: -]+|.*(0001|1601|1753|1800|1899|1900|2999|3000|4712|9999).*|7305[01]|401768|2958465")
_ODD_DUMMIES = np.array(["1904-01-01", "1904-01-02", "1911-11-11", "1999-09-09", "2038-01-19"], "datetime64[D]")
# Keys of a cell's readings: the day is first, the month is first, or the spelling leaves no doubt.
_DAY, _MONTH, _SURE = "day", "month", "sure"


@cache
def _months() -> dict[str, int]:
    found: dict[str, set[int]] = {}
    for name, month in meanings("months").items():
        for length in range(3, len(name) + 1):
            found.setdefault(name[:length], set()).add(int(month))
    return {start: months.pop() for start, months in found.items() if len(months) == 1}


def _day(year: str, month: str | int, day: str) -> float | None:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number <= datetime.date.today().year % 100 + 10 else 1900
    try:
        return datetime.date(number, int(month), int(day)).toordinal() - _EPOCH if 1900 < number < 2200 else None
    except (ValueError, OverflowError):
        return None


def _readings(text: str, year_first: bool = False) -> dict[str, float]:
    text = text.lstrip("'")
    found: dict[str, float | None] = {}
    if numeric := _NUMERIC.fullmatch(text):
        first, _, second, third = numeric.groups()
        if len(first) == 4 or year_first:
            found[_SURE] = _day(first, second, third)
        else:
            found = {_DAY: _day(third, second, first), _MONTH: _day(third, first, second)}
    elif month := _MONTH_ONLY.fullmatch(text):
        name = month["before"] or month["after"]
        found[_SURE] = _day(
            month["first"] or month["last"], name if name.isdecimal() else _months().get(plain(name), 0), "1"
        )
    elif re.fullmatch(r"(19|20)\d{6}", text):
        found[_SURE] = _day(text[:4], text[4:6], text[6:])
    elif re.fullmatch(r"\d{5}([.,]\d+)?", text):
        serial = float(text.replace(",", "."))
        found[_SURE] = serial - _EXCEL_EPOCH if _SERIALS[0] <= serial < _SERIALS[1] else None
    elif len(text) < 50 and len(numbers := re.findall(r"\d+", text)) == 2:
        words = re.findall(r"[^\W\d]+", plain(text))
        # The last, since a weekday comes first and "mar" is also a Tuesday.
        if len(words) <= 4 and (months := [_months()[word] for word in words if word in _months()]):
            day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
            found[_SURE] = _day(year, months[-1], day)
    elif named := re.fullmatch(r"[^\W\d]{2,10}\.?,? (\d.*)", text):
        return _readings(named[1], year_first) if _NUMERIC.fullmatch(named[1]) else {}
    return {order: day for order, day in found.items() if day is not None}


def time_of_day(text: str) -> float:
    """As a fraction of a day, in universal time if it names its zone; NaN if it is no time."""
    if not (found := _TIME.fullmatch(text)):
        return np.nan if text else 0.0
    hour, minute, second, half, zone, zone_minutes = found.groups()
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    shift = int(zone) * 60 + int(zone[0] + (zone_minutes or "0")) if zone else 0
    seconds = (hours * 60 + int(minute) - shift) * 60 + float((second or "0").replace(",", "."))
    return seconds / 86_400 if int(hour) <= 24 else np.nan


def is_time_of_day(column: Column) -> bool:
    return column.share(lambda cell: not np.isnan(time_of_day(cell))) == 1


def _day_part(cell: str) -> str:
    found = re.match(_AND_TIME, cell) if ":" in cell else None
    return found["day"] if found else cell


@lru_cache(maxsize=4096)
def is_date(cell: str, *, or_serial: bool = False) -> bool:
    """A bare number counts only with `or_serial`."""
    if not 6 - or_serial <= len(cell) < 60 or (not or_serial and re.fullmatch(r"\d+([.,]\d+)?", cell)):
        return False
    return bool(_readings(_day_part(cell)) or _readings(_day_part(cell), year_first=True))


def has_some_dates(column: Column) -> bool:
    """Dates among a few stand-ins, such as 9999-12-31 or "in service", which may fill most of the column."""
    others = {cell for cell in column.sample if not is_date(cell)}
    is_dated = len(others) < len(set(column.sample)) or all(
        len(cell) > 7 and _NO_DATE.fullmatch(cell) for cell in others
    )
    return is_dated and len(others) <= 3


def holds_years(column: Column) -> bool:
    """Whether its numbers could all be calendar years, now or past."""
    first, last = "1850", str(datetime.date.today().year + 1)
    numbers = [cell.removesuffix(".0") for cell in column.sample if cell[0].isdigit() and cell not in ("0", "9999")]
    return len(numbers) > len(column.sample) / 2 and all(
        len(cell) == 4 and cell.isdecimal() and first <= cell <= last for cell in numbers
    )


def names_year(header: str) -> bool:
    """Also at the end of a compound word: "Baujahr"."""
    years = phrases("words", "year")
    endings = tuple(year for year in years if len(year) > 3)
    return any(word in years or word.endswith(endings) for word in plain(header).split())


def _middle_of_year(cell: str) -> float:
    is_year = re.fullmatch(r"(18|19|20)\d\d(\.0)?", cell)
    return datetime.date(int(cell[:4]), 7, 2).toordinal() - _EPOCH if is_year else np.nan


def orders_shown(cells: Iterable[str]) -> set[str]:
    """The orders that these cells prove: 17.12.2024 proves that the day comes first."""
    return {order for cell in cells if len(read := _readings(_day_part(cell))) == 1 for order in read} - {_SURE}


def date_text(days: float) -> str:
    moment = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=round(days * 86_400))
    return moment.isoformat(" ", "minutes").removesuffix(" 00:00")


def read_until(choices: Choices) -> float | None:
    if not choices.until:
        return None
    column = Column("until", pa.array([choices.until.strip()]), np.array([1]))
    try:
        day = np.nan if holds_years(column) else read_dates(column, choices, set, Notes())[0]
    except InputError:
        day = np.nan
    if np.isnan(day):
        raise InputError(f"until: {quoted(choices.until)} is not a clear date. Write it like 2025-03-27.")
    return float(day)


def read_dates(column: Column, choices: Choices, usual_orders: Callable[[], set[str]], notes: Notes) -> FloatArray:
    """NaN for a cell that is blank or no date. `usual_orders` gives what the file's other dates prove."""
    if holds_years(column):
        notes.remark(f"{quoted(column.header)} gives only the year, which is taken at its middle.")
        return column.each(_middle_of_year, float)
    times: FloatArray | float = 0.0
    if any(":" in cell for cell in column.sample) or any(":" in cell for cell in column.distinct):
        try:
            days = column.cells.cast(pa.timestamp("ms")).cast(pa.int64()).to_numpy() / 86_400_000
            return np.where((days >= _YEARS[0]) & (days < _YEARS[1]), days, np.nan)
        except pa.ArrowInvalid:
            pieces = pc.extract_regex(column.cells, "(?s)" + _AND_TIME)
            times = replace(column, cells=pieces.field("time")).each(time_of_day, float)
            column = replace(column, cells=pieces.field("day"))
    codes, cells = column.coded
    read = [_readings(cell) for cell in cells]
    if choices.day_first is None and _is_year_first(cells, read):
        notes.remark(f"The dates in {quoted(column.header)} are read with the year first.")
        read = [_readings(cell, year_first=True) for cell in cells]
    order = _order(column, read, choices, usual_orders)
    _check_half_converted(column, read, notes)
    return np.array([found.get(_SURE, found.get(order, np.nan)) for found in read])[codes] + times


def check_dates(
    column: Column,
    days: FloatArray,
    *,
    or_words: Callable[[str], bool] = lambda cell: False,
    refuse: Refuse | None = None,
) -> None:
    """`or_words` tells which words, such as "in service", may stand for a date still to come."""
    if (wrong := np.isnan(days)).any():
        cells = column.take(wrong)
        wrong[wrong] = ~cells.each(lambda cell: is_blank(cell) or bool(_NO_DATE.fullmatch(cell)) or or_words(cell))
        (refuse or column.refuse)(wrong, "is not a date, or not in the order of the others. Write it like 2025-03-27.")


def dummy_dates(days: FloatArray) -> BoolArray:
    """What systems write for no date: the turn of a decade far from the other dates, or a day decades from now.

    Those before 1901 or after 2199 never get here, as they are read as blanks.
    """
    turns = np.arange("1900", "2201", 10, dtype="datetime64[Y]")
    turns = np.concatenate([turns, turns + 1]).astype("datetime64[D]")
    usual = np.concatenate([turns, turns - 1, _ODD_DUMMIES]).astype(np.float64)
    is_absurd = (days > datetime.date.today().toordinal() - _EPOCH + 20 * 365) | (days < _YEARS[0] + 4 * 365)
    is_suspect = np.isin(np.floor(days), usual) | is_absurd
    others = days[~is_suspect & ~np.isnan(days)]
    if not is_suspect.any() or not len(others):
        return is_absurd | (is_suspect & (np.abs(days) < 1) & (len(np.unique(days[is_suspect])) < 3))
    reach = max(3 * 365, np.ptp(others) / 4)
    return is_absurd | (is_suspect & ((days < others.min() - reach) | (days > others.max() + reach)))


def doubt_outliers(column: Column, days: FloatArray, notes: Notes) -> None:
    """A mistyped year makes one life of decades, which would outweigh all the others."""
    known = days[~np.isnan(days)]
    if len(known) < 4:
        return
    few = max(len(known) // 100, 1)
    first, last = np.partition(known, (few, -few - 1))[[few, -few - 1]]
    reach = max(8 * 365, 3 * (last - first) / np.log10(len(known)))
    if (far := np.flatnonzero((days < first - reach) | (days > last + reach))).size:
        notes.doubt(f"Check {column.place(far[0])}: {date_text(days[far[0]])} is years away from the other dates.")


def _is_year_first(cells: list[str], read: list[dict[str, float]]) -> bool:
    """Taking the days in 24-03-15 for years would scatter a log over three decades."""
    short = [at for at, cell in enumerate(cells) if re.fullmatch(r"\d\d[-/.]\d\d[-/.]\d\d", cell)]
    turned = [_readings(cells[at], year_first=True).get(_SURE, np.nan) for at in short]
    if len(short) < 4 or np.isnan(turned).any():
        return False
    usual = [min(read[at].values(), default=np.nan) for at in short]
    return bool(np.isnan(usual).any() or np.ptp(usual) > max(3 * np.ptp(turned), 15 * 365))


def _order(column: Column, read: list[dict[str, float]], choices: Choices, usual_orders: Callable[[], set[str]]) -> str:
    if choices.day_first is not None:
        return _DAY if choices.day_first else _MONTH
    codes, cells = column.coded

    def shown(code: int) -> str:
        return f"{quoted(cells[code])} in row {column.rows[np.argmax(codes == code)]}"

    proofs = {order: code for code, found in enumerate(read) if len(found) == 1 for order in found if order != _SURE}
    if len(proofs) > 1:
        counts = np.bincount(codes)
        shown_by = {order: counts[[list(found) == [order] for found in read]].sum() for order in proofs}
        # One slip among many is a bad cell, and is named as one.
        if 50 * min(shown_by.values()) < max(shown_by.values()):
            return max(shown_by, key=shown_by.__getitem__)
        raise InputError(
            f"The dates in {quoted(column.header)} are mixed: {shown(proofs[_DAY])} has the day first, and "
            f"{shown(proofs[_MONTH])} the month. Write them all one way."
        )
    doubtful = next((code for code, found in enumerate(read) if len(set(found.values())) > 1), None)
    if proofs or doubtful is None:
        return next(iter(proofs), _DAY)
    if len(usual := usual_orders()) == 1:
        return usual.pop()
    days = {order: datetime.date.fromordinal(int(day) + _EPOCH) for order, day in read[doubtful].items()}
    answers = {
        f"{order.capitalize()} first: {day.day} {day:%B %Y}": replace(choices, day_first=order == _DAY)
        for order, day in days.items()
    }
    asked = (
        f"In {quoted(column.header)}, does {shown(doubtful)} have the day or the month first? No date there settles it."
    )
    raise Question(asked, "--day-first or --month-first", answers)


def _check_half_converted(column: Column, read: list[dict[str, float]], notes: Notes) -> None:
    """A spreadsheet set to the other order converts the dates that it can, wrongly, and leaves the rest as text."""
    converted = [found[_SURE] for found in read if _SURE in found]
    left = [found for found in read if found and _SURE not in found]
    is_split = len(converted) > 2 and bool(left) and all(len(found) == 1 for found in left)
    if is_split and all(datetime.date.fromordinal(int(day) + _EPOCH).day <= 12 for day in converted):
        notes.doubt(
            f"In {quoted(column.header)}, only dates up to the 12th are stored as dates. A spreadsheet may have "
            "swapped their days and months: check them against the source."
        )
