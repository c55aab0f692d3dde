"""The public calls on arrays."""

import numpy as np
import pandas as pd
import pytest

import wearout

AGES = pd.read_csv(wearout.ROOT / "data" / "curing_bladders.csv").select_dtypes("number").iloc[:, -1]


def test_the_bladders_of_boran_and_others():
    fit = wearout.fit_lives(AGES)
    assert (fit.life.shape, fit.life.scale) == pytest.approx((4.32948, 540.674), rel=1e-5)
    assert (fit.failures, fit.anderson_darling.statistic) == (158, pytest.approx(0.7345, abs=1e-4))
    assert fit.bounds(0.9) == wearout.fit(wearout.ROOT / "data" / "curing_bladders.csv", confidence=0.9).bounds
    for life in (fit.life, {"kind": "weibull", "shape": 4.32948, "scale": 540.674}):
        best = wearout.best_age(life, 147, 530.67)
        assert (round(best.age), round(best.cost_rate, 4)) == (329, 0.5874)


def test_every_column_means_what_it_does_in_a_study():
    columns = {
        "age": [5, 9, 12, 20, 25],
        "failed": [1, 1, 0, 1, 1],
        "count": [1, 2, 3, 1, 1],
        "entry_age": [0, 1, 2, 0, 9],
    }
    columns["last_good_age"] = [np.nan, 6, np.nan, np.nan, 21]
    study = {
        "format": 1,
        "model": "part-replacement",
        "records": pd.DataFrame(columns),
        "costs": {"planned": 1, "failure": 5},
    }
    ages, failed, counts, entries, last_good = columns.values()
    fit = wearout.fit_lives(
        ages, failed, counts=counts, entry_ages=entries, last_good_ages=last_good, distribution="gamma"
    )
    assert fit.life == wearout.solve(study | {"distribution": "gamma", "brief": True}).life


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: wearout.fit_lives([3, 0, 5]), r"ages\[1\]"),
        (lambda: wearout.fit_lives([3, np.nan]), r"ages\[1\]"),
        (lambda: wearout.fit_lives([]), "ages"),
        (lambda: wearout.fit_lives([3, 5], [1]), "failed"),
        (lambda: wearout.fit_lives([3, 5], [1, 2]), r"failed\[1\]"),
        (lambda: wearout.fit_lives([3, 5], entry_ages=[4, 0]), r"entry_ages\[0\]"),
        (lambda: wearout.fit_lives([3, 5], [0, 0]), "no failure"),
        (lambda: wearout.best_age({"kind": "weibull", "shape": 2}, 1, 5), "scale"),
        (lambda: wearout.best_age({"kind": "exponential", "mean": 2}, 0, 5), "planned_cost"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(wearout.InputError, match=words):
        call()
