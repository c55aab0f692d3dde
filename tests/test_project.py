"""The project's own promises: pins in step, light imports, and a core that knows no dashboard."""

import re
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from wearout import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def pins(name):
    lines = (ROOT / name).read_text().splitlines()
    return {line for line in lines if line and not line.startswith("#")}


@pytest.mark.parametrize(
    ("name", "wanted"),
    [("requirements.txt", PROJECT["dependencies"]), ("requirements-dev.txt", PROJECT["optional-dependencies"]["dev"])],
)
def test_the_pins_are_in_step_with_pyproject(name, wanted):
    pinned = [Requirement(line) for line in pins(name)]
    for need in map(Requirement, wanted):
        versions = [str(pin.specifier).removeprefix("==") for pin in pinned if pin.name == need.name]
        assert versions, f"{need.name} is not pinned: run make requirements"
        assert all(version in need.specifier for version in versions), f"{need.name} is stale: run make requirements"


def test_the_tests_run_on_the_versions_that_users_get():
    assert {line.split(" ;")[0] for line in pins("requirements.txt")} <= {
        line.split(" ;")[0] for line in pins("requirements-dev.txt")
    }


def test_core_imports_neither_streamlit_nor_plotly():
    banned = re.compile(r"^\s*(from|import) (streamlit|plotly|wearout\.ui)", re.MULTILINE)
    assert [path for path in (ROOT / "core").rglob("*.py") if banned.search(path.read_text(encoding="utf-8"))] == []


def test_only_a_simulation_imports_numba():
    program = """
import sys
from wearout.core.model import MODELS
from wearout.core.solving import example, solve
import wearout.commands.run, wearout.commands.fit, wearout.ui.model_page, wearout.ui.hand_over
for name in MODELS:
    study = example(name)
    name == "spares" or solve(study)
sys.exit("numba" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_no_file_in_ui_hides_a_standard_module():
    # Streamlit puts ui/ on the import path.
    assert {path.stem for path in (ROOT / "ui").iterdir()} & sys.stdlib_module_names == set()
