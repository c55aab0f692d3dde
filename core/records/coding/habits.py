"""How one file is written, learnt from its texts."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from wearout.core.records.coding.lexicon import FITTING, FLUID, PART, rank
from wearout.core.records.coding.sentence import Sentence

PLACES = ("place", "reason", "not", "if")  # what comes after these is not the part


@dataclass(frozen=True)
class Habits:
    labels: frozenset[str]  # words that tag a job and name no part: a site, a contractor, a budget
    things: frozenset[str]  # unlisted words that something is done to, or that fail
    endings: frozenset[tuple[str, ...]]  # the last two words of what is often replaced
    mostly_listed: bool  # the lists know most of this file's nouns, so a word that they lack is suspect
    either_order: bool  # "hose tilt cylinder" as well as "tilt cylinder hose"
    pairs: Counter[tuple[str, str]]


def learn_habits(sentences: Sequence[Sentence]) -> Habits:
    shapes = Counter(phrase.words for said in sentences for phrase in said.phrases)
    pairs: Counter[tuple[str, str]] = Counter()
    uses: Counter[str] = Counter()
    for words, count in shapes.items():
        for pair in pairwise(words):
            pairs[pair] += count
        for word in words:
            uses[word] += count
    unlisted = {word for word in uses if not rank(word)}
    objects, strays = _roles(sentences, unlisted)
    beside = _neighbours(shapes, unlisted)
    labels = {
        word
        for word in unlisted
        if strays[word] >= max(3, 0.2 * uses[word], 5 * objects[word])
        or (objects[word] <= 0.1 * uses[word] and len(beside.get(word, ())) >= 12)
    }
    first = sum(count for (one, other), count in pairs.items() if rank(one) == FITTING and FLUID < rank(other) < PART)
    last = sum(count for (one, other), count in pairs.items() if rank(other) == FITTING and FLUID < rank(one) < PART)
    listed = uses.total() - sum(uses[word] for word in unlisted)
    doubted = sum(uses[word] for word in unlisted - labels)
    replaced = Counter(said.phrases[0].words[-2:] for said in sentences if said.verb == "replace" and said.phrases)
    endings = frozenset(words for words, count in replaced.items() if count > 3 and len(words) == 2)
    things = frozenset(word for word, count in objects.items() if count >= 0.1 * uses[word])
    mostly_listed, either_order = listed > max(200, 3 * doubted), first >= max(10, last / 2)
    return Habits(frozenset(labels), things, endings, mostly_listed, either_order, pairs)


def _roles(sentences: Sequence[Sentence], unlisted: set[str]) -> tuple[Counter[str], Counter[str]]:
    """How often each unlisted word is a job's only thing, and how often it stands apart from the job."""
    objects: Counter[str] = Counter()
    strays: Counter[str] = Counter()
    for said in sentences:
        for phrase in said.phrases:
            if phrase.after in PLACES or not unlisted.issuperset(phrase.words):
                continue
            alone = len(said.phrases) == 1
            worked_on = said.verb in ("replace", "repair") and (
                phrase.after == "verb" or (alone and phrase.before == "verb")
            )
            if worked_on or (alone and phrase.before in ("fault", "not")):
                objects[phrase.words[-1]] += 1
            elif "and" in (phrase.after, phrase.before):
                continue  # one of a list of parts
            elif not alone or said.routine or (not said.verb and "break" in (phrase.after, phrase.before)):
                strays.update(phrase.words)
    return objects, strays


def _neighbours(shapes: Counter[tuple[str, ...]], unlisted: set[str]) -> dict[str, set[str]]:
    """The parts whose names each unlisted word opens or closes. A label does so for many."""
    beside: dict[str, set[str]] = defaultdict(set)
    for words in shapes:
        if len(words) > 1 and words[0] in unlisted and rank(words[-1]) > FLUID:
            beside[words[0]].add(words[-1])
        if len(words) > 1 and words[-1] in unlisted and rank(words[-2]) >= PART:
            beside[words[-1]].add(words[-2])
    return beside
