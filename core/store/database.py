"""Where the saved studies live, and transactions on a database whose schema is known to be this version's."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path

import sqlalchemy as sql
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from platformdirs import user_data_path
from sqlalchemy.exc import ArgumentError, SQLAlchemyError

from wearout.core.base.errors import InputError

URL_VARIABLE, FOLDER_VARIABLE = "WEAROUT_DATABASE_URL", "WEAROUT_DATA"
_MIGRATIONS = Path(__file__).parent / "migrations"
_WRITE_LOCK = 0x57454152  # any number that PostgreSQL's other users of the database are unlikely to pick
_WAIT_SECONDS = 30
_migrating = threading.Lock()  # Alembic keeps the migration under way in a global

metadata = sql.MetaData()
studies = sql.Table(
    "studies",
    metadata,
    sql.Column("id", sql.String(32), primary_key=True),
    sql.Column("archived", sql.Boolean, nullable=False),
)
versions = sql.Table(
    "versions",
    metadata,
    sql.Column("study_id", sql.ForeignKey("studies.id"), primary_key=True),
    sql.Column("number", sql.Integer, primary_key=True, autoincrement=False),
    *(sql.Column(name, sql.Text, nullable=False) for name in ("name", "note", "author", "content")),
    sql.Column("saved_at", sql.String(32), nullable=False),
    sql.Column("model", sql.String(64), nullable=False),
)


class StoreError(InputError):
    """The saved studies cannot be reached or changed. Nothing that was saved is lost."""


def _location() -> sql.URL:
    if not (given := os.environ.get(URL_VARIABLE)):
        folder = Path(os.environ.get(FOLDER_VARIABLE) or user_data_path("wearout", appauthor=False))
        folder.mkdir(parents=True, exist_ok=True)
        return sql.URL.create("sqlite", database=str(folder / "studies.sqlite"))
    try:
        url = sql.make_url(given)
    except (ArgumentError, ValueError):
        url = sql.URL.create("unreadable")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite":
        raise StoreError(f"{URL_VARIABLE} must look like postgresql://user:password@host/database.")
    return url


@lru_cache(maxsize=4)
def _engine(url: sql.URL) -> sql.Engine:
    if url.get_backend_name() == "sqlite":
        # With no transactions of the driver's own, `transaction` can begin one that covers a migration too.
        options = {"isolation_level": None, "timeout": _WAIT_SECONDS}
        return sql.create_engine(url, connect_args=options, poolclass=sql.NullPool, hide_parameters=True)
    return sql.create_engine(url, connect_args={"connect_timeout": 5}, pool_pre_ping=True, hide_parameters=True)


@cache
def _revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory(str(_MIGRATIONS)).walk_revisions()]


@contextmanager
def transaction(*, writing: bool = False) -> Iterator[sql.Connection]:
    """All of it is kept or none. Writers take turns, across processes too, so two saves never claim one number."""
    try:
        with _engine(_location()).begin() as connection:
            if writing or not _is_current(connection):
                _take_turn(connection)
                if not _is_current(connection):
                    _migrate(connection)
            yield connection
    except (SQLAlchemyError, OSError) as error:
        cause = str(getattr(error, "orig", None) or error).splitlines()[0]
        failure = (
            "Nothing was saved: the database cannot be written to" if writing else "The saved studies cannot be read"
        )
        raise StoreError(
            f"{failure} ({cause}). Earlier saves are untouched, the models still work, and a study can be downloaded."
        ) from None


def _take_turn(connection: sql.Connection) -> None:
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{_WAIT_SECONDS}s'")
        connection.execute(sql.select(sql.func.pg_advisory_xact_lock(_WRITE_LOCK)))


def _is_current(connection: sql.Connection) -> bool:
    found = MigrationContext.configure(connection).get_current_heads()
    if unknown := set(found) - set(_revisions()):
        raise StoreError(
            f"The database has schema {unknown.pop()}, from a later Wearout; this one knows up to {_revisions()[0]}. "
            "It was left untouched. Upgrade Wearout to use it."
        )
    return found == (_revisions()[0],)


def _migrate(connection: sql.Connection) -> None:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    with _migrating:
        command.upgrade(config, "head")
