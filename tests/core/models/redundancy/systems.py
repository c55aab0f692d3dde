"""Small systems, and their optimum by trying everything in exact fractions."""

import csv
import itertools
import math
from fractions import Fraction

import numpy as np

from wearout import ROOT


def study(components, limits=None, **keys):
    return {"format": 1, "model": "redundancy", "components": components, "limits": limits or {}} | keys


def rows(reliabilities, **uses):
    return [
        {"subsystem": f"S{place + 1}", "reliability": reliability} | {name: use[place] for name, use in uses.items()}
        for place, reliability in enumerate(reliabilities)
    ]


PAPER = rows([0.75, 0.63, 0.81, 0.77, 0.72], cost=[2725, 1535, 2500, 2015, 1805])


def fyffe(weight, **keys):
    with (ROOT / "data" / "fyffe_components.csv").open() as file:
        table = [
            row | {name: float(row[name]) for name in ("reliability", "cost", "weight")} for row in csv.DictReader(file)
        ]
    return study(table, {"cost": 130, "weight": weight}, limits_cover="all", max_units=8, **keys)


def small_system(seed, resources=None):
    """Options, mixing, caps, fractional costs and very reliable parts, each now and then."""
    random = np.random.default_rng(seed)
    names = ["cost", "weight", "volume"][: resources or random.integers(1, 4)]
    nines, decimals, most_options = random.choice([1, 1, 3, 7]), random.integers(0, 3), random.integers(1, 4)
    table = [
        {"subsystem": f"S{place}", "option": "ABC"[option]}
        | {"reliability": round(1 - random.uniform(0.05, 0.7) * 0.1 ** random.integers(nines), 9)}
        | {name: round(random.uniform(2, 9), decimals) for name in names}
        for option in range(most_options)
        for place in range(random.integers(2, 4) if option == 0 else 2)
    ]
    count, cover = len({row["subsystem"] for row in table}), str(random.choice(["spares", "all"]))
    limits = {name: round(random.uniform(4, 11) * count + 8 * (cover == "all"), decimals) for name in names}
    keys = {"limits_cover": cover, "mixing": bool(random.integers(2)), "brief": True}
    return study(table, limits, **keys) | ({"max_units": int(random.integers(1, 5))} if seed % 3 == 0 else {})


def every_allocation(given):
    """(use of each limit, chance of failure) for all that fit."""
    limits = [Fraction(str(limit)) for limit in given["limits"].values()]
    states = {(Fraction(0),) * len(limits): Fraction(1)}
    for name in dict.fromkeys(row["subsystem"] for row in given["components"]):
        designs = list(_designs([row for row in given["components"] if row["subsystem"] == name], given, limits))
        before, states = states, {}
        for (used, works), (use, fails) in itertools.product(before.items(), designs):
            total = tuple(map(sum, zip(used, use, strict=True)))
            if _fits(total, limits):
                states[total] = max(states.get(total, 0), works * (1 - fails))
    return [(tuple(map(float, use)), float(1 - works)) for use, works in states.items()]


def _designs(options, given, limits):
    for size in range(1, given.get("max_units", 100) + 1):
        fitted = False
        for units in itertools.combinations_with_replacement(
            sorted(options, key=lambda row: -row["reliability"]), size
        ):
            paid = units[1:] if given.get("limits_cover", "spares") == "spares" else units
            use = tuple(sum(Fraction(str(row[name])) for row in paid) for name in given["limits"])
            if _fits(use, limits) and (given.get("mixing") or units[0] is units[-1]):
                fitted = True
                yield use, math.prod(1 - Fraction(row["reliability"]) for row in units)
        if not fitted:
            return


def _fits(use, limits):
    return all(amount <= limit for amount, limit in zip(use, limits, strict=True))
