"""The kernel's one entry point, compiled once and kept on disk."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import njit, typeof
from numba.core import event

from wearout.core.models.spares import layout
from wearout.core.models.spares.kernel.batch import run_batch
from wearout.core.models.spares.kernel.compiling import OPTIONS


def _fingerprint() -> int:
    sources = [*sorted(Path(__file__).parent.glob("*.py")), Path(layout.__file__)]
    return int.from_bytes(hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()[:7])


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce = announce

    def on_start(self, _: Any) -> None:
        self._announce()

    def on_end(self, _: Any) -> None:
        """Only the start is news."""


def compiled(arguments: tuple[Any, ...], announce: Callable[[], None]) -> Any:
    """The kernel for arguments like these. `announce` is called if it is not on disk and must be compiled.

    numba keeps it beside this file, or else in the user's cache folder. It watches only this file, but it also keys
    on what a function closes over: the fingerprint makes a change to any of the kernel's files count.
    """
    fingerprint = _fingerprint()

    def kernel(plant: Any, first: int, runs: Any, totals: Any, trials: Any, abandoned: Any) -> int:
        run_batch(plant, first, runs, totals, trials, abandoned)
        return fingerprint

    signature = tuple(map(typeof, arguments))
    with event.install_listener("numba:compile", _Announcer(announce)):
        with suppress(Exception):
            return njit(signature, cache=True, **OPTIONS)(kernel)
        with suppress(Exception):
            # The cache may be damaged. With nothing compiled yet, `recompile` only empties it.
            njit(cache=True, **OPTIONS)(kernel).recompile()
            return njit(signature, cache=True, **OPTIONS)(kernel)
        # No folder can be written. A fault in the kernel itself is raised again here.
        return njit(signature, **OPTIONS)(kernel)
