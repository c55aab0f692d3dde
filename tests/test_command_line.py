import json

import pytest

import wearout
from wearout.core.solving import MODELS, encode_study, example

EXAMPLES = wearout.ROOT / "data" / "examples"
BLADDERS = wearout.ROOT / "data" / "curing_bladders.csv"


@pytest.mark.parametrize("model", MODELS)
def test_the_command_and_the_api_give_one_answer_also_from_a_downloaded_study(model, tmp_path, wearout_command):
    (downloaded := tmp_path / "study.json").write_text(encode_study(example(model)), encoding="utf-8")
    assert wearout.load_study(downloaded) == example(model)
    done = wearout_command("run", EXAMPLES / f"{model}.json", downloaded, "--json")
    assert [json.loads(line) for line in done.out.splitlines()] == [wearout.solve(example(model)).to_dict()] * 2


def test_plain_text_leads_with_the_answer(wearout_command):
    assert wearout_command("run", EXAMPLES / "part-replacement.json").out.startswith(
        "Change this part every 329 minutes."
    )
    assert "Weibull, shape 4.329, scale 540.7" in wearout_command("fit", BLADDERS).out


def test_fit_with_bounds_and_a_reason_that_is_no_failure(wearout_command):
    answer = wearout_command(
        "fit", BLADDERS, "--not-failure", "life completed", "--confidence", "0.95", "--json"
    ).answer
    assert (answer["failures"], answer["suspensions"], answer["set_aside"]) == (125, 33, 0)
    assert answer["bounds"]["shape"][0] < 3.45335 < answer["bounds"]["shape"][1]
    assert answer == wearout.fit(BLADDERS, not_failures=["life completed"], confidence=0.95).to_dict()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b'{"format": 1,}', "not valid JSON: line 1"),
        (b"%PDF-1.7 \xff\xfe\xfd", "cannot be read"),
        (b"[1]", "is a JSON object"),
        (b'{"format": 1, "format": 1}', "given twice"),
        (b'{"model": "spares"}', 'needs "format": 1'),
        (b'{"format": 1, "model": "sparse"}', "Did you mean spares"),
        (b'{"format": 1, "model": "part-replacement", "records": "gone.csv"}', "gone.csv cannot be read"),
        (b'{"format": 1, "model": "part-replacement", "costs": {"planned": NaN, "failure": 1}}', "costs.planned"),
    ],
)
def test_bad_input_is_one_message_and_status_two(content, message, tmp_path, wearout_command):
    (path := tmp_path / "study.json").write_bytes(content)
    done = wearout_command("run", path, "--json")
    assert (done.status, done.out, done.error.count("\n")) == (2, "", 1)
    assert message in done.error


def test_a_confidence_typed_as_per_cent(wearout_command):
    assert "0.95 for 95 %" in wearout_command("fit", BLADDERS, "--confidence", "95").error


def test_a_report_needs_a_known_ending_and_a_place(tmp_path, wearout_command):
    study = EXAMPLES / "part-replacement.json"
    assert ".html or .xlsx" in wearout_command("run", study, "--report", tmp_path / "out.pdf").error
    assert "cannot be written" in wearout_command("run", study, "--report", tmp_path / "no" / "out.xlsx").error


def test_the_public_api_is_what_the_docs_list():
    page = (wearout.ROOT / "docs" / "studies.md").read_text(encoding="utf-8")
    assert [name for name in wearout.__all__ if f"`wearout.{name}" not in page] == []
