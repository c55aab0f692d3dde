"""The project's own promises: pins in step, light imports, and a core that knows no dashboard."""

import subprocess
import sys
import tomllib
from pathlib import Path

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


def test_imports_run_one_way():
    # The contracts are in pyproject.toml.
    linter = Path(sys.executable).with_name("lint-imports")
    done = subprocess.run([linter, "--no-cache"], cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("top", ["core", "ui"])
def test_no_folder_is_crowded(top):
    def files(folder):
        return [path for path in folder.glob("*.py") if path.stem != "__init__"]

    assert len(files(ROOT / top)) <= 6
    assert [path.parent for path in (ROOT / top).rglob("__init__.py") if len(files(path.parent)) > 20] == []


def test_only_a_simulation_imports_numba():
    program = """
import sys
from wearout.core.solving import MODELS, example, solve
import wearout.commands.run, wearout.commands.fit, wearout.ui.shell.model_page, wearout.ui.parts.hand_over
for name in MODELS:
    study = example(name)
    name == "spares" or solve(study)
sys.exit("numba" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_no_file_in_the_shell_hides_a_standard_module():
    # Streamlit puts ui/shell/ on the import path.
    assert {path.stem for path in (ROOT / "ui" / "shell").iterdir()} & sys.stdlib_module_names == set()
