"""The coder: a file's texts in, and for each its part, position and action out."""

import gc
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

import pandas as pd

from wearout.core.records.coding.habits import Habits, learn_habits
from wearout.core.records.coding.lexicon import tongues
from wearout.core.records.coding.merging import merge
from wearout.core.records.coding.naming import Namer
from wearout.core.records.coding.sentence import Sentence, parse
from wearout.core.records.coding.spelling import learn_spelling
from wearout.core.records.coding.terms import Tagger
from wearout.core.records.coding.wording import wordings, words_of
from wearout.core.tables.vocabulary import plain

TEXTS = ("wording", "part", "position", "action", "place")
FLAGS = ("fault", "found", "routine", "renews", "sure")


def code_texts(texts: Sequence[str], counts: Sequence[int], machines: Collection[str] = ()) -> pd.DataFrame:
    """One row for each of a file's distinct texts. `counts` says how often each occurs.

    - `wording`: the text made plain, without machine numbers, dates and order numbers.
    - `part`, `position` ("left front", "2", "left and right"), `action`, and `place`: where the part is.
    - `fault`: it names a fault. `found`: the work came from a finding. `routine`: it says that it is scheduled.
    - `renews`: a new part went in an old one's place. `sure`: the part is no guess.
    """
    worded = wordings(texts, machines)
    totals: Counter[str] = Counter()
    for wording, count in zip(worded, counts, strict=True):
        totals[wording] += int(count)
    with _collector_paused():
        rows = _code(list(totals), list(totals.values()))
    table = pd.DataFrame(rows, columns=[*TEXTS, *FLAGS]).astype(
        dict.fromkeys(TEXTS, "str") | dict.fromkeys(FLAGS, "bool")
    )
    places = {wording: place for place, wording in enumerate(totals)}
    return table.take([places[wording] for wording in worded]).reset_index(drop=True)


@lru_cache(maxsize=4096)
def action_in(cell: str) -> str:
    """The action that a coded column's cell names: "Modify_Replace" is "replace"."""
    words = plain(cell).split()
    said = parse(Tagger().terms(words, "english"))
    if not said.verb and any(len(word) > 5 for word in words):  # learning a spelling is slow, so it comes second
        said = parse(Tagger().terms(learn_spelling([words], [1]).mend(words), "english"))
    return "replace" if said.verb == "install" else said.verb or ("service" if said.routine else "unknown")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Coding makes millions of small objects and no cycles, and looking for cycles took a fifth of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _code(worded: list[str], counts: list[int]) -> list[tuple[str | bool, ...]]:
    texts = [words_of(wording) for wording in worded]
    spelling = learn_spelling(texts, counts)
    doubts = {
        index: spelling.doubts(words) for index, words in enumerate(texts) if not spelling.doubtful.isdisjoint(words)
    }
    texts = [spelling.mend(words) for words in texts]
    spoken = _languages(texts)
    sentences, habits = _read(texts, spoken)
    del texts
    namer = Namer(habits)
    names = [namer.name(said, language) for said, language in zip(sentences, spoken, strict=True)]
    parts = merge(names, counts)
    replaced = {parts[name].name for name, said in zip(names, sentences, strict=True) if said.verb == "replace"}
    rows: list[tuple[str | bool, ...]] = []
    for index, (wording, said, name) in enumerate(zip(worded, sentences, names, strict=True)):
        part, place, sure = parts[name]
        action = _action(said, part)
        # To install is to renew only if something failed, or if it is a part that the plant replaces.
        renews = said.verb == "replace" or (said.verb == "install" and (said.fault or said.found or part in replaced))
        guessed = index in doubts and any(word in part for word in doubts[index])
        sure = sure and not (said.either or guessed) and (bool(part) or action != "replace")
        flags = (said.fault, said.found, said.routine, renews and not said.extra, sure)
        rows.append((wording, part, said.position if part else "", action, place, *flags))
    return rows


def _action(said: Sentence, part: str) -> str:
    if said.verb:
        return "replace" if said.verb == "install" else said.verb
    # "PM 500" is a service, but "500 hr cutting edge" may well be a change.
    return "service" if said.routine and not (part or said.fault) else "unknown"


def _read(texts: list[list[str]], spoken: list[str]) -> tuple[list[Sentence], Habits]:
    """Every text parsed; and then again, if it has a word that the file turns out to use as a label."""
    tagger = Tagger()
    sentences = [parse(tagger.terms(words, language)) for words, language in zip(texts, spoken, strict=True)]
    habits = learn_habits(sentences)
    tagger = Tagger(habits.labels)
    for index, said in enumerate(sentences if habits.labels else ()):
        if not all(habits.labels.isdisjoint(phrase.words) for phrase in said.phrases):
            sentences[index] = parse(tagger.terms(texts[index], spoken[index]))
    return sentences, habits


def _languages(texts: list[list[str]]) -> list[str]:
    """Each text's language, by its verbs and faults; the file's where it has none."""
    shown = tongues()
    own = [
        "" if shown.keys().isdisjoint(words) else next(shown[word] for word in words if word in shown)
        for words in texts
    ]
    usual, count = max(Counter(filter(None, own)).items(), key=lambda item: item[1], default=("english", 0))
    if count < 0.3 * len(texts):
        return [language or "english" for language in own]
    # Spanish and Portuguese share many verbs, so the file's language goes before the text's.
    kin = {"spanish", "portuguese"}
    return [usual if not language or {language, usual} == kin else language for language in own]
