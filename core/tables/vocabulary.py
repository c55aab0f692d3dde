"""The words in vocabulary.toml, and the plain spelling in which text is compared with them."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

_UNACCENTED = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "đ": "d", "æ": "ae", "œ": "oe", "#": " no "})
_JOINED = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation: "Kullanım_Süresi (saat)" is "kullanim suresi saat"."""
    letters = unicodedata.normalize("NFKD", _JOINED.sub(" ", text).casefold()).translate(_UNACCENTED)
    if not letters.isascii():
        letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", letters))


@cache
def _file() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def phrases(*keys: str) -> frozenset[str]:
    """One list of the file, in plain spelling; empty if it has no such list."""
    found: Any = _file()
    for key in keys:
        found = found.get(key, {})
    return frozenset(filter(None, map(plain, found.split(",")))) if found else frozenset()


@cache
def meanings(section: str) -> dict[str, str]:
    """Each phrase of a section, and the name of the list that it is in."""
    return {phrase: name for name in _file()[section] for phrase in phrases(section, name)}


@cache
def every_word() -> frozenset[str]:
    sections = [_file()["words"], _file()["units"], *_file()["headers"].values()]
    return frozenset(word for section in sections for text in section.values() for word in plain(text).split())


def alphabets() -> dict[str, list[str]]:
    return _file()["alphabets"]


def holds(words: str, phrase: str) -> bool:
    """Whether plain text has the phrase as whole words."""
    return f" {phrase} " in f" {words} "


def unit_in(header: str) -> str:
    """The unit that a header names. One in brackets counts first, and may be a single letter."""
    units = meanings("units")
    bracketed = [plain(inside) for inside in re.findall(r"[(\[]([^)\]]*)", header)]
    words = [word for word in plain(header).split() if len(word) > 2 or word in ("h", "hr", "km")]
    return next((units[word] for word in (*bracketed, *reversed(words)) if word in units), "")
