"""What one text says: what was done, and the words that name what it was done to."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from wearout.core.records.coding.lexicon import ACTIVITY, FITTING, VERBS, Term, rank, singular
from wearout.core.records.coding.terms import PAUSE
from wearout.core.tables.vocabulary import phrases, section

# Of several verbs the weightiest is the job's: "inspect and replace" is a replacement.
_WEIGHT = {verb: place for place, verb in enumerate(VERBS)} | {"fit": VERBS.index("inspect")}
MOST_PLACES = 20  # a higher number after a noun is a size or a machine
_OPPOSITES = ("left right", "front rear", "upper lower", "inner outer", "drive end non-drive")


class Phrase(NamedTuple):
    """Nouns side by side. `after` is the kind of term that leads to them, and `before` the kind that follows."""

    words: tuple[str, ...]
    start: int
    after: str
    before: str


class Verb(NamedTuple):
    kind: str
    at: int
    aside: bool  # it only gives a reason or a time: "found at inspection", "prepare for change out"


@dataclass(slots=True)
class Sentence:
    phrases: list[Phrase]
    verb: str = ""
    verb_at: int = -1
    position: str = ""
    fault: bool = False
    found: bool = False
    routine: bool = False
    extra: bool = False  # "fit additional light"
    either: bool = False  # "repair or replace"


def parse(terms: list[Term]) -> Sentence:
    return _Parser(terms).read()


class _Parser:
    def __init__(self, terms: list[Term]) -> None:
        self.terms = [*terms, PAUSE]  # also the term before the first, at index -1
        self.said = Sentence([])
        self.verbs: list[Verb] = []
        self.positions: list[str] = []
        self.nouns: list[str] = []  # the phrase being read, which began at `start`
        self.start = 0
        self.lead = "pause"  # the kind of the last term that was no part of a phrase
        self.denied = ""  # "no" or "not", until what it denies is read
        self.new = self.unless = self.looking = False

    def read(self) -> Sentence:
        for index, (kind, value, word) in enumerate(self.terms):
            if kind == "may":
                kind, value = ("verb", value) if self._is_verb(index) else ("noun", singular(word))
            elif kind == "soft":
                kind = "noun" if self.terms[index + 1].kind == "noun" and not self.denied else "break"
            elif kind == "verb" and self.terms[index + 1].kind == "noun" and self._qualifies(index):
                kind, value = "noun", word
            if kind == "noun":
                self._noun(index, value)
            elif kind == "skip":
                pass
            elif kind == "of":
                if self.nouns and self.terms[index + 1].kind == "noun":
                    self.nouns.append(value)
            elif kind in ("position", "digits", "code", "number"):
                self._position(index, kind, value)
            elif kind in ("new", "extra"):
                self.new |= kind == "new"
                self.said.extra |= kind == "extra"
                self._close("place")
            else:
                self._close(kind)
                self.lead = self._other(index, kind, value)
        self._choose_verb()
        if self.positions:
            self.said.position = _spelt(frozenset(self.positions))
        return self.said

    def _qualifies(self, index: int) -> bool:
        """Whether a verb before a noun is part of its name: "replace cleaning roller", "leak at clean water tank"."""
        _, kind, word = self.terms[index]
        if self.lead == "place" and not self.nouns:
            return kind in ("service", "inspect") and self.terms[index - 1].kind == "place"
        return word.endswith("ing") and self.lead == "verb" and bool(self.verbs) and self.verbs[-1].kind != "other"

    def _noun(self, index: int, word: str) -> None:
        if not self.nouns:
            self.start = index
            if self.denied:
                self.said.fault, self.denied = True, ""
                if self.lead == "not" and self.terms[index - 1].value != "no":
                    self.lead = "fault"  # "not charging"
                    return
        self.nouns.append(word)

    def _close(self, kind: str) -> None:
        if self.nouns:
            self.said.phrases.append(Phrase(tuple(self.nouns), self.start, self.lead, kind))
            self.nouns, self.lead = [], kind

    def _position(self, index: int, kind: str, value: str) -> None:
        if kind == "position":
            self.positions += [value] if value.endswith("end") else value.split()
        elif kind == "code" and value[0] != "x" and (self.nouns or self.said.phrases):
            self.positions.append(value)
        elif kind == "digits":
            after = self.terms[index + 1].word or self.terms[index + 1].value
            if after in phrases("coding", "english", "period"):
                self.terms[index + 1] = Term("routine", after)
            elif after in phrases("coding", "english", "size"):
                self.terms[index + 1] = Term("skip", after)
            elif len(value) < 3 and self._says_which(index):
                self.positions.append(value)
        if self.nouns and rank(self.nouns[-1]) == FITTING:
            self._close("place")  # "o-ring left lift cylinder"

    def _says_which(self, index: int) -> bool:
        """Whether a number says which one, not how many."""
        before = self.terms[index - 1]
        if before.kind == "and":
            return self.terms[index - 2].kind == "digits" and self.terms[index - 2].value in self.positions
        if before.kind == "number":
            return True
        follows = before.kind == "position" or (before.kind == "noun" and self._ends_on_head())
        return follows and int(self.terms[index].value) <= MOST_PLACES

    def _ends_on_head(self) -> bool:
        """The number in "tyre grade 3" belongs to the grade."""
        return bool(self.nouns) and (rank(self.nouns[-1]) > 0 or not any(map(rank, self.nouns)))

    def _other(self, index: int, kind: str, value: str) -> str:
        """Takes in a term that ends a phrase, and answers what now leads to the next one."""
        if kind == "verb":
            self._verb(index, value)
        elif kind in ("fault", "found"):
            return self._fault(index, kind)
        elif kind == "pause":
            self.said.fault |= self.denied == "not"  # "not working", but not "no stock"
            self.denied, self.looking = "", False
        elif kind == "routine":
            self.said.routine = True
        elif kind == "not":
            self.denied = "no" if value in ("no", "nil") else "not"
        elif kind == "undone" and self.verbs and index - self.verbs[-1].at < 5:
            # What was "not done on service" is being done now.
            if self.terms[index + 1].kind != "place":
                self.verbs.pop()
        elif kind == "if":
            self.unless = True
        elif kind == "reason":
            self.looking = value == "for" and any(verb.kind == "inspect" for verb in self.verbs)
        elif value == "to" and self.terms[index + 1].kind in ("verb", "break"):
            return "to"
        return kind

    def _verb(self, index: int, kind: str) -> None:
        before, last = self.terms[index - 1], self.verbs[-1] if self.verbs else None
        if self.denied:
            # "Not rotating" is a fault; "no need to replace" and "not replaced" are no job.
            self.said.fault |= kind not in ("replace", "repair", "install") and before.value != "no"
            self.denied = self.denied if self.terms[index + 1].value == "or" else ""
            return
        follows = before.word in phrases("coding", "english", "arranging")
        aside = follows or (self.lead in ("place", "reason") and before.kind != "noun")
        self.said.found |= aside and kind == "inspect"
        if last and before.kind == "and" and last.at == index - 2:
            self.said.either |= {kind, last.kind} == {"repair", "replace"}
        self.verbs.append(Verb(kind, index, aside))

    def _fault(self, index: int, kind: str) -> str:
        following = self.terms[index + 1].kind
        # "Check for leaks", "no leaks found" and "if worn" name none.
        if not (self.denied or self.looking or self.lead == "if"):
            self.said.fault |= kind == "fault"
            self.said.found |= kind == "found"
        elif self.denied and following == "found":
            self.terms[index + 1] = Term("break", "")
        self.denied = self.denied if following == "and" else ""
        describes = following in ("noun", "position", "may") and self.terms[index - 1].kind != "noun"
        return self.lead if describes and self.lead in ("verb", "pause", "and", "place", "reason") else kind

    def _is_verb(self, index: int) -> bool:
        """Whether a word such as "grease" or "test" is a verb here."""
        term, before, following = self.terms[index], self.terms[index - 1].kind, self.terms[index + 1].kind
        is_thing = rank(term.word) > ACTIVITY
        if self.nouns or self.lead not in ("pause", "and", "routine", "to") or before in ("fault", "found"):
            # "Coupling lube" and "oil sample" are jobs, but "no grease" and "replace monitor" name things.
            if self.verbs or following in ("noun", "fault") or term.value == "other" or term.word == "set":
                return False
            return not is_thing or (term.value == "service" and before == "noun" and following in ("pause", "and"))
        has_verb = any(other.kind == "verb" for other in self.terms)
        for before_next, then in zip(self.terms[index:], self.terms[index + 1 :], strict=False):
            if then.kind in ("pause", "and", "place", "reason"):
                break
            if then.kind in ("fault", "found", "not") and (is_thing or (has_verb and before_next.kind == "noun")):
                return False  # "grease distributor leaking"
            if then.kind == "verb" and before_next.kind in ("noun", "break"):
                return False  # "grease gauges need replacing"
        return True

    def _choose_verb(self) -> None:
        said, verbs = self.said, self.verbs
        if len(verbs) > 1:
            kinds = {verb.kind for verb in verbs}
            said.found |= {"inspect", "replace"} <= kinds and not (self.unless or said.fault)
            if self.unless and "inspect" in kinds:
                verbs = [verb for verb in verbs if verb.kind not in ("replace", "repair")]
            weights = _WEIGHT | {"fit": 0} if self.new else _WEIGHT
            verbs = sorted(verbs, key=lambda verb: (verb.aside, weights[verb.kind]))
        if verbs:
            said.verb, said.verb_at, _ = verbs[0]
            if said.verb == "fit":
                said.verb = "replace" if self.new else "install" if said.fault or said.found else "other"
            elif said.verb == "install" and self.new and any(verb.kind == "other" for verb in verbs):
                said.verb = "replace"  # "remove and install new"
        elif self.new and said.phrases:
            said.verb = "install"


@lru_cache(maxsize=512)
def _spelt(positions: frozenset[str]) -> str:
    """One spelling for each place: "left front 2", and "left and right" where a job is on both."""
    order = list(section("coding", "positions"))
    named = sorted({name for name in positions if name in order}, key=order.index)
    numbers = sorted({name for name in positions if name not in order}, key=lambda name: (len(name), name))
    joined = " ".join([*named, " and ".join(numbers)]).strip()
    for pair in _OPPOSITES if len(named) > 1 else ():
        joined = joined.replace(pair, " and ".join(pair.rsplit(" ", 1)))
    return joined
