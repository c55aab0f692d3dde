"""A text's words as terms: short forms spelt out, phrases joined, and each given its kind."""

import re
from collections.abc import Collection

from wearout.core.records.coding.lexicon import Lexicon, Term, lexicon, short_forms, singular

PAUSE = Term("pause", ",")
_ORDERS = ("check", "service", "grease")
_CODE = re.compile(r"[^\W\d]\d")


class Tagger:
    """Remembers the words that no list has. `labels` are passed over, as "the" is."""

    def __init__(self, labels: Collection[str] = ()) -> None:
        self.labels = labels
        self.unlisted: dict[str, Term] = {",": PAUSE}

    def terms(self, words: list[str], language: str) -> list[Term]:
        short, known = short_forms(), lexicon(language)
        if not (short.terms.keys().isdisjoint(words) and short.longest.keys().isdisjoint(words)):
            words = _spelt_out(words, short)
        terms, longest = known.terms, known.longest
        found: list[Term] = []
        index, end = 0, len(words)
        while index < end:
            word = words[index]
            term, length = _longest(words, index, known) if word in longest else (terms.get(word), 1)
            found.append(term or self.unlisted.get(word) or self._guess(word, terms))
            index += length
        if len(found) > 1 and found[0].word in _ORDERS and _gives_order(found):
            verb, _, noun = found[0].value.partition(" ")
            found[:1] = [terms[verb], Term("noun", noun)]
        return found

    def _guess(self, word: str, terms: dict[str, Term]) -> Term:
        again = terms.get(word[2:]) if word.startswith("re") and len(word) > 5 else None
        if word.isdecimal():
            term = Term("digits", word.lstrip("0") or "0")
        elif _CODE.fullmatch(word):
            term = Term("code", word)
        elif len(word) == 1 or singular(word) in self.labels:
            term = Term("skip", word)
        elif again and again.kind in ("verb", "may"):
            term = Term("verb", "repair" if again.value in ("other", "fit", "install") else again.value)
        elif len(word) > 5 and word.endswith("ly"):
            term = Term("break", word)
        else:
            term = Term("noun", singular(word))
        self.unlisted[word] = term
        return term


def _gives_order(terms: list[Term]) -> bool:
    """Whether a name that opens a text is a verb after all: "check valve for leaks", "grease pump bearings"."""
    first, second = terms[:2]
    if first.kind != "noun" or any(term.kind in ("verb", "not") for term in terms):
        return False
    if second.value == "for":
        return True
    more = second.value == "bearing" if first.word == "grease" else second.kind in ("noun", "break")
    return more and not any(term.kind in ("fault", "found") for term in terms)


def _longest(words: list[str], index: int, known: Lexicon) -> tuple[Term | None, int]:
    for length in range(min(known.longest[words[index]], len(words) - index), 1, -1):
        if term := known.terms.get(" ".join(words[index : index + length])):
            return term, length
    return known.terms.get(words[index]), 1


def _spelt_out(words: list[str], short: Lexicon) -> list[str]:
    spelt: list[str] = []
    index = 0
    while index < len(words):
        word = words[index]
        term, length = _longest(words, index, short) if word in short.longest else (short.terms.get(word), 1)
        spelt += term.value.split() if term else [word]
        index += length
    return spelt
