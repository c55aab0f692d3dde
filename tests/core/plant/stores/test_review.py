"""The review as its users meet it: files in, levels out."""

import csv
import io

import pytest
from python_calamine import CalamineWorkbook
from scipy import stats

from tests.core.tables.test_files import workbook
from wearout import InputError, load_study, solve
from wearout.core.plant.stores import MODEL
from wearout.core.solving import example, summarise

BEARING = {"item": "007", "price": 250, "lead_time": 84, "on_hand": 2, "reorder_point": 1, "up_to": 4, "usage": 12}
MOTOR = {"item": "M", "price": 9000, "lead_time": 112, "on_hand": 3, "reorder_point": 0, "up_to": 2, "usage": 0.3}
LIST = """Material,Description,Unit price,Lead time (weeks),On hand,Safety stock,Min,Max
0071,SEAL,10,2,1,9,1,3
0072,BELT,20,4,-2,9,0,2
"""
MONTHS = [f"{year}-{month:02}" for year in (2023, 2024) for month in range(1, 13)]
NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"] * 2


def study(*items, **keys):
    return load_study({"format": 1, "model": "stores", "items": list(items)} | keys)


def levels(result):
    return [(row["reorder_point"], row["up_to"]) for row in result.items]


@pytest.fixture
def review(tmp_path, wearout_command):
    def run(*files, flags=()):
        for place, text in enumerate(files):
            (tmp_path / f"{place}.csv").write_text(text, encoding="utf-8")
        return wearout_command("stores", *(tmp_path / f"{place}.csv" for place in range(len(files))), "--json", *flags)

    return run


def test_each_item_s_target_and_its_downtime_cost_match_poisson_quantiles():
    mean = 12 * 84 / 365.25
    assert solve(study(BEARING, each=True)).items[0]["up_to"] == stats.poisson.ppf(0.95, mean) + 1
    waiting = 400 * 365.25
    (row,) = solve(study(BEARING | {"downtime_cost": 400}, fill_rate=0)).items
    assert row["up_to"] == stats.poisson.ppf(waiting / (waiting + 0.25 * 250), mean)
    assert "waiting at 400 a day" in row["reason"]


def test_an_order_cost_gives_the_economic_lot_in_whole_packs():
    # √(2 × 12 × 200 / 62.5) = 8.8
    result = solve(study(BEARING, BEARING | {"item": "B", "pack_size": 5}, order_cost=200))
    assert [top - point for point, top in levels(result)] == [9, 10]
    assert result.fill_rate >= 0.95


def test_a_dear_slow_item_is_dropped_only_with_a_warning_and_never_if_critical_or_kept():
    plain = solve(study(BEARING, MOTOR))
    assert (levels(plain)[1], plain.items[1]["excess"]) == ((-1, 0), 3)
    assert "would not be stocked" in plain.warnings[-1]
    assert levels(solve(study(BEARING, MOTOR, keep_one=True)))[1] == (0, 1)
    for marks in ({"criticality": "Insurance"}, {"criticality": "K7"}, {"description": "ROTOR, INSURANCE SPARE"}):
        idle = solve(study(BEARING, MOTOR | marks | {"usage": 0, "reorder_point": 1}, fill_rate=0))
        assert (levels(idle)[1], idle.items[1]["check"][:8]) == ((1, 2), "Critical")
    unlisted = {"item": "N", "price": 5, "lead_time": 9, "usage": 0, "criticality": "yes", "downtime_cost": 10}
    assert levels(solve(study(BEARING, MOTOR | {"usage": 0, "criticality": "Non-critical"}, unlisted)))[1:] == [
        (-1, 0),
        (0, 1),
    ]


def test_a_lock_holds_and_the_rest_adjust():
    other = BEARING | {"item": "B"}
    free, locked = (solve(study(BEARING, other, locks=locks)) for locks in ([], [{"item": "7", "up_to": 6}]))
    assert levels(locked)[0] == (5, 6)
    assert locked.fill_rate >= 0.95
    assert levels(locked)[1] > levels(free)[1] or levels(free)[0] == (5, 6)
    starved = solve(study(BEARING, other, locks=[{"item": "007"}, {"item": "gone"}]))
    assert (levels(starved)[0], starved.items[0]["order_now"]) == ((1, 4), 0)
    assert levels(starved)[1] > levels(free)[1]
    assert "not reached" in starved.warnings[0]
    assert '"gone"' in starved.warnings[-1]


