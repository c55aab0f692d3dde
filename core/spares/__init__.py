"""What a stock policy costs in availability, and what to stock instead."""

from wearout.core.model import Model
from wearout.core.spares.solver import solve
from wearout.core.spares.study import SparesStudy
from wearout.core.spares.summary import summarise
from wearout.core.spares.tables import read_parts, read_stops
from wearout.core.spares.what_if import deciding, keep, levers, outcome

FILES = {"parts": read_parts, "planned_stops": read_stops}
MODEL = Model(SparesStudy, solve, summarise, levers, outcome, keep, deciding, FILES, slow=True)
