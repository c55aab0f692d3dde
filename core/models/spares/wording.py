"""A random time as words in one cell of a table: "weibull, shape 1.3, scale 900", "360 / 672 / 1320" or "5"."""

import re
from collections.abc import Mapping
from typing import Any

from wearout.core.base.errors import InputError
from wearout.core.base.text import listed, quoted
from wearout.core.base.validation import suggestion
from wearout.core.life.distributions import KINDS, parameter_names

EXAMPLES = 'Write a number of hours, three such as "360 / 672 / 1320", or a kind: "weibull, shape 1.3, scale 900".'
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_PIECES = re.compile(rf"({_NUMBER})|([a-z]+)|[\s,;/=:()]+|(.)")
_UNNAMED_KINDS = {1: "fixed", 3: "triangular"}


def in_words(time: Mapping[str, Any]) -> str:
    kind = time["kind"]
    given = {
        name: repr(float(time[name])).removesuffix(".0")
        for name in parameter_names(kind)
        if name in time and (time[name] or name != "location")
    }
    if _UNNAMED_KINDS.get(len(given)) == kind:
        return " / ".join(given.values())
    return ", ".join([kind, *(f"{name} {value}" for name, value in given.items())])


def from_words(text: str) -> dict[str, Any]:
    """The distribution's keys. Whether its numbers make sense is for the distribution to say."""
    if re.search(r"\d,\d", text):
        raise InputError(
            f"{quoted(text)} has a comma inside a number. Write 1200 or 1.2, with a space between two numbers."
        )
    pieces = _PIECES.findall(text.lower().replace("−", "-"))
    words = [word for _, word, _ in pieces if word]
    numbers = [float(number) for number, _, _ in pieces if number]
    kind = words[0] if words else _UNNAMED_KINDS.get(len(numbers))
    if kind is None or any(stray for _, _, stray in pieces):
        raise InputError(f"{quoted(text)} cannot be read. {EXAMPLES}")
    if kind not in KINDS:
        raise InputError(f"the kind {quoted(kind)} is not known.{suggestion(kind, list(KINDS))} {EXAMPLES}")
    known = parameter_names(kind)
    needed = [name for name in known if name != "location"]
    # Books disagree on the order of shape and scale, so only one number or a three-point guess may go unnamed.
    names = words[1:] or (needed if len(needed) != 2 else [])
    if len(names) != len(numbers) or len(set(names)) < len(names) or not set(needed) <= set(names) <= set(known):
        pattern = ", ".join([kind, *(f"{name} …" for name in needed)])
        raise InputError(f'{quoted(text)} must give {listed(needed)} by name: "{pattern}".')
    return {"kind": kind, **dict(zip(names, numbers, strict=True))}
