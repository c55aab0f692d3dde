"""The coder, on invented texts. Each expected value is what the text says to an engineer."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wearout.core.records.coding.coder import action_in, code_texts
from wearout.core.records.coding.wording import wordings


def code(*texts, machines=()):
    return code_texts(texts, [1] * len(texts), machines)


def last(*texts):
    return code(*texts).iloc[-1]


def cases(table):
    return [tuple(cell.strip() for cell in line.split("|")) for line in table.strip().splitlines()]


@pytest.mark.parametrize(
    ("text", "part", "position", "action"),
    cases("""
    K-204 C/O MECH SEAL WEEPING | mechanical seal | | replace
    repalce NDE brgs | bearing | non-drive end | replace
    Grease DE bearing | bearing | drive end | service
    broken grease line | grease line | | unknown
    grease distributor leaking | grease distributor | | unknown
    Grease pump bearings | pump bearing | | service
    Weld crack in R/H chain guard | chain guard | right | repair
    fit new front left mudflap | mudflap | left front | replace
    fit beacon | beacon | | other
    Replace check valve | check valve | | replace
    Chk valve stuck open | check valve | | unknown
    check valve for leaks | valve | | inspect
    Change hose on tilt cylinder | hose | | replace
    tilt cylinder hose burst | hose | | unknown
    replace oring lh lift cyl | o-ring | left | replace
    changeout cylinder boom | boom cylinder | | replace
    changeout stick to bucket bushes | bush | | replace
    gearbox leaking - replace seal | seal | | replace
    oil leak at swivel | swivel | | unknown
    hydraulic leak | hydraulic system | | unknown
    change diff oil | differential oil | | replace
    hyd oil leak on boom | hydraulic system | | unknown
    lh no # 2 roller missing | roller | left 2 | unknown
    replace filter, vendor zarnak | filter | | replace
    re-seal lh travel motor | travel motor | left | repair
    replace o/ring travel hose | o-ring | | replace
    clamp broken on clean water tank | clamp | | unknown
    replace filter mounting base rh eng | filter mounting base | right | replace
    swap batteries | battery | | replace
    replace bucket stops | bucket stop | | replace
    replace motor electrical | motor | | replace
    replace trailing cable | trailing cable | | replace
    replace oil leaks | | | replace
    transformer trip | transformer | | unknown
    alternator not charging | alternator | | unknown
    Will not start | | | unknown
    1000 HR SERVICE | | | service
    PM 250 | | | service
    500 hrs cutting edge | cutting edge | | unknown
    replace 3 main pumps | main pump | | replace
    replace main pump #3 | main pump | 3 | replace
    lube no 2 idler | idler | 2 | service
    change pos 4 & 3 tyres | tyre | 3 and 4 | replace
    replace lh & rh tracks | track | left and right | replace
    replace battery 50 ah | battery | | replace
    replace tool holder | tool holder | | replace
    replace cleaning roller | cleaning roller | | replace
    renew flibber | flibber | | replace
    check coupling, no need to replace | coupling | | inspect
    Do not replace filter | filter | | unknown
    filter change not required | filter | | unknown
    did not replace seal, adjusted gland | gland | | repair
    inspect belt and replace if required | belt | | inspect
    inspect and replace belt | belt | | replace
    order replacement gearbox | gearbox | | other
    prepare dipper for change out | dipper | | other
    changed over to standby pump | standby pump | | other
    REPLACEBLOWN FUSE | fuse | | replace
    Keilriemen gerissen, erneuert | keilriemen | | replace
    Lagerwechsel Motor links | lager | left | replace
    Filter prüfen, kein Tausch nötig | filter | | inspect
    Troca do rolamento do motor | rolamento | | replace
    Cambio de filtro de aceite | filtro de aceite | | replace
    Fuite d'huile sur le réducteur | reducteur | | unknown
    Contrôle courroie | courroie | | inspect
    Pompa air bocor | pompa air | | unknown
    ganti lampu belakang kiri | lampu | left rear | replace
    """),
)
def test_one_text(text, part, position, action):
    row = last(text)
    assert (row.part, row.position, row.action) == (part, position, action)


@pytest.mark.parametrize(
    ("text", "flags"),
    cases("""
    replace seized bearing | fault renews sure
    pump won't start | fault sure
    wiper not working | fault sure
    liner found worn at inspection - replace | found renews sure
    check liner for wear | sure
    inspect hose, no leaks found | sure
    bearing not replaced, no stock | sure
    scheduled filter change | routine renews sure
    2000hr change filter | routine renews sure
    install new camera | sure
    install missing camera | fault renews sure
    remove and install new camera | renews sure
    replace and add extra light | sure
    replace pins and bushes | renews
    repair or replace horn | renews
    replace flibber | renews
    """),
)
def test_flags(text, flags):
    row = last(text)
    assert [flag for flag in ("fault", "found", "routine", "renews", "sure") if row[flag]] == flags.split()


def test_a_number_after_a_word_that_is_not_the_part_is_no_position():
    assert code("replace tyre zarnak 3", "replace zarnak 3", "replace tyre 3").position.tolist() == ["", "3", "3"]


def test_place():
    assert code("change hose on boom cylinder", "boom cylinder hose", "replace hose").place.tolist() == [
        "boom cylinder",
        "boom cylinder",
        "",
    ]


def test_installing_a_part_that_the_plant_replaces_renews_it():
    assert last("replace camera", "install new camera").renews


def test_a_wording_has_no_machine_date_or_order():
    texts = [
        "DT030-0075 Replace L/H seal 12/03/2021",
        "replace l/h SEAL, WO#445566",
        "SHD 24 - replace l/h seal.",
        "Kiln 2 replace l/h seal May 09",
    ]
    assert set(wordings(texts, ["Kiln 2", "A", "7"])) == {"replace l/h seal"}
    assert wordings(["Vérin", "ポンプ", "Гайка"]) == ["verin", "ポンプ", "гайка"]
    assert wordings(["500hr service", "replace a pump 7"], ["A", "7"]) == ["500 hr service", "replace a pump 7"]


PARTS = ["dancer arm", "timing belt", "squeegee", "bolt", "belt", "swing pump", "main pump", "wear plate", "fuser"]
FORMS = ["replace failed {}", "{} seized, changed", "c/o {} u/s", "fit new {}", "scheduled {} change", "rpl {}s"]
QUALIFIERS = [
    f"{one} {other}" for one in ("main", "pilot", "swing", "lift") for other in ("inlet", "outlet", "feed", "relief")
]
PLANT = [form.format(part) for part in PARTS for form in FORMS] * 2


@pytest.mark.parametrize(
    ("typed", "part"),
    cases("""
    squeege | squeegee
    sqeuegee | squeegee
    timing blt | timing belt
    dance rarm | dancer arm
    wearplates | wear plate
    slew pump | swing pump
    boot | boot
    fuse | fuse
    """),
)
def test_wordings_come_together_and_parts_stay_apart(typed, part):
    table = code_texts([*dict.fromkeys(PLANT), f"renew {typed}"], [3] * len(PARTS) * len(FORMS) + [1])
    assert table.part.tolist() == [each for each in PARTS for _ in FORMS] + [part]
    assert table.wording.iloc[-1] == f"renew {typed}"


def test_a_merge_on_one_changed_letter_is_doubtful():
    table = code_texts([*dict.fromkeys(PLANT), "renew pinion", "replace pinion", "renew pinian"], [3] * 56 + [1])
    assert (table.part.iloc[-1], table.sure.iloc[-1]) == ("pinion", False)


def test_a_tooth_is_the_bucket_s_where_there_is_no_other():
    assert set(code("replace bucket teeth", "lost tooth").part) == {"bucket tooth"}
    assert last("replace bucket teeth", "gear tooth broken", "lost tooth").part == "tooth"
    assert last("replace drive chain", "replace chain").part == "chain"


def test_a_file_with_site_names_and_heads_first():
    small, large = ["hose", "bolt", "seal", "cover", "bracket"], ["radiator", "alternator", "gearbox"]
    texts = [f"{one} {other} {end}" for one in small for other in large for end in ("", "bocor zarnak", "zarnak")]
    table = code(*texts, "hose tilt cylinder", "chamber brake", "ganti mesin", "engine rusak", "replace tyre zarnak")
    assert table.part.tolist()[:3] == ["radiator hose"] * 3
    assert table.part.tolist()[-5:] == ["hose", "brake chamber", "engine", "engine", "tyre"]


def test_a_long_name_stays_whole_where_the_plant_often_uses_it():
    assert [code_texts(["replace water pump seal"], [count]).part[0] for count in (3, 4)] == ["seal", "water pump seal"]


def test_an_unlisted_word_alone_is_a_part_only_if_something_shows_it():
    texts = [f"replace {first} {part}" for first in QUALIFIERS for part in ("hose", "bolt", "pump", "valve", "filter")]
    assert code(*texts, "zarnak", "flibber", "replace flibber").part.tolist()[-3:] == ["", "flibber", "flibber"]


def test_a_label_is_no_part_though_it_once_follows_a_verb():
    table = code(*(f"zarnak, {part} leaking" for part in PARTS), "repair zarnak")
    assert table.part.tolist() == [*PARTS, ""]


@pytest.mark.parametrize(
    ("cell", "action"),
    cases("""
    Replace | replace
    Modify_Replace | replace
    Inspektion | inspect
    Lubrication | service
    PM | service
    Adjust | repair
    Modification | other
    ZX | unknown
    """),
)
def test_a_coded_cell(cell, action):
    assert action_in(cell) == action


WORDS = (
    "replace no not if and & / - , # 2 ² 500 hr de lh pos grease check valve leak for on to new re ganti trocar é 油"
)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    st.lists(
        st.text("aeinorsdl²½é油İß 01-./,&#'’_\n", max_size=12)
        | st.lists(st.sampled_from(WORDS.split()), max_size=7).map(" ".join),
        max_size=6,
    )
)
def test_any_texts_are_coded_whatever_their_order(texts):
    table = code(*texts)
    assert set(table.action) <= {"replace", "repair", "service", "inspect", "other", "unknown"}
    assert not (table.renews & (table.action != "replace")).any()
    assert table.wording.tolist() == [wordings([text])[0] for text in texts]
    order = random.Random(1).sample(range(len(texts)), len(texts))
    assert code(*(texts[index] for index in order)).to_dict("records") == table.take(order).to_dict("records")
