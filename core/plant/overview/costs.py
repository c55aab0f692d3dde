"""What a planned change and a failure of each part cost, and where each figure comes from."""

from collections.abc import Mapping
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.study import Amount, Positive, Strict
from wearout.core.base.text import folded
from wearout.core.plant.overview.plant import Plant
from wearout.core.tables.table import some

COSTS = Schema(
    "part costs",
    (
        Role("part", "Part", "text", required=True),
        Role("planned", "Planned change", minimum=0, help="Its whole cost.", synonyms=("planned cost", "preventive")),
        Role(
            "failure",
            "Failure",
            minimum=0,
            help="Its whole cost, with lost output.",
            synonyms=("breakdown", "unplanned"),
        ),
    ),
)
FROM_LOG, GIVEN, BY_RATIO, ASSUMED = "from the log", "given", "ratio assumed", "assumed"


class Assumptions(Strict):
    """`given` has the user's (planned, failure) for some parts, by folded name; None leaves one to be worked out."""

    ratio: Annotated[float, Field(strict=True, ge=1, le=1e6)] = 5.0
    planned_cost: Positive = 500.0
    lost_output: Amount = 0.0
    given: Mapping[str, tuple[Positive | None, Positive | None]] = Field(default_factory=dict)


def costs_of(plant: Plant, assumptions: Assumptions) -> pd.DataFrame:
    """Each part's `planned`, `failure` and `source`. A figure that is missing follows from the other by the ratio."""
    logged = plant.parts[["planned", "failure"]].to_numpy()
    given = np.array(
        [assumptions.given.get(folded(name), (None, None)) for name in plant.parts["name"].tolist()], float
    )
    is_given = ~np.isnan(given)
    planned, failure = np.where(is_given, given, logged).T
    missing = np.isnan(planned).astype(int) + np.isnan(failure)
    planned = np.where(np.isnan(planned), failure / assumptions.ratio, planned)
    usual = assumptions.planned_cost if (missing == 2).all() else np.nanmedian(planned)
    planned = np.where(missing == 2, usual, planned)
    failure = np.where(np.isnan(failure), planned * assumptions.ratio, failure)
    failure = failure + assumptions.lost_output * ~is_given[:, 1]
    source = np.select([missing == 2, missing == 1, is_given.any(axis=1)], [ASSUMED, BY_RATIO, GIVEN], FROM_LOG)
    return pd.DataFrame({"part": plant.parts["name"], "planned": planned, "failure": failure, "source": source})


def given_costs(frame: pd.DataFrame, plant: Plant) -> dict[str, tuple[float | None, float | None]]:
    """From a table of COSTS. It may cover more parts than the log has, but not none of them."""
    rows = Rows(frame, COSTS)
    if "planned" not in rows and "failure" not in rows:
        raise InputError('The costs need a column headed "planned", one headed "failure", or both.')
    names = rows.frame["part"].map(folded)
    rows.refuse(names.duplicated().to_numpy(), "part", "must be in one row only")
    if not set(names) & set(map(folded, plant.parts["name"])):
        raise InputError(f"None of the parts with costs is in the log, which has {some(plant.parts['name'].tolist())}.")
    for name in ("planned", "failure"):
        rows.refuse(rows.numbers(name) == 0, name, "must be above 0")
    pairs = zip(rows.numbers("planned").tolist(), rows.numbers("failure").tolist(), strict=True)
    return {
        name: (planned if planned > 0 else None, failure if failure > 0 else None)
        for name, (planned, failure) in zip(names, pairs, strict=True)
    }
