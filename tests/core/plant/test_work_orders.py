"""The study of work orders and `wearout jobs`, on a small invented export whose sums are done by hand."""

import csv
import json

import openpyxl
import pytest

from wearout import load_study, solve
from wearout.core.base.errors import InputError
from wearout.core.plant.work_orders import MODEL, correcting
from wearout.core.records.orders.study import Corrections

EXPORT = """Order,Date,Machine,Type,Status,Description,Cost
1,2024-01-15,M-1,Breakdown,Closed,M-1 replace burst hose,100
2,2024-01-16,M-2,Breakdown,Closed,M-2 Replace burst hose,150
3,2024-01-17,M-1,Preventive,Closed,scheduled L/H brg change,400
4,2024-01-18,M-2,Breakdown,Closed,gearbox failed,300
5,2024-01-19,M-1,Breakdown,Cancelled,replace engine,9000
6,2024-01-20,M-2,Breakdown,Closed,=1+1 pump leaking,50
7,2024-01-21,M-2,Preventive,Closed,500 hr service,
"""


@pytest.fixture
def export(tmp_path):
    (path := tmp_path / "orders.csv").write_text(EXPORT, encoding="utf-8")
    return path


@pytest.fixture
def study(export):
    (path := export.with_name("study.json")).write_text('{"format": 1, "model": "work-orders", "orders": "orders.csv"}')
    return load_study(path)


def costs(study, corrections):
    return solve(study.model_copy(update={"corrections": corrections})).parts["cost"].to_dict()


def test_every_row_is_a_job_or_set_aside(export, wearout_command):
    answer = wearout_command("jobs", export, "--json").answer
    assert [job["row"] for job in answer["jobs"]] == [2, 3, 4, 5, 7, 8]
    assert [(row["row"], "never carried out" in row["why"]) for row in answer["set_aside_rows"]] == [(6, True)]
    wanted = {"order": "3", "machine": "M-1", "date": "2024-01-17", "part": "bearing", "position": "left", "cost": 400}
    assert answer["jobs"][2].items() >= (wanted | {"action": "replace", "failure": False}).items()
    assert (answer["jobs"][-1]["cost"], answer["cost"], answer["rows_read"]) == (None, 1000, 7)
    ranked = [(row["part"], row["jobs"], row["replacements"], row["wordings"]) for row in answer["parts"]]
    assert ranked == [("bearing", 1, 1, 1), ("gearbox", 1, 0, 1), ("hose", 2, 2, 1), ("pump", 1, 0, 1)]
    assert [(row["part"], row["cost"]) for row in answer["doubtful"]] == [("gearbox", 300), ("pump", 50)]


def test_the_answer_in_words(export, wearout_command):
    assert "goes to bearing, gearbox and hose: 950 of the 1,000 spent on 6 jobs" in wearout_command("jobs", export).out
    assert "most work goes to hose, bearing and" in wearout_command("jobs", export, "--rank-by", "jobs").out


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Description\nreplace seal\nseal leaking\n", "seal: 2 of 2 jobs"),
        ("Description\nwill not start\n500 hr service\n", "No part was found"),
    ],
)
def test_descriptions_alone(export, wearout_command, content, words):
    export.write_text(content)
    assert words in wearout_command("jobs", export, "--out", export.with_name("out.xlsx")).out


def test_the_coded_log_adds_up_and_runs_no_formula(export, wearout_command):
    for name in ("out.csv", "out.xlsx"):
        assert wearout_command("jobs", export, "--out", export.with_name(name)).status == 0
    rows = list(csv.DictReader(export.with_name("out.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert (len(rows), sum(float(row["Cost"] or 0) for row in rows)) == (7, 1000)
    assert (rows[4]["Part"], bool(rows[4]["Set aside"]), rows[5]["Description"][:2]) == ("", True, "'=")
    cells = [cell for row in openpyxl.load_workbook(export.with_name("out.xlsx")).active.iter_rows() for cell in row]
    assert "=1+1 pump leaking" in [cell.value for cell in cells if cell.data_type == "s"]


@pytest.mark.parametrize(
    ("name", "words"),
    [("orders.csv", "the export itself"), ("out.txt", ".xlsx or .csv"), ("no/out.csv", "cannot be written")],
)
def test_an_out_that_cannot_be(export, wearout_command, name, words):
    assert words in wearout_command("jobs", export, "--out", export.parent / name).error
    assert export.read_text() == EXPORT


def test_saved_corrections_apply_to_another_export(study, export, wearout_command):
    corrections = correcting.reword(Corrections(), ["gearbox failed"], part="reducer", action="replace")
    saved = export.with_name("saved.json")
    saved.write_text(json.dumps(study.model_copy(update={"corrections": corrections}).to_dict()))
    export.write_text(
        "Date,Machine,Description\n2024-02-15,K-77,K-77 GEARBOX FAILED 14/02/2024\n2024-02-16,K-77,clean fan\n"
    )
    answer = wearout_command("jobs", export, "--corrections", saved, "--json").answer
    assert (answer["jobs"][0]["part"], answer["jobs"][0]["action"], answer["doubtful"]) == ("reducer", "replace", [])


def test_merging_renaming_back_ignoring_and_undoing(study):
    merged = correcting.rename(Corrections(), "pump", "hose")
    assert costs(study, merged) == {"bearing": 400, "gearbox": 300, "hose": 300}
    assert costs(study, correcting.rename(merged, "hose", "pump")) == {"bearing": 400, "gearbox": 300, "pump": 300}
    assert "Hose" in costs(study, correcting.rename(merged, "hose", "Hose"))
    ignored = correcting.rename(merged, "hose", "")
    assert costs(study, ignored) == {"bearing": 400, "gearbox": 300}
    assert correcting.undo(ignored, "parts", "hose") == merged
    with pytest.raises(InputError, match='"hose" is ignored'):
        correcting.reword(ignored, ["gearbox failed"], part="hose")
    with pytest.raises(InputError, match='"pump" was renamed to "hose"'):
        correcting.rename(merged, "gearbox", "pump")


def test_a_checked_wording_is_no_longer_in_doubt(study):
    result = solve(study.model_copy(update={"corrections": correcting.reword(Corrections(), ["gearbox failed"])}))
    assert (result.doubtful["part"].tolist(), result.share(result.doubtful)) == (["pump"], 0.05)


def test_nor_is_a_wording_of_an_ignored_part(study):
    result = solve(study.model_copy(update={"corrections": correcting.rename(Corrections(), "gearbox", "")}))
    assert result.doubtful["part"].tolist() == ["pump"]


def test_a_replacement_that_only_its_materials_show_is_in_doubt(study):
    orders = [{"text": text, "cost": 100, "materials": 80} for text in ["replace seal"] * 4 + ["seal leaking"]]
    result = solve(study.to_draft() | {"orders": orders})
    assert result.parts["replacements"].tolist() == [5]
    assert result.doubtful[["action", "doubt"]].to_numpy().tolist() == [["unknown", "taken as replaced, by its cost"]]


def test_dearer_failures_put_another_part_first(study):
    # Failures cost 600 of the 1,000. At twice that, the gearbox has 600 of 1,600.
    outcome = MODEL.outcome(study.model_copy(update={"failure_factor": 2}), solve(study))
    assert (outcome.choice, outcome.amount, outcome.cost) == ("gearbox", 37.5, 1600)
