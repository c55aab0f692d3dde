"""What one text says: what was done, and the words that name what it was done to."""

import re
from dataclasses import dataclass, field
from functools import cache

from wearout.core.records.coding.lexicon import (
    FITTING,
    FLUID,
    UNKNOWN,
    VERBS,
    Lexicon,
    Term,
    lexicon,
    ranks,
    short_forms,
    singular,
)
from wearout.core.tables.vocabulary import phrases, section

_END = Term("pause", ",")
_STRENGTH = {verb: place for place, verb in enumerate(VERBS)} | {"fit": VERBS.index("inspect")}
_CODE = re.compile(r"[^\W\d]\d")


@dataclass(slots=True)
class Phrase:
    """Nouns side by side. `after` is the kind of word that leads to them, and `before` the kind that follows."""

    words: list[str]
    start: int
    after: str
    before: str = "pause"


@dataclass(slots=True)
class Sentence:
    phrases: list[Phrase] = field(default_factory=list)
    verb: str = ""
    verb_at: int = -1
    position: str = ""
    fault: bool = False
    found: bool = False
    routine: bool = False
    extra: bool = False
    either: bool = False  # "repair or replace"


def rank(word: str) -> int:
    listed = ranks()
    return listed.get(word) or (listed.get(word.rpartition(" ")[2], FLUID + 2) if " " in word else UNKNOWN)


class Reader:
    """Turns words to terms, and remembers the words that no list has."""

    def __init__(self) -> None:
        self.unlisted: dict[str, Term] = {",": _END}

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
        return found

    def _guess(self, word: str, terms: dict[str, Term]) -> Term:
        again = terms.get(word[2:]) if word.startswith("re") and len(word) > 5 else None
        if word.isdigit():
            term = Term("digits", word.lstrip("0") or "0")
        elif _CODE.fullmatch(word):
            term = Term("code", word)
        elif len(word) == 1:
            term = Term("skip", word)
        elif again and again.kind in ("verb", "may"):
            term = Term("verb", "repair" if again.value in ("other", "fit", "install") else again.value)
        elif len(word) > 5 and word.endswith("ly"):
            term = Term("break", word)
        else:
            term = Term("noun", singular(word))
        self.unlisted[word] = term
        return term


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


def parse(terms: list[Term]) -> Sentence:
    said = Sentence()
    verbs: list[tuple[str, int, bool]] = []  # each with its place, and whether it only gives a reason or a time
    positions: list[str] = []
    phrase: Phrase | None = None
    lead = "pause"  # the kind of the last word that was no noun and does not belong to one
    denied = new = unless = looking = False
    terms = [*terms, _END]
    for index, (kind, value, word) in enumerate(terms):
        if kind == "may":
            if _is_verb(terms, index, phrase is None and lead in ("pause", "and", "routine", "to"), bool(verbs)):
                kind = "verb"
            else:
                kind, value = "noun", singular(word)
        if kind == "noun":
            if phrase is not None:
                phrase.words.append(value)
            elif denied and lead == "not" and terms[index - 1].value != "no" and said.phrases:
                said.fault, denied, lead = True, False, "fault"  # "not charging"
            else:
                phrase = Phrase([value], index, lead)
                said.phrases.append(phrase)
                said.fault |= denied
                denied = False
            continue
        if kind in ("skip", "of"):
            if kind == "of" and phrase is not None and terms[index + 1].kind == "noun":
                phrase.words.append(value)
            continue
        if kind in ("position", "digits", "code", "number") or (value == "no" and terms[index + 1].kind == "digits"):
            if kind == "position":
                positions += [value] if value.endswith("end") else value.split()
            elif kind == "digits":
                after = terms[index + 1]
                if (after.word or after.value) in _periods():
                    said.routine = True
                    terms[index + 1] = Term("routine", "")
                elif (after.word or after.value) in _sizes() and after.value != "a":
                    terms[index + 1] = Term("skip", "")
                elif len(value) < 3 and _is_position(terms, index, phrase is not None, positions):
                    positions.append(value)
            elif kind == "code" and value[0] != "x" and said.phrases:
                positions.append(value)
            if phrase is not None and rank(phrase.words[-1]) == FITTING:
                phrase.before, phrase, lead = "place", None, "place"
            continue
        if kind == "new" or kind == "extra":
            new |= kind == "new"
            said.extra |= kind == "extra" and value not in ("old", "existing", "original")
            if phrase is None:
                continue
        if phrase is not None:
            phrase.before, phrase = kind, None
        if kind == "verb":
            if denied:
                said.fault |= value not in ("replace", "repair", "install") and terms[index - 1].value != "no"
            else:
                aside = lead in ("place", "reason") or (lead == "verb" and bool(verbs) and verbs[-1][0] == "other")
                aside = aside and terms[index - 1].kind != "noun"
                said.found |= aside and value == "inspect"
                said.either |= (
                    value == "replace" and lead == "and" and bool(verbs) and verbs[-1][:2] == ("repair", index - 2)
                )
                verbs.append((value, index, aside))
            denied = False
        elif kind == "fault" or kind == "found":
            # "Check for leaks" and "no leaks" name none.
            if not denied and not looking and lead != "if":
                said.fault |= kind == "fault"
                said.found |= kind == "found"
            if denied and terms[index + 1].kind == "found":
                terms[index + 1] = Term("break", "")
            denied = False
            if lead in ("verb", "pause", "and", "place", "reason") and terms[index + 1].kind in (
                "noun",
                "position",
                "may",
            ):
                if index == 0 or terms[index - 1].kind != "noun":
                    continue  # it describes the next noun: "replace broken hose"
        elif kind == "routine":
            said.routine = True
        elif kind == "not":
            denied = True
        elif kind == "undone":
            verbs = verbs[:-1] if verbs and index - verbs[-1][1] < 4 and value != "not done" else verbs
        elif kind == "if":
            unless = True
        elif kind == "pause":
            said.fault |= denied and terms[index - 1].value not in ("no", "needed", "required", "action")
            denied = looking = False
        elif kind == "reason":
            looking = value == "for" and any(verb[0] == "inspect" for verb in verbs)
        elif value == "to" and terms[index + 1].kind in ("verb", "break"):
            kind = "to"
        lead = kind
    _choose_verb(said, verbs, new, unless)
    said.position = _position(positions) if positions else ""
    return said


