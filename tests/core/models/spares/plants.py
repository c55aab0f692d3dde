"""Small plants for the tests."""

import random

from wearout import solve


def fixed(value):
    return {"kind": "fixed", "value": value}


def exponential(mean):
    return {"kind": "exponential", "mean": mean}


def study(*parts, **keys):
    return {"format": 1, "model": "spares", "horizon": 2000, "runs": 50, "parts": list(parts)} | keys


def solved(*parts, **keys):
    return solve(study(*parts, **keys))


def without(part, *keys):
    return {key: value for key, value in part.items() if key not in keys}


ROPE = {
    "name": "Rope",
    "life": fixed(100),
    "repair": fixed(5),
    "lead_time": fixed(253),
    "stock": 1,
    "reorder_point": 1,
    "quantity": 1,
}
SEAL = {
    "name": "Seal",
    "life": exponential(300),
    "repair": fixed(0),
    "lead_time": fixed(500),
    "stock": 3,
    "reorder_point": 1,
    "quantity": 3,
    "price": 1000,
}


def random_plant(seed, time=fixed):
    """Any mix of the rules, in small whole hours so that ties are common. `time` makes a distribution of a mean."""
    chance = random.Random(seed)
    whole, machines = chance.randint, chance.choice([1, 1, 2, 3, 5])

    def maybe(share, **keys):
        return keys if chance.random() < share else {}

    def part(name):
        point = whole(-min(machines, 2), 4)
        size = {"quantity": whole(1, 4)} if whole(0, 1) else {"up_to": max(point + whole(0, 4), 0)}
        store = size | maybe(0.4, review_every=whole(1, 20)) | maybe(0.5, open_orders="many")
        return (
            {"name": name, "life": time(whole(1, 24)), "repair": time(whole(0, 5))}
            | maybe(0.4, replace_at=whole(1, 16), **maybe(0.6, planned_repair=time(whole(0, 3))))
            | maybe(0.85, stock=whole(0, 6), reorder_point=point, lead_time=time(whole(0, 30)), price=10, **store)
        )

    stops = [
        {"first": whole(0, 40), "duration": whole(0, 4)} | maybe(0.85, every=whole(5, 18)) for _ in range(whole(0, 3))
    ]
    return study(
        *map(part, "ABCD"[: whole(1, 4)]),
        horizon=whole(30, 200),
        machines=machines,
        ageing=chance.choice(["operating", "calendar"]),
        planned_stops=stops,
        runs=12,
        seed=seed,
    )
