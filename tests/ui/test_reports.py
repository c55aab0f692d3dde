import csv
import io
import re
import zipfile
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

from wearout import InputError, __version__, solve
from wearout.core.solving import MODELS, encode_study, example, parse_study, summarise
from wearout.ui.reports.contents import report_of
from wearout.ui.reports.decision import Origin
from wearout.ui.reports.html_report import html_report
from wearout.ui.reports.workbook import workbook_report
from wearout.ui.widgets.downloads import csv_bytes, xlsx_bytes
from wearout.ui.widgets.labels import in_labels

FORMULAS = ["=1+1", "{=1+1}", "+1", "@SUM(1)", "-2+3"]
PLANS = {
    "plant-overview": ("The actions worth taking", "Bad actors", "90 % sure"),
    "stores": ("New Min", "To order now", "a year"),
    "fleet-replacement": ("Vehicles to replace",),
    "part-replacement": ("a year", "90 % sure: €"),
}


def cells(content):
    return [cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet.iter_rows() for cell in row]


@pytest.mark.parametrize("model", MODELS)
def test_every_model_gets_both_reports(model, tmp_path, wearout_command):
    (study := tmp_path / "study.json").write_text(encode_study(example(model)), encoding="utf-8")
    for name in ("out.html", "out.xlsx"):
        assert wearout_command("run", study, "--report", tmp_path / name).status == 0
    summary = report_of(example(model), solve(example(model))).summary
    assert summary.sensitivities
    body = (tmp_path / "out.html").read_text(encoding="utf-8").rpartition("<body>")[2]
    assert body.count('class="chart"') == len(summary.charts) + len(summary.sensitivities)
    assert all(words in body for words in ('class="answer"', "Method", "What went in", f"Wearout {__version__}"))
    assert not re.search(r"(src|href)=", body)
    text = re.sub(r"<script>.*|<[^>]*>", " ", body, flags=re.DOTALL)
    assert re.findall(r"\b[a-z]+_[a-z_]+\b|\bBrief\b", text) == []
    first = body.partition("</section>")[0]
    assert all(words in first for words in ("It rests on", "Doubts", "Date", "Approved by", *PLANS.get(model, ())))
    charts = [name for name in zipfile.ZipFile(tmp_path / "out.xlsx").namelist() if name.startswith("xl/charts/chart")]
    assert len(charts) == len(summary.charts) + len(summary.sensitivities)


def test_the_workbook_holds_real_numbers_with_units():
    study = example("part-replacement")
    book = openpyxl.load_workbook(io.BytesIO(workbook_report(report_of(study, solve(study)))))
    figures = {row[0]: row[1:3] for row in book["Answer"].iter_rows(values_only=True)}
    assert figures["Best age"] == (pytest.approx(328.946, abs=1e-3), "minutes")
    assert ("Labour rate", 25, "€ an hour") in book["Inputs"].iter_rows(values_only=True)
    assert sum(isinstance(row[0], int) for row in book["Records"].iter_rows(values_only=True)) == 158


def test_the_first_page_names_the_file_and_the_note_and_cites_only_what_was_used():
    study = parse_study(example("part-replacement").to_draft() | {"source": "", "costs": {"planned": 1, "failure": 5}})
    report = report_of(
        study.model_copy(update={"files": ("line 4.csv",)}), solve(study), Origin("<i>For May", "Version 2")
    )
    first, _, rest = html_report(report).decode().rpartition("<body>")[2].partition("</section>")
    assert all(words in first for words in ("line 4.csv", "&lt;i&gt;For May", "Version 2", "158 rows of records"))
    assert "Boran" not in first + rest
    assert "Boran" in summarise(example("part-replacement"), solve(example("part-replacement"))).method
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_report(report))).worksheets[0]
    lines = {row[0]: row[1] for row in sheet.iter_rows(values_only=True)}
    assert (lines["Source file"], lines["Note"], lines["Approved by"]) == ("line 4.csv", "<i>For May", None)


def test_a_plan_on_assumed_costs_says_so_and_offers_nothing_as_firm():
    draft = example("plant-overview").to_draft()
    study = parse_study(draft | {"orders": draft["orders"].frame.drop(columns="cost")})
    decision = report_of(study, solve(study)).decision
    assert decision.tables[0].title.startswith("Worth a look")
    assert "a cost is assumed" in dict(decision.facts)["The money"]
    assert not any(figure.label.startswith("Saving") for figure in decision.figures)


