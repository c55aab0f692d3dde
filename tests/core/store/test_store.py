import json
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sql
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from tests.browser.driving import free_port
from wearout import InputError, solve
from wearout.core.solving import MODELS, example
from wearout.core.store import saved, transfer
from wearout.core.store.database import VERSION_TABLE, StoreError, metadata, transaction, versions


@pytest.fixture
def study():
    return example("part-replacement")


def execute(url, statement):
    with sql.create_engine(url, poolclass=sql.NullPool).begin() as connection:
        result = connection.execute(sql.text(statement) if isinstance(statement, str) else statement)
        return result.all() if result.returns_rows else None


def test_a_study_opens_whole_without_its_files(database):
    for model in MODELS:
        version = saved.save(example(model), "Çelik =1+1'; DROP TABLE versions; --", "A note", "engineer@example.com")
        assert saved.open_version(version.study_id) == (version, example(model))


def test_each_save_is_a_new_version_and_the_old_one_stays(database, study):
    first = saved.save(study, "Bladder")
    second = saved.save(study.model_copy(update={"current_age": 650.0}), "Bladder", study_id=first.study_id)
    assert [version.number for version in saved.history(first.study_id)] == [2, 1]
    assert saved.open_version(first.study_id, 1)[1].current_age is None
    assert saved.open_version(first.study_id)[1].current_age == 650
    assert saved.latest_versions() == [second]


def test_search_copy_and_archive(database, study):
    seal, rope = saved.save(study, "ÇELİK seal", "100% sure"), saved.save(study, "Rope", author="Planner")
    assert saved.latest_versions("çelik SURE") == saved.latest_versions("%") == [seal]
    assert saved.latest_versions("planner") == [rope]
    copy = saved.copy(rope)
    saved.set_archived(rope.study_id, True)
    assert (saved.latest_versions("rope"), saved.latest_versions(archived=True)) == ([copy], [rope])
    assert saved.open_version(rope.study_id, 1)[1] == saved.open_version(copy.study_id)[1] == study


@pytest.mark.parametrize(("study_id", "number"), [("abc", 1), ("a\0", 1), ("abc", 10**30)])
def test_a_link_to_nothing(database, study_id, number):
    with pytest.raises(InputError, match="No saved study matches"):
        saved.open_version(study_id, number)


def test_people_saving_at_once_on_a_new_database_lose_nothing(database, study):
    with ThreadPoolExecutor(8) as pool:
        done = list(pool.map(lambda place: saved.save(study, f"Save {place}", study_id="shared"), range(24)))
    assert sorted(version.number for version in done) == list(range(1, 25))
    assert set(saved.history("shared")) == set(done)


def test_the_migrations_build_the_schema_that_the_code_uses(database):
    with transaction() as connection:
        assert (
            compare_metadata(MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE}), metadata)
            == []
        )


KILLED_MID_SAVE = """
import os, signal, sys
import sqlalchemy as sql
from wearout.core.solving import example
from wearout.core.store import saved

@sql.event.listens_for(sql.Engine, "after_cursor_execute")
def die(connection, cursor, statement, *_):
    if statement.strip().startswith(sys.argv[1]):
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

# Larger than SQLite's cache, so that part of it has reached the file when the process dies.
saved.save(example("part-replacement"), "Never finished", author="x" * 8_000_000, study_id="shared")
"""


def test_a_process_killed_in_a_migration_or_a_save_loses_nothing(database, study):
    def kill_after(statement):
        assert subprocess.run([sys.executable, "-c", KILLED_MID_SAVE, statement]).returncode in (-9, 15)

    kill_after("CREATE TABLE studies")
    first = saved.save(study, "Kept", study_id="shared")
    kill_after("INSERT INTO versions")
    assert saved.open_version("shared") == (first, study)
    assert saved.save(study, "Next", study_id="shared").number == 2


