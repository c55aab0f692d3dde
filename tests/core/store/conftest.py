import os
import secrets

import pytest
import sqlalchemy as sql


@pytest.fixture(params=["sqlite", "postgresql"])
def new_database(request, tmp_path, monkeypatch):
    """Call it to point the store at an empty database of this kind. It returns the URL."""
    server = os.environ.get("WEAROUT_TEST_POSTGRES")
    if request.param == "postgresql" and not server:
        pytest.skip("PostgreSQL tests skipped: WEAROUT_TEST_POSTGRES names no server to make scratch databases on.")

    def make(options=""):
        name = f"wearout_test_{secrets.token_hex(6)}"
        url = sql.make_url(f"sqlite:///{tmp_path / name}")
        if request.param == "postgresql":
            admin = sql.make_url(server).set(drivername="postgresql+psycopg")
            engine = sql.create_engine(admin, isolation_level="AUTOCOMMIT", poolclass=sql.NullPool)

            def execute(statement):
                with engine.connect() as connection:
                    connection.exec_driver_sql(statement)

            execute(f"CREATE DATABASE {name} {options}")
            request.addfinalizer(lambda: execute(f"DROP DATABASE {name} WITH (FORCE)"))
            url = admin.set(database=name)
        monkeypatch.setenv("WEAROUT_DATABASE_URL", url.render_as_string(hide_password=False))
        return url

    return make


@pytest.fixture
def database(new_database):
    return new_database()
