"""The one name that a file's wordings of a part come to."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from wearout.core.records.coding.lexicon import FITTING, FLUID, STRUCTURE, UNIT, nouns, rank, same
from wearout.core.records.coding.naming import Name, Words
from wearout.core.tables.vocabulary import meanings

COMMON = 4  # orders with one name, for it to be the plant's own
MOST_WORDS = 3


class Part(NamedTuple):
    name: str
    place: str
    sure: bool


def merge(names: Sequence[Name], counts: Sequence[int]) -> dict[Name, Part]:
    uses: Counter[Words] = Counter()
    for name, count in zip(names, counts, strict=True):
        uses[name.part] += count
    cuts = {part: _cut(part, uses) for part in uses}
    totals: Counter[str] = Counter()
    for part, at in cuts.items():
        totals[" ".join(part[at:])] += uses[part]
    spelt = _commonest(totals)
    joined: Counter[str] = Counter()
    for text, count in totals.items():
        joined[spelt[text]] += count
    kinds = _one_kinds(joined)
    parts = {}
    for name in set(names):
        at = cuts[name.part]
        text = spelt[" ".join(name.part[at:])]
        # An unlisted word that the plant often uses is a part of its own.
        sure = (name.sure or (bool(text) and joined[text] >= 2 * COMMON)) and not name.several
        place = name.place or tuple(filter(rank, name.part[:at]))
        parts[name] = Part(kinds.get(text, text), " ".join(place), sure)
    return parts


def _cut(part: Words, uses: Counter[Words]) -> int:
    """How many words at the start of a name say where the part is, or nothing. A common name stays whole."""
    for at in range(len(part)):
        rest = part[at:]
        if len(rest) == 1 or (uses[rest] >= COMMON and len(rest) <= MOST_WORDS + 1):
            return at
        first = rank(rest[0])
        if not first and (len(rest[0]) < 3 or len(rest) > 2) and any(map(rank, rest[1:])):
            continue
        if len(rest) == 2:
            return at
        for end in range(len(rest) - 1, 0, -1):
            # "Boom cylinder hose" is a hose, and "slew pump pressure switch" a pressure switch.
            if rank(rest[end - 1]) == UNIT and (end < len(rest) - 1 or rank(rest[-1]) in (FITTING, FLUID)):
                return at + end
        if len(rest) <= MOST_WORDS and not (first in (STRUCTURE, UNIT) and uses[rest[1:]] >= COMMON):
            return at
    return 0


def _commonest(totals: Counter[str]) -> dict[str, str]:
    """Each name's commonest spelling, of those that differ only as "slew" and "swing" do, or in their spaces."""
    foreign = meanings("coding", "translated").keys()
    keys = {}
    for name in totals:
        words = name.replace("-", " ").split()
        english = words if foreign.isdisjoint(words) else sorted(words, key=rank)
        keys[name] = "".join(same().get(word, word) for word in english)
    keys["box"] = "box"  # a slew box is a slew gearbox, but a box alone is any box
    chosen: dict[str, str] = {}
    for name in sorted(totals, key=lambda name: (not foreign.isdisjoint(name.split()), -totals[name], name)):
        chosen.setdefault(keys[name], name)
    return {name: chosen[keys[name]] for name in totals}


def _one_kinds(totals: Counter[str]) -> dict[str, str]:
    """Where a file has hardly any other tooth, "tooth" and "bucket tooth" are one part."""
    merged: dict[str, str] = {}
    for head in nouns("one_kind") & totals.keys():
        longer = Counter({name: count for name, count in totals.items() if name.endswith(f" {head}")})
        for name, count in longer.most_common(1):
            # Only a place may be left unsaid: a "return idler" is not just an idler.
            if count >= 0.6 * longer.total() and rank(name.removesuffix(f" {head}")) == STRUCTURE:
                merged[name] = merged[head] = name if 3 * count > totals[head] else head
    return merged
