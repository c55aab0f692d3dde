"""Every saved study to one file and back: a header line, then one line of JSON for each version."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import sqlalchemy as sql
from pydantic import AwareDatetime, Field, TypeAdapter, field_validator

from wearout.core.base.errors import InputError
from wearout.core.base.study import Flag, Strict, Whole
from wearout.core.base.validation import validate
from wearout.core.solving import decode_study, parse_study
from wearout.core.store.database import studies, transaction, versions
from wearout.core.store.saved import DESCRIPTION, LONGEST_NAME, LONGEST_NOTE, Version, add_version, last_number

_HEADER, _FORMAT = "wearout_export", 1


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
    """Returns the count of versions. An earlier file at `path` is replaced only by a whole one."""
    query = sql.select(*DESCRIPTION, studies.c.archived, versions.c.content).join(studies)
    query = query.order_by(versions.c.study_id, versions.c.number).execution_options(yield_per=1)
    partial, count = path.with_name(f"{path.name}.partial"), 0
    try:
        with partial.open("w", encoding="utf-8") as file, transaction() as connection:
            print(json.dumps({_HEADER: _FORMAT}), file=file)
            for row in connection.execute(query):
                line = asdict(Version(*row[:-2])) | {"archived": row.archived, "study": json.loads(row.content)}
                print(json.dumps(line, separators=(",", ":")), file=file)
                count += 1
        partial.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        partial.unlink(missing_ok=True)
    return count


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
            if found != _FORMAT:
                is_later = isinstance(found, int) and found > _FORMAT
                raise InputError(
                    "It is from a later Wearout: upgrade." if is_later else "This is no export of studies."
                )
            for text in file:
                number += 1
                if text.strip():
                    line = validate(_Line, decode_study(text))
                    yield line.model_copy(update={"model": parse_study(line.study).model})
    except (InputError, OSError) as error:
        raise InputError(f"{path}, line {number}: {error} Nothing was imported.") from None
