"""What a stock policy costs in availability, and what to stock instead."""

from functools import partial

from wearout.core.base.model import Model
from wearout.core.models.spares.lead_times import lead_time_sensitivity
from wearout.core.models.spares.solver import solve
from wearout.core.models.spares.study import SparesStudy
from wearout.core.models.spares.summary import summarise
from wearout.core.models.spares.tables import PARTS, STOPS, read_list
from wearout.core.models.spares.what_if import deciding, keep, levers, outcome

FILES = {"parts": partial(read_list, PARTS), "planned_stops": partial(read_list, STOPS)}
MODEL = Model(
    SparesStudy, solve, summarise, levers, outcome, keep, deciding, FILES, slow=True, for_reports=lead_time_sensitivity
)
