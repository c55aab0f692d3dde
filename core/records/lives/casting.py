"""The roles in a file of lives or a log, and the state of giving them out."""

from dataclasses import dataclass
from typing import Literal

from wearout.core.base.arrays import FloatArray
from wearout.core.base.schema import Role, Schema
from wearout.core.life.lives import LIVES
from wearout.core.tables import roles
from wearout.core.tables.cells import Column, Notes
from wearout.core.tables.choices import Choices
from wearout.core.tables.roles import HAS_STRONG
from wearout.core.tables.table import Table

# Every column that a file of lives or a log may have. Some are here only so that they are not taken for another.
HISTORY = Schema(
    "lives",
    (
        *LIVES.roles,
        Role("censored", "Censored", "flag", help="Yes or 1 if it did not fail."),
        Role("status", "Status", "text"),
        Role("lower", "Lower age", minimum=0, help="It failed between this age and the upper one."),
        Role("upper", "Upper age", minimum=0, help="Blank if it has not failed."),
        Role("failures", "Failures", minimum=0, help="Ages of failures; beside an age, how many failed."),
        Role("suspensions", "Suspensions", minimum=0, help="Ages of suspensions; beside an age, how many."),
        Role("machine", "Machine", "text"),
        Role("date", "Date", "date", help="When the work was done."),
        Role("meter", "Meter reading", minimum=0, help="The machine's hours or distance when the work was done."),
        Role("position", "Position", "text", help="Where a machine has the same part in several places."),
        Role("installed", "Date fitted", "date"),
        Role("removed", "Date removed", "date", help="Blank if it is still running."),
        Role("meter_in", "Meter when fitted", minimum=0),
        Role("meter_out", "Meter when removed", minimum=0),
        Role("start", "Start", "date"),
        Role("action", "Action", "text"),
        Role("order", "Order number", "text"),
        Role("text", "Description", "text", help="The job in its own words, from which the part is found."),
        Role("user_status", "Second status", "text"),
        Role("movement", "Movement type", "text", help="In a list of stores issues: 261, 262 and the like."),
        Role("cost", "Cost"),
        Role("materials", "Material cost"),
        Role("other", "Other"),
    ),
)
ROLES = {role.name: role for role in HISTORY.roles}


@dataclass
class Casting:
    """The roles given out so far. `fits` grades the headers that the user has not named."""

    table: Table
    choices: Choices
    notes: Notes
    named: dict[str, Column | None]
    fits: roles.Fits
    columns: dict[str, Column]
    form: Literal["list", "spans", "log"] = "list"

    @property
    def free(self) -> list[Column]:
        return [column for column in self.table.free(self.choices, self.columns.values()) if column.sample]

    def grades(self, role: str) -> dict[str, int]:
        free = {column.header for column in self.free}
        return {} if role in self.named else {name: grade for name, grade in self.fits[role].items() if name in free}

    def candidates(self, role: str) -> list[Column]:
        grades = self.grades(role)
        return [self.table.columns[header] for header in sorted(grades, key=lambda header: -grades[header])]

    def take(self, role: str, least: int = 0) -> Column | None:
        grades = {header: grade for header, grade in self.grades(role).items() if grade >= least}
        if role not in self.columns and grades:
            self.give(role, roles.best_column(self.table, ROLES[role], grades, self.choices))
        return self.columns.get(role)

    def give(self, role: str, column: Column | None) -> None:
        if column is not None:
            self.columns[role] = column

    def claims(self, column: Column) -> set[str]:
        """The roles that a column's header clearly speaks for."""
        return {role for role, grades in self.fits.items() if grades.get(column.header, 0) >= HAS_STRONG}

    def days(self, column: Column) -> FloatArray:
        return self.table.dates(column, self.choices, self.notes)
