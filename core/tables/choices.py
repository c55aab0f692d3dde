"""What a user can settle about a file, and the questions that ask them to."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

from wearout.core.base.errors import InputError

Pairs = tuple[tuple[str, str], ...]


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
