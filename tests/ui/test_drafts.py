"""Reloads, undo, the example's figures and the blank start, on the real pages without a browser."""

import pytest
from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from wearout import ROOT
from wearout.core.solving import MODELS, example, parse_study
from wearout.core.store import saved
from wearout.core.store.draft_values import KeptFile
from wearout.core.tables.choices import Choices
from wearout.ui.shell import hosting, model_page, sign_in
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.several import uploads_of
from wearout.ui.uploads.source import upload_of
from wearout.ui.widgets import display

LIVES = b"hours,reason\n150,worn\n420,worn\n610,cracked\n700,worn\n820,worn\n900,cracked\n"


@pytest.fixture(autouse=True)
def _no_pause(monkeypatch):
    monkeypatch.setattr(display, "PAINT_SECONDS", 0)


class Tab:
    """A new session at this address, as a reload or a restart makes."""

    def __init__(self, page, parameters=()):
        self.app = AppTest.from_file(str(ROOT / "ui" / "shell" / "frame.py"), default_timeout=120)
        self.app.query_params.update(parameters)
        self.go(page)

    def go(self, page):
        self.page, self.app._page_hash = page, calc_hash(page)
        return self.run()

    def run(self, _changed=None):
        assert not self.app.run().exception
        return self

    def reloaded(self):
        return Tab(self.page, self.app.query_params)

    @property
    def draft(self):
        return self.app.session_state["drafts"][self.page]

    def one(self, kind, label):
        return next(widget for widget in getattr(self.app, kind) if widget.label.startswith(label))

    def type(self, label, value):
        return self.run(self.one("number_input", label).set_value(value))

    def press(self, label):
        return self.run(self.one("button", label).click())

    def upload(self, name, content=None):
        return self.run(self.app.file_uploader[0].upload(name, content or (ROOT / "data" / name).read_bytes()))

    def said(self, kind):
        return " ".join(element.value for element in getattr(self.app, kind)).replace("\\", "")

    @property
    def marked(self):
        return [slider.label.split(" (")[0] for slider in self.app.slider if "badge" in slider.label]


def test_a_reload_brings_back_the_upload_and_what_was_done_to_it_since():
    tab = Tab("part-replacement")
    assert tab.app.query_params == {}
    tab.upload("seals.csv", LIVES).type("Part price", 12)
    upload = upload_of(tab.draft, "records")
    upload.choices = upload.choices.keeping("reason", ["worn"])
    edited = parse_study(tab.run().draft.study().to_dict() | {"records": [{"age": age} for age in (5, 8, 9)]}).records
    tab.draft.set("records", edited)
    tab.draft.set("what_if.scenarios", [{"name": "Dear", "settings": {"costs.part_price": 50}}])
    again = tab.run().reloaded()
    assert again.draft.study() == tab.draft.study()
    assert again.draft.study().records == edited
    back = upload_of(again.draft, "records")
    assert (back.content, back.choices, len(back.reading.records)) == (LIVES, upload.choices, 4)
    back.choices = back.choices.keeping("reason", [])
    assert len(again.run().draft.study().records) == 6

    # The second tab had a copy of the address, and each now keeps its own.
    tab.type("Part price", 13)
    again.type("Part price", 14)
    assert [one.reloaded().draft.get("costs.part_price") for one in (tab, again)] == [13, 14]


def test_undo_outlasts_a_reload_and_loses_nothing_itself():
    tab = Tab("trend").upload("compressor_failures.csv").type("Overhaul cost", 900)
    mine = tab.draft.study()
    tab = tab.press("Back to the example").press("Start blank").press("Back to the example").reloaded()
    assert tab.draft.study() == example("trend")
    assert tab.type("Overhaul cost", 5).press("Undo").draft.study() == mine
    assert upload_of(tab.draft, "events").reading
    assert tab.press("Undo").draft.get("overhaul_cost") == 5


def test_the_drop_zone_can_be_undone_and_corrections_are_kept():
    rows = (ROOT / "data" / "work_orders.csv").read_bytes().splitlines(keepends=True)
    tab = Tab("plant-overview").upload("first.csv", b"".join(rows[:40]))
    tab.draft.set("corrections.parts", {"seal": "Gland"})
    mine = tab.draft.study()
    tab.go("home").upload("second.csv", b"".join(rows[:30])).page = "plant-overview"
    assert tab.draft.get("title") == "second.csv"
    tab = tab.reloaded().press("Undo")
    assert (tab.draft.study(), [upload.name for upload in uploads_of(tab.draft, "orders")]) == (mine, ["first.csv"])


def test_a_saved_study_is_its_own_address_until_there_is_other_work():
    version = saved.save(example("trend").model_copy(update={"overhaul_cost": 77.0}), "Mine")
    link = {"study": version.study_id, "version": "1"}
    tab = Tab("trend", link)
    assert (tab.draft.get("overhaul_cost"), tab.app.query_params) == (77, link)
    assert list(tab.type("Overhaul cost", 78).app.query_params) == ["draft"]
    tab.app.query_params = dict(link)  # from a browser that has not yet heard of the new address
    assert tab.run().reloaded().draft.get("overhaul_cost") == 78
    tab.type("Overhaul cost", 77).go("redundancy").type("Budget", 9000).go("trend")
    assert tab.app.query_params.keys() == {"study", "version", "draft"}
    assert tab.reloaded().go("redundancy").draft.get("limits.cost") == 9000


