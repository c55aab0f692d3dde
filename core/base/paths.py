"""Reading and writing a study's draft by dotted path, such as "costs.scrap_count" or "parts.2.stock"."""

from typing import Any


def look_up(data: Any, path: str, default: Any = None) -> Any:
    for step in path.split("."):
        if isinstance(data, dict) and step in data:
            data = data[step]
        elif isinstance(data, list) and step.isdigit() and int(step) < len(data):
            data = data[int(step)]
        else:
            return default
    return data


def assign(data: Any, path: str, value: Any) -> None:
    """Set the value, making the dicts on the way. None removes a key."""
    *parents, last = path.split(".")
    for step in parents:
        if isinstance(data, dict) and step not in data and value is None:
            return
        data = data[int(step)] if isinstance(data, list) else data.setdefault(step, {})
    if isinstance(data, list):
        data[int(last)] = value
    elif value is None:
        data.pop(last, None)
    else:
        data[last] = value