def _choose_verb(said: Sentence, verbs: list[tuple[str, int, bool]], new: bool, unless: bool) -> None:
    if len(verbs) > 1:
        kinds = {verb for verb, _, _ in verbs}
        said.found |= "inspect" in kinds and "replace" in kinds and not unless and not said.fault
        if unless and "inspect" in kinds:
            verbs = [verb for verb in verbs if verb[0] not in ("replace", "repair")]
        verbs = sorted(verbs, key=lambda verb: (verb[2], _STRENGTH["replace" if new and verb[0] == "fit" else verb[0]]))
    if verbs:
        said.verb, said.verb_at, _ = verbs[0]
        if said.verb == "fit":
            said.verb = "replace" if new else "install" if said.fault else "other"
    elif new and said.phrases:
        said.verb = "install"
    elif said.routine and not said.fault:
        said.verb = "service"


def _is_verb(terms: list[Term], index: int, opens: bool, has_verb: bool) -> bool:
    """Whether a word such as "grease" or "test" is a verb here."""
    following = terms[index + 1].kind
    if terms[index].word in ranks() and not opens:
        # "Coupling lube" is a job, but "no grease" and "replace monitor" name things.
        closes = index > 0 and terms[index - 1].kind == "noun" and following in ("pause", "and")
        return closes and not has_verb and terms[index].value == "service"
    if not opens:
        return following != "noun" and terms[index].value != "other" and following != "fault" and not has_verb
    if following in ("fault", "not") and terms[index].word in ranks():
        return False
    for before, term in zip(terms[index:], terms[index + 1 :], strict=False):
        if term.kind in ("pause", "and", "place", "reason"):
            break
        if term.kind in ("fault", "not", "verb") and before.kind in ("noun", "break"):
            return terms[index].word not in ranks() and term.kind != "verb"
    return True


def _is_position(terms: list[Term], index: int, after_noun: bool, positions: list[str]) -> bool:
    """Whether a number says which one, not how many."""
    before = terms[index - 1]
    if before.kind == "number" or before.value == "no" or terms[index + 1].kind == "number":
        return True
    if before.kind == "and":
        return terms[index - 2].kind == "digits" and terms[index - 2].value in positions
    return (after_noun and before.kind == "noun") or before.kind == "position"


def _position(positions: list[str]) -> str:
    """One spelling for each place: "left front 2", and "left and right" where a job is on both."""
    order = _position_order()
    named = sorted({name for name in positions if name in order}, key=order.index)
    numbers = sorted({name for name in positions if name not in order}, key=lambda name: (len(name), name))
    joined = " ".join([*named, " and ".join(numbers)]).strip()
    for pair in ("left right", "front rear", "upper lower", "inner outer", "drive end non-drive"):
        joined = joined.replace(pair, " and ".join(pair.rsplit(" ", 1)))
    return joined


@cache
def _position_order() -> list[str]:
    return list(section("coding", "positions"))


@cache
def _periods() -> frozenset[str]:
    return phrases("coding", "english", "period")


@cache
def _sizes() -> frozenset[str]:
    return phrases("coding", "english", "size")
