"""Each way to install gives a `wearout` command that serves the whole dashboard from another folder."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import browser  # noqa: F401
from tests.browser.driving import Visitor, dashboard, free_port, started
from tests.core.plant.invented import invented_plant
from wearout import ROOT
from wearout.ui.shell.navigation import TITLES

TOOLS = Path(sys.executable).parent


def run(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def libraries(tmp_path_factory):
    """An environment with only the pinned libraries, from uv's cache for speed. pip then finds them in place."""
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder)
    run(TOOLS / "uv", "pip", "install", "--python", folder / "bin" / "python", "-r", ROOT / "requirements.txt")
    return folder / "bin"


@pytest.fixture
def tools(libraries):
    assert not (libraries / "wearout").exists()
    yield libraries
    run(libraries / "pip", "uninstall", "--yes", "wearout")


def assert_serves(chromium, url, addresses):
    visitor = Visitor(chromium, url)
    for address in addresses:
        visitor.open(address)
        if address not in ("", "saved-studies"):
            expect(visitor.answer).to_be_visible(timeout=120_000)
        expect(visitor.page.get_by_test_id("stException")).to_have_count(0)
        expect(visitor.page.get_by_test_id("stAlertContentError")).to_have_count(0)
    expect(visitor.open("part-replacement").answer).to_contain_text("every 329 minutes")
    visitor.context.close()


def assert_plans(command, folder):
    """The command takes a raw export to a plan, with the word lists that it was installed with."""
    plant = invented_plant(3, parts=8, machines=8)
    plant.orders.to_csv(folder / "export.csv", index=False)
    printed = run(command, "overview", "export.csv", cwd=folder)
    assert f"Start with {plant.plan().parts[0].part}" in printed


def test_the_wheel(tmp_path, tools, browser):  # noqa: F811
    run(
        sys.executable,
        "-m",
        "build",
        "--installer",
        "uv",
        "--outdir",
        tmp_path,
        ROOT,
        env=os.environ | {"PATH": f"{TOOLS}:{os.environ['PATH']}"},
    )
    (wheel,) = tmp_path.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"wearout"}
    assert len(names) == len(set(names))
    run(tools / "pip", "install", wheel)
    assert_plans(tools / "wearout", tmp_path)
    with dashboard([tools / "wearout"], cwd=tmp_path) as server:
        assert_serves(browser, server.url, ["" if address == "home" else address for address in TITLES])


def test_pip_install_from_git(tmp_path, tools, browser):  # noqa: F811
    run(tools / "pip", "install", f"git+{ROOT.as_uri()}")
    assert_plans(tools / "wearout", tmp_path)
    with dashboard([tools / "wearout"], cwd=tmp_path) as server:
        assert_serves(browser, server.url, [""])


def test_the_dockerfile_passes_its_linter():
    run(TOOLS / "hadolint", "--failure-threshold", "warning", ROOT / "Dockerfile")


def test_the_dockerfiles_steps_replayed_without_a_container(tmp_path, tools, browser):  # noqa: F811
    """Its COPY, pip, CMD and HEALTHCHECK lines as written, in a scratch folder. The port is free and on loopback."""
    port = free_port()
    variables, steps = os.environ | {"PATH": f"{tools}:{os.environ['PATH']}"}, {}
    for line in (ROOT / "Dockerfile").read_text().replace("\\\n", "").splitlines():
        word, _, rest = line.partition(" ")
        steps[word] = rest
        if word == "ENV":
            variables |= dict(setting.split("=") for setting in rest.split())
        elif word == "WORKDIR":
            (folder := tmp_path / rest.lstrip("/")).mkdir()
        elif word == "COPY":
            *sources, target = rest.split()
            (folder / target).mkdir(exist_ok=True)
            for source in (ROOT / name for name in sources):
                if source.is_dir():
                    shutil.copytree(source, folder / target, symlinks=True, dirs_exist_ok=True)
                else:
                    shutil.copy(source, folder / target)
        elif word == "RUN" and rest.startswith("pip"):
            run(*shlex.split(rest), cwd=folder, env=variables)
    assert steps["USER"] not in ("0", "root")
    variables |= {"STREAMLIT_SERVER_PORT": str(port), "WEAROUT_DATA": str(folder)}
    health = json.loads(steps["HEALTHCHECK"].partition("CMD")[2])
    assert subprocess.run(health, env=variables, cwd=folder, capture_output=True).returncode == 1
    command = json.loads(steps["CMD"].replace("0.0.0.0", "127.0.0.1"))
    with started(command, f"http://127.0.0.1:{port}", "/_stcore/health", env=variables, cwd=folder) as server:
        run(*health, env=variables, cwd=folder)
        assert_serves(browser, server.url, ["saved-studies"])
