"""Where a spare unit buys the most reliability."""

import numpy as np

from wearout.core.base.model import Model, Outcome
from wearout.core.models.redundancy.catalogue import Catalogue
from wearout.core.models.redundancy.levers import levers
from wearout.core.models.redundancy.reading import read_components
from wearout.core.models.redundancy.result import RedundancyResult
from wearout.core.models.redundancy.solver import solve
from wearout.core.models.redundancy.study import MONEY, RedundancyStudy
from wearout.core.models.redundancy.summary import purchase, summarise
from wearout.core.models.redundancy.target import allowed_loss
from wearout.core.models.redundancy.wording import amount_text, failure_of, unit_of


def outcome(study: RedundancyStudy, result: RedundancyResult) -> Outcome:
    exact, name = result.exact, study.budgeted
    decision = f"Buy {purchase(study, result)} for {amount_text(exact.used[name], name, study.currency)}"
    cost = (exact.failure, "Chance of failure", "")
    if study.target is not None:
        cost = (exact.used[name], "Spent", unit_of(name, study.currency) or name)
    spent = None if study.target is not None and name == MONEY else exact.used.get(MONEY)
    spares = sum(exact.units) - sum(row.units_before for row in result.subsystems)
    basis = "The units are bought once. The study puts no price on a failure, so it gives no money a year."
    return Outcome(decision, exact.by_row, spares, "Spares", "units", *cost, spent, basis=basis)


def keep(study: RedundancyStudy, result: RedundancyResult, baseline: RedundancyResult) -> float | None:
    """The baseline's units cannot be kept where they break a limit or miss the target."""
    catalogue = Catalogue(study)
    units = np.array(baseline.exact.by_row)[catalogue.system.row]
    used, loss = catalogue.used(units), float(catalogue.losses(units).sum())
    if any(used[name] > limit * (1 + 1e-12) for name, limit in study.limits.items()):
        return None
    if study.target is None:
        return failure_of(loss)
    return used[study.budgeted] if loss <= allowed_loss(study.target) else None


def deciding(study: RedundancyStudy) -> RedundancyStudy:
    return study.model_copy(update={"brief": True})


MODEL = Model(RedundancyStudy, solve, summarise, levers, outcome, keep, deciding, {"components": read_components})
