"""Fitting, the optimal age and the bootstrap, each public call against the fastest peer's."""

import numpy as np

import wearout
from benchmarks.measuring import ask_peers, duration, report, timed
from benchmarks.samples import suspended_lives

BLADDERS = (4.32948, 540.674, 147.0, 530.67)
FAMILIES, RESAMPLES = ("weibull", "lognormal", "gamma", "loglogistic", "exponential"), 499


def fitting(kind, size):
    age, failed = suspended_lives(size)
    return lambda: list(wearout.fit_lives(age, failed, distribution=kind).life.parameters().values())


def optimising(shape, scale, planned, failure):
    return lambda: [wearout.best_age({"kind": "weibull", "shape": shape, "scale": scale}, planned, failure).age]


def testing(kind, size):
    """A fit keeps its test, so each timed call fits afresh. The peer's time has no fit in it."""
    age, failed = suspended_lives(size)

    def work():
        test = wearout.fit_lives(age, failed, distribution=kind).anderson_darling
        assert test.resamples > 0.99 * RESAMPLES
        return [test.statistic, test.p_value]

    return work


def cases():
    """The work, our call, the peers' call, the target, and how far each figure may differ."""
    for size in (158, 100_000, 1_000_000):
        yield f"Weibull fit, {size:,} lives", fitting("weibull", size), ["weibull_fits", size], 10, 0
    yield "Optimal age", optimising(*BLADDERS), ["optimal_age", *BLADDERS], 30, 0
    for kind in FAMILIES:
        for size in (158, 100_000):
            yield f"{kind} fit, {size:,} lives", fitting(kind, size), ["family_fit", kind, size], 5, 0
    for kind in FAMILIES:
        work = f"Bootstrap p-value, {kind}, 158 lives, {RESAMPLES} resamples"
        # Two p-values from 499 resamples each differ by up to 0.1 by chance (three standard errors).
        yield work, testing(kind, 158), ["fit_test", kind, 158, RESAMPLES], 100, np.array([0, 0.1])


def main():
    listed = list(cases())
    for (work, ours, _, target, slack), peers in zip(
        listed, ask_peers("life", [case[2] for case in listed]), strict=True
    ):
        seconds, answer = timed(ours)
        agreeing = {name: took for name, (took, theirs) in peers.items() if np.allclose(theirs, answer, 1e-3, slack)}
        assert agreeing, f"{work}: ours is {answer}, but the peers give {peers}"
        fastest = min(peers, key=lambda name: peers[name][0])
        differing = "".join(f"; {name} gives {peers[name][1]}" for name in peers if name not in agreeing)
        detail = f"{duration(seconds)} against {fastest}'s {duration(peers[fastest][0])}{differing}"
        report(work, peers[fastest][0] / seconds, detail, at_least=target)
