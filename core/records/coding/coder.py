"""The coder: a file's texts in, and for each its part, position and action out."""

from collections import Counter
from collections.abc import Collection, Sequence

import pandas as pd

from wearout.core.records.coding.lexicon import same, tongues
from wearout.core.records.coding.naming import Namer, learn_habits, settle
from wearout.core.records.coding.sentence import Reader, Sentence, parse
from wearout.core.records.coding.spelling import learn_spelling
from wearout.core.records.coding.wording import wordings, words_of
from wearout.core.tables.vocabulary import phrases, plain

TEXTS = ("wording", "part", "position", "action", "place")
FLAGS = ("fault", "found", "routine", "renews", "sure")
_ACTIONS = {"": "unknown", "install": "replace"}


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
    rows = _code(list(totals), list(totals.values()))
    table = pd.DataFrame(rows, columns=[*TEXTS, *FLAGS]).astype(
        dict.fromkeys(TEXTS, "str") | dict.fromkeys(FLAGS, "bool")
    )
    places = {wording: place for place, wording in enumerate(totals)}
    return table.take([places[wording] for wording in worded]).reset_index(drop=True)


def action_in(cell: str) -> str:
    """The action that a coded column's cell names: "Modify_Replace" is "replace"."""
    words = plain(cell).split()
    verb = parse(Reader().terms(learn_spelling([words], [1]).mend(words), "english")).verb
    return _ACTIONS.get(verb, verb)


def _code(worded: list[str], counts: list[int]) -> list[tuple[str | bool, ...]]:
    texts = [words_of(wording) for wording in worded]
    spelling = learn_spelling(texts, counts)
    doubted = [{spelling.words[word][0] for word in spelling.doubtful.intersection(words)} or None for words in texts]
    texts = [spelling.mend(words) for words in texts]
    spoken = _languages(texts)
    reader = Reader()
    sentences = [parse(reader.terms(words, language)) for words, language in zip(texts, spoken, strict=True)]
    del texts
    _use_commonest_words(sentences, counts)
    namer, head_first = Namer(learn_habits(sentences)), phrases("coding", "order", "head_first")
    names = [namer.name(said, language in head_first) for said, language in zip(sentences, spoken, strict=True)]
    settled = settle(names, counts)
    replaced = {settled[name][0] for name, said in zip(names, sentences, strict=True) if said.verb == "replace"}
    rows: list[tuple[str | bool, ...]] = []
    for wording, said, name, doubts in zip(worded, sentences, names, doubted, strict=True):
        part, place, sure = settled[name]
        # To install is to renew only if something failed, or if it is a part that the plant replaces.
        renews = said.verb == "replace" or (said.verb == "install" and (said.fault or said.found or part in replaced))
        sure = sure and not said.either and not (doubts and any(word[:4] in part for word in doubts))
        if not part:
            sure = said.verb not in ("replace", "install")
        action = _ACTIONS.get(said.verb, said.verb)
        rows.append(
            (
                wording,
                part,
                said.position,
                action,
                place,
                said.fault,
                said.found,
                said.routine,
                renews and not said.extra,
                sure,
            )
        )
    return rows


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


def _use_commonest_words(sentences: list[Sentence], counts: list[int]) -> None:
    """Of "slew" and "swing", or "tire" and "tyre", keep the one that the plant writes most."""
    groups = same()
    uses: Counter[str] = Counter()
    touched = []
    for said, count in zip(sentences, counts, strict=True):
        for phrase in said.phrases:
            if not groups.keys().isdisjoint(phrase.words):
                touched.append(phrase)
                for word in phrase.words:
                    uses[word] += count
    commonest = {groups[word]: word for word, _ in reversed(uses.most_common()) if word in groups}
    for phrase in touched:
        phrase.words = [commonest[groups[word]] if word in groups else word for word in phrase.words]
