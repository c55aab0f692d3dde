"""What shorter or longer lead times do to today's stock policy."""

from wearout.core.base.presentation import Sensitivity, Values, sensitivity
from wearout.core.base.study import no_progress
from wearout.core.base.text import with_unit
from wearout.core.models.spares.solver import solve
from wearout.core.models.spares.study import SparesStudy

_FACTORS = (0.5, 0.75, 1.0, 1.25, 1.5)


def lead_time_sensitivity(study: SparesStudy) -> list[Sensitivity]:
    """On the study's own runs, so the marked row is the answer itself and the differences are not noise."""
    if not study.stocked or not study.lead_time_factor:
        return []
    factors = [factor * study.lead_time_factor for factor in _FACTORS]
    results = [
        solve(study.model_copy(update={"lead_time_factor": factor, "optimise": None}), no_progress)
        for factor in factors
    ]
    columns: dict[str, Values] = {
        "Lead times (× the table's)": factors,
        "Availability (%)": [100 * result.actual.availability for result in results],
        with_unit("Yearly cost", study.currency): [result.yearly_cost for result in results],
    }
    return [sensitivity("Lead times, with today's stock", columns, _FACTORS.index(1.0))]
