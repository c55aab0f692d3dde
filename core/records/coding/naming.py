"""Which of a text's nouns are the part, and which say where it is."""

from itertools import pairwise
from typing import NamedTuple

from wearout.core.records.coding.habits import PLACES, Habits
from wearout.core.records.coding.lexicon import (
    FITTING,
    FLUID,
    PART,
    QUALIFIER,
    STRUCTURE,
    UNIT,
    UNKNOWN,
    nouns,
    rank,
    ranks,
)
from wearout.core.records.coding.sentence import Phrase, Sentence
from wearout.core.tables.vocabulary import meanings, phrases

Words = tuple[str, ...]


class Name(NamedTuple):
    part: Words
    place: Words = ()
    sure: bool = True
    several: bool = False


NO_NAME = Name(())


class Namer:
    def __init__(self, habits: Habits) -> None:
        self.habits = habits
        self.seen: dict[tuple[Words, bool, bool, str], Name] = {}

    def name(self, said: Sentence, language: str) -> Name:
        """The part is the verb's object or else the subject, and never where it is, unless nothing else is named."""
        named: list[tuple[Phrase, Name]] = []
        may_change, is_replaced = said.verb not in ("", "repair"), said.verb in ("replace", "install")
        for phrase in said.phrases:
            key = (
                phrase.words,
                may_change and phrase.before != "fault",
                is_replaced and phrase.after == "verb" and phrase.before != "fault",
                language,
            )
            name = self.seen.get(key)
            if name is None:
                name = self.seen[key] = self._read(*key)
            if name.part:
                named.append((phrase, name))
        if not named:
            return _system(said)
        if len(named) == 1 and _only_drips_there(said, named[0][0]):
            return _system(said)._replace(place=named[0][1].part)
        at = 0 if len(named) == 1 else max(range(len(named)), key=lambda index: self._score(said, named, index))
        name = named[at][1] if len(named) == 1 else _with_others(named, at)
        if self.habits.mostly_listed and not name.sure and self._names_nothing(said, name):
            return Name((), (), False)
        return name

    def _names_nothing(self, said: Sentence, name: Name) -> bool:
        """Unlisted words, with no job or fault here or elsewhere to show that they are a thing."""
        shown = said.fault or said.found or said.verb in ("replace", "install", "repair") or said.verb_at == 0
        return not (shown or name.part[-1] in self.habits.things or any(rank(word) > FLUID for word in name.part))

    def _score(self, said: Sentence, named: list[tuple[Phrase, Name]], index: int) -> float:
        phrase, name = named[index]
        head = name.part[-1]
        score = -0.1 * index
        if not rank(head) and head not in self.habits.things:
            score -= 2.5 if self.habits.either_order or len(head) < 4 else 1.5 if self.habits.mostly_listed else 0.5
        if phrase.after in PLACES:
            score -= 2 if phrase.after == "place" else 3
        if 0 <= said.verb_at < phrase.start and (index == 0 or named[index - 1][0].start < said.verb_at):
            score += 1.4 if phrase.after in ("verb", "place") else 0
        elif phrase.before == "verb" and phrase.start + len(phrase.words) == said.verb_at:
            score += 1
        return score

    def _read(self, words: Words, changed: bool, is_replaced: bool, language: str) -> Name:
        """One phrase as a name. A fluid is a part only where it is `changed`, sampled or topped up."""
        kept = list(words)
        while kept and not rank(kept[0]) and _is_state(kept[0], "ed"):
            kept.pop(0)
        if kept and language in phrases("coding", "order", "head_first"):
            return NO_NAME if rank(kept[0]) == FLUID and not changed else _head_first(kept)
        if self.habits.either_order or language in phrases("coding", "order", "either"):
            return self._either_order(kept, changed)
        while kept and self._trails(kept, changed):
            # To drop the last word of "replace bucket stops" would be to replace the bucket.
            is_large = len(kept) == 1 or rank(kept[-2]) in (STRUCTURE, UNIT)
            if is_replaced and is_large and _may_be_head(kept[-1]):
                return Name(tuple(kept), (), False)
            kept.pop()
        return _with_place(tuple(kept)) if kept else NO_NAME

    def _trails(self, words: list[str], changed: bool) -> bool:
        """Whether a phrase's last word comes after its head."""
        last, before = words[-1], words[-2] if len(words) > 1 else ""
        if rank(last) < FLUID and (before, last) in self.habits.endings and not _is_state(last, "ed"):
            return False
        if rank(last):
            return rank(last) <= (QUALIFIER if changed else FLUID) or (last == "unit" and rank(before) >= STRUCTURE)
        if _is_state(last, "ed") or (_is_state(last, "ing") and not changed and last not in self.habits.things):
            return True
        if rank(before) <= FLUID or last.endswith(("er", "or")) or self.habits.pairs[before, last] > 2:
            return False
        return len(last) < 4 or rank(before) == FITTING

    def _either_order(self, words: list[str], changed: bool) -> Name:
        """Where names come in either order, the head is the smallest thing named."""
        top = max(map(rank, words), default=UNKNOWN)
        if top <= (QUALIFIER if changed else FLUID):
            return NO_NAME if all(map(rank, words)) else Name(tuple(words[:3]), (), False)
        pairs = self.habits.pairs
        words = [
            word for word, after in pairwise([*words, ""]) if (rank(word) or pairs[word, after] > 2) and word != after
        ]
        for at, (one, other) in enumerate(pairwise(words)):
            if f"{other} {one}" in ranks():
                return self._either_order([*words[:at], f"{other} {one}", *words[at + 2 :]], changed)
        at = next(index for index, word in enumerate(words) if rank(word) == top)
        if at + 1 < len(words) and rank(words[at + 1]) == top != FITTING:
            at += pairs[words[at], words[at + 1]] >= pairs[words[at + 1], words[at]]
        before, head, after = words[:at], words[at], sorted(filter(rank, words[at + 1 :]), key=rank)
        if at == 0 and len(words) == 2 and not meanings("coding", "translated").keys().isdisjoint(words):
            return Name(tuple(words))  # "pompa air" is no air pump
        if (not before and len(after) == 1 and " " not in head) or all(rank(word) <= FLUID for word in after):
            return Name((*before, *after, head))
        return Name((*before, head), tuple(after))


