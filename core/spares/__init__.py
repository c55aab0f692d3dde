"""What a stock policy costs in availability, and what to stock instead."""

from functools import partial

from wearout.core.model import Model
from wearout.core.spares.lead_times import lead_time_sensitivity
from wearout.core.spares.solver import solve
from wearout.core.spares.study import SparesStudy
from wearout.core.spares.summary import summarise
from wearout.core.spares.tables import PARTS, STOPS, read_list
from wearout.core.spares.what_if import deciding, keep, levers, outcome

FILES = {"parts": partial(read_list, PARTS), "planned_stops": partial(read_list, STOPS)}
MODEL = Model(
    SparesStudy, solve, summarise, levers, outcome, keep, deciding, FILES, slow=True, for_reports=lead_time_sensitivity
)
