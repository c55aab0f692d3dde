"""Refusals, tables, sentences, and studies that are odd but valid."""

import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.models.spares.plants import ROPE, SEAL, exponential, fixed, solved, study, without
from wearout import InputError, load_study, solve
from wearout.core.models.spares import tables
from wearout.core.models.spares.wording import from_words, in_words
from wearout.core.solving import example, parse_study, summarise
from wearout.ui.widgets.downloads import csv_bytes, xlsx_bytes


@pytest.mark.parametrize(
    ("plant", "words"),
    [
        (study(ROPE | {"lead_time": "90 / 50 / 10"}), r"\(Rope\), lead_time: low, mode and high"),
        (study(without(ROPE, "lead_time")), r"\(Rope\).*lead_time"),
        (study(without(ROPE, "reorder_point")), r"\(Rope\).*reorder_point"),
        (study(without(ROPE, "stock")), r"\(Rope\).*no stock"),
        (study(ROPE | {"up_to": 4}), r"\(Rope\).*not both"),
        (study(without(ROPE, "quantity") | {"up_to": 0}), r"\(Rope\).*up_to is 0, below"),
        (study(ROPE | {"quantity": 0}), r"\(Rope\), quantity"),
        (study(ROPE | {"reorder_point": -2}), r"\(Rope\), reorder_point.*never falls below -1"),
        (study(ROPE | {"life": fixed(0)}), r"\(Rope\), life"),
        (study(ROPE | {"life": "gamma, shape 2e-8, scale 1e9"}), r"\(Rope\), life"),
        (study(ROPE | {"life": "weibul, shape 2, scale 9"}), r"\(Rope\), life.*Did you mean weibull"),
        (study(ROPE | {"replace_at": 1e-12}), r"\(Rope\), replace_at"),
        (study(ROPE | {"qantity": 1}), "Did you mean quantity"),
        (study(without(ROPE, "life")), r"\(Rope\), life.*MTBF"),
        (study(without(ROPE, "life") | {"mtbf": 0}), r"\(Rope\), mtbf"),
        (study(ROPE, ROPE), r"row 2 \(Rope\), name: row 1 has the same name"),
        (study(), "at least one part"),
        (study(*[ROPE] * 2001), "limit of 2,000 parts"),
        (study(ROPE, machines=501), "limit of 500 machines"),
        (study(ROPE, runs=10**12), "limit of 1,000,000 runs"),
        (study(ROPE, runs=10**6, horizon=1e7), "limit of 5,000,000,000.*Rope"),
        (study(ROPE, runs=1, horizon=1e9, machines=50), "limit of 50,000,000.*Rope"),
        (study(ROPE | {"reorder_point": 10**6, "lead_time": fixed(0)}, runs=10**4), "limit of 5,000,000,000"),
        (study(ROPE, planned_stops=[{"first": 0, "every": 8, "duration": 8}]), "no time to run"),
        (
            study(
                ROPE, horizon=1e8, planned_stops=[{"first": 0, "every": e, "duration": 1} for e in (8.01, 9.07, 7.03)]
            ),
            "limit of 1,000,000 stops",
        ),
        (study(ROPE, optimise={"goal": "availability"}), "needs a target"),
        (study(ROPE, optimise={"goal": "availability", "target": 80}), "0.8 for 80 %"),
    ],
)
def test_bad_input_is_refused_by_name(plant, words):
    with pytest.raises(InputError, match=words):
        solve(plant)


def test_a_study_survives_the_round_trips():
    dragline = load_study(example("spares").to_dict() | {"optimise": {"goal": "availability", "target": 0.8}})
    assert parse_study(json.loads(json.dumps(dragline.to_dict()))) == parse_study(dragline.to_draft()) == dragline


def test_a_level_alone_orders_whatever_is_missing():
    part = without(ROPE, "quantity", "reorder_point") | {"up_to": 3, "review_every": 150}
    assert solved(part) == solved(part | {"reorder_point": 2}) == solved(part | {"reorder_point": 3})


