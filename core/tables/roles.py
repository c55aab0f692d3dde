"""Which column has which role, from its header and its cells."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

import numpy as np

from wearout.core.base.errors import InputError
from wearout.core.base.schema import Role, Schema
from wearout.core.base.text import listed, quoted
from wearout.core.base.validation import suggestion
from wearout.core.tables.cells import Column, is_error
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.dates import has_some_dates, holds_years, is_date, names_year
from wearout.core.tables.numbers import is_number
from wearout.core.tables.table import Table, grouped, some
from wearout.core.tables.units import ratio, unit_of
from wearout.core.tables.vocabulary import holds, meanings, phrases, plain, section

# How well a header fits a role: it has or is a weak phrase, has or is a strong one, or is the role's own name or label.
HAS_WEAK, IS_WEAK, HAS_STRONG, IS_STRONG, IS_NAME = range(1, 6)
_MOST_OFFERED = 12
Fits = dict[str, dict[str, int]]


@lru_cache(maxsize=512)
def _phrases(table: str, role: Role) -> tuple[frozenset[str], frozenset[str]]:
    key = own if phrases("headers", own := f"{table}.{role.name}", "strong") else role.name
    strong = phrases("headers", key, "strong") | set(filter(None, map(plain, (role.name, role.label, *role.synonyms))))
    takes_units = "units" in section("headers", key)
    units = {unit for unit in meanings("units") if len(unit) > 1 or unit == "h"} if takes_units else set()
    return strong, phrases("headers", key, "weak") | units


def _spellings(header: str) -> tuple[str, str, str]:
    """The header as it is, without what it has in brackets, and also without words such as "no." or a unit."""
    whole, bare = plain(header), plain(re.sub(r"[(\[][^)\]]*[)\]]?", " ", header))
    spare = phrases("words", "identifier"), meanings("currencies"), meanings("units")
    words = [word for word in bare.split() if not any(word in known for known in spare)]
    return whole, bare, re.sub(r"(?<=\w{5})(id|no|nr|num|nummer|number)$", "", " ".join(words))


def fit_of(header: str, role: Role, table: str) -> tuple[int, int]:
    """The grade, and the length of the phrase that earns it, so that "down hours" beats "hours"."""
    return _fit(_spellings(header[:200]), role, table)


@lru_cache(maxsize=4096)
def _fit(spellings: tuple[str, str, str], role: Role, table: str) -> tuple[int, int]:
    whole = spellings[0]
    if whole and whole in (plain(role.name), plain(role.label)):
        return IS_NAME, len(whole)
    for known, exact, partial in zip(_phrases(table, role), (IS_STRONG, IS_WEAK), (HAS_STRONG, HAS_WEAK), strict=True):
        for spelt in spellings:
            if spelt in known:
                return exact, len(spelt)
        # A long phrase may be part of a compound word, as German and Turkish write them.
        inside = [
            len(phrase)
            for phrase in known
            if phrase in whole and len(phrase) > 1 and (holds(whole, phrase) or _is_compound(whole, phrase))
        ]
        if inside:
            return partial, max(inside)
    return 0, 0


def _is_compound(words: str, phrase: str) -> bool:
    """A short phrase counts only at a word's end, and not after what turns it into another word: "diameter"."""
    return len(phrase) > 4 and any(
        (len(phrase) > 6 and word.startswith(phrase))
        or (word.endswith(phrase) and word.removesuffix(phrase) not in phrases("words", "prefix"))
        for word in words.split()
    )


def is_known(header: str, schema: Schema) -> bool:
    spellings = _spellings(header[:200])
    least = HAS_WEAK if len(spellings[0].split()) < 4 else IS_WEAK
    return any(_fit(spellings, role, schema.name)[0] >= least for role in schema.roles)


def holds_numbers(column: Column) -> bool:
    return column.share(is_number) >= 0.5


def holds_dates(column: Column, *, or_serials: bool = False) -> bool:
    return column.share(lambda cell: is_date(cell, or_serial=or_serials)) >= 0.5


def is_row_numbers(column: Column) -> bool:
    first = [cell.rstrip(".") for cell in column.cells[:50].to_pylist()]
    return len(first) > 2 and any(first == [str(start + at) for at in range(len(first))] for start in (0, 1))


def is_identifier(column: Column) -> bool:
    """ "Failure no." names a row, and counts nothing."""
    return plain(column.header).rpartition(" ")[2] in phrases("words", "identifier")


def fits_in(table: Table, schema: Schema, columns: Iterable[Column]) -> Fits:
    """For each role, the grade of each header that fits it no worse than it fits any other, if its cells suit."""
    fits: Fits = {role.name: {} for role in schema.roles}
    for column in columns if table.header_row else ():
        spellings = _spellings(column.header[:200])
        graded = {role: fit for role in schema.roles if (fit := _fit(spellings, role, schema.name))[0]}
        suited = {role: fit for role, fit in graded.items() if _suits(column, role, fit[0])}
        for role, fit in suited.items():
            if fit == max(suited.values()):
                fits[role.name][column.header] = fit[0]
    return fits


