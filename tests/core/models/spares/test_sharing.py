"""The pool that visitors share, and the compiled kernel's cache."""

import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from tests.core.models.spares.plants import SEAL, solved, study
from wearout import load_study, solve
from wearout.core.models.spares import layout, pool
from wearout.core.solving import example


@pytest.mark.parametrize("optimise", [None, {"goal": "cost"}])
def test_the_number_of_threads_changes_nothing(monkeypatch, optimise):
    answers = []
    for threads in (1, 3):
        monkeypatch.setattr(pool, "threads", threads)
        answers.append(
            solved(SEAL, horizon=3e4, runs=1000, optimise=optimise, downtime_cost=5, holding_rate=0.2).to_dict()
        )
    assert answers[0] == answers[1]


class Left(Exception):
    pass


def test_a_small_study_finishes_while_a_heavy_one_runs_which_is_then_abandoned():
    heavy = load_study(example("spares").to_dict() | {"runs": 10**6})
    started, leave, shares = threading.Event(), threading.Event(), []

    def progress(done, doing):
        shares.append(done)
        if done > 0:
            started.set()
        if leave.is_set():
            raise Left

    def visit():
        with pytest.raises(Left):
            solve(heavy, progress)

    visitor = threading.Thread(target=visit)
    visitor.start()
    assert started.wait(60)
    solve(study(SEAL))
    leave.set()
    visitor.join()
    assert max(shares) < 0.25


def test_no_job_starts_once_the_work_is_abandoned():
    ran = []

    def pulse():
        raise Left

    with pytest.raises(Left):
        list(pool.in_order([lambda: ran.append(1)] * 1000, pulse))
    assert len(ran) <= pool.threads


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, **options).stdout


# The real entry point around a small kernel, which compiles in a moment.
SMALL_KERNEL = """
from wearout.core.models.spares.kernel.compiling import inlined

@inlined
def run_batch(plant, first, runs, totals, trials, abandoned):
    runs[0] = {}
"""
USE_IT = """
import sys, numpy, types
for name in ("wearout", "wearout.core", "wearout.core.models", "wearout.core.models.spares"):
    sys.modules[name] = types.ModuleType(name)
    sys.modules[name].__path__ = ["spares"]
from wearout.core.models.spares.kernel.entry import compiled
news, arguments = [], (0, 0, numpy.zeros(1), 0, 0, 0)
compiled(arguments, lambda: news.append(1))(*arguments)
print(arguments[2][0], bool(news))
"""


def test_the_cache_works_from_a_read_only_folder_follows_every_kernel_file_and_mends_itself(tmp_path):
    shutil.copytree(Path(layout.__file__).parent, tmp_path / "spares", ignore=shutil.ignore_patterns("__pycache__"))
    # A file in the cache folder's place stops even a superuser from writing there.
    (tmp_path / "spares/kernel/__pycache__").touch()
    home = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "home"))
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"} | home
    answers = []
    for value, damaged in ((1, ""), (1, "*.nb[ic]"), (1, ""), (2, "")):
        for path in (tmp_path / "home").rglob(damaged) if damaged else ():
            path.write_bytes(path.read_bytes()[:40])
        (tmp_path / "spares/kernel/batch.py").write_text(SMALL_KERNEL.format(value))
        answers.append(python(USE_IT, cwd=tmp_path, env=environment).strip())
    assert answers == ["1.0 True", "1.0 True", "1.0 False", "2.0 True"]
