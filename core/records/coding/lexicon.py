"""The words of data/vocabulary/coding*.toml, arranged for looking up."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from wearout.core.tables.vocabulary import meanings, phrases, plain, section

VERBS = ("replace", "install", "fit", "repair", "service", "inspect", "other")
LITTLE = (
    "not",
    "undone",
    "if",
    "place",
    "of",
    "reason",
    "and",
    "skip",
    "break",
    "soft",
    "new",
    "extra",
    "period",
    "size",
    "number",
)
# The higher its rank, the likelier a word is to be the head of a name.
UNKNOWN, ACTIVITY, QUALIFIER, FLUID, STRUCTURE, UNIT, PART, FITTING = range(8)
_RANKS = {
    "qualifiers": QUALIFIER,
    "wholes": STRUCTURE,
    "structures": STRUCTURE,
    "units": UNIT,
    "parts": PART,
    "fittings": FITTING,
    "fluids": FLUID,
}
_DOUBLES = re.compile(r"[^aeiou][aeiou][bdglmnpt]$")  # fit, fitted


class Term(NamedTuple):
    """A word or phrase of a text. `kind` is "noun", "verb", "may" (a verb or a noun), "position" or a list's name."""

    kind: str
    value: str
    word: str = ""


@dataclass(frozen=True)
class Lexicon:
    terms: dict[str, Term]
    longest: dict[tuple[str, str], int]  # by a phrase's first two words, the most words that it may have


def _listed(*keys: str) -> frozenset[str]:
    return frozenset(_as_listed(phrase) for phrase in (section("coding", *keys) or "").split(",") if phrase.strip())


def _as_listed(phrase: str) -> str:
    return " and ".join(map(plain, phrase.split("&")))


def _written(*keys: str) -> list[str]:
    """A list of names, with their hyphens."""
    return [" ".join(name.lower().split()) for name in section("coding", *keys).split(",") if name.strip()]


@cache
def languages() -> tuple[str, ...]:
    return tuple(name for name, lists in section("coding").items() if "replace" in lists and name != "english")


def singular(word: str) -> str:
    if len(word) < 4 or word[-1] != "s" or word.endswith(("ss", "us", "is")) or word in ranks():
        return word
    if word[:-1] in ranks():
        return word[:-1]
    if len(word) > 6 and word.endswith("ores"):
        return word[:-2]  # "motores"
    if word.endswith("ies"):
        return f"{word[:-3]}y"
    return word[:-2] if word.endswith(("sses", "shes", "ches", "xes")) or word[:-2] in ranks() else word[:-1]


def _plural(name: str) -> str:
    if name.endswith("y") and name[-2:-1] not in "aeiou":
        return f"{name[:-1]}ies"
    return f"{name}es" if name.endswith(("s", "sh", "ch", "x")) else f"{name}s"


def _forms(phrase: str) -> Iterator[str]:
    """A verb's forms in -s, -ed and -ing, and some that are no words and do no harm."""
    words = phrase.split()
    for at in {0, len(words) - 1}:  # "changed out", "jump started"
        word = words[at]
        if len(word) < 3 + bool(at) or word.endswith(("ed", "ing")):
            continue
        stems = [word.removesuffix("e")]
        if _DOUBLES.search(word):
            stems = [word + word[-1]] + (stems if len(word) > 4 else [])
        endings = [f"{stem}{ending}" for stem in stems for ending in ("ed", "ing")]
        for form in (_plural(word), *endings, *([f"{word[:-1]}ied"] if word[-1] == "y" else [])):
            yield " ".join([*words[:at], form, *words[at + 1 :]])


@cache
def ranks() -> dict[str, int]:
    found = {word: rank for name, rank in _RANKS.items() for word in _written("nouns", name)}
    found = {word: PART for language in languages() for word in _listed(language, "parts")} | found
    for word, name in same().items():
        found[word] = found.get(name, PART)
    for name in _written("nouns", "names"):
        found.setdefault(name, max(found.get(name.split()[-1], UNIT), UNIT))
    for verb in VERBS:
        for word in _listed("english", f"may_{verb}"):
            found.setdefault(word, ACTIVITY)
    return found


