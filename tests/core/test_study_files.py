import gzip
import json

import pytest

from wearout import ROOT
from wearout.core import solving
from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.solving import decode_study, encode_study, example, load_study, parse_study, study_file

EXAMPLES = sorted(path.stem for path in (ROOT / "data" / "examples").glob("*.json"))
PART = {"format": 1, "model": "part-replacement", "costs": {"planned": 1, "failure": 5}}


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_small_study_is_plain_and_a_packed_one_opens_as_the_same(name, monkeypatch):
    study = example(name)
    assert study_file(study) == encode_study(study).encode()
    assert b"unconfirmed" not in study_file(study)
    monkeypatch.setattr(solving, "_LONG_BYTES", -1)
    assert parse_study(decode_study(study_file(study))).to_dict() == study.to_dict()


def test_a_study_whose_rows_pass_the_limit_opens_again(tmp_path, monkeypatch, wearout_command):
    records = [{"age": 100 + 7 * row % 900, "failed": row % 3 > 0, "reason": "wörn" * (row % 2)} for row in range(2000)]
    study = parse_study(PART | {"records": records})
    monkeypatch.setattr(limits, "FILE_BYTES", len(encode_study(study)) // 2)
    (path := tmp_path / "long.json.gz").write_bytes(study_file(study))
    assert load_study(path) == study
    assert wearout_command("run", path, "--json").answer["life"]["kind"] == "weibull"
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    with pytest.raises(InputError, match="would not open"):
        study_file(study)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(b" " * 2**21), "Once unpacked"),
        (gzip.compress(b'{"a":[' + b"[]," * 2000 + b"[]]}"), "million values"),
        (gzip.compress(json.dumps(PART).encode())[:-9], "cut short"),
    ],
    ids=["bytes", "values", "cut"],
)
def test_a_packed_file_is_held_to_the_limits(content, message, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    monkeypatch.setattr(limits, "FILE_BYTES", 5000)
    with pytest.raises(InputError, match=message):
        decode_study(content)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"age": [1, 2], "failed": [True]}, "age has 2, failed has 1"),
        ({"age": {"values": [1], "at": [0, -1]}}, "not among its 1 values"),
        ({"age": {"values": [1], "at": [0.5]}}, "must be a list"),
        ({"age": [1, "x"]}, "row 2, age: must be a number"),
    ],
)
def test_faults_in_a_table_by_column_are_named(columns, message):
    with pytest.raises(InputError, match=message):
        parse_study(PART | {"records": {"columns": columns}})


def test_unconfirmed_figures_are_named_in_the_terminal_and_once_in_the_report(tmp_path, wearout_command):
    life = {"kind": "weibull", "shape": 2, "scale": 100}
    study = PART | {"life": life, "currency": "€", "unconfirmed": ["costs.failure", "gone"]}
    (path := tmp_path / "study.json").write_text(json.dumps(study))
    warning = "One figure is still that of the example, not your own: Failure cost (5 €)."
    assert warning in wearout_command("run", path, "--report", tmp_path / "report.html").error
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count(warning) == 1


def test_a_question_about_a_studys_file_suggests_no_flag(tmp_path):
    (tmp_path / "lives.csv").write_text("a,b\n1,2\n3,5\n7,9\n")
    (path := tmp_path / "study.json").write_text(json.dumps(PART | {"records": "lives.csv"}))
    with pytest.raises(InputError, match="download the study") as refusal:
        load_study(path)
    assert "--" not in str(refusal.value)


def test_a_report_from_the_command_line_names_the_files_behind_it(tmp_path, wearout_command):
    (tmp_path / "seals.csv").write_text("Life (hours)\n410\n380\n520\n610\n")
    (path := tmp_path / "study.json").write_text(json.dumps(PART | {"records": "seals.csv"}))
    wearout_command("run", path, "--report", tmp_path / "out.html")
    assert "seals.csv and study.json" in (tmp_path / "out.html").read_text()
