"""What a model expects of a table. One schema serves the file reader, the editor, the template and the study."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Role:
    """One column's meaning.

    A "share" is a number that a file may write as per cent. `required` columns must be there, with no blank cell.
    `synonyms` are headers that mean this role, beyond its name, its label and the reader's own vocabulary.
    `options` are the only words that a text column may hold.
    """

    name: str
    label: str
    kind: Literal["number", "whole", "share", "text", "flag", "date"] = "number"
    required: bool = False
    minimum: float | None = None
    help: str = ""
    synonyms: tuple[str, ...] = ()
    options: tuple[str, ...] = ()

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "whole", "share")


@dataclass(frozen=True)
class Schema:
    """With `other_numbers`, columns that have no role are kept as numbers, under their own headers."""

    name: str
    roles: tuple[Role, ...]
    other_numbers: bool = False

    def role(self, name: str) -> Role | None:
        known = next((role for role in self.roles if role.name == name), None)
        return known or (Role(name, name) if self.other_numbers else None)
