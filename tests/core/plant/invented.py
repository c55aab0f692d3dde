"""Invented plants whose truth is known, and what following a plan really saves there. The benchmarks use this too."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from wearout.core.plant.overview.study import OverviewStudy
from wearout.core.records.orders.joining import read_orders
from wearout.core.solving import solve

# Each part's name, and a short form that fitters write.
NAMES = {
    "mechanical seal": "mech seal", "bearing": "brg", "drive belt": "drv belt", "coupling": "cplg",
    "impeller": "impellor", "suction strainer": "suction strainer", "oil filter": "oil fltr", "contactor": "contactor",
    "solenoid valve": "sol valve", "level sensor": "level sensor", "gearbox": "g/box", "liner": "liner",
    "shaft sleeve": "shaft sleeve", "diaphragm": "diaphram", "cooling fan": "cooling fan", "alternator": "alternator",
    "starter motor": "starter motor", "pressure transmitter": "press transmitter", "nozzle": "nozzle",
    "actuator": "actuator", "heater element": "heater element", "wear plate": "wear plt", "encoder": "encoder",
    "limit switch": "limit sw", "brake lining": "brake lining", "drive chain": "drive chain", "battery": "battery",
    "fuel pump": "fuel pump", "thermostat": "thermostat", "clutch": "clutch",
}  # fmt: skip
PLACES = (("left", "right"), ("L/H", "R/H"), ("DE", "NDE"), ("front", "rear"), ("upper", "lower"))
TEXTS = {
    "failed": ("replace failed {}", "{} u/s - changed out", "c/o {} seized", "{} broken, fitted new",
               "renew {}", "rpl {}"),
    "scheduled": ("scheduled {} change", "PM replace {}", "change out {}", "replace {} as per plan"),
    "caught": ("{} found worn - replace", "replace worn {}", "change out {}", "planned changeout {}"),
    "repair": ("repair {}", "tighten loose {}", "adjust {}", "{} noisy", "{} leaking"),
    "inspect": ("inspect {}", "check {} for wear", "{} inspection", "check {}, no need to replace"),
    "trip": ("tripped, reset", "will not start", "running rough", "high temperature alarm"),
}  # fmt: skip
CAUGHT_AT = 0.92
START = pd.Timestamp("2019-01-01")
SHARES = (np.arange(4000) + 0.5) / 4000


@dataclass
class Part:
    """`schedule` is an age in days, kept to within `lateness`; `by_calendar`, it goes on whatever fails in between.

    An inspection catches the share `caught` of its failures just in time.
    """

    name: str
    shape: float
    scale: float
    planned: float
    failure: float
    schedule: float = math.inf
    lateness: float = 0.0
    by_calendar: bool = False
    caught: float = 0.0
    places: tuple = ("",)
    names_places: bool = True

    def rate(self, age):
        """Cost a day of changing at `age`, by brute force over the life's quantiles. The inspections go on."""
        lives = self.scale * (-np.log1p(-SHARES)) ** (1 / self.shape)
        cost = self.planned + (1 - self.caught) * (self.failure - self.planned) * np.mean(lives < age)
        stays = (1 - self.caught) * np.minimum(lives, age) + self.caught * np.minimum(CAUGHT_AT * lives, age)
        return cost, stays.mean()

    def today(self):
        if self.by_calendar:
            ends = self.scale * np.random.default_rng(0).weibull(self.shape, (20_000, 24)).cumsum(axis=1)
            return (self.planned + self.failure * (ends < self.schedule).sum(axis=1).mean()) / self.schedule
        slips = np.exp(self.lateness * np.array([-1.47, -0.79, -0.37, 0, 0.37, 0.79, 1.47]))
        cost, stay = np.mean([self.rate(self.schedule * slip) for slip in slips], axis=0)
        return cost / stay

    def saving(self, age, machines):
        """A year, on changing at `age` in place of today's practice. None is running to failure."""
        cost, stay = self.rate(age or math.inf)
        return (self.today() - cost / stay) * 365.25 * machines * len(self.places)

    def best_saving(self, machines):
        rates = [cost / stay for cost, stay in map(self.rate, [*self.scale * np.geomspace(0.1, 3, 40), math.inf])]
        return max(self.today() - min(rates), 0) * 365.25 * machines * len(self.places)


@dataclass
class Plant:
    parts: list
    machines: list
    bad: set
    worsening: set
    orders: pd.DataFrame = field(repr=False)

    def plan(self, **keys):
        orders = read_orders([(self.orders.to_csv(index=False).encode(), "orders.csv")])
        return solve(OverviewStudy(orders=orders.rows, **keys))


def random_part(random, name, ratio, wears):
    shape = float(np.exp(random.uniform(np.log(1.4), np.log(4))) if wears else random.choice([0.75, 0.9, 1, 1]))
    scale, planned = np.exp(random.uniform(np.log([200, 150]), np.log([2200, 2500])))
    part = Part(name, shape, scale, planned, planned * ratio)
    habit = random.choice(["none", "schedule", "inspection"], p=[0.5, 0.33, 0.17])
    if habit == "schedule":
        part.schedule = round(scale * random.uniform(0.25, 1.3))
        part.lateness, part.by_calendar = random.choice([0, 0.03, 0.12]), random.random() < 0.15
    part.caught = random.uniform(0.3, 0.7) if habit == "inspection" else 0.0
    if random.random() < 0.25:
        part.places, part.names_places = PLACES[random.integers(len(PLACES))], random.random() < 0.75
    return part


