"""Which of a text's nouns are the part, and the one name that the file's wordings of it come to."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from wearout.core.records.coding.lexicon import (
    FITTING,
    FLUID,
    PART,
    QUALIFIER,
    STRUCTURE,
    UNIT,
    UNKNOWN,
    one_kind,
    ranks,
)
from wearout.core.records.coding.sentence import Phrase, Sentence, rank
from wearout.core.tables.vocabulary import meanings

COMMON = 4  # orders with one name, for it to be the plant's own
MOST_WORDS = 3
_PLACES = ("place", "reason", "not", "if")
Words = tuple[str, ...]


class Name(NamedTuple):
    part: Words
    place: Words = ()
    sure: bool = True


NO_NAME = Name(())


@dataclass(frozen=True)
class Habits:
    """How one file is written."""

    labels: frozenset[str]  # words that tag a job and name no part: a site, a contractor, a budget
    head_first: bool  # "hose tilt cylinder"
    pairs: Counter[tuple[str, str]]


def learn_habits(sentences: Sequence[Sentence]) -> Habits:
    shapes = Counter(tuple(phrase.words) for said in sentences for phrase in said.phrases)
    pairs: Counter[tuple[str, str]] = Counter()
    uses: Counter[str] = Counter()
    for words, count in shapes.items():
        for pair in pairwise(words):
            pairs[pair] += count
        for word in words:
            uses[word] += count
    unknown = {word for word in uses if not rank(word)}
    strays: Counter[str] = Counter()
    objects: Counter[str] = Counter()
    for said in sentences:
        for phrase in said.phrases:
            if unknown.issuperset(phrase.words):
                if phrase.after == "verb" and said.verb in ("replace", "repair") and phrase.start == said.verb_at + 1:
                    objects[phrase.words[-1]] += 1
                elif (
                    phrase.after not in _PLACES and (len(said.phrases) > 1 or said.routine) and phrase.before != "fault"
                ):
                    strays.update(phrase.words)
                elif not said.verb and phrase.after == "break":
                    strays.update(phrase.words)
    # A word that opens or closes the names of many different parts, and is never itself replaced, tags the job.
    beside: dict[str, set[str]] = defaultdict(set)
    for words in shapes:
        if len(words) > 1 and words[0] in unknown and rank(words[-1]) > FLUID:
            beside[words[0]].add(words[-1])
        if len(words) > 1 and words[-1] in unknown and rank(words[-2]) >= PART:
            beside[words[-1]].add(words[-2])
    labels = {
        word
        for word in unknown
        if objects[word] <= 0.02 * uses[word]
        and ((strays[word] >= 3 and strays[word] >= 0.2 * uses[word]) or len(beside.get(word, ())) >= 12)
    }
    first = sum(count for (one, other), count in pairs.items() if rank(one) == FITTING and FLUID < rank(other) < PART)
    last = sum(count for (one, other), count in pairs.items() if rank(other) == FITTING and FLUID < rank(one) < PART)
    return Habits(frozenset(labels), first >= 10 and first > 0.5 * last, pairs)


class Namer:
    def __init__(self, habits: Habits) -> None:
        self.habits = habits
        self.seen: dict[tuple[Words, bool, bool, bool], Name] = {}

    def name(self, said: Sentence, head_first: bool) -> Name:
        """The part is the verb's object or else the subject, and never where it is, unless nothing else is named."""
        best: tuple[float, int, Name] | None = None
        names = []
        for index, phrase in enumerate(said.phrases):
            governed = said.verb in ("replace", "install", "service", "inspect", "other") and phrase.before != "fault"
            key = (tuple(phrase.words), governed, phrase.after == "verb", head_first)
            name = self.seen.get(key)
            if name is None:
                name = self.seen[key] = self._read(*key)
            names.append(name)
            if name.part:
                score = self._score(said, phrase, name, index)
                if best is None or score > best[0]:
                    best = (score, index, name)
        if best is None:
            return _system(said)
        _, index, name = best
        for phrase, other in zip(said.phrases[index + 1 :], names[index + 1 :], strict=True):
            if phrase.after == "and" and other.part and said.phrases[index].before == "and":
                if rank(other.part[-1]) == FLUID and len(other.part) > 1 and rank(name.part[-1]) > FLUID:
                    name = Name((*name.part, other.part[-1]))  # "differential and hub oils"
                name = name._replace(sure=False)
            elif phrase.after == "place" and other.part and not name.place:
                name = name._replace(place=other.place + other.part)
        if not name.place and index and names[0].part and STRUCTURE <= rank(names[0].part[-1]) <= UNIT:
            name = name._replace(place=names[0].part)  # "gearbox leaking, replace seal"
        return name

    def _score(self, said: Sentence, phrase: Phrase, name: Name, index: int) -> float:
        head = rank(name.part[-1])
        score = -0.1 * index + (0 if head else -2.5 if self.habits.head_first or len(name.part[-1]) < 4 else -1.5)
        if phrase.after in _PLACES:
            score -= 2 if phrase.after == "place" else 3
        if 0 <= said.verb_at < phrase.start and not any(
            said.verb_at < other.start < phrase.start for other in said.phrases
        ):
            score += 1.4 if phrase.after in ("verb", "place") else 0
        elif phrase.before == "verb" and phrase.start + len(phrase.words) == said.verb_at:
            score += 1
        return score

    def _read(self, words: Words, governed: bool, is_object: bool, head_first: bool) -> Name:
        kept = [word for word in words if word not in self.habits.labels]
        while kept and not rank(kept[0]) and _is_state(kept[0], "ed"):
            kept.pop(0)
        if head_first and kept and not any(rank(word) > FLUID for word in kept[:1]):
            return _foreign(kept)
        if head_first or self.habits.head_first:
            return self._any_order(kept, governed)
        while kept:
            last = rank(kept[-1])
            states = ("ed",) if is_object or len(kept) == 1 and governed else ("ed", "ing")
            trailing = last == UNKNOWN and len(kept) > 1 and rank(kept[-2]) and len(kept[-1]) < 3
            if not (
                last == QUALIFIER
                or (last == FLUID and not governed)
                or trailing
                or (not last and _is_state(kept[-1], *states))
            ):
                break
            kept.pop()
        if len(kept) > 1 and kept[-1] == "unit" and rank(kept[-2]) >= UNIT:
            kept.pop()
        for index, word in enumerate(kept[:-1]):
            rest = kept[index + 1 :]
            if rank(word) == FITTING and (
                rank(rest[0]) == STRUCTURE or (len(rest) > 1 and rank(rest[-1]) in (STRUCTURE, UNIT))
            ):
                return Name(tuple(kept[: index + 1]), tuple(rest))
        return Name(tuple(kept), (), bool(kept and rank(kept[-1])))

    def _any_order(self, words: list[str], governed: bool) -> Name:
        """Where names come in either order, the head is the smallest thing named."""
        top = max(map(rank, words), default=UNKNOWN)
        if top <= FLUID and not (top == FLUID and governed):
            unknown = [word for word in words if not rank(word)]
            return Name(tuple(words[:MOST_WORDS]), (), False) if unknown else NO_NAME
        words = [word for word in words if rank(word)]
        for index, (one, other) in enumerate(pairwise(words)):
            if f"{other} {one}" in ranks():
                return self._any_order([*words[:index], f"{other} {one}", *words[index + 2 :]], governed)
        at = next(index for index, word in enumerate(words) if rank(word) == top)
        pairs = self.habits.pairs
        if at + 1 < len(words) and rank(words[at + 1]) == top:
            at += pairs[words[at], words[at + 1]] >= pairs[words[at + 1], words[at]] and top != FITTING
        before, head, after = words[:at], words[at], words[at + 1 :]
        if not before and len(after) == 1 and " " not in head:
            return Name((after[0], head))
        return Name((*before, head), tuple(after))


