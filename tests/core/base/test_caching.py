import numpy as np

from wearout.core.base.caching import held_bytes, kept_with

MEGABYTE = 2**20


class Table:
    pass


def test_a_result_is_kept_within_a_budget_of_bytes_and_goes_with_its_table(monkeypatch):
    monkeypatch.setenv("WEAROUT_CACHE_MB", "10")
    calls = []

    @kept_with()
    def fit(table, size):
        calls.append(size)
        return {"ages": np.zeros(size, np.uint8)}

    tables = [Table() for _ in range(30)]
    for table in tables:
        assert fit(table, MEGABYTE) is fit(table, MEGABYTE)
    assert len(calls) == 30
    assert 8 * MEGABYTE < held_bytes() <= 10 * MEGABYTE
    assert fit(table, 20 * MEGABYTE) is fit(table, 20 * MEGABYTE)
    del tables, table
    assert held_bytes() < MEGABYTE
