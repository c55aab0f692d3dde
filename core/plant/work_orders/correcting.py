"""The engineer's corrections. Each function answers new ones, and leaves those that it is given as they are."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from wearout.core.base.errors import InputError
from wearout.core.base.text import quoted
from wearout.core.records.orders.study import Corrections, Wording
from wearout.core.tables.table import same


class Change(NamedTuple):
    """One correction, by its `kind` and `key` in Corrections, and in words."""

    kind: str
    key: str
    words: str


def reword(corrections: Corrections, wordings: Iterable[str], **fields: Any) -> Corrections:
    """Sets the `part`, `position` or `action` of some wordings. With none of these it marks them as checked."""
    if fields.get("part"):
        fields["part"] = _usable(corrections, fields["part"])
    fixed = {wording: corrections.wordings.get(wording, Wording()).model_copy(update=fields) for wording in wordings}
    return corrections.model_copy(update={"wordings": corrections.wordings | fixed})


def rename(corrections: Corrections, part: str, name: str) -> Corrections:
    """Another part's name merges the two, and no name ignores the part."""
    parts = corrections.parts
    if name.strip() == part:
        return corrections
    if name and same(_final(parts, name)) == same(part):
        # Back to a name that it had before, which must not lead round in a circle.
        parts = {old: new for old, new in parts.items() if same(old) != same(name)}
    name = _usable(corrections.model_copy(update={"parts": parts}), name)
    return corrections.model_copy(
        update={"parts": {old: new for old, new in parts.items() if same(old) != same(part)} | {part: name}}
    )


def settle(corrections: Corrections, kind: str, key: str, is_so: bool) -> Corrections:
    """Says whether one of the "types" is a failure, or one of the "statuses" was carried out."""
    return corrections.model_copy(update={kind: getattr(corrections, kind) | {key: is_so}})


def undo(corrections: Corrections, kind: str, key: str) -> Corrections:
    return corrections.model_copy(
        update={kind: {old: new for old, new in getattr(corrections, kind).items() if old != key}}
    )


def changes(corrections: Corrections) -> list[Change]:
    found = []
    for part, name in reversed(corrections.parts.items()):
        found.append(
            Change("parts", part, f"The part {quoted(part)} is {f'now {quoted(name)}' if name else 'ignored'}")
        )
    for name, failure in corrections.types.items():
        found.append(Change("types", name, f"The order type {quoted(name)} is {'a' if failure else 'no'} failure"))
    for name, done in corrections.statuses.items():
        found.append(Change("statuses", name, f"The status {quoted(name)} means {'' if done else 'not '}carried out"))
    for wording, fix in reversed(corrections.wordings.items()):
        told = [f"{name} {quoted(value)}" if value else f"no {name}" for name, value in fix if value is not None]
        found.append(Change("wordings", wording, f"{quoted(wording)}: {', '.join(told) or 'checked'}"))
    return found


def _final(parts: dict[str, str], name: str) -> str:
    names = {same(old): new for old, new in parts.items()}
    for _ in names:
        name = names.get(same(name), name)
    return name


def _usable(corrections: Corrections, name: str) -> str:
    """A name that is itself renamed or ignored would send the jobs somewhere else, unseen."""
    name = " ".join(name.split())
    if same(final := _final(corrections.parts, name)) != same(name):
        fate = f"was renamed to {quoted(final)}" if final else "is ignored"
        raise InputError(f"The part {quoted(name)} {fate}. Undo that under Corrections, or choose another name.")
    return name
