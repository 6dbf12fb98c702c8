"""Giving a dataset its `survival` table."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import duckdb
import numpy as np

from data.files.paths import literal_path
from data.library.format import CROSS_TABS
from data.mortality.countries import borrowed_from, country_figure, find_country, usual_name
from data.mortality.following import (
    FURTHEST_YEARS,
    YOUNGEST_WOMAN,
    is_of_another_time,
    nearest_source,
    survival_from,
)
from data.mortality.life_table_files import EVERYONE, Group, LifeTables
from data.mortality.sources import MortalitySources, model_tables
from data.mortality.surviving_children import caution_on, stored_mortality, words_for
from estimators.core.arrays import Floats
from estimators.errors import InputError
from estimators.mortality.surviving_children import ChildMortality

Row = tuple[int, str | None, str | None, str, int, int, float]
_HMD = "Human Mortality Database, "


@dataclass(frozen=True)
class YearMortality:
    """Where one census's survival comes from."""

    description: str
    basis: Literal["table", "figure", "country", "census"]
    q5: float | None = None
    caution: str = ""  # Goes with every result from that census.

    @property
    def details(self) -> dict[str, Any]:
        return {"basis": self.basis, "q5": self.q5, "caution": self.caution}


def write_mortality(
    folder: Path, years: Iterable[int], given: MortalitySources, warn: Callable[[str], None] = lambda _: None
) -> dict[str, YearMortality]:
    """Write survival.parquet beside the cross-tabs in `folder`, and say where each year's figures came from.

    Group labels take the spelling of the census.
    """
    years, tables = sorted(years), given.tables()
    warnings = [warning for source in tables for warning in source.warnings]
    groups = _match_groups(folder, tables, warnings)
    answered = stored_mortality(folder) if given.census_mortality else {}
    rows: list[Row] = []
    written = {}
    for year in years:
        usable = {} if year in answered else groups
        chosen = {group: source for group in usable if (source := nearest_source(tables, group, year))}
        model = None if EVERYONE in chosen else _model_for(year, given, answered)
        if model:
            chosen[EVERYONE] = model[0]
        used: dict[str, str] = {}
        for group, source in chosen.items():
            children, women, basis = survival_from(source, group, year, warnings)
            rows.extend(_rows(year, groups.get(group, group), children, women))
            if model and group == EVERYONE:
                used[source.title] = model[1].caution
            else:
                used[source.title + basis] = _caution_on_table(source, group, year, basis, given.country)
        if used:
            caution = " ".join(filter(None, used.values()))
            kind, q5 = (model[1].basis, model[1].q5) if model else ("table", None)
            written[str(year)] = YearMortality("; ".join(used), kind, q5, caution)
            warnings += filter(None, used.values())
    warnings += _unmet(years, given, written)
    for warning in dict.fromkeys(warnings):
        warn(warning)
    (folder / "survival.parquet").unlink(missing_ok=True)
    if rows:
        _write(folder / "survival.parquet", rows)
    return written


def _model_for(
    year: int, given: MortalitySources, answered: dict[int, ChildMortality]
) -> tuple[LifeTables, YearMortality] | None:
    """The model table of the best single figure for a census."""
    if found := answered.get(year):
        tables = model_tables(words_for(found), found.q5)
        return tables, YearMortality(tables.title, "census", found.q5, caution_on(found))
    if typed := given.figure(year):
        return typed, YearMortality(typed.title, "figure", given.q5_in(year))
    national = country_figure(given.country, year) if given.country else None
    # The same people at the next census are a better guide than another country.
    other = min(answered, key=lambda known: abs(known - year), default=None)
    if other and abs(other - year) <= FURTHEST_YEARS and (not national or national.caution):
        found = answered[other]
        tables = model_tables(f"{words_for(found)} (census of {other})", found.q5)
        caution = f"Child mortality in {year} is borrowed from the census of {other}. {caution_on(found)}"
        return tables, YearMortality(tables.title, "figure", found.q5, caution.strip())
    if national:
        return national.tables(year), YearMortality(
            national.description, "country", national.q5, national.caution
        )
    return None