def invented_plant(seed, *, wears=True, parts=20, machines=12, years=6, names=None, bad=True):
    """With `wears` false nothing wears and nothing is on a schedule, so that no advice can save anything."""
    random, ratio = np.random.default_rng(seed), np.random.default_rng(seed + 1).uniform(3, 8)
    spread = random.choice([0, 0.3])
    names = names or random.choice(list(NAMES), parts, replace=False).tolist()
    chosen = [
        random_part(random, name, ratio * np.exp(spread * random.normal()), wears and random.random() < 0.55)
        for name in names
    ]
    for part in chosen if not wears else ():
        part.schedule, part.by_calendar = math.inf, False
    return plant_of(random, chosen, [f"P-{101 + number}" for number in range(machines)], years * 365, bad=bad)


def plant_of(random, parts, machines, days, *, bad=True):
    often, worsening = random.choice(machines, 2, replace=False).tolist() if bad else ("", "")
    rows = []
    for machine in machines:
        for part in parts:
            for place in part.places:
                events = [*_replacements(random, part, days)]
                for kind, yearly in (("repair", 0.35), ("inspect", 0.35)):
                    events += [(day, kind) for day in random.uniform(0, days, random.poisson(yearly * days / 365))]
                for day, kind in events:
                    usual = {"failed": part.failure, "repair": 150, "inspect": 60}.get(kind, part.planned)
                    rows.append((day, machine, kind, _text(random, kind, part, place, machine), usual))
        trips = 4 * days / 365 * np.exp(0.15 * random.normal())
        moments = random.uniform(0, days, random.poisson(trips * (8 if machine == often else 1)))
        if machine == worsening:
            moments = np.append(moments, days * random.random(random.poisson(5 * trips)) ** (1 / 3))
        rows += [(day, machine, "trip", random.choice(TEXTS["trip"]), 400) for day in moments]
    table = pd.DataFrame(rows, columns=["day", "machine", "kind", "text", "cost"]).assign(status="Closed")
    # Some orders were raised and never carried out.
    undone = table.sample(frac=0.05, random_state=random.integers(2**31))
    undone = undone.assign(day=random.uniform(0, days, len(undone)), cost=0.0, status="Cancelled")
    table = pd.concat([table, undone]).sort_values("day", ignore_index=True)
    orders = {
        "Order": 500_001 + table.index,
        "Finished": (START + pd.to_timedelta(table["day"].astype(int), "D")).dt.strftime("%Y-%m-%d"),
        "Equipment": table["machine"],
        "Work type": np.where(table["kind"].isin(["failed", "repair", "trip"]), "Breakdown", "Preventive"),
        "Status": table["status"],
        "Description": table["text"],
        "Cost": (table["cost"] * np.exp(0.25 * random.normal(size=len(table)) - 0.25**2 / 2)).round(2),
    }
    return Plant(parts, machines, {often, worsening} - {""}, {worsening} - {""}, pd.DataFrame(orders))


def _replacements(random, part, days):
    """From long before the log begins, so that its first parts are of any age."""
    day = calendar = -random.uniform(3, 6) * part.scale
    while day < days:
        life, kind = part.scale * random.weibull(part.shape), "failed"
        if random.random() < part.caught:
            life, kind = CAUGHT_AT * life, "caught"
        while part.by_calendar and calendar <= day + 1e-6:
            calendar += part.schedule
        due = calendar - day if part.by_calendar else part.schedule * np.exp(part.lateness * random.normal())
        day += min(life, due)
        if 0 <= day < days:
            yield day, kind if life < due else "scheduled"


def _text(random, kind, part, place, machine):
    name = NAMES.get(part.name, part.name) if random.random() < 0.3 else part.name
    if random.random() < 0.04 and len(name) > 7:
        at = random.integers(2, len(name) - 2)
        name = name[:at] + name[at + 1] + name[at] + name[at + 2 :]
    text = TEXTS[kind][random.integers(len(TEXTS[kind]))].format(f"{place * part.names_places} {name}".strip())
    text = f"{machine} {text}" if random.random() < 0.2 else text
    return (text, text.upper(), text.capitalize())[random.integers(3)]


def followed(plant, plan):
    """A row for each firm action: what it promised, and what it really saves. Advice on no real part saves nothing."""
    truth, rows = {part.name: part for part in plant.parts}, []
    for row in plan.parts:
        if row.saving and not row.weak_evidence:
            real = truth[row.part].saving(row.optimal_age, len(plant.machines)) if row.part in truth else 0.0
            rows.append((row.part, row.saving, real, row.saving_interval[0] <= real <= row.saving_interval[1]))
    return pd.DataFrame(rows, columns=["part", "promised", "real", "held"])


def score(plants):
    """The measures of firm advice, over these plants."""
    plans = [plant.plan() for plant in plants]
    rows = pd.concat([followed(plant, plan) for plant, plan in zip(plants, plans, strict=True)])
    machines = pd.DataFrame(
        (row.machine in plant.bad, row.bad_actor, row.machine in plant.worsening, row.trend == "worsening")
        for plant, plan in zip(plants, plans, strict=True)
        for row in plan.machines
    ).set_axis(["bad", "blamed", "worsens", "warned"], axis=1)
    return {
        "rows": len(rows),
        "captured": rows["real"].sum()
        / sum(part.best_saving(len(plant.machines)) for plant in plants for part in plant.parts),
        "losing": (rows["real"] < 0).mean(),
        "promised": rows["promised"].sum() / rows["real"].sum(),
        "held": rows["held"].mean(),
        "found": machines["blamed"][machines["bad"]].mean(),
        "blamed": machines["blamed"][~machines["bad"]].mean(),
        "worsening found": machines["warned"][machines["worsens"]].mean(),
        "worsening blamed": machines["warned"][~machines["worsens"]].mean(),
    }
