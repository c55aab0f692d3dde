"""Unsaved work, kept as files for a stated time. docs/drafts.md gives the layout and the limits.

A visitor has one folder. It holds a record for each of their addresses, and the pieces (tables and uploads) that the
records name by their SHA-256. Whatever goes wrong with the files is an OSError.
"""

import errno
import hashlib
import json
import os
import re
import secrets
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from wearout.core.store.database import data_folder

VISITOR_BYTES, VISITOR_ADDRESSES = 300 * 2**20, 200
_LAYOUT = 1
_ADDRESS, _PIECE = re.compile(r"[0-9a-f]{32}"), re.compile(r"[0-9a-f]{64}")
_SHARED = 12  # this much of an address is the same after a reload, and names the folder when sign-in is off
_SWEEP_SECONDS = 600
_BLOCK = 4096  # the least that a file takes
_totals: dict[Path, tuple[float, int]] = {}  # when all folders were last swept, and their bytes since


def _setting(name: str, usual: int) -> int:
    given = os.environ.get(name, "")
    return int(given) if given.isdecimal() else usual


def days_kept() -> int:
    """Zero turns keeping off."""
    return _setting("WEAROUT_DRAFT_DAYS", 14)


def new_address(after: str = "") -> str:
    """An address that follows another shares its folder, so a reload writes no table again."""
    return (after[:_SHARED] + secrets.token_hex(16))[:32]


def _folder(address: str, owner: str) -> Path:
    """The owner is part of the way to the files, so another account cannot reach them by any address."""
    visitor = f"account {owner}" if owner else f"address {address[:_SHARED]}"
    return data_folder() / "drafts" / hashlib.sha256(visitor.encode()).hexdigest()[:32]


def _record(address: str, owner: str) -> Path:
    return _folder(address, owner) / f"{hashlib.sha256(address.encode()).hexdigest()[:32]}.json"


def _oldest_kept() -> float:
    return time.time() - 86_400 * days_kept()


def read(address: str, owner: str) -> tuple[Any, dict[str, bytes]] | None:
    """The work and its pieces. None if this visitor has nothing there, or nothing whole."""
    if not _ADDRESS.fullmatch(address):
        return None
    try:
        if (record := _record(address, owner)).stat().st_mtime < _oldest_kept():
            return None
        head, work = map(json.loads, record.read_bytes().splitlines())
        pieces = {name: (record.parent / name).read_bytes() for name in head["pieces"] if _PIECE.fullmatch(name)}
        is_whole = head["layout"] == _LAYOUT and all(name_of(content) == name for name, content in pieces.items())
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return None
    return (work, pieces) if is_whole else None


def name_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write(address: str, owner: str, work: Any, pieces: Mapping[str, tuple[int, Callable[[], bytes]]]) -> None:
    """`pieces` gives each one's size, and a way to its content, which is taken only if it is not there already."""
    record = _record(address, owner)
    folder, root = record.parent, record.parent.parent
    text = f"{json.dumps({'layout': _LAYOUT, 'pieces': list(pieces)})}\n{json.dumps(work)}".encode()
    needed = len(text) + sum(size for size, _ in pieces.values())
    if needed > VISITOR_BYTES:
        raise OSError(errno.EFBIG, f"it is larger than the limit of {VISITOR_BYTES >> 20} MB")
    sweep_if_due()
    swept, total = _totals[root]
    total -= _make_room(folder, {record.name, *pieces}, VISITOR_BYTES - needed)
    _totals[root] = (swept, total)
    new = [name for name in pieces if not (folder / name).exists()]
    grown = sum(max(pieces[name][0], _BLOCK) for name in new) + max(len(text), _BLOCK) - _size(record)
    # Refusing is better than making room, by which one visitor could wipe out the work of all the others.
    if grown > 0 and total + grown > _setting("WEAROUT_DRAFTS_MB", 5_000) << 20:
        raise OSError(errno.ENOSPC, "the server's room for unsaved work is full")
    root.mkdir(0o700, parents=True, exist_ok=True)
    folder.mkdir(0o700, exist_ok=True)
    _totals[root] = (swept, total + grown)
    for name, (_, content) in pieces.items():
        if name in new:
            _replace(folder / name, content())
        else:
            os.utime(folder / name)  # so that a piece expires no sooner than any record that names it
    _replace(record, text)


def _replace(path: Path, content: bytes) -> None:
    partial = path.with_name(f"{secrets.token_hex(8)}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _size(path: Path) -> int:
    try:
        return max(path.stat().st_size, _BLOCK)
    except FileNotFoundError:
        return 0


def _make_room(folder: Path, wanted: set[str], room: int) -> int:
    """Drops the pieces that nothing names, then the visitor's oldest records, until the rest fit. Returns the bytes."""
    found = {entry.name: entry.stat() for entry in os.scandir(folder)} if folder.is_dir() else {}
    sizes = {name: max(facts.st_size, _BLOCK) for name, facts in found.items() if name not in wanted}
    records = sorted((name for name in sizes if name.endswith(".json")), key=lambda name: -found[name].st_mtime_ns)
    if sum(sizes.values()) <= room and len(records) < VISITOR_ADDRESSES:
        return 0
    kept: set[str] = set()
    for name in records[: VISITOR_ADDRESSES - 1]:
        with suppress(ValueError, KeyError, TypeError), (folder / name).open("rb") as file:
            more = {name, *json.loads(file.readline())["pieces"]} - kept
            if (size := sum(sizes.get(one, 0) for one in more)) <= room:
                kept, room = kept | more, room - size
    for name in sizes.keys() - kept:
        (folder / name).unlink(missing_ok=True)
    return sum(sizes[name] for name in sizes.keys() - kept)


def sweep_if_due() -> None:
    """Deletes what has expired, and counts the bytes that are left, those of other replicas too."""
    root, total, oldest = data_folder() / "drafts", 0, _oldest_kept()
    if time.time() - _totals.get(root, (0.0, 0))[0] < _SWEEP_SECONDS:
        return
    for folder in root.glob("*/"):
        for path in folder.glob("*"):
            with suppress(FileNotFoundError):
                if path.stat().st_mtime < oldest:
                    path.unlink()
                total += _size(path)
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _SWEEP_SECONDS:  # a newer one may be about to be filled
                folder.rmdir()
    _totals[root] = (time.time(), total)
