"""Units, periods, multipliers and currencies, from a header, a cell or a column of units; and their conversion."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.base.schema import Role
from wearout.core.base.text import HOURS_IN, each, listed, number, quoted
from wearout.core.tables.cells import Column, Notes, is_blank
from wearout.core.tables.vocabulary import meanings, phrases, plain

SIGNS = "€$£₺¥₹₽"
_TIMES = {"tens": 10.0, "hundreds": 100.0, "thousands": 1e3, "millions": 1e6}
_HOURS = HOURS_IN | {"working days": 24 * 7 / 5, "quarters": HOURS_IN["years"] / 4}
_SIZES = (_HOURS, {"kilometres": 1.0, "miles": 1.609344})
_POWER = re.compile(r"(?:10\s*(?:\^|\*\*)\s*|\b1e\+?0?)([1236])\b|10([²³⁶])", re.IGNORECASE)


@dataclass(frozen=True)
class Unit:
    """ "k€ per month" has `times` 1000, a `currency`, and is `per` months. `periods` is 24 in "last 24 months"."""

    name: str = ""
    times: float = 1.0
    per: str = ""
    periods: float = 1.0
    currency: str = ""

    def __bool__(self) -> bool:
        return self != Unit()

    @property
    def amount(self) -> str:
        """Without the period: "thousands of hours"."""
        multiple = next((word for word, times in _TIMES.items() if times == self.times), "")
        return " of ".join(filter(None, (multiple, self.name or self.currency)))

    def __str__(self) -> str:
        period = f"in {number(self.periods)} {self.per}" if self.periods != 1 else each(self.per)
        return f"{self.amount} {period.replace('per quarters', 'a quarter')}".strip() if self.per else self.amount

    def under(self, header: "Unit") -> "Unit":
        """A cell's unit, with what it leaves unsaid taken from its header."""
        own = self if self.name or self.times != 1 else replace(self, name=header.name, times=header.times)
        own = own if own.per else replace(own, per=header.per, periods=header.periods)
        return replace(own, currency=own.currency or header.currency)


def ratio(unit: str, wanted: str) -> float:
    """How many of `wanted` make one `unit`; NaN if the two measure different things."""
    both = (sizes[unit] / sizes[wanted] for sizes in _SIZES if unit in sizes and wanted in sizes)
    return 1.0 if unit == wanted else next(both, np.nan)


def _words(text: str) -> list[str]:
    """Plain words, but with signs of money kept, "/" as "per", and "10^3" or "1,000" as "1000"."""
    text = _POWER.sub(lambda power: f" x {10 ** int(plain(power[1] or power[2]))} ", text)
    text = re.sub(r"(?<=\d)[,.' ](?=000)", "", text).replace("×", " x ")
    text = re.sub(r"(?i)(?<=\bx)(?=\d)|(?<=\d)(?=[a-rt-z])", " ", text)
    pieces = re.split(f"([{SIGNS}/])", text)
    words = " ".join("per" if piece == "/" else piece if piece in SIGNS else plain(piece) for piece in pieces)
    for phrase, short in meanings("spelt_out").items():
        if phrase in words:
            words = f" {words} ".replace(f" {phrase} ", f" {short} ")
    return words.split()


def _currency(word: str) -> str:
    return word if word and word in SIGNS else meanings("currencies").get(word, "")


def _name(word: str) -> str:
    return "working days" if word == "workdays" else meanings("units").get(word, "")


def _period(word: str) -> str:
    return meanings("periods").get(word) or (name if (name := _name(word)) in _HOURS else "")


def _read(words: list[str], *, is_apart: bool) -> tuple[Unit, int]:
    """The unit in some words, and how many of them it explains. Words set apart, in brackets, may be single letters."""
    unit, used = Unit(), set()
    for at, word in enumerate(words):
        before, (after, then) = words[at - 1] if at else "", [*words[at + 1 : at + 3], "", ""][:2]
        if at in used:
            continue
        if word in phrases("words", "per") and (_period(after) or (after.isdecimal() and _name(then))):
            count, period = (float(after), _period(then)) if after.isdecimal() else (1.0, _period(after))
            unit = replace(unit, per=period, periods=count) if period and count else unit
            used |= {at, at + 1, at + 1 + after.isdecimal()}
        elif word == "per" and _name(after):
            used |= {at, at + 1}
        elif period := _periodic(word):
            unit, used = replace(unit, per=period), used | {at}
        elif times := _multiplier(before, word, then if after in ("of", "de", "di") else after, is_apart):
            unit, used = replace(unit, times=times), used | {at}
        elif word.isdecimal() and 0 < int(word[:9]) <= 60 and _period(after) in ("weeks", "months", "years"):
            unit, used = replace(unit, per=_period(after), periods=float(word)), used | {at, at + 1}
        elif currency := _currency(word):
            unit, used = replace(unit, currency=currency), used | {at}
        elif _name(word) and (is_apart or _is_clear(word, is_last=not after)):
            unit, used = replace(unit, name=_name(word)), used | {at}
        elif word in phrases("words", "joining"):
            used.add(at)
    return unit, len(used)


def _is_clear(word: str, *, is_last: bool) -> bool:
    """Among other words, "min" may be a minimum, and "s" is no second."""
    return (len(word) > 2 or word in ("h", "hr", "km")) and (is_last or word not in phrases("words", "unit_if_last"))


