"""Keeps what was worked out from a large table for as long as that table is in use, within one budget of bytes."""

import atexit
import os
import threading
import weakref
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")
_USUAL_MEGABYTES = 200
# One page's results stay even past the budget, or every slider's move on a huge table would start from nothing.
_ALWAYS_KEPT = 5
_OVERHEAD, _DEPTH = 20_000, 5

_lock = threading.Lock()
_entries: OrderedDict[Hashable, tuple[Any, int, Any]] = OrderedDict()
_dead: list[Hashable] = []
# Or a table that outlives this module at exit would call back into it.
atexit.register(_entries.clear)


def kept_with(owner: int = 0) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Caches a function of positional arguments. Its result goes with the argument at `owner`, and must not hold it."""

    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        @wraps(function)
        def cached(*arguments: Arguments.args, **named: Arguments.kwargs) -> Value:
            if (held := arguments[owner]) is None:
                return function(*arguments, **named)
            key = (function, id(held), arguments[:owner], arguments[owner + 1 :], tuple(named.items()))
            with _lock:
                if (entry := _entries.get(key)) and entry[2]() is held:
                    _entries.move_to_end(key)
                    return entry[0]
            value = function(*arguments, **named)
            entry = (value, _OVERHEAD + size_of(value), weakref.ref(held, lambda _: _forget(key)))
            with _lock:
                _entries[key] = entry
                _entries.move_to_end(key)
                _trim()
            return value

        return cached

    return decorate


def _forget(key: Hashable) -> None:
    """The collector can call this while the lock is held, and then the entry waits for the next trim."""
    _dead.append(key)
    if _lock.acquire(blocking=False):
        try:
            _trim()
        finally:
            _lock.release()


def _trim() -> None:
    given = os.environ.get("WEAROUT_CACHE_MB", "")
    budget = (int(given) if given.isdecimal() else _USUAL_MEGABYTES) << 20
    while _dead or (len(_entries) > _ALWAYS_KEPT and held_bytes() > budget):
        if not _dead:
            _entries.popitem(last=False)
        elif (entry := _entries.get(key := _dead.pop())) and entry[2]() is None:
            del _entries[key], entry


def held_bytes() -> int:
    return sum(size for _, size, _ in list(_entries.values()))


def size_of(value: Any, depth: int = _DEPTH) -> int:
    """The bytes in the files, arrays and tables that a value holds."""
    if isinstance(value, bytes):
        return len(value)
    if hasattr(value, "nbytes"):
        return int(value.nbytes)
    if hasattr(value, "memory_usage"):
        return int(value.memory_usage(deep=True).sum())
    inner = value.values() if isinstance(value, Mapping) else value if isinstance(value, tuple | list) else None
    inner = getattr(value, "__dict__", {}).values() if inner is None else inner
    return sum(size_of(item, depth - 1) for item in inner) if depth else 0
