import os
import time

import pandas as pd
import pytest

from wearout.core.base.rows import Rows
from wearout.core.solving import MODELS, example
from wearout.core.store import draft_values, drafts
from wearout.core.store.database import data_folder
from wearout.core.store.draft_values import KeptFile, Packer, snapshot, unpack
from wearout.core.tables.choices import Choices


def keep(values, address=None, owner="", packer=None):
    address = address or drafts.new_address()
    drafts.write(address, owner, *(packer or Packer()).pack(values))
    return address


def kept(address, owner=""):
    found = drafts.read(address, owner)
    return found and unpack(*found)


def upload(size, letter=b"x"):
    return KeptFile("log.csv", letter * size, Choices(), True)


def files():
    return [path for path in data_folder().rglob("*") if path.is_file()]


def test_every_study_and_upload_comes_back_with_its_row_numbers():
    choices = Choices("Sheet 2", {"age": "Hours"}, where=[("Part", "Seal")], day_first=False, header_row=0)
    lives = example("part-replacement").records
    values = {name: example(name).to_draft() for name in MODELS} | {
        "file": KeptFile("ü.csv", b"\xff\0", choices, False, upload(3)),
        "words": {"table": "a user's key", "pairs": None, 3: [1.5, True]},
        "numbered": Rows(lives.frame.head(2).set_axis(pd.Index([7, 9], name="row")), lives.schema),
    }
    again = kept(keep(snapshot(values | {"derived": object()})))
    assert again == values
    assert (list(again["numbered"].frame.index), again["numbered"].schema) == ([7, 9], lives.schema)


def test_a_table_is_encoded_and_written_once(monkeypatch):
    encoded, encode = [], draft_values._content
    monkeypatch.setattr(draft_values, "_content", lambda item: encoded.append(item) or encode(item))
    packer, records = Packer(), example("part-replacement").records
    first = keep({"records": records, "price": 1}, packer=packer)
    keep({"records": records, "price": 2}, first, packer=packer)
    assert len(encoded) == 1
    keep(kept(first), drafts.new_address(after=first))
    assert sorted(path.suffix for path in files()) == ["", ".json", ".json"]


def test_work_opens_only_for_its_owner_and_its_whole_address():
    mine, anyones = keep({"price": 1}, owner="ann"), keep({"price": 2})
    assert (kept(mine, "ann"), kept(anyones)) == ({"price": 1}, {"price": 2})
    assert [kept(mine, "bob"), kept(mine), kept(anyones, "ann"), kept(drafts.new_address(anyones))] == [None] * 4
    assert not any(mine[12:] in str(path) for path in files())


def test_a_damaged_piece_is_never_passed_off_as_the_upload():
    address = keep({"file": upload(10)})
    next(path for path in files() if not path.suffix).write_bytes(b"x" * 9)
    assert kept(address) is None


def test_work_expires_and_is_deleted_but_not_a_piece_still_in_use(monkeypatch):
    old = keep({"one": upload(1), "two": upload(2)})
    for path in files():
        os.utime(path, (past := time.time() - 14.1 * 86_400, past))
    assert kept(old) is None
    new = keep({"one": upload(1)}, drafts.new_address(old))
    monkeypatch.setattr(drafts, "_totals", {})
    drafts.sweep_if_due()
    assert (len(files()), kept(new)) == (2, {"one": upload(1)})


def test_a_visitor_past_the_limit_loses_their_own_oldest_work_and_nobody_elses(monkeypatch):
    monkeypatch.setattr(drafts, "VISITOR_BYTES", 250_000)
    other, oldest = keep([upload(100_000)], owner="bob"), keep([upload(100_000)], owner="ann")
    busy = drafts.new_address()
    for letter in (b"a", b"b", b"c"):
        keep([upload(100_000, letter)], busy, "ann")
    assert kept(oldest, "ann")  # pieces that nothing names go first
    keep([upload(100_000, b"d")], owner="ann")
    assert [bool(found) for found in (kept(oldest, "ann"), kept(busy, "ann"), kept(other, "bob"))] == [
        False,
        True,
        True,
    ]
    with pytest.raises(OSError, match="larger than the limit"):
        keep([upload(250_001)], busy, "ann")
    monkeypatch.setattr(drafts, "VISITOR_ADDRESSES", 3)
    assert sum(bool(kept(address, "cy")) for address in [keep([1], owner="cy") for _ in range(5)]) == 3


def test_a_full_server_refuses_new_work_and_keeps_the_old(monkeypatch):
    monkeypatch.setenv("WEAROUT_DRAFTS_MB", "1")
    first = keep([upload(700_000), 1])
    with pytest.raises(OSError, match="is full"):
        keep([upload(700_000)])
    assert kept(keep([upload(700_000), 2], first))[1] == 2