def test_faulty_items_are_named_and_stop_nothing():
    faulty = [{"price": None}, {"lead_time": None}, {"on_hand": -3}, {"usage": None}, {"reorder_point": 9}]
    result = solve(
        study(
            BEARING, *(BEARING | fault | {"item": f"F{at}"} for at, fault in enumerate(faulty)), BEARING | {"item": "7"}
        )
    )
    said = " ".join(result.warnings)
    for words in ('price for "F0"', 'lead time for "F1"', 'stock for "F2"', 'usage for "F3"', 'Min for "F4"', '"7"'):
        assert words in said
    assert (len(result.items), levels(result)[2], levels(result)[4]) == (6, (1, 4), (1, 4))
    assert result.items[1]["fill_rate"] >= 0.95
    assert result.items[3]["order_now"] == result.items[3]["up_to"]


@pytest.mark.parametrize(
    ("item", "keys", "words"),
    [
        (BEARING | {"usage": None}, {}, "any demand"),
        (BEARING | {"lead_time": None}, {}, "lead_time"),
        (BEARING, {"fill_rate": 95}, "fill_rate"),
        (BEARING, {"locks": [{"item": "7", "reorder_point": 3, "up_to": 1}]}, "below its Min"),
        (BEARING, {"movements": [{"item": "X", "date": "2024-01-01", "quantity": 1}]}, "No item in the movements"),
        (BEARING, {"movements": [{"item": "7", "date": "2024-01-01", "quantity": 1}]}, "only 1 day"),
    ],
)
def test_what_cannot_be_reviewed_is_refused(item, keys, words):
    with pytest.raises(InputError, match=words):
        solve(study(item, **keys))


@pytest.mark.parametrize(
    "odd", [{"usage": 1e9}, {"usage": 1e-300}, {"price": 1e-300}, {"price": 1e18}, {"lead_time": 0}]
)
def test_extreme_figures_still_meet_the_target(odd):
    plant = study(BEARING | odd | {"downtime_cost": 5}, MOTOR, order_cost=3)
    assert summarise(plant, result := solve(plant)).answer
    assert result.fill_rate >= 0.95


def test_the_answer_in_words_and_what_if_keeps_only_levels_that_still_serve():
    short, ample = (study(BEARING | rule, currency="€") for rule in ({}, {"reorder_point": 13, "up_to": 14}))
    assert "".join(summarise(short, solve(short)).answer).startswith(
        "Today you fill 47.3 % of demand from the shelf; 97.7 % needs €1,000 more stock."
    )
    assert "with 50 % less stock, which frees €1,750" in "".join(summarise(ample, solve(ample)).answer)
    base = solve(short)
    slower, quicker = (short.model_copy(update={"lead_time_factor": factor}) for factor in (2.0, 0.5))
    assert MODEL.keep(slower, solve(slower), base) is None
    assert MODEL.keep(quicker, solve(quicker), base) == 0.25 * 250 * 7 > solve(quicker).yearly_cost


@pytest.mark.parametrize(
    ("header", "kinds", "quantities"),
    [
        ("Posting Date,Material,Item,MvT,Quantity", ["261", "201", "262", "101", "311"], ["4-", "3-", "1", "9", "5-"]),
        (
            "TRANSDATE,ITEMNUM,Line,ISSUETYPE,QUANTITY",
            ["ISSUE", "ISSUE", "RETURN", "RECEIPT", "TRANSFER"],
            [-4, -3, 1, 9, -5],
        ),
        ("Date,Part,Line,Type,Qty", ["Issue", "Issue", "Issue", "Receipt", "Z9"], [4, 3, -1, 9, 5]),
    ],
)
def test_demand_is_issues_less_returns_whichever_file_comes_first(review, header, kinds, quantities):
    days = ["2023-03-20", "2023-06-21", "2023-06-25", "2023-01-15", "2024-01-14"]
    rows = [f"{day},000071,1,{kind},{units}" for day, kind, units in zip(days, kinds, quantities, strict=True)]
    moves = "\n".join([header, *rows, f"2023-05-05,99,2,{kinds[0]},{quantities[0]}"])
    done = review(moves, LIST)
    assert [(row["item"], row["issued"], row["lead_time"], row["on_hand"]) for row in done.answer["items"]] == [
        ("0071", 6, 14, 1),
        ("0072", 0, 28, 0),
    ]
    assert (done.answer["history_months"], done.answer["left_out"][0]["item"]) == (12, "99")
    assert "Set aside row 5" in done.error
    assert review(LIST, moves, moves).answer["items"] == done.answer["items"]


def test_movements_of_unknown_types_are_asked_about_and_a_mistyped_year_is_set_aside(review):
    rows = [f"{month}-{day},71,{kind},2" for month in MONTHS for day, kind in ((14, "ZA"), (20, "ZB"))]
    moves = "\n".join(["Date,Part,Movement type,Qty", *rows, "2004-03-15,71,ZA,2"])
    assert "marks an issue" in review(LIST, moves).error
    done = review(LIST, moves, flags=["--where", "Movement type=ZA"])
    assert (done.answer["items"][0]["issued"], done.answer["history_months"]) == (48, 24)
    assert "row 50: the date is far" in done.error


