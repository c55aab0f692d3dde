"""Files as releases wrote them. They are never edited or made again: a new format gets a new sample beside them."""

import json
import shutil
from pathlib import Path

import pytest

from wearout import load_study, solve
from wearout.core.base.study import FORMAT
from wearout.core.solving import MODELS
from wearout.core.store import saved
from wearout.core.store.database import transaction

HERE = Path(__file__).parent
STUDIES = sorted(HERE.glob("study-*/*.json"))
# What each sample's published example gives; the spares sample has fixed times, worked out on paper.
ANSWERS = {
    "part-replacement": lambda result: round(result.optimal_age) == 333,
    "economic-life": lambda result: round(result.annual_cost, 2) == 2_365_792.75,
    "fleet-replacement": lambda result: result.optimal_age == 8,
    "redundancy": lambda result: round(result.exact.reliability, 5) == 0.94180,
    "spares": lambda result: result.actual.availability == pytest.approx(0.45),
    "plant-overview": lambda result: (result.spend.total, result.parts[0].failure_cost) == (800, 500),
    "work-orders": lambda result: result.parts["cost"].to_dict() == {"hose": 150},
    "trend": lambda result: result.mtbf == 25,
    # With one issue expected in a lead time, P(D ≤ 2) is 0.92 and P(D ≤ 3) is 0.98.
    "stores": lambda result: result.to_dict()["items"][0]["up_to"] == 4,
}
IN_THE_STORES = ("part-replacement", "economic-life", "fleet-replacement", "redundancy", "spares")


def holds(whole, part):
    """Whether every value of `part` is in `whole`, which may have gained keys."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_todays_formats_have_samples():
    assert {path.stem for path in HERE.glob(f"study-{FORMAT}/*.json")} == set(MODELS)
    with transaction() as connection:
        revision = connection.exec_driver_sql("SELECT version_num FROM wearout_version").scalar()
    assert (HERE / f"database-{revision}.sqlite").exists()


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_released_study_opens_whole(path):
    study = load_study(path)
    assert holds(study.to_dict(), json.loads(path.read_text(encoding="utf-8")))
    assert ANSWERS[study.model](solve(study))


def assert_holds_the_samples():
    for model in IN_THE_STORES:
        (latest,) = saved.latest_versions(f"sample {model}")
        assert (latest.number, latest.note, latest.author) == (2, "Second", "planner@example.com")
        assert saved.open_version(latest.study_id, 1)[1] == load_study(HERE / "study-1" / f"{model}.json")
    assert [version.name for version in saved.latest_versions(archived=True)] == ["Archived"]


@pytest.mark.parametrize("path", sorted(HERE.glob("database-*.sqlite")), ids=lambda path: path.stem)
def test_a_released_database_opens_whole(path, tmp_path, monkeypatch):
    monkeypatch.setenv("WEAROUT_DATABASE_URL", f"sqlite:///{shutil.copy(path, tmp_path)}")
    assert_holds_the_samples()
    saved.save(load_study(STUDIES[0]), "Another")
    assert_holds_the_samples()


@pytest.mark.parametrize("path", sorted(HERE.glob("export-*.jsonl")), ids=lambda path: path.stem)
def test_a_released_export_imports_whole(path, wearout_command):
    assert wearout_command("studies", "import", path).status == 0
    assert_holds_the_samples()
