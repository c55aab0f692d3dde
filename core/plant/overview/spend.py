"""Where the money goes: by machine, part and kind of work, year on year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

NO_PART = "(no part named)"
_KINDS = {"replace": "replacement", "repair": "repair", "service": "service", "inspect": "inspection"}


@dataclass(frozen=True)
class SpendRow:
    """`years` follows the spend's own `years`."""

    name: str
    jobs: int
    cost: float
    years: tuple[float, ...]


@dataclass(frozen=True)
class Spend:
    """The cost of all work done, and of the failures among it. Each list has the dearest first."""

    total: float
    on_failures: float
    years: tuple[int, ...]
    by_year: tuple[float, ...]
    by_kind: tuple[SpendRow, ...]
    by_machine: tuple[SpendRow, ...]
    by_part: tuple[SpendRow, ...]


def spend_of(jobs: pd.DataFrame) -> Spend:
    cost, dates = jobs["cost"].fillna(0).to_numpy(), pd.to_datetime(jobs["date"], unit="D")
    places, years = pd.factorize(dates.dt.year, sort=True)
    work = jobs["action"].map(_KINDS).fillna("other or unknown work")
    kinds = pd.Series(np.where(jobs["failure"], "Failure: ", "Planned: "), jobs.index, dtype="str") + work

    def rows(names: pd.Series) -> tuple[SpendRow, ...]:
        codes, distinct = pd.factorize(names)
        counts, totals = np.bincount(codes), np.bincount(codes, cost)
        yearly = np.zeros((len(distinct), len(years)))
        if len(years):
            np.add.at(yearly, (codes, places), cost)
        found = zip(distinct.tolist(), counts.tolist(), totals.tolist(), map(tuple, yearly.tolist()), strict=True)
        return tuple(sorted((SpendRow(*row) for row in found), key=lambda row: (-row.cost, -row.jobs)))

    return Spend(
        float(cost.sum()),
        float(cost[jobs["failure"]].sum()),
        tuple(map(int, years)),
        tuple(np.bincount(places, cost).tolist()) if len(years) else (),
        rows(kinds),
        rows(jobs["machine"].replace("", "All")),
        rows(jobs["part"].replace("", NO_PART)),
    )
