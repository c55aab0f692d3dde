"""Turns pydantic's errors into one message that names the field and says what to do."""

import difflib
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from wearout.core.base.errors import InputError, OutOfRange
from wearout.core.base.study import Strict
from wearout.core.base.text import quoted

Value = TypeVar("Value", bound=BaseModel)

_RULES = {
    "float_type": "must be a number",
    "finite_number": "must be a finite number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "literal_error": "must be {expected}",
    "tuple_type": "must be a list",
    "list_type": "must be a list",
    "dict_type": "must be an object with keys",
    "model_type": "must be an object with keys",
    "model_attributes_type": "must be an object with keys",
}
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_ROW_NAMES = ("name", "vehicle", "subsystem")


def validate(kind: type[Value], data: Mapping[str, Any]) -> Value:
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        # A misspelt key also makes the right one missing; the misspelling is the cause.
        first = min(error.errors(), key=lambda details: details["type"] != "extra_forbidden")
        raise _explained(first, data) from None


def suggestion(word: str, known: list[str]) -> str:
    close = difflib.get_close_matches(word.lower(), known, n=1)
    return f" Did you mean {close[0]}?" if close else ""


def _explained(details: ErrorDetails, data: Mapping[str, Any]) -> InputError:
    steps = list(_steps(details, data))
    path = ".".join(key for key, _ in steps)
    place = "".join(shown for _, shown in steps).replace(",.", ", ").strip(".,")
    context = details.get("ctx", {})
    if key := next((key for key in _BOUNDS if key in context), None):
        return _out_of_range(place, path, _BOUNDS[key], context[key], details["input"])
    cause = context.get("error")
    if isinstance(cause, InputError) and cause.field:
        path = f"{path}.{cause.field}".lstrip(".")
    return InputError(f"{place}: {_complaint(details)}" if place else _complaint(details), path)


def _steps(details: ErrorDetails, data: Any) -> Iterator[tuple[str, str]]:
    """Each key on the way to the fault, and how to show it. A union's tags are in the location but not in the data."""
    location = details["loc"]
    for index, step in enumerate(location):
        if isinstance(data, Mapping) and step in data:
            data = data[step]
            yield str(step), f".{step}"
        elif isinstance(data, list | tuple) and isinstance(step, int) and step < len(data):
            data = data[step]
            names = [data[key] for key in _ROW_NAMES if key in data] if isinstance(data, Mapping) else []
            yield str(step), f", row {step + 1}" + (f" ({names[0]})," if names else ",")
        elif details["type"] == "missing" and index == len(location) - 1:
            yield str(step), f".{step}"


def _complaint(details: ErrorDetails) -> str:
    kind, context = details["type"], details.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return "this is missing. Add it."
    if kind == "extra_forbidden":
        key = str(details["loc"][-1])
        return "this key is not known here." + (suggestion(key, _keys(Strict, but=key)) or " Remove it.")
    if kind == "union_tag_invalid":
        return f"kind {quoted(context['tag'])} is not known. Use one of {context['expected_tags']}."
    if kind == "union_tag_not_found":
        return 'this needs a kind, such as {"kind": "weibull", "shape": 2, "scale": 1000}.'
    if kind not in _RULES:
        return f"{details['msg']}."
    return f"{_RULES[kind].format(**context)}, but is {quoted(details['input'])}."


def _out_of_range(place: str, path: str, rule: str, bound: float, given: float) -> OutOfRange:
    advice = f" Write a share as a fraction: {given / 100:g} for {given:g} %." if bound == 1 < given <= 100 else ""
    message = f"{place}: must be {rule} {bound:,.10g}, but is {quoted(given)}.{advice}"
    return OutOfRange(message, path, rule, bound, given)


def _keys(kind: type[BaseModel], but: str) -> list[str]:
    inherited = [key for child in kind.__subclasses__() for key in _keys(child, but)]
    return [key for key in kind.model_fields if key != but] + inherited