def _may_be_head(word: str) -> bool:
    return len(word) > 2 and word != "unit" and word not in nouns("trades") and not _is_state(word, "ed")


def _with_place(words: Words) -> Name:
    """A name, parted from a place that follows it with no word between: "o-ring lift cylinder"."""
    if len(words) > 1 and words[-1] in nouns("wholes") and rank(words[-2]) >= UNIT:
        turns = len(words) == 2 and rank(words[0]) == UNIT  # "cylinder boom"
        return Name(words[::-1]) if turns else Name(words[:-1], words[-1:])
    for at, word in enumerate(words[:-1], start=1):
        rest = words[at:]
        is_larger = len(rest) > 1 and (rank(rest[-1]) in (STRUCTURE, UNIT) or word in nouns("never_first"))
        if rank(word) == FITTING and (is_larger or rest[0] in nouns("wholes")):
            return Name(words[:at], rest)
    return Name(words, (), bool(rank(words[-1])))


def _with_others(named: list[tuple[Phrase, Name]], at: int) -> Name:
    """The chosen name, with what the text's other names add to it."""
    chosen, name = named[at]
    for phrase, other in named[at + 1 :]:
        if phrase.after == chosen.before == "and":
            if rank(other.part[-1]) == FLUID and len(other.part) > 1 and rank(name.part[-1]) > FLUID:
                name = Name((*name.part, other.part[-1]))  # "differential and hub oils"
            name = name._replace(several=True)
        elif phrase.after == "place" and not name.place and other.part != name.part:
            joins = len(name.part) == 1 and {name.part[0], other.part[0]} <= nouns("wholes")
            if joins and rank(other.part[-1]) >= PART:
                return Name(other.part[1:], (*name.part, other.part[0]))  # "stick to bucket bushes"
            name = name._replace(place=other.part)
    first = named[0][1].part
    if at and not name.place and rank(first[-1]) in (STRUCTURE, UNIT):
        return name._replace(place=first)  # "gearbox leaking, replace seal"
    return name


def _only_drips_there(said: Sentence, phrase: Phrase) -> bool:
    first = said.phrases[0]
    is_leak = first.before == "fault" and (rank(first.words[-1]) == FLUID or first.words[-1] == "hydraulic")
    return is_leak and phrase.after == "place" and phrase.words[-1] in nouns("dry")


def _is_state(word: str, ending: str) -> bool:
    return len(word) > len(ending) + 2 and word.endswith(ending) and not word.endswith(("eed", "bed", "ring"))


def _head_first(words: list[str]) -> Name:
    """A name as it is written, with one word that qualifies it: "bomba de agua"."""
    most = 3 if len(words) > 2 and len(words[1]) < 3 else 2
    return Name((" ".join(words[:most]),), tuple(word for word in words[most:] if len(word) > 2), len(words) <= most)


def _system(said: Sentence) -> Name:
    """What "hydraulic leak" or "check electrical" is about."""
    systems = meanings("coding", "systems") if said.fault or said.verb in ("repair", "inspect") else {}
    named = (systems.get(" ".join(phrase.words)) for phrase in said.phrases)
    return next((Name(tuple(name.split())) for name in named if name), NO_NAME)