def _suits(column: Column, role: Role, grade: int) -> bool:
    if not column.sample:
        return grade >= IS_STRONG
    if column.share(is_error) >= 0.5:
        return grade >= HAS_STRONG  # to be refused by its cells, and not passed over
    if role.kind == "date":
        serials = grade != HAS_STRONG or "dat" in plain(column.header)
        return (
            holds_dates(column, or_serials=serials)
            or holds_years(column)
            or (grade >= HAS_STRONG and has_some_dates(column))
        )
    if holds_dates(column):
        return False
    if role.is_numeric:
        is_year = grade <= IS_WEAK and holds_years(column) and names_year(column.header)
        return (holds_numbers(column) and not is_year) or grade == IS_NAME
    if role.kind == "flag":
        return len({plain(cell) for cell in column.sample}) <= 6 and column.share(_is_quantity) == 0
    if role.unit and (named := unit_of(column.header).name) and not np.isnan(ratio(named, role.unit)):
        return True  # a duration that may be given in words, as in "Lead time in days"
    return grade not in (HAS_WEAK, HAS_STRONG) or not holds_numbers(column)


def _is_quantity(cell: str) -> bool:
    return is_number(cell) and not re.fullmatch(r"-?[01]([.,]0*)?", cell)


def named_columns(table: Table, schema: Schema, choices: Choices) -> dict[str, Column | None]:
    """The roles that the user has settled. None says that no column has the role."""
    known = [role.name for role in schema.roles]
    for role, _ in choices.columns:
        if role not in known:
            raise InputError(f"{quoted(role)} is no role.{suggestion(role, known)} The roles are {', '.join(known)}.")
    return {role: table.column(header) if header else None for role, header in choices.columns}


def best_column(table: Table, role: Role, grades: Mapping[str, int], choices: Choices) -> Column | None:
    """Two that fit alike are a question, unless they say the same, as a code and a name do."""
    best = [table.columns[header] for header, grade in grades.items() if grade == max(grades.values())]
    best = [column for column in best if column.sample] or best[:1]
    if any(not _say_the_same(best[0], other, role) for other in best[1:]):
        ranked = sorted(grades, key=lambda header: -grades[header])
        raise which_column(role, [header for header in ranked if table.columns[header].sample], choices)
    return best[0] if best else None


def _say_the_same(first: Column, second: Column, role: Role) -> bool:
    if role.kind != "text":
        return first.cells.equals(second.cells)
    return np.array_equal(grouped(first)[0], grouped(second)[0])


def which_column(role: Role, headers: list[str], choices: Choices) -> Question:
    answers = {header: choices.naming(role.name, header) for header in headers}
    if not role.required:
        answers["None of them"] = choices.naming(role.name, "")
    more = [f"one of {len(headers) - _MOST_OFFERED} others"] * (len(headers) > _MOST_OFFERED)
    options = listed([*map(quoted, headers[:_MOST_OFFERED]), *more] + ["none"] * (not role.required), "or")
    flag = f"--column {role.name}=HEADER" + ("" if role.required else " (no header for none)")
    return Question(f"Which column holds the {role.label.lower()}: {options}?", flag, answers)


def could_be(column: Column, role: Role) -> bool:
    """Whether a column is worth offering for a role that its header does not name."""
    if role.kind == "date":
        return holds_dates(column, or_serials=not unit_of(column.header))
    if not _suits(column, role, IS_STRONG if role.kind == "text" or names_year(role.label) else IS_WEAK):
        return False
    unit, has_fractions = (
        unit_of(column.header),
        column.share(lambda cell: re.fullmatch(r"\d+[.,]\d?[1-9]", cell)) > 0.3,
    )
    if role.kind == "text":
        return bool(role.unit) or not (unit.currency or has_fractions or holds_dates(column))
    if role.kind == "flag" or not holds_numbers(column):
        return role.kind == "flag"
    if role.unit and (unit.currency or (unit.name and np.isnan(ratio(unit.name, role.unit)))):
        return False
    return not is_identifier(column) and not (role.kind == "whole" and has_fractions and not unit.name)


def missing_column(table: Table, role: Role, free: list[Column], choices: Choices) -> InputError:
    suited = [column.header for column in free if column.sample and could_be(column, role)]
    if suited:
        return which_column(role, suited, choices)
    return InputError(
        f"{table.name} has no column for the {role.label.lower()}. Its columns are {some(list(table.columns), 20)}. "
        f"Add one headed {quoted(role.name)}."
    )


def assign_roles(table: Table, schema: Schema, choices: Choices) -> dict[str, Column]:
    named = named_columns(table, schema, choices)
    found = {role: column for role, column in named.items() if column is not None}
    fits = fits_in(table, schema, table.free(choices, found.values()))
    for role in schema.roles:
        if role.name in named:
            continue
        if (column := best_column(table, role, fits[role.name], choices)) is not None:
            unfilled = [other for other in schema.roles if other.name not in (*named, *found)]
            if rivals := [other for other in unfilled if column.header in fits[other.name]][1:]:
                answers = {each.label: choices.naming(each.name, column.header) for each in (role, *rivals)}
                asked = (
                    f"Does {quoted(column.header)} hold the {listed([label.lower() for label in answers], 'or the')}?"
                )
                raise Question(asked, f"--column ROLE={quoted(column.header)}", answers)
            found[role.name] = column
    for role in schema.roles:
        if role.required and role.name not in found:
            # A column that another role has only by a loose fit may well be this one.
            sure = [
                column for name, column in found.items() if name in named or fits[name][column.header] >= HAS_STRONG
            ]
            raise missing_column(table, role, table.free(choices, sure), choices)
    return {role.name: found[role.name] for role in schema.roles if role.name in found}