@pytest.mark.parametrize(
    ("words", "time"),
    [
        ("5", fixed(5)),
        ("1 / 2.5 / 4", {"kind": "triangular", "low": 1, "mode": 2.5, "high": 4}),
        ("exponential, mean 1e+20", exponential(1e20)),
        ("lognormal, mu -0.5, sigma 1", {"kind": "lognormal", "mu": -0.5, "sigma": 1}),
        ("weibull, shape 2, scale 9, location 1", {"kind": "weibull", "shape": 2, "scale": 9, "location": 1}),
    ],
)
def test_times_in_words(words, time):
    assert from_words(words) == time
    assert in_words(time) == words


@pytest.mark.parametrize(
    "words", ["", "1,200", "1 2", "weibull 2 900", "weibull, shape 2", "5 days", "exponential, scale 4", "3 €", "1/2"]
)
def test_words_in_doubt_are_not_guessed(words):
    with pytest.raises(InputError):
        from_words(words)


def test_unreadable_words_stay_in_the_table():
    frame = tables.frame_of([ROPE | {"life": "about a year"}], tables.PARTS)
    assert tables.rows_of(frame) == [ROPE | {"life": "about a year"}]


@pytest.mark.parametrize(("ending", "encode"), [("csv", csv_bytes), ("xlsx", xlsx_bytes)])
def test_downloaded_tables_are_read_back_from_the_command_line(ending, encode, tmp_path, wearout_command):
    draft = example("spares").to_dict()
    draft["parts"] += [
        without(ROPE, "quantity") | {"up_to": 4, "review_every": 168, "open_orders": "many", "repair": fixed(1.125)},
        SEAL | {"replace_at": 250.5, "planned_repair": fixed(2), "reorder_point": -1},
    ]
    files = {key: f"{key}.{ending}" for key in ("parts", "planned_stops")}
    for key, schema in (("parts", tables.PARTS), ("planned_stops", tables.STOPS)):
        (tmp_path / files[key]).write_bytes(encode(tables.frame_of(draft[key], schema)))
    (tmp_path / "study.json").write_text(json.dumps(draft | files))
    assert wearout_command("run", tmp_path / "study.json", "--json").answer == solve(draft).to_dict()


@pytest.mark.parametrize("header", ["Lead time in days", "Lieferzeit (Tage)", "Lead days", "Supplier lead time (days)"])
def test_a_duration_is_found_under_a_longer_header_and_a_cost_is_not(header, tmp_path):
    (tmp_path / "list.csv").write_text(f"Part,MTBF,Min,Max,Repair cost,{header}\nRope,700,0,1,900,2\n")
    (tmp_path / "study.json").write_text(json.dumps(study() | {"parts": "list.csv"}))
    with pytest.warns(UserWarning, match="no repair times|read as"):
        (rope,) = load_study(tmp_path / "study.json").parts
    assert (rope.lead_time.value, rope.repair.value) == (48, 0)


def test_a_storekeeper_s_list_is_read_in_its_own_words_and_units(tmp_path):
    (tmp_path / "list.csv").write_text(
        "Part number,Description,Unit price,Lead time (days),Min,Max,Used per year,MTBF (months)\n"
        "007,SEAL 45MM,110,14,1,3,4,\n008,MOTOR,900,16 weeks,0,1,,24\n009,BELT,9,1 / 2 / 4,2,2,0,\n"
    )
    (tmp_path / "study.json").write_text(json.dumps(study(machines=2) | {"parts": "list.csv"}))
    with pytest.warns(UserWarning, match="no repair times|read as"):
        seal, motor, belt = load_study(tmp_path / "study.json").parts
    assert (seal.name, seal.description, seal.stock, seal.rule, seal.lead_time.value) == (
        "007",
        "SEAL 45MM",
        3,
        (1, 2),
        336,
    )
    assert (seal.life.kind, seal.life.mean) == ("exponential", 2 * 8766 / 4)
    assert (motor.life.kind, motor.life.mean, motor.lead_time.value) == ("exponential", 2 * 8766, 16 * 168)
    assert (belt.rule, belt.lead_time.high) == ((1, 1), 96)


