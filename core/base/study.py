"""What every study and every result have in common."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

FORMAT = 1
# Far above any real sum of money, and low enough that products of inputs stay finite.
LARGEST = 1e18


def _whole(value: Any) -> Any:
    is_whole = isinstance(value, np.integer) or (isinstance(value, float) and value.is_integer())
    return int(value) if is_whole else value


Number = Annotated[float, Field(strict=True, ge=-LARGEST, le=LARGEST)]
Amount = Annotated[float, Field(strict=True, ge=0, le=LARGEST)]
Positive = Annotated[float, Field(strict=True, gt=0, le=LARGEST)]
Share = Annotated[float, Field(strict=True, ge=0, le=1)]
Confidence = Annotated[float, Field(strict=True, gt=0, lt=1)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Flag = Annotated[bool, Field(strict=True)]

# Called now and then with the share done and what is under way; a share below zero announces a long wait.
# It may raise, which abandons the work.
Progress = Callable[[float, str], None]


def no_progress(done: float, doing: str) -> None:
    """The progress report for callers who want none."""


class Strict(BaseModel):
    """A frozen value that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Scenario(Strict):
    """`settings` holds the levers that differ from the study, by path."""

    name: str = Field(min_length=1, max_length=100)
    settings: dict[str, Number]


class WhatIf(Strict):
    """Where the what-if page's sliders stand, and its named scenarios. They never change the study's own answer."""

    settings: dict[str, Number] = Field(default_factory=dict)
    scenarios: tuple[Scenario, ...] = Field((), max_length=20)


class Study(Strict):
    """One model's complete input."""

    format: Literal[1] = 1
    model: str
    title: str = Field("", max_length=300)
    source: str = Field("", max_length=1000)
    currency: str = Field("", max_length=20)
    time_unit: str = Field("", max_length=40)
    what_if: WhatIf | None = None
    # The paths of figures that came with an example, and that nobody has set or confirmed. They change no result.
    unconfirmed: tuple[Annotated[str, Field(max_length=200)], ...] | None = Field(None, max_length=100)
    # The names of the files that its tables were read from, for the report. They are never opened.
    files: tuple[str, ...] | None = None

    def to_dict(self) -> dict[str, Any]:
        """The study as JSON values, with its data inside."""
        return self.model_dump(mode="json", exclude_none=True)

    def to_draft(self) -> dict[str, Any]:
        """The study as nested dicts and lists to edit. Large tables are shared, not copied."""
        return _thawed(self)


def _thawed(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return {key: _thawed(item) for key, item in value if item is not None}
    if isinstance(value, Mapping):
        return {key: _thawed(item) for key, item in value.items()}
    return [_thawed(item) for item in value] if isinstance(value, tuple | list) else value


# Field metadata for what a result keeps for charts and leaves out of its JSON: `field(metadata=WORKING)`.
WORKING = {"working": True}


@dataclass(frozen=True, kw_only=True)
class Result:
    """One model's answer. `warnings` are doubts about it, in plain words."""

    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The answer as strict JSON values: None stands for anything not finite."""
        return plain(self)


def plain(value: Any) -> Any:
    """Any part of a result as strict JSON values."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, BaseModel):
        return {key: plain(item) for key, item in value}
    if is_dataclass(value):
        return {part.name: plain(getattr(value, part.name)) for part in fields(value) if "working" not in part.metadata}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, tuple | list) else value