@pytest.mark.parametrize(
    "headers",
    [
        [f"{name}-{month[2:4]}" for name, month in zip(NAMES, MONTHS, strict=True)],
        [f"01/{month[5:]}/{month[:4]}" for month in MONTHS],
        [f"{int(month[5:])}/1/{month[:4]}" for month in MONTHS],
        [f"Usage {month[5:]}.{month[:4]}" for month in MONTHS],
        [month.replace("-", "") for month in MONTHS],
        [f"Month {at}" for at in range(1, 25)],
        NAMES,
    ],
)
def test_a_column_for_each_month_gives_one_answer_however_it_is_headed(review, headers):
    def wide(headers):
        cells = [",".join(str(at * step % 5 // 3 * step) for at in range(24)) for step in (2, 7)]
        return f"Part,Price,Lead time (months),{','.join(headers)}\nA,5,1,{cells[0]}\nB,9,0,{cells[1]}\n"

    usual = review(wide(MONTHS)).answer
    assert (usual["history_months"], [row["issued"] for row in usual["items"]]) == (24, [18, 63])
    assert usual["items"][1]["up_to"] >= 7
    assert review(wide(headers)).answer["items"] == usual["items"]


def test_months_with_a_gap_or_with_no_items_are_refused(review):
    assert "no column of items" in review("2024-01,2024-02,2024-03,2024-04\n1,0,2,0\n0,0,2,1\n").error
    assert "not months that follow" in review("Part,Lead time,2024-01,2024-02,2024-05\nA,1,1,0,2\nB,1,0,0,2\n").error


def test_the_list_comes_back_in_its_own_columns_and_loads_again(review, tmp_path):
    text = (
        "Max;Material;Note;Price;Lead time;On hand;Min;Usage\n4;0071;=1+1;2,5;84;-2;1;12\n2;0072;x;9000,5;112;1;0;0,1\n"
    )
    first = review(text, flags=["--out", tmp_path / "new.csv"]).answer
    written = (tmp_path / "new.csv").read_text(encoding="utf-8-sig")
    assert list(csv.reader(io.StringIO(written), delimiter=";")) == [
        ["Max", "Material", "Note", "Price", "Lead time", "On hand", "Min", "Usage"],
        ["7", "0071", "'=1+1", "2,5", "84", "-2", "6", "12"],
        ["0", "0072", "x", "9000,5", "112", "1", "0", "0,1"],
    ]
    assert review(written, flags=["--out", tmp_path / "new.xlsx"]).answer["today"]["fill_rate"] == first["fill_rate"]
    assert CalamineWorkbook.from_path(tmp_path / "new.xlsx").get_sheet_by_index(0).to_python()[1][:2] == [7, "0071"]


def test_the_example_keeps_its_promise_in_its_back_test():
    result = solve(example("stores"))
    assert result.warnings == ()
    assert result.back_test.today_fill_rate < 0.925 < result.back_test.fill_rate
    assert result.same_service.money < result.money < result.today.money


def test_a_workbook_with_the_list_and_the_movements_gives_what_the_two_files_do(review, wearout_command, tmp_path):
    moves = "Material,Date,Quantity\n" + "".join(f"007{1 + at % 2},{month}-15,2\n" for at, month in enumerate(MONTHS))
    sheets = {"Notes": "Prepared by,Stores", "Issues": moves, "Items": LIST}
    (path := tmp_path / "both.xlsx").write_bytes(
        workbook(**{name: list(csv.reader(text.splitlines())) for name, text in sheets.items()})
    )
    items = wearout_command("stores", path, "--json").answer["items"]
    assert [item["issued"] for item in items] == [24, 24]
    assert items == review(LIST, moves).answer["items"]


def test_movements_whose_date_has_an_unknown_header_are_not_taken_for_a_list(review):
    moves = "Gebucht,Material,BwA,Menge\n2024-01-15,71,261,2\n2024-06-15,71,261,3\n"
    assert 'holds the date: "Gebucht"' in review(LIST, moves).error


def test_a_name_is_the_description_beside_an_item_and_a_question_alone(review):
    rest = "Price,Lead time (days),Used per year\n"
    assert review(f"SKU,Name,{rest}71,Seal,10,14,5\n").answer["items"][0]["item"] == "71"
    assert "the item or the description" in review(f"Name,{rest}Seal,10,14,5\n").error
