"""Reading life tables: HMD period files, and tables of age and Lx."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from data.files.grid import TITLE
from data.files.heading_match import squash, without_brackets
from data.files.vocabulary import FEMALE, MALE, is_whole
from data.tables.ages import take_age
from data.tables.forms import Field, Form
from data.tables.hmd import is_hmd, read_hmd
from data.tables.reader import read_form
from data.tables.sexes import BOTH, read_sex, take_sex
from data.tables.small import TextTable, read_table
from estimators.core.arrays import Floats
from estimators.errors import InputError
from estimators.mortality.life_tables import OLDEST_WOMAN, years_lived

Group = tuple[str | None, str | None]  # Place type and social class; None is any.
Series = dict[int | None, Floats]  # Calendar year, or None for any, to Lx at ages 0-65.
EVERYONE: Group = (None, None)
_TableKey = tuple[Group, int | None, str]  # With the year and the sex.

_AGE = ("age", "x", "age x", "age in years", "years of age")
_BOTH = ("Lx", "Lx_b", "Lx_both", "Lx both sexes", "Lx_total", "nLx", "1Lx")
_FEMALE = ("Lx_female", "Lx_f", "Lx_females", "female Lx", "Lx_women")
_MALE = ("Lx_male", "Lx_m", "Lx_males", "male Lx", "Lx_men")
_GIRLS_SHARE_OF_BIRTHS = 100 / 205
_FORM = Form(
    fields=(
        Field("age", "Age", _AGE, take=take_age),
        Field("sex", "Sex", ("gender",), repeats=True, take=take_sex),
        Field("year", "Year", ("census_year",), repeats=True),
        Field("place_type", "Type of place", ("type of place",)),
        Field("social_class", "Social class", ("class",)),
    ),
    enough=((),),
)
_ANY = ("", "any", "everyone", "national")


@dataclass
class LifeTables:
    """The tables from one source, for both sexes together and for females."""

    title: str
    both: dict[Group, Series] = field(default_factory=dict)
    female: dict[Group, Series] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_life_tables(path: Path) -> LifeTables:
    return (
        _read_hmd_series(path)
        if is_hmd(path)
        else _read_plain(read_table(path, (*_AGE, *_BOTH, *_FEMALE, *_FORM.by_name)))
    )


def _read_hmd_series(path: Path) -> LifeTables:
    frame = read_hmd(path)
    title = frame.attrs["title"]
    if not {"Year", "Age", "Lx"} <= set(frame.columns) or frame.attrs["is_grouped"]:
        raise InputError(
            f"{path.name} is not a period life table by single year and single age. From the Human Mortality "
            "Database, give bltper_1x1.txt and fltper_1x1.txt."
        )
    if re.search(r"\bcohort", title, re.IGNORECASE) or re.search(
        r"\bmales\b|mltper", title + " " + path.name, re.I
    ):
        raise InputError(f"{path.name} is '{title}'. Give the period tables for both sexes and for females.")
    if frame.duplicated(["Year", "Age"]).any():
        raise InputError(f"{path.name} gives an age twice for one year. Give one population in each file.")
    tables = (
        frame.pivot(index="Year", columns="Age", values="Lx").reindex(columns=range(OLDEST_WOMAN + 1)) / 1e5
    )
    tables = tables.where(tables > 0).dropna(subset=list(range(5)))
    if tables.empty or (tables > 1).any(axis=None) or (tables[0] < 0.4).any():
        raise InputError(f"{path.name} does not give Lx at ages 0-4 out of 100,000. Download it again.")
    series: Series = dict(zip(tables.index.tolist(), tables.to_numpy(), strict=True))
    country = re.split(r",\s*Life tables", title, flags=re.IGNORECASE)[0].removesuffix(", Total Population")
    found = LifeTables(f"Human Mortality Database, {country}" if title else path.name)
    is_female = re.search(r"\bfemales?\b" if title else "fltper", title or path.name, re.IGNORECASE)
    (found.female if is_female else found.both)[EVERYONE] = series
    return found


def _read_plain(table: TextTable) -> LifeTables:
    table = read_form(table, _FORM)
    age = table.fields.get("age")
    both, female, male = (_years_lived_column(table, aliases) for aliases in (_BOTH, _FEMALE, _MALE))
    if not age or not (both or female):
        raise InputError(
            f"{table.name} is not a life table: it needs the columns age and Lx, and has "
            f"{', '.join(table.columns[:12])}. Rename its columns, or give an HMD 1x1 file."
        )
    titles = [cell for row in table.skipped if row.reason == TITLE for cell in row.cells]
    if not female and re.search(r"fltper|\(period 1x1\),? Females", " ".join([table.name, *titles]), re.I):
        both, female = None, both
    found = LifeTables(table.name, warnings=list(table.notes))
    if table.skipped:
        rows = ", ".join(str(row.row) for row in table.skipped[:10])
        found.warnings.append(f"{table.name}: titles, totals or notes were passed over (rows {rows}).")
    by_sex: dict[str, dict[Group, Series]] = {BOTH: found.both, FEMALE: found.female, MALE: {}}
    for (group, year, sex), rows_by_age in _rows_of_each_table(table, age).items():
        for column, whose in ((both, sex), (female, FEMALE), (male, MALE)):
            if column and (values := _column(table, column, rows_by_age, found.warnings)) is not None:
                by_sex[whose].setdefault(group, {})[year] = values
    if by_sex[MALE] and not found.both:
        _add_both_sexes(found, by_sex[MALE])
    if not found.both and not found.female:
        raise InputError(f"{table.name} has no figures for ages 0-{OLDEST_WOMAN}. Fill in its Lx column.")
    return found


def _add_both_sexes(found: LifeTables, male: dict[Group, Series]) -> None:
    for group, series in male.items():
        for year in series.keys() & found.female.get(group, {}).keys():
            boys, girls = series[year], found.female[group][year]
            found.both.setdefault(group, {})[year] = boys + _GIRLS_SHARE_OF_BIRTHS * (girls - boys)
    if not found.both:
        raise InputError(f"{found.title} has males' Lx with no females' to match. Give both sexes.")
    found.warnings.append(f"{found.title}: males and females were combined, as 105 boys born to 100 girls.")


def _years_lived_column(table: TextTable, aliases: tuple[str, ...]) -> str | None:
    """A full life table has both lx and Lx. Only lx starts at the radix, and only Lx has a capital."""

    def is_like_lx(column: str) -> tuple[bool, bool]:
        highest = max(table.number(index, column) or 0 for index in range(len(table.rows)))
        return highest <= 0 or math.log10(highest).is_integer(), "Lx" not in column

    for alias in aliases:
        found = sorted(
            (c for c in table.columns if squash(without_brackets(c)) == squash(alias)), key=is_like_lx
        )
        if len(found) > 1 and is_like_lx(found[0]) == is_like_lx(found[1]):
            raise InputError(
                f"{table.name} has more than one column that could be '{alias}': {', '.join(found)}. Remove "
                "or rename all but one."
            )
        if found:
            return found[0]
    return None


def _rows_of_each_table(table: TextTable, age_column: str) -> dict[_TableKey, dict[int, int]]:
    year_column, sex_column = table.fields.get("year"), table.fields.get("sex")
    group_columns = (table.fields.get("place_type"), table.fields.get("social_class"))
    spellings: dict[str, str] = {}

    def label(index: int, column: str | None) -> str | None:
        text = " ".join(table.text(index, column).split()) if column else ""
        return (
            None if text.casefold() in _ANY or is_whole(text) else spellings.setdefault(text.casefold(), text)
        )

    tables: dict[_TableKey, dict[int, int]] = defaultdict(dict)
    for index in range(len(table.rows)):
        if re.fullmatch(r"\d\d+ ?(\+|and over)", table.text(index, age_column)):
            continue
        if re.fullmatch(r"\d+ ?[-–] ?\d+", table.text(index, age_column)):
            raise InputError(f"{table.place(index, age_column)}: ages are grouped. Give single years of age.")
        age = _whole_number(table, index, age_column)
        if age is None:
            raise InputError(f"{table.place(index, age_column)}: the age is missing. Fill it in.")
        year = _whole_number(table, index, year_column) if year_column else None
        sex = read_sex(table.text(index, sex_column) or BOTH) if sex_column else BOTH
        if not sex:
            raise table.fault(index, sex_column, "this is not a sex that can be read. Write F, M or Total.")
        rows_by_age = tables[(label(index, group_columns[0]), label(index, group_columns[1])), year, sex]
        if age in rows_by_age:
            raise InputError(
                f"{table.place(index)}: age {age} was already given in row "
                f"{table.row_numbers[rows_by_age[age]]}. Tell the tables apart by year, sex, "
                "place_type or social_class."
            )
        rows_by_age[age] = index
    return tables


def _whole_number(table: TextTable, index: int, column: str) -> int | None:
    number = table.number(index, column)
    if number is not None and not (number.is_integer() and 0 <= number <= 9999):
        raise InputError(f"{table.place(index, column)}: {number:g} is not an age or a year. Correct it.")
    return None if number is None else int(number)


def _column(table: TextTable, column: str, rows_by_age: dict[int, int], warnings: list[str]) -> Floats | None:
    """One table's Lx with radix 1, or None if it gives no figure."""
    values = np.full(OLDEST_WOMAN + 2, np.nan)
    previous = math.inf
    for age, index in sorted(rows_by_age.items()):
        if age >= len(values) or (value := table.number(index, column)) is None:
            continue
        if not 0 < value <= previous:
            raise InputError(
                f"{table.place(index, column)}: Lx must be above 0 and cannot rise with age, but is "
                f"{value:g} at age {age}. Correct it, and give single years of age, not an abridged table."
            )
        values[age] = previous = value
    if np.isnan(values[:-1]).all():
        return None
    values /= 10.0 ** max(0, math.ceil(math.log10(np.nanmax(values))))
    if values[0] < 0.4:
        raise InputError(
            f"{table.place(rows_by_age[0], column)}: this is too low for Lx at age 0. Give the years lived "
            "at each age, out of 1 birth or of 100,000."
        )
    if values[0] == 1 > values[1]:
        warnings.append(
            f"{table.name}: '{column}' starts at the radix itself, so it was taken as lx, the survivors on "
            "each birthday, and turned into Lx."
        )
        return years_lived(values)
    return values[:-1]
