"""Reading tables of pyramids and of births by area, as Pyramids and Illegitimacy read them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from data.files.heading_match import matching_columns, squash
from data.geography.figures import GIVE_YEAR, LABELS, NO_YEAR, year_in_name
from data.geography.names import same_names
from data.readers.births.form import FORM as BIRTHS
from data.readers.births.records import BirthRecord, read_records
from data.readers.births.registers import with_register_habits
from data.readers.pyramids.form import FORM as PYRAMIDS
from data.readers.pyramids.reading import read_pyramids
from data.readers.pyramids.records import PyramidRecord
from data.tables.ages import read_span
from data.tables.cells import FirstSpellings
from data.tables.periods import year_of
from data.tables.reader import read_form
from data.tables.small import TextTable
from estimators.core.wording import listed
from estimators.errors import InputError

_ANY_BIRTHS = replace(BIRTHS, enough=(("births",), ("legitimate", "illegitimate")))


@dataclass
class AreaCounts:
    """What the tables say of one area."""

    place_type: str = ""
    pyramids: dict[int, PyramidRecord] = field(default_factory=dict)  # By census.
    by_marriage: list[BirthRecord] = field(default_factory=list)  # And the women at risk, if given.
    births: list[BirthRecord] = field(default_factory=list)  # Only their sums have a meaning.


def is_heading_of_counts(text: str) -> bool:
    return bool(PYRAMIDS.known(text) or BIRTHS.known(text))


def kind_of_counts(table: TextTable, is_certain: bool = False) -> Literal["pyramids", "births", ""]:
    """Counts by single year of age could be a census's, so they are pyramids only if that `is_certain`."""
    try:
        people = read_form(table, PYRAMIDS)
        if PYRAMIDS.is_enough(people.fields) and _column(people.columns, "area"):
            ages = people.column(people.fields["age"]) if "age" in people.fields else []
            groups = sum(bool((read_span(text) or (0, None))[1]) for text in ages)
            return "pyramids" if is_certain or groups >= len(ages) / 2 else ""
        births = read_form(table, _ANY_BIRTHS)
    except InputError:
        return ""
    is_named = "illegitimate" in births.fields or squash(births.fields.get("births", "")) != "total"
    is_of_births = _ANY_BIRTHS.is_enough(births.fields) and is_named and "age" not in people.fields
    return "births" if is_of_births and "place" in births.fields else ""


def _column(columns: Sequence[str], label: str) -> str:
    return next(matching_columns(tuple(columns), LABELS[label]), [""])[0]


class CountReader:
    """Gathers any number of tables. `year` is for one that gives none."""

    def __init__(self, tables: Sequence[TextTable], year: int | None) -> None:
        self.areas: dict[str, AreaCounts] = {}
        self.notes: list[str] = []
        self._year, self._spellings = year, FirstSpellings()
        kinds = [kind_of_counts(table, is_certain=True) for table in tables]
        # Pyramids come first, since births are paired with their names.
        for wanted, read in (("pyramids", self._read_pyramids), ("births", self._read_births)):
            for table, kind in zip(tables, kinds, strict=True):
                if kind == wanted:
                    read(table)
        self._note_gaps()

    def _read_pyramids(self, table: TextTable) -> None:
        read = read_pyramids(table)
        self.notes += [f"{table.name}: {note}" for note in read.notes]
        for record in read.records:
            name, place_type = (
                str(record.cells.get(_column(list(record.cells), label)) or "")
                for label in ("area", "place_type")
            )
            year = year_of(str(record.cells.get(read.year_column or "", ""))) or self._year_for(table)
            where = f"{table.name} ({record.label})"
            if not name:
                raise InputError(f"{where}: the area has no name. Name it, or remove the row.")
            if not year:
                raise InputError(f"{where}: there is no year. {NO_YEAR}", GIVE_YEAR)
            if record.no_counts:
                raise InputError(f"{where}: these are percentages. Areas can be compared only on counts.")
            area = self.areas.setdefault(self._spellings.of(name), AreaCounts())
            if year in area.pyramids:
                raise InputError(
                    f"{where}: '{name}' is given twice for {year}. If these are two places, name them apart."
                )
            area.pyramids[year], area.place_type = record, place_type or area.place_type

    def _year_for(self, table: TextTable) -> int | None:
        return self._year or year_in_name(table.name)

    def _read_births(self, written: TextTable) -> None:
        table = read_form(written, _ANY_BIRTHS)
        fields, by_marriage = table.fields, []
        kinds = [fields[name] for name in ("legitimate", "illegitimate") if name in fields]
        if kinds:
            by_marriage = self._records(_without_undivided_years(table, kinds))
        totals = self._records(_as_all_legitimate(table)) if "births" in fields else by_marriage
        names = list(dict.fromkeys(record.place for record in (*totals, *by_marriage)))
        known = same_names(names, list(self.areas))
        for records, kept in ((totals, "births"), (by_marriage, "by_marriage")):
            taken = {(name, y) for name, a in self.areas.items() for r in getattr(a, kept) for y in r.period}
            for record in records:
                name = known.get(record.place, record.place)
                if record.births and any((name, year) in taken for year in record.period):
                    raise InputError(
                        f"{table.name}, row {record.row}: another table has the births of '{name}' in "
                        "these years. Give them once."
                    )
                area = self.areas.setdefault(name, AreaCounts())
                getattr(area, kept).append(record)
                area.place_type = area.place_type or record.group

    def _records(self, table: TextTable) -> list[BirthRecord]:
        read = read_records(table)
        self.notes += [f"{table.name}: {note}" for note in read.notes]
        if all(record.period for record in read.records):
            return list(read.records)
        if not (year := self._year_for(table)):
            raise InputError(f"{table.name} does not say when these births were. {NO_YEAR}", GIVE_YEAR)
        return [replace(record, first_year=year - record.years // 2) for record in read.records]

    def _note_gaps(self) -> None:
        without_births = [name for name, area in self.areas.items() if not area.births]
        without_people = [name for name, area in self.areas.items() if not area.pyramids]
        for names, lacking in ((without_births, "births"), (without_people, "count by age")):
            if 0 < len(names) < len(self.areas):
                self.notes.append(f"No table has the {lacking} of {listed(names)}. Check the spelling.")
        self.notes = list(dict.fromkeys(self.notes))


def _without_undivided_years(table: TextTable, kinds: Sequence[str]) -> TextTable:
    """Before births were first divided by marriage, a blank means unknown, and never none."""
    if "year" not in table.fields:
        return table
    years = [year_of(text) or 0 for text in table.column(table.fields["year"])]
    given = [y for at, y in enumerate(years) if any(re.search(r"\d", table.text(at, c)) for c in kinds)]
    return table.keeping([at for at, year in enumerate(years) if year >= min(given, default=0)])


def _as_all_legitimate(table: TextTable) -> TextTable:
    """The reader of births wants both kinds, so this gives it the totals with none outside marriage."""
    table = with_register_habits(table)
    names = [name for name in ("place", "year", "years", "group", "births") if name in table.fields]
    rows = [[*row, "0"] for row in zip(*(table.column(table.fields[name]) for name in names), strict=True)]
    return replace(table, columns=(*(table.fields[name] for name in names), "illegitimate"), rows=rows)
