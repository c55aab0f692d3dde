"""What a page starts from when the user wants none of the example."""

from typing import Any

from wearout.core.base.errors import InputError
from wearout.core.base.paths import assign
from wearout.core.base.rows import Rows
from wearout.core.base.study import Study
from wearout.core.base.unconfirmed import borrowed_in

ASKED = "page.blank"
# Where the example's own form is not the easiest to fill in. None takes a key away.
_STARTS: dict[str, dict[str, Any]] = {
    "part-replacement": {"page.is_totals": True},
    "economic-life": {"operating_cost": None, "newton_start": None, "page.source": "invoices"},
    "fleet-replacement": {"distance_unit": None},
    "spares": {"output_unit": None, "start": "running"},
}
_ALSO_ASKED = ("costs.planned", "costs.failure", "discount_rate")


class Missing(InputError):
    """Something that the user has yet to give. It is asked for, and is no fault."""


def blank_of(example: Study) -> dict[str, Any]:
    """The example's settings, without its tables, figures and names. The figures' paths are listed at ASKED."""
    values = example.to_draft()
    figures = list(borrowed_in(values))
    tables = [key for key, value in values.items() if value and isinstance(value, Rows | list)]
    starts = _STARTS.get(example.model, {})
    for path, value in (
        dict.fromkeys((*figures, *tables, "title", "source", "currency", "time_unit")) | starts
    ).items():
        assign(values, path, value)
    assign(values, ASKED, [*(path for path in figures if path.partition(".")[0] not in starts), *_ALSO_ASKED])
    return values