def test_a_read_only_database_says_so_and_still_opens_studies(database, study, monkeypatch):
    first = saved.save(study, "Kept")
    if database.get_backend_name() == "sqlite":
        read_only = database.set(database=f"file:{database.database}", query={"mode": "ro", "uri": "true"})
    else:
        read_only = database.set(query={"options": "-c default_transaction_read_only=on"})
    monkeypatch.setenv("WEAROUT_DATABASE_URL", read_only.render_as_string(hide_password=False))
    with pytest.raises(StoreError, match=r"Nothing was saved.*read-?only"):
        saved.save(study, "Refused")
    assert saved.latest_versions() == [first]
    assert saved.open_version(first.study_id)[1] == study


def test_an_unreachable_database_says_so_without_its_password(study, monkeypatch):
    monkeypatch.setenv("WEAROUT_DATABASE_URL", f"postgresql://wearout:hidden-word@127.0.0.1:{free_port()}/wearout")
    with pytest.raises(StoreError, match="Nothing was saved") as refusal:
        saved.save(study, "Refused")
    assert "hidden-word" not in str(refusal.value)
    assert round(solve(study).optimal_age) == 329


def test_a_database_from_a_later_version_is_refused_untouched(database, study):
    saved.save(study, "Kept")
    execute(database, "UPDATE wearout_version SET version_num = '9999'")
    before = execute(database, "SELECT * FROM versions, wearout_version")
    for work in (saved.latest_versions, lambda: saved.save(study, "Refused")):
        with pytest.raises(StoreError, match="later Wearout"):
            work()
    assert execute(database, "SELECT * FROM versions, wearout_version") == before


def test_a_study_from_a_later_version_is_listed_but_refused(database, study):
    version = saved.save(study, "Later")
    execute(database, versions.update().values(content=json.dumps(study.to_dict() | {"format": 2})))
    assert saved.latest_versions() == [version]
    with pytest.raises(InputError, match="later Wearout"):
        saved.open_version(version.study_id)


def test_export_then_import_moves_everything_once(new_database, study, tmp_path, wearout_command):
    new_database()
    first = saved.save(study, "Seal")
    second, shelved = saved.save(study, "Seal", "Again", study_id=first.study_id), saved.save(study, "Old")
    saved.set_archived(shelved.study_id, True)
    assert wearout_command("studies", "export", tmp_path / "all.jsonl").out == "Exported 3 versions.\n"
    new_database()
    assert "Imported 3 versions" in wearout_command("studies", "import", tmp_path / "all.jsonl").out
    assert "Imported 0 versions; 3 already" in wearout_command("studies", "import", tmp_path / "all.jsonl").out
    assert (saved.history(first.study_id), saved.latest_versions(archived=True)) == ([second, first], [shelved])
    assert saved.open_version(first.study_id, 1)[1] == study


def test_an_import_overwrites_no_version(new_database, study, tmp_path, wearout_command):
    new_database()
    saved.save(study, "Theirs", study_id="shared")
    wearout_command("studies", "export", tmp_path / "all.jsonl")
    new_database()
    saved.save(study, "Ours", study_id="shared")
    assert "new number" in wearout_command("studies", "import", tmp_path / "all.jsonl").error
    assert [(version.number, version.name) for version in saved.history("shared")] == [(2, "Theirs"), (1, "Ours")]


def test_an_import_with_one_bad_line_imports_nothing(new_database, study, tmp_path, wearout_command):
    new_database()
    saved.save(study, "Good")
    wearout_command("studies", "export", path := tmp_path / "all.jsonl")
    header, good, _ = path.read_text().splitlines()
    path.write_text("\n".join([header, good, good.replace('"format":1', '"format":2')]))
    new_database()
    done = wearout_command("studies", "import", path)
    assert (done.status, saved.latest_versions()) == (2, [])
    assert "line 3: format" in done.error


def test_sqlite_in_the_data_folder_needs_no_set_up(study, tmp_path):
    saved.save(study, "First")
    assert (tmp_path / "data" / "studies.sqlite").exists()


def tables_in(url):
    return set(sql.inspect(sql.create_engine(url, poolclass=sql.NullPool)).get_table_names())


