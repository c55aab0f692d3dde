"""A text made plain: its words and pauses, without machine numbers, dates and order numbers."""

import re
import sys
import unicodedata
from collections.abc import Collection, Sequence

from wearout.core.records.coding.lexicon import known_words, months
from wearout.core.tables.vocabulary import phrases, plain

MOST_LETTERS = 300  # a long text names its job first, and tells its story after
_DATE = re.compile(r"\d{1,4}([./-])\d{1,2}\1\d{1,4}|\d{1,2}:\d\d(?::\d\d)?(?:[ap]m)?|\d\d/\d\d+")
_PIECE = re.compile(r"[^\W_]+(?:[-./][^\W_]+)*|[,;:.()\[\]~|!?=>–—-]|[&+/@#]")
_NUMBERED = re.compile(r"(no|nr|pos|[a-z]{4,})[-.]?(\d{1,2})")
_MEASURE = re.compile(r"(\d+)-?([a-z]+)")
_ELIDED = re.compile(r"^([ld])['’](?=[a-z]{3})")
_NUMBER = re.compile(r"\bno (?=\d|number)")
_ACCENTS = re.compile("(?<=[a-z])[\u0300-\u036f]+")  # in other alphabets a mark makes another letter
_SIGNS = {"&": "&", "+": "&", "/": "/", "@": "at", "#": "#"}
_MONTH = "<month>"
_PAUSES = (",", "/", "&", "#")


def wordings(texts: Sequence[str], machines: Collection[str] = ()) -> list[str]:
    # Only a name with a digit is dropped: a machine called "Crusher" or "A" is a word too.
    names = {plain(name.lower()) for name in machines if any(map(str.isdigit, name)) and not name.strip().isdigit()}
    spaced = {name for name in names if " " in name}
    starts = {name.split()[0] for name in spaced}
    periods = phrases("coding", "english", "period") | phrases("coding", "english", "routine")
    seen: dict[str, list[str]] = {}
    found = []
    for text in texts:
        words: list[str] = []
        for chunk in text[:MOST_LETTERS].lower().split():
            pieces = seen.get(chunk)
            if pieces is None:
                pieces = seen[chunk] = _pieces(chunk, names, periods)
            words += pieces
        found.append(_joined(words, periods, starts, spaced))
    return found


def _pieces(chunk: str, machines: set[str], periods: frozenset[str]) -> list[str]:
    if not chunk.isascii():
        chunk = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", chunk.casefold())))
    chunk = _ELIDED.sub(r"\1 ", _DATE.sub(" ", chunk)).replace("'", "").replace("’", "").replace("`", "")
    pieces = _PIECE.findall(chunk.lstrip(".") or chunk)
    if len(pieces) == 2 and pieces[1] == "." and len(pieces[0]) < 6:
        pieces.pop()  # the stop of a short form: "hyd. hose"
    return [word for piece in pieces for word in _words(piece, machines, periods)]


def _words(piece: str, machines: set[str], periods: frozenset[str]) -> list[str]:
    if not piece[0].isalnum():
        return [_SIGNS.get(piece, ",")]
    if piece.isalpha():
        return [_MONTH if piece in months() else piece]
    if piece.isdigit():
        return [piece]
    if machines and " ".join(re.findall(r"[^\W_]+", piece)) in machines:
        return []
    if not any(map(str.isdigit, piece)):
        return _compound(piece)
    if numbered := _NUMBERED.fullmatch(piece):
        return [numbered[1], numbered[2]]
    if measure := _MEASURE.fullmatch(piece):
        return [measure[1], measure[2]] if measure[2] in periods or measure[2] == "way" else []
    if len(piece) == 2 and piece[0].isalpha():
        return [piece]  # "r5" and "p2" are positions
    if re.fullmatch(r"(pm|ps)-?\d*[05]0", piece):
        return [piece[:2]]
    parts = re.split(r"[-./]", piece)
    if len(parts) > 1 and all(part.isdigit() and len(part) == 1 for part in parts) and "-" in piece:
        return " & ".join(parts).split()
    # A code, but for the words that a hyphen ties to it: "rh120c-replace". Letters before a number are the code's.
    return [
        part
        for part, after in zip(parts, [*parts[1:], ""], strict=True)
        if part.isalpha() and (len(part) > 3 or (part in ("lh", "rh") and not after.isdigit()))
    ]


def _compound(piece: str) -> list[str]:
    """Words tied by hyphens, stops or strokes. A stroke after one letter makes a short form: "l/h", "g/box"."""
    if re.fullmatch(r"\w(\.\w)+", piece):
        return [piece.replace(".", "")]
    words: list[str] = []
    for part in re.split(r"[-.]", f"re{piece[3:]}" if piece.startswith("re-") else piece):
        sides = part.split("/")
        words += [part] if len(sides[0]) == 1 or part == "ch/out" else " / ".join(sides).split()
    return words


def _joined(words: list[str], periods: frozenset[str], starts: set[str], machines: set[str]) -> str:
    if not starts.isdisjoint(words):
        words = _without(words, starts, machines)
    kept: list[str] = []
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        if word in _PAUSES:
            if word != "#" and (not kept or kept[-1] in _PAUSES):
                continue
        elif word == _MONTH:
            continue
        elif word.isdigit() and after not in periods:
            # The letters of "DT 1008" and "SHD 24" go with their number.
            code = len(word) > 1 and 0 < len(before) < 4 and before.isalpha() and before not in known_words()
            if code or len(word) > 2 or _MONTH in (before, after):
                if code and kept[-1:] == [before]:
                    kept.pop()
                while kept and kept[-1] in ("#", "wo", "no", "order"):
                    kept.pop()
                continue
        kept.append(word)
    while kept and kept[-1] in _PAUSES:
        kept.pop()
    return " ".join(kept).replace(" ,", ",")


def _without(words: list[str], starts: set[str], machines: set[str]) -> list[str]:
    for index, word in enumerate(words):
        if word in starts:
            for end in range(min(index + 4, len(words)), index + 1, -1):
                if " ".join(words[index:end]) in machines:
                    return words[:index] + words[end:]
    return words


def words_of(wording: str) -> list[str]:
    """A wording's words as the vocabulary spells them, with "," for each pause and "and" for each "&" or "/"."""
    spelt = wording.replace(",", " ,").replace(" / ", " and ").replace("&", "and").replace("#", "number")
    spelt = _NUMBER.sub("number ", spelt) if "no " in spelt else spelt
    return list(map(sys.intern, spelt.replace("/", " ").split()))
