"""What a user can settle about a file, and the questions that ask them to."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

from wearout.core.base.errors import InputError
from wearout.core.base.text import listed

Pairs = tuple[tuple[str, str], ...]
_MENDS = {
    "--day-first": "Write the dates like 2025-03-27",
    "--decimal": "Write the numbers with no mark between thousands",
    "--separator": "Put a header above the numbers",
    "--sheet": "Save that sheet as a file of its own",
    "--where": "Keep only those rows in the file",
    "--part": "Keep only those rows in the file",
    "--not-failure": "Write yes or no in their place",
}


@dataclass(frozen=True)
class Choices:
    """Whatever is left at its default is worked out from the file.

    columns       (role, header) pairs; an empty header says that no column has the role
    ignored       headers of columns that get no role
    where         (header, value) pairs; a row is kept if it has one of the values given for each header
    not_failures  reasons or kinds of work that are not failures; `failures` are, whatever they sound like
    until         the date at which a log ends
    decimal       "." or ","
    header_row    counted from 1; 0 says that there is none
    part          the one that is wanted, of those that the rows' own words name
    """

    sheet: str = ""
    columns: Pairs = ()
    ignored: tuple[str, ...] = ()
    where: Pairs = ()
    not_failures: tuple[str, ...] = ()
    failures: tuple[str, ...] = ()
    until: str = ""
    day_first: bool | None = None
    decimal: str = ""
    encoding: str = ""
    separator: str = ""
    header_row: int | None = None
    part: str = ""

    def __post_init__(self) -> None:
        """Dicts and lists are taken too, and frozen."""
        for name in ("columns", "where"):
            given = getattr(self, name)
            object.__setattr__(self, name, tuple(map(tuple, given.items() if isinstance(given, Mapping) else given)))
        for name in ("ignored", "not_failures", "failures"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    def naming(self, role: str, header: str) -> Self:
        """A column has one role, so it gives up any other."""
        others = [(name, given) for name, given in self.columns if name != role and (given != header or not header)]
        ignored = tuple(other for other in self.ignored if other != header)
        return replace(self, columns=(*others, (role, header)), ignored=ignored)

    def ignoring(self, header: str) -> Self:
        columns = tuple(pair for pair in self.columns if pair[1] != header)
        return replace(self, columns=columns, ignored=(*self.ignored, header))

    def keeping(self, header: str, values: Iterable[str]) -> Self:
        others = [pair for pair in self.where if pair[0] != header]
        return replace(self, where=(*others, *((header, value) for value in values)))


class Question(InputError):
    """The file can be read in more than one way. `answers` maps each reply, in words, to the choices that it makes.

    A page shows `asked` with the replies. The full message adds `flags`: how to reply on the command line.
    """

    def __init__(self, asked: str, flags: str, answers: Mapping[str, Choices]) -> None:
        super().__init__(f"{asked} Say so with {flags}.")
        self.asked = asked
        self.answers = answers
        self._flags = flags

    @property
    def without_flags(self) -> str:
        """For a file that a study names, which no flag can reach: how to mend the file instead."""
        named = dict.fromkeys(re.findall(r"--column (?!ROLE)(\w+)=", self._flags))
        mend = next((words for flag, words in _MENDS.items() if flag in self._flags), "Make the headers say so")
        if named:
            headers = listed([f'"{role}"' for role in named], "or")
            mend = f"Head that column {headers}, and remove any that could be taken for it"
        return f"{self.asked} {mend}. Or upload the file on the dashboard, answer there, and download the study."
