"""Every saved study to one file and back: a header line, a line of JSON for each version, and a line that ends it."""

import json
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import sqlalchemy as sql
from pydantic import AwareDatetime, Field, TypeAdapter, field_validator

from wearout.core.base.errors import InputError
from wearout.core.base.study import Flag, Strict, Whole
from wearout.core.base.validation import validate
from wearout.core.solving import decode_study, parse_study
from wearout.core.store.database import no_studies, studies, transaction, versions
from wearout.core.store.saved import DESCRIPTION, LONGEST_NAME, LONGEST_NOTE, Version, add_version, last_number

# Format 1 has no last line, so a cut in it cannot be seen.
_HEADER, _FORMAT, _END = "wearout_export", 2, "end_of_export"


class _Line(Strict):
    study_id: str = Field(pattern=r"^[0-9A-Za-z]{1,32}$")
    number: Annotated[Whole, Field(ge=1, lt=2**30)]
    name: str = Field(min_length=1, max_length=LONGEST_NAME)
    note: str = Field(max_length=LONGEST_NOTE)
    author: str
    saved_at: str = Field(max_length=32)
    model: str
    archived: Flag
    study: dict[str, Any]

    @field_validator("saved_at")
    @classmethod
    def _is_a_time(cls, text: str) -> str:
        TypeAdapter(AwareDatetime).validate_python(text)
        return text


def export_all(path: Path) -> int:
    """Returns the count of versions. An earlier file at `path` is replaced only by a whole one that is on the disk."""
    query = sql.select(*DESCRIPTION, studies.c.archived).join(studies).order_by(versions.c.study_id, versions.c.number)
    with transaction(creating=False) as connection:
        listed = connection.execute(query).all()
    if not listed:
        raise no_studies()
    partial = path.with_name(f"{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("w", encoding="utf-8") as file:
            print(json.dumps({_HEADER: _FORMAT}), file=file)
            for *description, archived in listed:
                version = Version(*description)
                line = asdict(version) | {"archived": archived, "study": json.loads(_content(version))}
                print(json.dumps(line, separators=(",", ":")), file=file)
            print(json.dumps({_END: len(listed)}), file=file, flush=True)
            os.fsync(file.fileno())
        partial.replace(path)
        _sync_folder(path.parent)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        partial.unlink(missing_ok=True)
    return len(listed)


def _content(version: Version) -> str:
    """A version never changes, so each is read in a moment of its own, and saves go on in between."""
    query = sql.select(versions.c.content).filter_by(study_id=version.study_id, number=version.number)
    with transaction(creating=False) as connection:
        return connection.execute(query).scalar_one()


def _sync_folder(folder: Path) -> None:
    """Makes the rename last. Windows and some network drives cannot do this."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def import_all(path: Path) -> Counter[str]:
    """All or nothing, and nothing is overwritten. Counts the versions "added", "already there" and "renumbered"."""
    counts: Counter[str] = Counter()
    with transaction(writing=True) as connection:
        for line in _lines(path):
            version = Version(**line.model_dump(exclude={"archived", "study"}))
            own = sql.select(versions.c.number, versions.c.saved_at).where(versions.c.study_id == version.study_id)
            present = {row.number: row.saved_at for row in connection.execute(own)}
            if version.saved_at in present.values():
                counts["already there"] += 1
                continue
            counts["renumbered" if version.number in present else "added"] += 1
            if version.number in present:
                version = replace(version, number=last_number(connection, version.study_id) + 1)
            add_version(connection, version, json.dumps(line.study, separators=(",", ":")), archived=line.archived)
    return counts


def _lines(path: Path) -> Iterator[_Line]:
    number = 1
    try:
        with path.open("rb") as file:
            found = decode_study(file.readline()).get(_HEADER)
            if found not in range(1, _FORMAT + 1):
                is_later = isinstance(found, int) and found > _FORMAT
                raise InputError(
                    "It is from a later Wearout: upgrade." if is_later else "This is no export of studies."
                )
            count, promised = 0, None
            for text in file:
                number += 1
                if text.strip() and (promised := (data := decode_study(text)).get(_END)) is None:
                    line, count = validate(_Line, data), count + 1
                    yield line.model_copy(update={"model": parse_study(line.study).model})
            if found != 1 and promised != count:
                raise InputError("The file is cut short, or has lost lines: it does not end with its own count.")
    except (InputError, OSError) as error:
        raise InputError(f"{path}, line {number}: {error} Nothing was imported.") from None
