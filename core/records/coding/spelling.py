"""Typos mended from the file's own words: a rare word gives way to a common one that is spelt nearly alike."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

from rapidfuzz import process
from rapidfuzz.distance import OSA

from wearout.core.records.coding.lexicon import Term, known_words, lexicon, listed_words, singular
from wearout.core.tables.vocabulary import phrases

COMMONER = 4  # times as common as a word must its neighbour be, to be taken for its right spelling
_SOUNDS = str.maketrans("kqyz", "cgis")
_RUN_TOGETHER = {(first, second) for first in ("verb", "fault", "position") for second in ("noun", "fault")}
_DOUBLED = re.compile(r"(.)\1+")


@dataclass(frozen=True)
class Spelling:
    words: dict[str, list[str]]
    pairs: dict[tuple[str, str], list[str]]  # a space in the wrong place, or a typo that only its neighbour shows
    doubtful: frozenset[str]

    def doubts(self, words: list[str]) -> list[str]:
        """What the doubtful ones among some words are mended to."""
        return [singular(self.words[word][0]) for word in self.doubtful.intersection(words)]

    def mend(self, words: list[str]) -> list[str]:
        if self.words.keys().isdisjoint(words) and self.pairs.keys().isdisjoint(pairwise(words)):
            return words
        mended: list[str] = []
        index = 0
        while index < len(words):
            word = words[index]
            pair = self.pairs.get((word, words[index + 1])) if index + 1 < len(words) else None
            for each in pair or [word]:
                mended += self.words.get(each) or [each]
            index += 2 if pair else 1
        return mended


def learn_spelling(texts: Sequence[list[str]], counts: Sequence[int]) -> Spelling:
    weighted: list[list[str]] = []
    for words, count in zip(texts, counts, strict=True):
        # A typo in a standing order is repeated with it, and is a typo still.
        weighted += [words] * min(count, 3)
    uses = Counter(chain.from_iterable(weighted))
    pairs = Counter(chain.from_iterable(map(pairwise, weighted)))
    known = known_words()
    unknown = sorted(
        (word for word in uses if word not in known and word.isalpha()), key=lambda word: (-uses[word], word)
    )
    followed = {first for first, _ in pairs}
    spaced = {first + second: [first, second] for (first, second), _ in reversed(pairs.most_common())}
    targets = _Targets(uses)
    mended: dict[str, list[str]] = {}
    doubtful = set()
    for word in unknown:
        two = spaced.get(word)
        if two and min(map(len, two)) > 2 and (pairs[two[0], two[1]] >= uses[word] or known.issuperset(two)):
            mended[word] = two
        elif near := targets.nearest(word, cut_short=word not in followed):
            mended[word] = [near[0]]
            if not near[1]:
                doubtful.add(word)
        elif two := _run_together(word):
            mended[word] = two
        elif uses[word] > 1:
            targets.add(word)
    for word, (right, *more) in list(mended.items()):
        if not more and len(mended.get(right, ())) > 1:
            mended[word] = mended[right]
    # A typo in a name that is sometimes written as one word.
    joined = {word: two for word, two in mended.items() if len(two) > 1 and uses[word] > 2}
    for word in unknown:
        if word not in mended and len(word) > 6 and (match := _one_away(word, list(joined))):
            mended[word] = joined[match[0]]
    moved = _moved_spaces(pairs, uses, spaced, mended)
    moved |= _by_neighbours(pairs, uses, known.union(*moved))
    return Spelling(mended, moved, frozenset(doubtful))


def _by_neighbours(
    pairs: Counter[tuple[str, str]], uses: Counter[str], known: frozenset[str]
) -> dict[tuple[str, str], list[str]]:
    """A word too short to mend alone is mended by the company it keeps: "timing blt", "wre rope"."""
    beside: dict[tuple[int, str], list[str]] = defaultdict(list)
    for pair, count in pairs.most_common():
        if count < 2 * COMMONER:
            break
        for side in (0, 1):
            beside[side, pair[1 - side]].append(pair[side])
    mended = {}
    for pair in pairs:
        for side, word in enumerate(pair):
            if word in known or len(word) < 3 or pair[1 - side] == "," or (side, pair[1 - side]) not in beside:
                continue
            for other in _one_away(word, beside[side, pair[1 - side]]):
                right = (other, pair[1]) if side == 0 else (pair[0], other)
                if pairs[right] >= COMMONER * uses[word] and singular(word) != singular(other):
                    mended[pair] = list(right)
                    break
    return mended


def _moved_spaces(
    pairs: Counter[tuple[str, str]], uses: Counter[str], spaced: dict[str, list[str]], mended: dict[str, list[str]]
) -> dict[tuple[str, str], list[str]]:
    """Two words whose letters are those of a commoner pair, or of one word: "wea rplate", "bear ing"."""
    known, moved = known_words(), {}
    for (first, second), count in pairs.items():
        whole = first + second
        if (first in known and second in known) or not whole.isalpha() or len(whole) < 5:
            continue
        best = spaced[whole]
        if best != [first, second] and (pairs[best[0], best[1]] > count or known.issuperset(best)):
            moved[first, second] = best
        elif whole not in mended and (uses[whole] > count or whole in listed_words()):
            moved[first, second] = [whole]
    return moved


def _run_together(word: str) -> list[str] | None:
    """Two words with no space between them: "replacehose", "wearplate", "ölwechsel"."""
    terms = lexicon("english").terms
    for cut in range(len(word) - 3, 1, -1):
        first, second = word[:cut], word[cut:]
        if f"{first} {second}" in terms and cut > 2:
            return [first, second]
        if second in phrases("coding", "german", "endings"):
            return [first, second, "on"]  # what follows is where: "Lagerwechsel Motor"
        listed = 3 < cut < len(word) - 3 and first in terms and second in terms
        if listed and (terms[first].kind, terms[second].kind) in _RUN_TOGETHER:
            return [first, second]
    return None


def _sound(word: str) -> str:
    return _DOUBLED.sub(r"\1", word.replace("ph", "f").translate(_SOUNDS))


def _one_away(word: str, others: list[str], most: int = 1) -> list[str]:
    return [found[0] for found in process.extract(word, others, scorer=OSA.distance, score_cutoff=most, limit=8)]


class _Targets:
    """The words that are taken to be spelt right."""

    def __init__(self, uses: Counter[str]) -> None:
        self.uses = uses
        self.all: set[str] = set()
        self.by_letter: dict[str, list[str]] = defaultdict(list)
        self.by_sound: dict[str, str] = {}
        for word in sorted(listed_words() | (known_words() & uses.keys()), key=lambda word: (-uses[word], word)):
            self.add(word)

    def add(self, word: str) -> None:
        self.all.add(word)
        self.by_letter[word[0]].append(word)
        self.by_sound.setdefault(_sound(word), word)

    def nearest(self, word: str, cut_short: bool) -> tuple[str, bool] | None:
        """The word that this is a typo of, and whether that is beyond doubt."""
        if len(word) < 3:
            return None
        swapped = (word[:at] + word[at + 1] + word[at] + word[at + 2 :] for at in range(len(word) - 1))
        slips = self.all.intersection((*swapped, self.by_sound.get(_sound(word), "")))
        for other in sorted(slips, key=lambda other: (-self.uses[other], other)):
            if self._commoner(other, word) or (len(word) > 4 and other in listed_words()):
                return other, True
        if len(word) < 4:
            return None
        # A stray or lost first letter, in a verb only: "bracket" is no "racket".
        for other in (word[1:], f"r{word}", f"c{word}", f"i{word}") if len(word) > 5 else ():
            if other in listed_words() and lexicon("english").terms.get(other, Term("", "")).kind == "verb":
                return other, True
        others = self.by_letter[word[0]]
        near = _one_away(word, others, 2 if len(word) > 7 else 1)
        for other in sorted(near, key=lambda other: (OSA.distance(word, other), -self.uses[other])):
            if singular(word) == singular(other):
                return None
            if _other_word(word, other):
                continue
            one, common = OSA.distance(word, other) == 1, self._commoner(other, word)
            # A letter left out or added rarely makes another word; a letter changed often does (bolt, belt, boot).
            length = max(len(word), len(other)) + (2 if len(word) != len(other) else 0)
            is_listed = other in listed_words() and not (len(word) == len(other) and word.endswith("ing"))
            if one and length >= (6 if common else 8) and (common or is_listed):
                return other, length >= 7
            if not one and common and self.uses[word] < 8:
                return other, len(word) > 8
        if cut_short and self.uses[word] < 4:
            longer = (other for other in others if other.startswith(word) and self._commoner(other, word))
            return next(((other, len(word) > 5) for other in longer), None)
        return None

    def _commoner(self, other: str, word: str) -> bool:
        return self.uses[other] >= COMMONER * self.uses[word]


def _other_word(word: str, other: str) -> bool:
    """Whether an ending makes it a word of its own: a sprayer is no spray, and an adjuster is not adjusted."""
    return (
        word.endswith(("er", "or", "ed", "ing", "ion"))
        and len(word) >= len(other)
        and other[-2:] not in (word[-2:], "er", "or")
    )