def rank(word: str) -> int:
    listed = ranks()
    return listed.get(word) or (listed.get(word.rpartition(" ")[2], UNIT) if " " in word else UNKNOWN)


@cache
def nouns(name: str) -> frozenset[str]:
    return frozenset(_written("nouns", name))


@cache
def same() -> dict[str, str]:
    """Each word that has others for the same thing, and the name of its list."""
    others = meanings("coding", "same") | meanings("coding", "translated")
    return {name: name for name in others.values()} | others


@cache
def short_forms() -> Lexicon:
    return _lexicon({form: Term("noun", name) for form, name in meanings("coding", "short").items()})


@cache
def months() -> frozenset[str]:
    return frozenset().union(*(phrases("coding", language, "month") for language in ("english", *languages())))


def _content(language: str) -> dict[str, Term]:
    """A language's verbs, and its words for faults, findings and schedules."""
    terms = {phrase: Term(kind, phrase) for kind in ("routine", "found", "fault") for phrase in _listed(language, kind)}
    for verb in VERBS:
        terms |= {phrase: Term("verb", verb, phrase) for phrase in _listed(language, verb)}
        terms |= {phrase: Term("may", verb, phrase) for phrase in _listed(language, f"may_{verb}")}
    return terms


def _little(language: str) -> dict[str, Term]:
    return {phrase: Term(kind, phrase) for kind in reversed(LITTLE) for phrase in _listed(language, kind)}


@cache
def tongues() -> dict[str, str]:
    """The words that show a text's language, when that is not English."""
    english = lexicon("english", alone=True).terms
    return {word: name for name in reversed(languages()) for word in _content(name) if word not in english}


@cache
def lexicon(language: str, alone: bool = False) -> Lexicon:
    """English with the verbs of every language, and the little words of one."""
    terms: dict[str, Term] = {}
    for other in () if alone else languages():
        terms |= {word: term for word, term in _little(other).items() if len(word) > 2} | _content(other)
    english = _content("english")
    for phrase, term in english.items():
        if term.kind == "may":
            terms |= {form: Term("verb", term.value, form) for form in _forms(phrase) if form.endswith("ed")}
            terms |= {form: term._replace(word=form) for form in _forms(phrase) if not form.endswith("ed")}
        elif term.kind in ("verb", "fault"):
            terms |= {form: term._replace(word=form) for form in _forms(phrase)}
    terms |= {_plural(word): Term("break", word) for kind in ("break", "soft") for word in _listed("english", kind)}
    for name in (name for name in ranks() if rank(name) != ACTIVITY):
        terms[name] = terms[plain(name)] = terms[_plural(name)] = Term("noun", name)
    terms |= {word: term for word, term in _little("english").items() if term.kind not in ("size", "period")} | english
    terms |= {
        phrase: Term("position", name)
        for name in section("coding", "positions")
        for phrase in _listed("positions", name)
    }
    for first in section("coding", "before"):
        for second in phrases("coding", "before", first):
            name = f"{first} {second}"
            terms[name] = terms[_plural(name)] = Term("noun", name, first)
    if language != "english":
        terms |= _little(language)
    return _lexicon(terms)


def _lexicon(terms: dict[str, Term]) -> Lexicon:
    longest: dict[tuple[str, str], int] = {}
    for words in map(str.split, terms):
        if len(words) > 1:
            longest[words[0], words[1]] = max(longest.get((words[0], words[1]), 0), len(words))
    return Lexicon(terms, longest)


def _words(listed: Iterable[str]) -> frozenset[str]:
    return frozenset(word for phrase in listed for word in phrase.split())


@cache
def known_words() -> frozenset[str]:
    """Every word that is never mended as a typo."""
    little = (phrase for language in ("english", *languages()) for phrase in _little(language))
    return _words((*lexicon("english").terms, *short_forms().terms, *little))


@cache
def listed_words() -> frozenset[str]:
    """The words that a typo may be mended to, though the file has none of them spelt right."""
    verbs = (phrase for language in ("english", *languages()) for phrase in _content(language))
    forms = (
        form for verb in ("replace", "repair", "inspect", "change", "leak", "crack", "damage") for form in _forms(verb)
    )
    return _words((*verbs, *forms, *ranks(), *map(_plural, ranks()), *phrases("coding", "english", "break")))
