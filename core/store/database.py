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
# Version 1.0.0 used Alembic's usual name, which another application in the same database may use too.
VERSION_TABLE, _SHARED_TABLE, _FIRST_REVISION = "wearout_version", "alembic_version", "0001"
_UNTRANSLATABLE = "22P05"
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


def data_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or user_data_path("wearout", appauthor=False))


def _location() -> sql.URL:
    if not (given := os.environ.get(URL_VARIABLE)):
        return sql.URL.create("sqlite", database=str(data_folder() / "studies.sqlite"))
    try:
        url = sql.make_url(given)
    except (ArgumentError, ValueError):
        url = sql.URL.create("unreadable")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite":
        raise StoreError(f"{URL_VARIABLE} must look like postgresql://user:password@host/database.")
    if (url.database or ":memory:").endswith(":memory:") or url.query.get("mode") == "memory":
        raise StoreError(
            f"{URL_VARIABLE} names no file, so nothing would be kept. Write sqlite:////folder/studies.sqlite."
        )
    return url


def database_name() -> str:
    """For messages: the file, or the server and database, with no password."""
    url = _location()
    if url.get_backend_name() == "sqlite":
        return str(url.database)
    return sql.URL.create("postgresql", url.username, None, url.host, url.port, url.database).render_as_string()


@lru_cache(maxsize=4)
def _engine(url: sql.URL) -> sql.Engine:
    if url.get_backend_name() == "sqlite":
        # With no transactions of the driver's own, `transaction` can begin one that covers a migration too.
        options: dict[str, object] = {"isolation_level": None, "timeout": _WAIT_SECONDS}
        return sql.create_engine(url, connect_args=options, poolclass=sql.NullPool, hide_parameters=True)
    options = {"connect_timeout": 5, "client_encoding": "utf8"}
    return sql.create_engine(url, connect_args=options, pool_pre_ping=True, hide_parameters=True)


@cache
def _revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory(str(_MIGRATIONS)).walk_revisions()]


@contextmanager
def transaction(*, writing: bool = False, creating: bool = True) -> Iterator[sql.Connection]:
    """All of it is kept or none. Writers take turns, across processes too, so two saves never claim one number.

    Without `creating`, a database that Wearout has never used is refused, and left as it is.
    """
    try:
        url = _location()
        if url.get_backend_name() == "sqlite" and "uri" not in url.query and not Path(str(url.database)).exists():
            if not creating:
                raise no_studies()
            if not os.environ.get(URL_VARIABLE):
                Path(str(url.database)).parent.mkdir(parents=True, exist_ok=True)
        with _engine(url).begin() as connection:
            revision = _revision(connection)
            if not revision and not creating:
                raise no_studies()
            if writing or revision != _revisions()[0]:
                _take_turn(connection)
                _migrate(connection)
            yield connection
    except (SQLAlchemyError, OSError) as error:
        cause = str(getattr(error, "orig", None) or error).splitlines()[0]
        if getattr(getattr(error, "orig", None), "sqlstate", "") == _UNTRANSLATABLE:
            cause = "its encoding lacks a letter that is used here; move the studies to a database made with UTF8"
        failure = (
            "Nothing was saved: the database cannot be written to" if writing else "The saved studies cannot be read"
        )
        raise StoreError(
            f"{failure} ({cause}). Earlier saves are untouched, the models still work, and a study can be downloaded."
        ) from None


def no_studies() -> StoreError:
    return StoreError(f"There are no saved studies in {database_name()}. Check {FOLDER_VARIABLE} and {URL_VARIABLE}.")


def _take_turn(connection: sql.Connection) -> None:
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{_WAIT_SECONDS}s'")
        connection.execute(sql.select(sql.func.pg_advisory_xact_lock(_WRITE_LOCK)))


def _heads(connection: sql.Connection, table: str) -> tuple[str, ...]:
    return MigrationContext.configure(connection, opts={"version_table": table}).get_current_heads()


def _is_first_release(connection: sql.Connection) -> bool:
    """Alembic's usual table speaks of Wearout only if Wearout's own tables stand beside it."""
    inspector = sql.inspect(connection)
    if not (inspector.has_table(_SHARED_TABLE) and inspector.has_table("versions")):
        return False
    columns = {column["name"] for column in inspector.get_columns("versions")}
    return columns >= {"study_id", "saved_at", "content"} and _FIRST_REVISION in _heads(connection, _SHARED_TABLE)


def _revision(connection: sql.Connection) -> str:
    """Empty for a database that Wearout has not used."""
    found = _heads(connection, VERSION_TABLE)
    if unknown := set(found) - set(_revisions()):
        raise StoreError(
            f"The database has schema {unknown.pop()}, from a later Wearout; this one knows up to {_revisions()[0]}. "
            "It was left untouched. Upgrade Wearout to use it."
        )
    return found[0] if found else _FIRST_REVISION * _is_first_release(connection)


def _migrate(connection: sql.Connection) -> None:
    if (found := _heads(connection, VERSION_TABLE)) == (_revisions()[0],):
        return
    config = Config(attributes={"connection": connection, "version_table": VERSION_TABLE})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    with _migrating:
        if not found and _is_first_release(connection):
            command.stamp(config, _FIRST_REVISION)
            shared = sql.Table(_SHARED_TABLE, sql.MetaData(), sql.Column("version_num", sql.String))
            connection.execute(shared.delete().where(shared.c.version_num == _FIRST_REVISION))
            if not _heads(connection, _SHARED_TABLE):
                shared.drop(connection)
        command.upgrade(config, "head")