@pytest.mark.parametrize("theirs", ["0001", "ae1027a6acf"])
def test_another_applications_version_table_is_left_alone(database, study, theirs):
    execute(database, "CREATE TABLE alembic_version (version_num VARCHAR(32) PRIMARY KEY)")
    execute(database, f"INSERT INTO alembic_version VALUES ('{theirs}')")
    assert saved.open_version(saved.save(study, "Ours").study_id)[1] == study
    assert execute(database, "SELECT * FROM alembic_version") == [(theirs,)]


def test_the_first_releases_database_moves_its_revision_on_the_first_save(database, study):
    first = saved.save(study, "Old")
    execute(database, "CREATE TABLE alembic_version (version_num VARCHAR(32) PRIMARY KEY)")
    execute(database, "INSERT INTO alembic_version VALUES ('0001')")
    execute(database, f"DROP TABLE {VERSION_TABLE}")
    assert (saved.latest_versions(), tables_in(database)) == ([first], {"studies", "versions", "alembic_version"})
    second = saved.save(study, "New")
    assert (saved.latest_versions(), tables_in(database)) == ([second, first], {"studies", "versions", VERSION_TABLE})


@pytest.mark.parametrize("new_database", ["postgresql"], indirect=True)
def test_a_database_that_is_not_utf8(new_database, study):
    new_database("ENCODING 'SQL_ASCII' TEMPLATE template0")
    assert [saved.save(study, "Βαλβίδα")] == saved.latest_versions()
    new_database("ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0")
    kept = saved.save(study, "Zubehör")
    with pytest.raises(StoreError, match=r"Nothing was saved.*UTF8"):
        saved.save(study, "Βαλβίδα")
    assert saved.latest_versions() == [kept]


@pytest.mark.parametrize("url", ["sqlite://", "sqlite:///:memory:", "sqlite:///file:a?mode=memory&uri=true"])
def test_a_database_in_memory_is_refused(url, study, monkeypatch):
    monkeypatch.setenv("WEAROUT_DATABASE_URL", url)
    with pytest.raises(StoreError, match="nothing would be kept"):
        saved.save(study, "Lost")


def test_an_export_from_the_wrong_database_names_it_and_keeps_the_last_backup(database, tmp_path, wearout_command):
    (backup := tmp_path / "all.jsonl").write_text("the last good one")
    for has_tables in (False, True):
        done = wearout_command("studies", "export", backup)
        assert (done.status, database.database in done.error, backup.read_text()) == (2, True, "the last good one")
        assert has_tables or not (Path(database.database).exists() or tables_in(database))
        saved.latest_versions()


def test_an_export_lets_saves_through_and_replaces_the_backup_only_once_it_is_on_the_disk(study, tmp_path, monkeypatch):
    saved.save(study, "One"), saved.save(study, "Two")
    (backup := tmp_path / "all.jsonl").write_text("the last good one")
    seen, loads = [], json.loads

    def meanwhile(text):
        # With no wait allowed, this fails if the export still holds the database.
        with closing(sqlite3.connect(tmp_path / "data" / "studies.sqlite", timeout=0)) as other:
            other.execute("BEGIN EXCLUSIVE")
        seen.append(backup.read_text())
        return loads(text)

    monkeypatch.setattr(transfer.json, "loads", meanwhile)
    monkeypatch.setattr(transfer.os, "fsync", lambda descriptor: seen.append(backup.read_text()))
    assert transfer.export_all(backup) == 2
    assert seen[:3] == ["the last good one"] * 3


def test_a_backup_that_has_lost_lines_is_refused(study, tmp_path, wearout_command, monkeypatch):
    saved.save(study, "One"), saved.save(study, "Two")
    wearout_command("studies", "export", path := tmp_path / "all.jsonl")
    lines = path.read_text().splitlines(True)
    monkeypatch.setenv("WEAROUT_DATA", str(tmp_path / "other"))
    for kept in (lines[:1], lines[:2], lines[:3], [*lines[:2], lines[3]]):
        path.write_text("".join(kept))
        assert "cut short" in wearout_command("studies", "import", path).error
    assert saved.latest_versions() == []