def _periodic(word: str) -> str:
    """ "Monthly", or the first half of "Monatskosten"."""
    stems = (period for stem, period in meanings("periodic").items() if len(stem) > 5 and word.startswith(stem))
    return meanings("periodic").get(word) or next(stems, "")


def _multiplier(before: str, word: str, after: str, is_apart: bool) -> float:
    """ "k" and "1000" count only beside a unit or a currency; "m" only beside a currency, or before a unit."""
    if name := meanings("multipliers").get(word):
        return _TIMES[name]
    if not (name := meanings("short_multipliers").get(word, "")):
        return 0.0
    is_marked = before in ("x", "in", "en", "em") or word.startswith("0") or word.endswith("0s")
    if word[0].isdecimal() and not (is_apart or is_marked):
        return 0.0
    leads = bool(_currency(after) or (_name(after) and word != "t"))
    trails = (not after or after == "per") and bool(
        _currency(before) or (word not in ("m", "mm", "t") and (is_marked or is_apart) and (is_marked or not before))
    )
    return _TIMES[name] if leads or trails else 0.0


@lru_cache(maxsize=1024)
def unit_of(header: str) -> Unit:
    """What a header names. What it has in brackets counts first."""
    header = header[:200]
    unit = _read(_words(re.sub(r"[(\[][^)\]]*[)\]]?", " ", header)), is_apart=False)[0]
    for inside in re.findall(r"[(\[]([^)\]]*)", header):
        words = _words(inside)
        found = _read(words, is_apart=len(words) < 5)[0]
        unit = replace(found.under(unit), name=found.name or unit.name, times=max(found.times, unit.times))
    return unit


@lru_cache(maxsize=1024)
def only_unit(text: str) -> Unit | None:
    """For text that names a unit and nothing else, such as "weeks" or "k€/month"."""
    if len(text) > 40 or not (words := _words(text)):
        return None
    unit, explained = _read(words, is_apart=True)
    return unit if unit and explained == len(words) and not words[0].isdecimal() else None


def units_beside(column: Column, others: Sequence[Column], *, is_alone: bool) -> Column | None:
    """The column that gives each row's unit: the next one, one named after it, or any if no other could need it."""
    headers, own = [other.header for other in others], set(plain(column.header).split())
    for at, other in enumerate(others):
        words = set(plain(other.header).split())
        is_named = bool(words & phrases("words", "unit"))
        is_next = at > 0 and headers[at - 1] == column.header
        is_near = is_alone or is_next or (is_named and bool(words - phrases("words", "unit")) and own <= words)
        if is_near and other.header != column.header and _holds_units(other, 1 if is_named else 2):
            return other
    return None


def _holds_units(column: Column, shortest: int) -> bool:
    def is_unit(cell: str) -> bool:
        unit = only_unit(cell) if len(cell) >= shortest and not cell[0].isdecimal() else None
        return bool(unit and (unit.name or unit.per))

    return column.share(is_unit) > 0.6


def units_down(column: Column) -> tuple[IntArray, list[Unit | None]]:
    """A column of units as codes. None is a word that is no unit."""
    codes, cells = column.coded
    return codes, [Unit() if is_blank(cell) else only_unit(cell) for cell in cells]


def factor(unit: Unit, role: Role) -> float:
    """What turns a figure in this unit into the role's. NaN if nothing does."""
    scale = unit.times * (ratio(unit.name, role.unit) if unit.name and role.unit else 1.0)
    if role.per and (period := unit.per or ("" if role.unit else _as_period(unit.name))):
        scale *= ratio(role.per, period) / unit.periods
    return scale


def _as_period(name: str) -> str:
    """ "Cost (month)" is for a month, but "Usage (hours)" is not for an hour."""
    return name if name in ("weeks", "months", "years") else ""


def _as_figures(unit: Unit) -> str:
    return str(unit) if unit.amount else f"the amount {'for ' * (unit.periods == 1)}{unit}"


def converted(
    header: str, values: FloatArray, codes: IntArray, units: list[Unit], role: Role, notes: Notes
) -> FloatArray:
    """In the role's unit, given each figure's own. NaN where that cannot be converted."""
    factors = np.array([factor(unit, role) for unit in units])
    present = np.flatnonzero(np.bincount(codes[~np.isnan(values)], minlength=len(units)))
    changed = {_as_figures(units[at]): factors[at] for at in present if abs(factors[at] - 1) > 1e-12}
    if not changed:
        return values * factors[codes]
    wanted = str(Unit(role.unit, per=role.per))
    how = f"multiplied by {number(next(iter(changed.values())), 4)}" if len(changed) == 1 else "converted"
    wanted = f" to give {wanted if role.unit else f'the figure for {wanted}'}" if wanted else ""
    sentence = f"Figures in {quoted(header)} are read as {listed(list(changed))}, and {how}{wanted}."
    # The study's own figures, such as a price, may have been meant in thousands too.
    (notes.doubt if any(units[at].times != 1 for at in present) else notes.remark)(sentence)
    if role.unit and any(not units[at].name for at in present) and any(units[at].name for at in present):
        notes.doubt(f"Figures with no unit in {quoted(header)} are taken as {role.unit}.")
    return (values * factors[codes]).round(9)