def _caution_on_table(source: LifeTables, group: Group, year: int, basis: str, country: str) -> str:
    if is_of_another_time(source, group, year):
        return f"No life table covers the census of {year}. The nearest was used: {source.title}{basis}."
    if country and source.title.startswith(_HMD):
        lender, own = usual_name(source.title.removeprefix(_HMD)), find_country(country)
        if not lender.startswith(own):
            return borrowed_from(lender, own, year)
    return ""


def _unmet(years: list[int], given: MortalitySources, written: dict[str, YearMortality]) -> Iterator[str]:
    """What was asked for and could not be done, and what was given and not used."""
    bases = {year: written[str(year)].basis if str(year) in written else "" for year in years}
    if given.census_mortality and "census" not in bases.values():
        problem = (
            "The census cannot give its own child mortality. That needs years married, children born, and "
            "children living or dead, for wives under 45, some of whose children had died."
        )
        if not written:
            raise InputError(f"{problem} Check those columns, or give a country, a figure or a life table.")
        yield problem
    if given and (uncovered := [str(year) for year, basis in bases.items() if not basis]):
        lack = f"No life table fits the census of {', '.join(uncovered)}"
        if not written:
            raise InputError(
                f"{lack}. Give one within {FURTHEST_YEARS} years of it whose groups are the census's own, a "
                "table with no year, a country that has figures for that time, or a figure for under-five "
                "mortality."
            )
        yield f"{lack}, so its rates are not adjusted for mortality."
    if given.figure(None) and "figure" not in bases.values():
        better = "the census or the life tables" if "census" in bases.values() else "the life tables"
        yield f"The figure for child mortality was not used, since {better} cover every year."
    for year in given.q5_by_year:
        if bases.get(year) != "figure":
            cause = "that census has a better source" if year in bases else "there is no census of that year"
            yield f"The figure for child mortality in {year} was not used, since {cause}."


def _match_groups(folder: Path, sources: list[LifeTables], warnings: list[str]) -> dict[Group, Group]:
    """Each group of the life tables that is in the census, and the census's spelling of it."""
    groups = list(dict.fromkeys(group for source in sources for group in source.both))
    people = folder / "people.parquet"
    if groups in ([], [EVERYONE]) or not people.exists():
        return {group: group for group in groups}
    with duckdb.connect() as connection:
        sql = "SELECT DISTINCT place_type, social_class FROM read_parquet(?) ORDER BY ALL"
        present = connection.execute(sql, [literal_path(people)]).fetchall()
    places, classes = ({_fold(row[at]): row[at] for row in present} | {None: None} for at in (0, 1))
    matched: dict[Group, Group] = {}
    for place, social_class in groups:
        for label, known, kind in ((place, places, "place type"), (social_class, classes, "social class")):
            if _fold(label) not in known:
                listed = ", ".join(list(filter(None, known.values()))[:12]) or "none"
                warnings.append(
                    f"The life table for the {kind} '{label}' was not used. The census has: {listed}."
                )
        if _fold(place) in places and _fold(social_class) in classes:
            spelt = (places[_fold(place)], classes[_fold(social_class)])
            if spelt not in matched.values():
                matched[place, social_class] = spelt
    if matched and EVERYONE not in matched:
        warnings.append(
            "There is no life table for everyone, so groups without their own borrow from the rest."
        )
    return matched


def _fold(label: str | None) -> str | None:
    return " ".join(label.casefold().split()) if label else None


def _rows(year: int, group: Group, children: Floats, women: Floats) -> Iterator[Row]:
    for age in np.flatnonzero(np.isfinite(children)).tolist():
        yield (year, *group, "child", age, 0, float(children[age]))
    if np.isfinite(women[YOUNGEST_WOMAN:, 1]).any():
        for age, back in np.argwhere(np.isfinite(women)).tolist():
            if age >= YOUNGEST_WOMAN:
                yield (year, *group, "woman", age, back, float(women[age, back]))


def _write(path: Path, rows: list[Row]) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    types = {"SMALLINT": pa.int16(), "TINYINT": pa.int8(), "VARCHAR": pa.string(), "DOUBLE": pa.float64()}
    schema = pa.schema([(name, types[kind]) for name, kind in CROSS_TABS["survival"].columns.items()])
    pq.write_table(
        pa.table(list(map(list, zip(*rows, strict=True))), schema=schema), path, compression="zstd"
    )
