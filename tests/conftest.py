import json
import os
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from wearout.cli import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@dataclass
class Finished:
    status: int
    out: str
    error: str

    @property
    def answer(self):
        assert self.status == 0, self.error
        return json.loads(self.out)


@pytest.fixture
def wearout_command(capsys):
    """Runs the command line in this process: `wearout_command("run", path, "--json").answer`."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Finished(stopped.value.code, *capsys.readouterr())

    return run


@pytest.fixture(autouse=True)
def _own_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("WEAROUT_DATA", str(tmp_path / "data"))
    monkeypatch.delenv("WEAROUT_DATABASE_URL", raising=False)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"In CI a skip is a failure: {report.longrepr}"
    return report
