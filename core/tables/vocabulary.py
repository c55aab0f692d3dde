"""The words in data/vocabulary, and the plain spelling in which text is compared with them."""

import os
import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from wearout import ROOT
from wearout.core.base.errors import InputError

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
def _files() -> dict[str, Any]:
    """Every file of the vocabulary as one, the user's own last. Lists of one name are joined."""
    folders = [ROOT / "data" / "vocabulary"]
    if own := os.environ.get("WEAROUT_VOCABULARY"):
        if not Path(own).is_dir():
            raise InputError(f"WEAROUT_VOCABULARY must name a folder, but {own} is none.")
        folders.append(Path(own))
    joined: dict[str, Any] = {}
    for path in (path for folder in folders for path in sorted(folder.glob("*.toml"))):
        try:
            _join(joined, tomllib.loads(path.read_text(encoding="utf-8-sig")))
        except (OSError, ValueError) as error:
            raise InputError(f"The vocabulary file {path} cannot be read: {error}.") from None
    return joined


def _join(joined: dict[str, Any], more: dict[str, Any]) -> None:
    for name, value in more.items():
        if not isinstance(value, dict | str | list) or type(joined.get(name, value)) is not type(value):
            raise ValueError(f"{name} must be one string, with commas between its phrases")
        if isinstance(value, dict):
            _join(joined.setdefault(name, {}), value)
        elif name in joined:
            joined[name] += f",{value}" if isinstance(value, str) else value
        else:
            joined[name] = value


def section(*keys: str) -> Any:
    """A part of the vocabulary as it is written; an empty dict if there is none."""
    found = _files()
    for key in keys:
        found = found.get(key, {})
    return found


@cache
def phrases(*keys: str) -> frozenset[str]:
    """One list of the file, in plain spelling; empty if it has no such list."""
    found = section(*keys)
    return frozenset(filter(None, map(plain, found.split(",")))) if found else frozenset()


@cache
def meanings(*keys: str) -> dict[str, str]:
    """Each phrase of a section, and the name of the list that it is in."""
    return {phrase: name for name in section(*keys) for phrase in phrases(*keys, name)}


@cache
def every_word() -> frozenset[str]:
    sections = [section("words"), section("units"), *section("headers").values()]
    return frozenset(word for lists in sections for text in lists.values() for word in plain(text).split())


def alphabets() -> dict[str, list[str]]:
    return section("alphabets")


def holds(words: str, phrase: str) -> bool:
    """Whether plain text has the phrase as whole words."""
    return f" {phrase} " in f" {words} "
