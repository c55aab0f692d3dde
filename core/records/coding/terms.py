"""A text's words as terms: short forms spelt out, phrases joined, and each given its kind."""

import re
from collections.abc import Collection
from itertools import pairwise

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
        if not (short.terms.keys().isdisjoint(words) and short.longest.keys().isdisjoint(pairwise(words))):
            spelt = (short.terms[word].value if word in short.terms else word for word in _joined(words, short))
            words = " ".join(spelt).split()
        terms, unlisted = known.terms, self.unlisted
        found = [terms.get(word) or unlisted.get(word) or self._guess(word, terms) for word in _joined(words, known)]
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


def _joined(words: list[str], known: Lexicon) -> list[str]:
    """With the words of each listed phrase made one: the first phrase that starts, and the longest."""
    if known.longest.keys().isdisjoint(pairwise(words)):
        return words
    joined: list[str] = []
    done = 0
    for at, pair in enumerate(pairwise(words)):
        if pair in known.longest and at >= done:
            for end in range(min(at + known.longest[pair], len(words)), at + 1, -1):
                if (phrase := " ".join(words[at:end])) in known.terms:
                    joined += [*words[done:at], phrase]
                    done = end
                    break
    return joined + words[done:]
