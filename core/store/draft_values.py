"""A draft's values as JSON, with its tables and uploads set apart as pieces. Nothing that is read can run code."""

import io
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.store.drafts import name_of
from wearout.core.tables.choices import Choices

_PLAIN = (str, int, float, type(None))


@dataclass(frozen=True)
class KeptFile:
    """An upload without what was worked out from it. `is_taken` says that the draft already holds what it gave."""

    name: str
    content: bytes
    choices: Choices
    is_taken: bool
    earlier: "KeptFile | None" = None
    fault: bool = False


def snapshot(value: Any) -> Any:
    """A copy that later edits do not reach. Tables and files are shared; what can be worked out again is left out."""
    if isinstance(value, _PLAIN):
        return value
    if isinstance(value, dict):
        return {key: copy for key, item in value.items() if (copy := snapshot(item)) is not None or item is None}
    if isinstance(value, list | tuple):
        return [snapshot(item) for item in value]
    if isinstance(value, Rows | KeptFile):
        return value
    if isinstance(value, np.generic):
        return snapshot(value.item())
    return value.kept_file() if hasattr(value, "kept_file") else None


class Packer:
    """Packs one visitor's snapshots. It remembers the last one's pieces, so each is encoded and hashed once."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Rows | bytes, str, int]] = {}

    def pack(self, values: Any) -> tuple[Any, dict[str, tuple[int, Callable[[], bytes]]]]:
        before, self._known = self._known, {}
        pieces: dict[str, tuple[int, Callable[[], bytes]]] = {}

        def piece(item: Rows | bytes) -> str:
            content = cache(partial(_content, item))
            known = self._known.get(id(item)) or before.get(id(item)) or (item, name_of(content()), len(content()))
            self._known[id(item)] = known
            pieces.setdefault(known[1], (known[2], content))
            return known[1]

        return _packed(values, piece), pieces


def _content(item: Rows | bytes) -> bytes:
    if isinstance(item, bytes):
        return item
    return item.frame.to_parquet(compression="zstd")


def _packed(value: Any, piece: Callable[[Rows | bytes], str]) -> Any:
    """A dict becomes pairs, so that no key of a user's can pass for a table or a file."""
    if isinstance(value, dict):
        return {"pairs": [[key, _packed(item, piece)] for key, item in value.items()]}
    if isinstance(value, list):
        return [_packed(item, piece) for item in value]
    if isinstance(value, Rows):
        return {"table": piece(value), "schema": asdict(value.schema)}
    if isinstance(value, KeptFile):
        own = {"name": value.name, "choices": asdict(value.choices), "is_taken": value.is_taken, "fault": value.fault}
        return own | {"file": piece(value.content), "earlier": _packed(value.earlier, piece)}
    return value


def unpack(work: Any, pieces: Mapping[str, bytes]) -> Any:
    """The snapshot that `Packer.pack` was given."""

    @cache
    def table(name: str, schema: Schema) -> Rows:
        return Rows(pd.read_parquet(io.BytesIO(pieces[name])), schema)

    def unpacked(value: Any) -> Any:
        if isinstance(value, list):
            return [unpacked(item) for item in value]
        if not isinstance(value, dict):
            return value
        if "pairs" in value:
            return {key: unpacked(item) for key, item in value["pairs"]}
        if "table" in value:
            return table(value["table"], _schema(value["schema"]))
        choices, earlier = Choices(**value["choices"]), unpacked(value["earlier"])
        return KeptFile(value["name"], pieces[value["file"]], choices, value["is_taken"], earlier, value["fault"])

    return unpacked(work)


def _schema(given: dict[str, Any]) -> Schema:
    def role(fields: dict[str, Any]) -> Role:
        frozen: dict[str, Any] = {key: tuple(one) if isinstance(one, list) else one for key, one in fields.items()}
        return Role(**frozen)

    return replace(Schema(**given), roles=tuple(map(role, given["roles"])))
