"""What a model expects of a table. One schema serves the file reader, the editor, the template and the study."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Role:
    """One column's meaning.

    A "share" is a number that a file may write as per cent. `required` columns must be there, with no blank cell.
    `synonyms` are headers that mean this role, beyond its name, its label and the reader's own vocabulary.
    `options` are the only words that a text column may hold.
    A number with a `unit`, such as "hours", is a duration in that unit. One with `per`, such as "years", is an amount
    for that period. The reader converts to these from what a file's header or cells name.
    Text that `is_id` names a machine or an item, so leading zeros do not tell two apart.
    """

    name: str
    label: str
    kind: Literal["number", "whole", "share", "text", "flag", "date"] = "number"
    required: bool = False
    minimum: float | None = None
    help: str = ""
    synonyms: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    unit: str = ""
    per: str = ""
    is_id: bool = False

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "whole", "share")


@dataclass(frozen=True)
class Schema:
    """With `other_numbers`, columns that have no role are kept as numbers, under their own headers.

    In a table that `is_export`, one bad row never refuses the rest: the reader sets it aside, or blanks the cell if its
    column is not required, and says so.
    """

    name: str
    roles: tuple[Role, ...]
    other_numbers: bool = False
    is_export: bool = False

    def role(self, name: str) -> Role | None:
        known = next((role for role in self.roles if role.name == name), None)
        return known or (Role(name, name) if self.other_numbers else None)
