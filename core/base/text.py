"""Numbers and units as people read them."""

import math
from collections.abc import Sequence

UNNAMED_TIME = "time units"
_EACH = {
    "seconds": "a second",
    "minutes": "a minute",
    "hours": "an hour",
    "days": "a day",
    "weeks": "a week",
    "months": "a month",
    "years": "a year",
    "cycles": "a cycle",
    "kilometres": "a kilometre",
    "miles": "a mile",
    UNNAMED_TIME: "per time unit",
}
HOURS_IN = {
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "hours": 1,
    "days": 24,
    "weeks": 168,
    "months": 730.5,
    "years": 8766,
}
TIME_UNITS = tuple(unit for unit in _EACH if unit != UNNAMED_TIME)


def decimals_for(value: float, digits: int = 3) -> int:
    """How many decimals show `digits` significant figures."""
    return max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value and math.isfinite(value) else 0


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant figures, with thousands marks: 329, 0.587, 2,365,793."""
    if not math.isfinite(value):
        return "∞" if value > 0 else "–"
    if value and not 1e-6 <= abs(value) < 1e13:
        return f"{value:.{digits}g}"
    text = f"{value + 0.0:,.{decimals_for(value, digits)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def rough(value: float, digits: int = 3) -> float:
    """Rounded to `digits` significant figures, for estimates whose last digits mean nothing."""
    return float(f"{value:.{digits}g}")


def money(value: float, currency: str, digits: int = 3) -> str:
    """A sign such as € goes before the amount; a code such as TRY goes after it."""
    amount = number(abs(value), digits)
    if len(amount.partition(".")[2]) == 1:
        amount += "0"
    sign = "−" if value < 0 else ""
    return f"{sign}{amount} {currency}" if currency[-1:].isalpha() else f"{sign}{currency}{amount}"


def percent(share: float, digits: int = 2) -> str:
    return f"{number(100 * share, digits)} %"


def each(unit: str) -> str:
    """A rate's unit: "a minute" for minutes."""
    return _EACH.get(unit, f"per {unit}")


def in_a_year(unit: str) -> float | None:
    """How many of `unit` pass in a year of running. None for one that is no time, such as cycles."""
    return HOURS_IN["years"] / HOURS_IN[unit] if unit in HOURS_IN else None


def counted(count: float, noun: str, plural: str = "") -> str:
    return f"{number(count)} {noun if count == 1 else plural or noun + 's'}"


def with_unit(label: str, unit: str) -> str:
    """A heading or an axis title: "Age (hours)"."""
    return f"{label} ({unit.strip()})" if unit.strip() else label


def listed(words: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def quoted(value: object) -> str:
    """What the user gave, short enough for a message."""
    text = f"{value:.12g}" if isinstance(value, float) else "empty" if value is None else str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def folded(word: str) -> str:
    """One spelling for every letter case, Turkish dotted and dotless i included."""
    return " ".join(word.replace("İ", "i").replace("ı", "i").casefold().split())
