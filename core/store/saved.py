"""Saving, finding and opening studies. A version, once written, is never changed or removed."""

import json
import secrets
from dataclasses import asdict, dataclass, fields
from datetime import UTC, datetime

import sqlalchemy as sql

from wearout.core.base.errors import InputError
from wearout.core.base.study import Study
from wearout.core.base.text import folded
from wearout.core.solving import decode_study, parse_study
from wearout.core.store.database import studies, transaction, versions

LONGEST_NAME, LONGEST_NOTE = 200, 5_000


@dataclass(frozen=True)
class Version:
    """`saved_at` is UTC in ISO 8601, which sorts as text and means the same on every database."""

    study_id: str
    number: int
    name: str
    note: str
    author: str
    saved_at: str
    model: str


DESCRIPTION = [versions.c[part.name] for part in fields(Version)]


def save(study: Study, name: str, note: str = "", author: str = "", study_id: str | None = None) -> Version:
    """The next version of `study_id`, or the first of a new study."""
    name, note = (text.replace("\0", "").strip() for text in (name, note))
    if not 0 < len(name) <= LONGEST_NAME or len(note) > LONGEST_NOTE:
        raise InputError(
            f"Give the study a name of up to {LONGEST_NAME} characters, and a note of up to {LONGEST_NOTE:,}."
        )
    content, study_id = json.dumps(study.to_dict(), separators=(",", ":")), study_id or secrets.token_hex(8)
    with transaction(writing=True) as connection:
        now = datetime.now(UTC).isoformat(timespec="microseconds")
        version = Version(study_id, last_number(connection, study_id) + 1, name, note, author, now, study.model)
        add_version(connection, version, content)
        connection.execute(studies.update().where(studies.c.id == study_id).values(archived=False))
    return version


def last_number(connection: sql.Connection, study_id: str) -> int:
    return connection.scalar(sql.select(sql.func.max(versions.c.number)).where(versions.c.study_id == study_id)) or 0


def add_version(connection: sql.Connection, version: Version, content: str, *, archived: bool = False) -> None:
    if not last_number(connection, version.study_id):
        connection.execute(studies.insert().values(id=version.study_id, archived=archived))
    connection.execute(versions.insert().values(**asdict(version), content=content))


def open_version(study_id: str, number: int | None = None) -> tuple[Version, Study]:
    """That version, or else the latest. An archived study still opens, so its links keep working."""
    query = sql.select(*DESCRIPTION, versions.c.content).where(versions.c.study_id == study_id)
    query = query.order_by(versions.c.number.desc()) if number is None else query.where(versions.c.number == number)
    row = None
    if study_id.isalnum() and 0 <= (number or 0) < 2**31:
        with transaction() as connection:
            row = connection.execute(query.limit(1)).first()
    if row is None:
        raise InputError(
            "No saved study matches this link. Check that it was copied whole, or look under Saved studies."
        )
    return Version(*row[:-1]), parse_study(decode_study(row.content))


def latest_versions(search: str = "", *, archived: bool = False) -> list[Version]:
    """Newest first. Each word of `search` must be in the name, note, author or model of some version."""
    query = sql.select(*DESCRIPTION).join(studies).where(studies.c.archived == archived).order_by(versions.c.number)
    with transaction() as connection:
        every = [Version(*row) for row in connection.execute(query)]
    # Matched here, since SQLite knows letter case only for ASCII.
    words, latest = folded(search).split(), {version.study_id: version for version in every}
    texts = (
        (version.study_id, folded(f"{version.name} {version.note} {version.author} {version.model}"))
        for version in every
    )
    found = {study_id for study_id, text in texts if all(word in text for word in words)}
    return sorted((latest[study_id] for study_id in found), key=lambda version: version.saved_at, reverse=True)


def history(study_id: str) -> list[Version]:
    query = sql.select(*DESCRIPTION).where(versions.c.study_id == study_id).order_by(versions.c.number.desc())
    with transaction() as connection:
        return [Version(*row) for row in connection.execute(query)]


def copy(original: Version, author: str = "") -> Version:
    _, study = open_version(original.study_id, original.number)
    return save(study, f"Copy of {original.name}"[:LONGEST_NAME], original.note, author)


def set_archived(study_id: str, archived: bool) -> None:
    with transaction(writing=True) as connection:
        connection.execute(studies.update().where(studies.c.id == study_id).values(archived=archived))
