"""Reads a file that the command line names."""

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