def _is_state(word: str, *endings: str) -> bool:
    return len(word) > 5 and word.endswith(endings) and not word.endswith(("eed", "bed", "ring"))


def _foreign(words: list[str]) -> Name:
    """A name with its head first, as it is written: "bomba de agua"."""
    most = MOST_WORDS if len(words) > 2 and len(words[1]) < 3 else 2
    return Name((" ".join(words[:most]),), tuple(word for word in words[most:] if len(word) > 2), len(words) <= most)


def _system(said: Sentence) -> Name:
    systems = meanings("coding", "systems")
    named = (systems.get(" ".join(phrase.words)) for phrase in said.phrases if not said.routine)
    return next((Name(tuple(name.split())) for name in named if name), NO_NAME)


def settle(names: Sequence[Name], counts: Sequence[int]) -> dict[Name, tuple[str, str, bool]]:
    """Each name's part, place and sureness. A long name that the plant seldom uses is cut to the part at its end."""
    uses: Counter[Words] = Counter()
    for name, count in zip(names, counts, strict=True):
        uses[name.part] += count
    cut = {part: _cut(part, uses) for part in uses}
    totals: Counter[Words] = Counter()
    for part, at in cut.items():
        totals[part[at:]] += uses[part]
    merged = _one_kinds(totals)
    settled = {}
    for name in set(names):
        at = cut[name.part]
        part = name.part[at:]
        # An unlisted word that the plant often uses is a part of its own.
        sure = name.sure or (totals[part] >= 2 * COMMON and not rank(part[-1]))
        place = name.place or tuple(word for word in name.part[:at] if rank(word))
        settled[name] = (" ".join(merged.get(part, part)), " ".join(place), sure)
    return settled


def _cut(part: Words, uses: Counter[Words]) -> int:
    """How many words at the start of a name are not the part's."""
    for at in range(len(part)):
        rest = part[at:]
        if len(rest) == 1 or (uses[rest] >= COMMON and len(rest) <= MOST_WORDS + 1):
            return at
        if not rank(rest[0]) and (len(rest[0]) < 4 or len(rest) > 2) and any(map(rank, rest[1:])):
            continue
        if len(rest) > 2 and (
            inside := [index for index, word in enumerate(rest[:-1]) if rank(word) == UNIT and index]
        ):
            return at + inside[-1] + 1
        if len(rest) == 2 or (len(rest) <= MOST_WORDS and uses[rest[1:]] < COMMON):
            return at
    return 0


def _one_kinds(totals: Counter[Words]) -> dict[Words, Words]:
    """ "Tooth" and "bucket tooth" are one part, where the file has hardly any other tooth."""
    merged: dict[Words, Words] = {}
    for head in one_kind():
        longer = Counter({part: count for part, count in totals.items() if len(part) > 1 and part[-1] == head})
        if longer and totals[(head,)]:
            part, count = longer.most_common(1)[0]
            if count >= 0.6 * longer.total():
                merged[part] = merged[(head,)] = part if count > totals[(head,)] else (head,)
    return merged