def test_raw_orders_stay_out_of_the_html_and_are_capped_in_the_workbook(monkeypatch):
    monkeypatch.setattr("wearout.ui.reports.inputs.MOST_RECORDS", 10)
    study = example("work-orders")
    report = report_of(study, solve(study))
    assert f"Orders: {len(study.orders):,} rows, not printed here" in html_report(report).decode()
    rows = list(openpyxl.load_workbook(io.BytesIO(workbook_report(report)))["Orders"].iter_rows(values_only=True))
    assert sum(isinstance(row[rows[1].index("Date")], datetime) for row in rows) == 10
    assert rows[-1][0].startswith(f"The first 10 of {len(study.orders):,} rows")


@pytest.mark.parametrize(
    ("model", "changes", "words"),
    [
        ("plant-overview", {"lost_output": -1}, "Lost output per failure: must be at least 0"),
        ("redundancy", {"max_units": 0}, "Most units in a subsystem: must be"),
        ("stores", {"locks": [{"item": "up_to", "up_to": -1}]}, "Locks, row 1, Max: must be"),
        ("part-replacement", {"assumed_shape": 2, "distribution": "gamma"}, "Assumed Weibull shape is a Weibull's"),
        (
            "part-replacement",
            {"by_mode": "by_mode"},
            'One fit for each failure mode: must be true or false, but is "by_mode"',
        ),
        ("part-replacement", {"costs": {"planned": -1, "failure": 1}}, "Planned cost: must be"),
        ("part-replacement", {"by_mod": True}, "Did you mean by_mode?"),
    ],
)
def test_a_pages_message_uses_its_labels(model, changes, words):
    with pytest.raises(InputError) as raised:
        solve(example(model).to_draft() | changes)
    assert next(iter(changes)) in str(raised.value)
    assert words in in_labels(str(raised.value), model)


def test_a_files_name_is_not_taken_for_a_key():
    message = "records.csv: the column lead_days of lead_time.xlsx is empty."
    assert in_labels(message, "stores") == message


def test_the_spares_report_shows_what_lead_times_do():
    # With nothing kept, a rope runs 100 hours and then waits one lead time.
    rope = {
        "name": "Rope",
        "life": "100",
        "repair": "0",
        "lead_time": "200",
        "stock": 0,
        "reorder_point": -1,
        "quantity": 1,
    }
    study = parse_study({"format": 1, "model": "spares", "horizon": 42_000, "runs": 2, "parts": [rope]})
    (found,) = report_of(study, solve(study)).summary.sensitivities
    assert found.table.columns["Availability (%)"] == pytest.approx(
        [100 * 100 / (100 + lead) for lead in (100, 150, 200, 250, 300)]
    )


def test_a_what_if_that_no_longer_fits_the_study_does_not_cost_the_report():
    changes = {"costs": {"planned": 1, "failure": 5}, "what_if": {"settings": {"costs.scrap_count": 6}}}
    study = parse_study(example("part-replacement").to_draft() | changes)
    assert "what-if is left out" in report_of(study, solve(study)).warnings[-1]


def test_users_text_stays_text_in_both_reports():
    names = [*FORMULAS, "</script><b>Seal</b>"]
    records = [{"age": 100 + 17 * place, "reason": names[place % len(names)]} for place in range(18)]
    what_if = {"scenarios": [{"name": "=1+1", "settings": {"costs.failure": 9}}]}
    text = {"title": "<b>Seal</b>", "currency": "=1", "time_unit": "<i>h", "by_mode": True, "what_if": what_if}
    study = parse_study(
        {"format": 1, "model": "part-replacement", "costs": {"planned": 1, "failure": 5}, "records": records} | text
    )
    report = report_of(study, solve(study))
    body = html_report(report).decode().rpartition("<body>")[2]
    assert "&lt;b&gt;Seal&lt;/b&gt;" in body
    assert ("<b>" in body, "<i>" in body, body.count("</script>")) == (False, False, 1)
    content = workbook_report(report)
    assert [cell.value for cell in cells(content) if cell.data_type == "f"] == []
    assert set(names) <= {cell.value for cell in cells(content)}
    archive = zipfile.ZipFile(io.BytesIO(content))
    charts = "".join(archive.read(name).decode() for name in archive.namelist() if name.startswith("xl/charts/chart"))
    assert all(formula.startswith("'Chart data'!") for formula in re.findall("<c:f>(.*?)</c:f>", charts))


def test_users_text_stays_text_in_downloads():
    frame = pd.DataFrame({"=part": FORMULAS, "change": [-1.5] * len(FORMULAS)})
    rows = list(csv.reader(io.StringIO(csv_bytes(frame).decode("utf-8-sig"))))
    assert [row[0] for row in rows] == ["'=part", "'=1+1", "{=1+1}", "'+1", "'@SUM(1)", "'-2+3"]
    assert rows[1][1] == "-1.5"
    assert [cell.value for cell in cells(xlsx_bytes(frame)) if cell.data_type == "s"] == ["=part", "change", *FORMULAS]
