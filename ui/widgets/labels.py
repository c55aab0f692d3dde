"""A study's keys in the pages' words, for messages and reports. The command line keeps the keys."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

from pydantic import BaseModel

from wearout.core.base.model import Lever
from wearout.core.base.study import Strict
from wearout.core.solving import example, model_named

# Keys that are not a model's levers, or not always. One that is missing here is shown with spaces for underscores.
_INPUTS = (
    Lever("age_limit", "Age limit", "years"),
    Lever("ageing", "Parts age"),
    Lever("assumed_shape", "Assumed Weibull shape"),
    Lever("availability_target", "Target availability", per_cent=True),
    Lever("back_test", "Tried on the last months"),
    Lever("budget", "Budget", "{currency} a year"),
    Lever("by_mode", "One fit for each failure mode"),
    Lever("common_cause", "Failures with a common cause", per_cent=True),
    Lever("confidence", "Confidence", per_cent=True),
    Lever("costs.failure", "Failure cost", "{currency}"),
    Lever("costs.planned", "Planned cost", "{currency}"),
    Lever("costs_until", "The year of costs ends on"),
    Lever("current_age", "Today's replacement age", "{time_unit}"),
    Lever("discount_per_time", "Discount rate per unit of age"),
    Lever("distance_unit", "Unit of distance"),
    Lever("each", "Hold every item to the fill rate"),
    Lever("first_year_cost", "Cost in its first year", "{currency}"),
    Lever("fit_degree", "Curve to fit"),
    Lever("from_new", "Age 0 is a new machine"),
    Lever("horizon", "Horizon", "hours"),
    Lever("in_service", "Date it entered service"),
    Lever("inflation", "Inflation", per_cent=True),
    Lever("keep_one", "Keep one of everything that moves"),
    Lever("like_parts", "Like parts in use"),
    Lever("limits_cover", "The limits cover"),
    Lever("max_units", "Most units in a subsystem"),
    Lever("mission", "Mission time", "{time_unit}"),
    Lever("mixing", "Options may be mixed"),
    Lever("newton_start", "Newton's first guess", "years"),
    Lever("not_failures", "Reasons that are not failures"),
    Lever("optimise", "What to stock"),
    Lever("optimise.frontier", "Availability drawn against money"),
    Lever("optimise.goal", "Goal"),
    Lever("optimise.target", "Availability to reach", per_cent=True),
    Lever("output_per_hour", "Output of one machine", "an hour"),
    Lever("output_unit", "Unit of output"),
    Lever("periods_per_year", "Periods in a year"),
    Lever("planned_cost", "Assumed planned change", "{currency}"),
    Lever("plant.doubt", "Why the advice is not firm"),
    Lever("plant.failure_error", "Standard error of the failure cost", per_cent=True),
    Lever("plant.planned_error", "Standard error of the planned cost", per_cent=True),
    Lever("plant.unseen_schedule", "Today's schedule", "{time_unit}"),
    Lever("plant.wearing_share", "Share of the plant's parts that wear out", per_cent=True),
    Lever("plant.yearly_use", "Use of all such parts in a year", "{time_unit}"),
    Lever("polynomial", "Terms of its formula"),
    Lever("ratio", "Assumed cost ratio"),
    Lever("sd", "Standard deviation"),
    Lever("spend", "Spend the least of"),
    Lever("start", "Parts start"),
    Lever("target", "Target reliability", per_cent=True),
    Lever("time_unit", "Unit of age"),
    Lever("until", "The records end on"),
    Lever("up_to", "Order up to"),
    Lever("yearly_use", "Use in a year", "{time_unit}"),
)
_OWN = {
    "stores": (Lever("up_to", "Max"), Lever("reorder_point", "Min"), Lever("lead_time", "Lead time", "days")),
    "plant-overview": (Lever("critical", "Safety-critical"), Lever("costs", "Part costs")),
}
_KEY = r"[a-z]+(?:[._][a-z]+)*"
# Where the fault is: "parts, row 2 (Rope), lead_time.mean:".
_PLACE = re.compile(rf"^({_KEY})((?:, row \d+(?: \(.*?\))?)?)(?:, ({_KEY}))?(?=[:,] )(?:(?=:)|(?<=[\d)]))")
# Elsewhere only a word with an underscore is taken for a key, and none in quotes or in a file's name.
_IN_A_SENTENCE = re.compile(r'".*?"|(?<![^ ])[a-z]+(?:_[a-z]+)+(?=[.,:;?]?(?: |$))')
# These are about a study's JSON file, whose keys the reader must find.
_ABOUT_JSON = re.compile(r"^(format|model): |this key is |this names a file")


@cache
def inputs_of(model: str) -> Mapping[str, Lever]:
    """By path, each input's label and unit on this model's page."""
    levers = model_named(model).levers(example(model)) if model else ()
    return {lever.path: lever for lever in (*_INPUTS, *_OWN.get(model, ()), *levers)}


def label_for(path: str, model: str = "") -> str:
    known = inputs_of(model)
    if lever := known.get(path) or known.get(f"costs.{path}"):
        return lever.label
    first, _, rest = path.partition(".")
    if rest:
        inner = label_for(rest, model)
        return f"{label_for(first, model)}, {inner[:1].lower()}{inner[1:]}"
    words = path.replace("_", " ")
    return words[:1].upper() + words[1:]


def in_labels(message: str, model: str = "") -> str:
    """A complaint about a study in the page's words. What the user wrote stays as it is."""
    if _ABOUT_JSON.search(message):
        return message
    keys = {*_keys(Strict), *inputs_of(model)}

    def label(key: str) -> str:
        return label_for(key, model) if key.partition(".")[0] in keys and not _is_file(key) else key

    place = _PLACE.match(message)
    where = label(place[1]) + place[2] + (f", {label(place[3])}" if place[3] else "") if place else ""
    return where + _IN_A_SENTENCE.sub(lambda found: label(found[0]), message[place.end() if place else 0 :])


def _is_file(name: str) -> bool:
    return bool(re.search(r"\.(csv|tsv|txt|xls[xmb]?|ods|json)$", name))


def _keys(kind: type[BaseModel]) -> Iterator[str]:
    yield from kind.model_fields
    for child in kind.__subclasses__():
        yield from _keys(child)