def test_a_scenario_added_to_a_linked_study_outlasts_a_reload():
    tab = Tab("what-if", {"study": saved.save(example("trend"), "Mine").study_id})
    scenarios = [{"name": "Dear", "settings": {"repair_cost": 9000}}]
    tab.app.session_state["drafts"]["trend"].set("what_if.scenarios", scenarios)
    assert tab.run().reloaded().app.session_state["drafts"]["trend"].get("what_if.scenarios") == scenarios


def test_another_account_gets_nothing_from_the_address(monkeypatch):
    monkeypatch.setattr(sign_in, "owner", lambda: "ann")
    tab = Tab("trend").type("Overhaul cost", 5)
    assert tab.reloaded().draft.get("overhaul_cost") == 5
    monkeypatch.setattr(sign_in, "owner", lambda: "bob")
    other = tab.reloaded()
    assert other.draft.study() == example("trend")
    assert "only for the account" in other.said("toast")


def test_signing_in_again_leads_back_to_the_page_and_its_draft():
    def answered(path, sent, **given):
        scope = {"type": "http", "path": path, "query_string": b"", "headers": MutableHeaders(sent).raw}
        hosting._amend(Request(scope), headers := MutableHeaders(given))
        return headers

    for page, back in (("stores", "stores"), ("unknown", "")):
        cookie = answered("/w/auth/login", {"referer": f"http://127.0.0.1/w/{page}?draft=ab"})["set-cookie"]
        ended = answered("/w/oauth2callback", {"cookie": cookie.split(";")[0]}, location="/w/")
        assert ended["location"] == f"/w/{back}?draft=ab"


def test_with_no_folder_to_write_to_the_page_works_and_says_so_once(tmp_path):
    (tmp_path / "data").write_text("a file, where the folder should be")
    tab = Tab("trend").type("Overhaul cost", 5)
    assert "not being kept" in tab.said("toast")
    assert not tab.type("Overhaul cost", 6).said("toast")
    assert not tab.said("error")


def test_the_examples_figures_are_marked_until_each_is_set_or_confirmed():
    tab = Tab("part-replacement").type("Scrap value", 70)
    assert not tab.marked
    tab.upload("seals.csv", LIVES).type("Part price", 12).type("Part price", 94)
    assert len(tab.marked) == 9
    assert "9 figures are still those of the example" in tab.said("warning")
    tab.run(tab.app.menu_button[0].click("costs.labour_rate"))
    assert len(tab.marked) == 8
    assert not {"Scrap value", "Part price", "Labour rate"} & set(tab.marked)

    reopened = Draft("part-replacement", example("part-replacement"))
    reopened.load(saved.open_version(saved.save(tab.draft.study(), "Seal").study_id)[1])
    assert len(reopened.study().unconfirmed) == 8

    assert tab.run(tab.one("toggle", "Just two").set_value(True)).marked == ["Planned cost", "Failure cost"]
    tab.run(tab.app.menu_button[0].click("all"))
    assert (tab.marked, tab.draft.study().unconfirmed) == ([], None)


@pytest.mark.parametrize("model", MODELS)
def test_a_blank_start_asks_for_what_is_missing(model, monkeypatch):
    monkeypatch.setattr(model_page, "_solved", lambda *_: None)  # the examples' answers take long, and are not read
    tab = Tab(model)
    assert tab.app.query_params == {}  # only looking keeps nothing
    tab.press("Start blank")
    assert not tab.said("error")
    assert "There are no" in tab.said("info")
    assert "_" not in tab.said("info")
    assert not tab.draft.borrowed
    assert "no data yet" in tab.go("what-if").said("info")


def test_a_blank_page_takes_a_file_and_it_outlasts_a_reload():
    tab = Tab("redundancy").press("Start blank").upload("invented_pump_station.csv").type("Mission", 2000)
    again = tab.reloaded()
    assert (again.said("error"), again.said("info"), again.draft.study()) == ("", "", tab.draft.study())


def test_a_blank_start_answers_once_it_is_filled_in():
    tab = Tab("part-replacement").press("Start blank").upload("seals.csv", LIVES).type("Planned cost", 1)
    assert tab.said("info") == "Enter “Failure cost” in the sidebar."
    assert "“Scrap count”" in tab.run(tab.one("toggle", "Just two").set_value(False)).said("info")
    tab.run(tab.one("toggle", "Just two").set_value(True)).type("Failure cost", 5)
    assert (tab.said("info"), tab.marked, dict(tab.draft.study().costs)) == ("", [], {"planned": 1, "failure": 5})


@pytest.mark.parametrize(("megabytes", "steps"), [(1, 5), (20, 2), (60, 1)])
def test_undo_is_bounded_in_bytes_and_keeps_the_last_step(megabytes, steps):
    draft = Draft("trend", example("trend"))
    for turn in range(7):
        draft.set("page.tables.events.upload", KeptFile(f"{turn}.csv", bytes(megabytes << 20), Choices(), True))
        draft.is_touched = True
        draft.reset()
    assert len(draft.earlier) == steps
    draft.undo()
    assert draft.get("page.tables.events.upload").name == "6.csv"


def test_a_study_keeps_its_files_name_until_another_file_replaces_it():
    study = parse_study(Tab("part-replacement").upload("seals.csv", LIVES).draft.study().to_dict() | {"title": "Mine"})
    tab = Tab("part-replacement")
    tab.draft.load(study)
    assert tab.run().draft.study().files == ("seals.csv",)
    assert tab.upload("newer.csv", LIVES).draft.study().files == ("newer.csv",)
