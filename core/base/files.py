"""Reads a file that the command line names, and unpacks a packed one."""

import gzip
import io
import zlib
from pathlib import Path

from wearout.core.base import limits
from wearout.core.base.errors import InputError


def read_file(path: Path) -> bytes:
    """At most one byte past the limit is read, whatever the path names."""
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}. Check its name.") from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {limits.FILE_BYTES >> 20} MB.")
    return content


def unpacked(content: bytes) -> bytes:
    """The content itself, unless it is gzipped. At most one byte past the limit is unpacked."""
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        with gzip.open(io.BytesIO(content)) as file:
            content = file.read(limits.UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("The packed file is damaged or cut short. Download or copy it again.") from None
    if len(content) > limits.UNPACKED_BYTES:
        raise InputError(f"Once unpacked, the file is larger than the limit of {limits.UNPACKED_BYTES >> 20} MB.")
    return content