def test_a_complaint_in_the_page_s_labels_leaves_the_user_s_words_alone():
    with pytest.raises(InputError) as fault:
        load_study(study(without(ROPE, "quantity") | {"name": "a lead_time", "up_to": 0}))
    assert tables.in_labels(str(fault.value)) == (
        "Parts, row 1 (a lead_time): Order up to is 0, below the Reorder point of 1. Raise it."
    )


def sentence(plant):
    plant = load_study(plant)
    return "".join(summarise(plant, solve(plant)).answer)


def test_the_answer_in_words():
    # The ideal runs 1,905 hours of 2,000 and the rope's policy 900: 1,005 hours lost, or 4,405 in a year.
    pin = ROPE | {"name": "Pin", "life": fixed(9000)}
    assert sentence(study(ROPE, pin, downtime_cost=100, currency="€")) == (
        "Waiting for spares costs 50.2 points of availability, about €440,000 a year. One part causes most of it: Rope."
    )
    assert "about 4,400 hours a year" in sentence(study(ROPE))
    assert "no availability" in sentence(study(ROPE | {"stock": 99}))
    assert sentence(study({"name": "A", "life": "9", "repair": "1"})).startswith("Availability is 90 %")


@pytest.mark.parametrize(
    ("part", "keys", "words"),
    [
        (SEAL, {"runs": 5}, "only 5 runs"),
        (without(SEAL, "price"), {"holding_rate": 0.2}, "leaves out Seal"),
        (ROPE, {}, "life of Rope is taken as exact"),
        (SEAL, {"time_unit": "days"}, "read as hours"),
        (SEAL, {"holding_rate": 20}, "2,000 %"),
        (ROPE | {"life": "8000 / 9000 / 9900", "replace_at": 50}, {}, "replacement age of Rope"),
    ],
)
def test_doubts_are_said(part, keys, words):
    (warning,) = solved(part, **keys).warnings
    assert words in warning


SIZES = st.sampled_from([1e-300, 1e-9, 0.01, 1.0, 50.0, 1e6, 1e18])
TIMES = st.one_of(
    st.builds(fixed, SIZES | st.just(0)),
    st.builds(exponential, SIZES | st.just(1e308)),
    st.fixed_dictionaries(
        {"kind": st.sampled_from(["weibull", "gamma", "loglogistic"]), "shape": SIZES, "scale": SIZES}
    ),
    st.fixed_dictionaries({"kind": st.just("lognormal"), "mu": st.sampled_from([-600, 3, 600]), "sigma": SIZES}),
    st.fixed_dictionaries({"kind": st.just("normal"), "mean": SIZES, "sd": SIZES}),
)
ODD_PARTS = st.fixed_dictionaries(
    {"life": TIMES, "repair": TIMES, "lead_time": TIMES, "price": SIZES, "stock": st.sampled_from([0, 10**6])},
    optional={"review_every": SIZES, "replace_at": SIZES, "open_orders": st.just("many")},
)
ODD_STOPS = st.lists(st.fixed_dictionaries({"first": SIZES, "duration": SIZES}, optional={"every": SIZES}), max_size=2)


@given(ODD_PARTS, ODD_STOPS, SIZES, st.sampled_from([1, 3]))
def test_odd_studies_are_answered_or_refused(part, stops, cost, runs):
    with suppress(InputError):
        plant = load_study(study(SEAL | part, horizon=100, planned_stops=stops, downtime_cost=cost, runs=runs))
        result = solve(plant)
        summarise(plant, result)
        assert sum(result.to_dict()["actual"]["hours"].values()) == pytest.approx(100)
        assert result.to_dict()["yearly_cost"] is not None
