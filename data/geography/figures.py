"""Figures by area that someone else has computed, as a dataset of kind `published`."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from data.files.heading_match import squash
from data.tables.cells import Row, missing_columns, rows_of
from data.tables.small import TextTable
from estimators.core.wording import listed
from estimators.errors import InputError, Remedy

# Each measure's headings, with Populations Past's first, and the highest figure that is credible.
KNOWN = {
    "tmfr25": (("TMFR_25",), 20),
    "tmfr20": (("TMFR", "TMFR_20"), 25),
    "tfr": (("TFR", "total fertility rate"), 15),
    "marital_rate": (("LEGIT_RATE", "legitimate rate"), 1000),
    "illegitimate_rate": (("ILEG_RATE", "ILLEG_RATE", "illegitimacy rate"), 1000),
    "illegitimacy_ratio": (("ILEG_RATIO", "ILLEG_RATIO"), 100),
    "age_at_marriage": (("F_SMAM", "SMAM"), 50),
    "age_at_marriage_men": (("M_SMAM",), 50),
    "infant_mortality": (("IMR",), 1000),
    "early_child_mortality": (("ECMR",), 1000),
}
# No place has none of these, so a zero stands for "not known".
_NEVER_ZERO = {"tmfr25", "tmfr20", "tfr", "marital_rate", "age_at_marriage", "age_at_marriage_men"}
_MEASURE_OF = {
    squash(heading): name for name, (headings, _) in KNOWN.items() for heading in (name, *headings)
}
NO_YEAR = "Add a column 'year', or give one year for the whole file."
GIVE_YEAR = Remedy("Give the census's year", "year", placeholder="Y")
LABELS = {
    "area": ("SUBDIST", "area", "sub-district", "parish", "place", "name", "REGDIST", "district", "county"),
    "district": ("REGDIST", "district"),
    "county": ("REGCNTY", "county"),
    "place_type": ("TYPE", "place type"),
    "code": ("code", "area code", "CEN"),
    "year": ("year", "census", "census year"),
    "measure": ("measure", "indicator"),
    "value": ("value",),
}
HEADINGS = (*_MEASURE_OF, *(heading for headings in LABELS.values() for heading in headings))
_YEAR = r"(?<!\d)(1[5-9]\d\d|20\d\d)(?!\d)"
_CENSUS_CODE = re.compile(rf"(?i)cen[ _]?{_YEAR}")
_NO_MEASURE = re.compile(r"(?i)(f|object|geo_?)?id|lat(itude)?|lo?ng?(itude)?|shape_\w+")
_MOST_MEASURES = 100


@dataclass
class AreaYear:
    """One area in one year."""

    year: int
    name: str
    district: str
    county: str
    code: str
    place_type: str
    figures: dict[str, float] = field(default_factory=dict)
    area: str = ""  # Its name, made different from its namesakes'.


def coded_years(columns: Collection[str]) -> dict[str, int]:
    """The columns of Populations Past's codes, such as CEN_1851, and their years."""
    return {column: int(found[1]) for column in columns if (found := _CENSUS_CODE.fullmatch(column))}


def year_in_name(name: str) -> int | None:
    """That of a file or a sheet, if it has just one."""
    years = set(re.findall(_YEAR, name))
    return int(years.pop()) if len(years) == 1 else None


def holds_figures(columns: Collection[str]) -> bool:
    """Whether these are the headings of a table of measures by area, and not of a census."""
    headings = set(map(squash, columns))
    has_area = bool(headings & set(map(squash, LABELS["area"]))) or bool(coded_years(columns))
    has_measures = bool(headings & _MEASURE_OF.keys()) or (
        "value" in headings and bool(headings & set(LABELS["measure"]))
    )
    return has_area and has_measures and not headings & {"age", "sex", "agegroup"}


def implausible(measure: str, value: float) -> str:
    highest = KNOWN[measure][1] if measure in KNOWN else value
    return f"Implausible: over {highest:,}. Check the table's units." if value > highest else ""


class FigureReader:
    """Gathers the rows of any number of tables."""

    def __init__(self) -> None:
        self._places: dict[tuple[object, ...], AreaYear] = {}
        self.notes: list[str] = []

    def read(self, table: TextTable, year: int | None = None) -> list[AreaYear]:
        """Each row's place. `year` is for a table that gives none."""
        columns = {label: table.find(*headings) for label, headings in LABELS.items()}
        coded = coded_years(table.columns)
        if not columns["area"] and not coded:
            raise missing_columns(table, "a column that names each area, such as 'area' or 'SUBDIST'")
        is_long = bool(columns["measure"] and columns["value"])
        measures = (
            {} if is_long else self._measure_columns(table, {*columns.values(), *coded} - {columns["value"]})
        )
        places, zeros = [], []
        for row in rows_of(table):
            place = self._place(row, columns, coded, year)
            places.append(place)
            if is_long:
                heading = row.text(columns["measure"])
                measures = {str(columns["value"]): _MEASURE_OF.get(squash(heading), heading)}
            for column, measure in measures.items():
                value = _figure(row, column, measure)
                if value == 0 and measure in _NEVER_ZERO:
                    zeros.append(row.number)
                elif value is not None and place.figures.setdefault(measure, value) != value:
                    raise row.fault(
                        column,
                        f"'{place.name}' already has another figure for {place.year}. If these are two "
                        "places, add a column 'district' or 'county' that tells them apart.",
                    )
        if zeros:
            self.notes.append(
                f"{table.name}: a fertility or age of 0 is taken as missing, in row "
                f"{listed(sorted(set(zeros)))}."
            )
        return places

    def _measure_columns(self, table: TextTable, labels: Collection[str | None]) -> dict[str, str]:
        rest = [
            column for column in table.columns if column not in labels and not _NO_MEASURE.fullmatch(column)
        ]
        measures = {
            c: _MEASURE_OF.get(squash(c), c)
            for c in rest
            if squash(c) in _MEASURE_OF or _is_numeric(table, c)
        }
        if not measures:
            raise missing_columns(table, "a column of figures, such as 'TMFR_25' or 'TFR'")
        if len(measures) > _MOST_MEASURES:
            raise InputError(
                f"{table.name} has over {_MOST_MEASURES} measures. Keep only those that you need."
            )
        if unused := [column for column in rest if column not in measures]:
            self.notes.append(f"{table.name}: not all numbers, so not read: {listed(unused)}.")
        return measures

    def _place(
        self, row: Row, columns: dict[str, str | None], coded: dict[str, int], year: int | None
    ) -> AreaYear:
        year = row.whole(columns["year"], 1, 9999) or year
        filled = [column for column in coded if row.text(column)] or list(coded)
        if not year and len(filled) == 1:
            year = coded[filled[0]]
        year = year or year_in_name(row.table.name)
        if not year:
            raise row.fault(None, f"there is no year. {NO_YEAR}", GIVE_YEAR)
        code = row.text(next((c for c in filled if coded[c] == year), columns["code"])).removesuffix(".0")
        # Scotland's areas are districts, with no sub-district.
        name = (
            row.text(columns["area"]) or row.text(columns["district"]) or code or row.text(columns["county"])
        )
        if not name:
            raise row.fault(columns["area"], "the area has no name. Name it, or remove the row.")
        key = (year, name, row.text(columns["district"]), row.text(columns["county"]), code)
        return self._places.setdefault(key, AreaYear(*key, row.text(columns["place_type"])))

    def places(self) -> list[AreaYear]:
        """Namesakes in any one year take their district in brackets, or failing that their county or code."""
        places = list(self._places.values())
        for place in places:
            place.area = place.name
        for labels in (("district",), ("county",), ("district", "county"), ("district", "code")):
            counts = Counter((place.year, place.area) for place in places)
            shared = {area for (_, area), count in counts.items() if count > 1}
            for place in places:
                if place.area in shared and (words := ", ".join(_filled(place, labels))):
                    place.area = f"{place.name} ({words})"
        return places


def _filled(place: AreaYear, labels: tuple[str, ...]) -> Iterator[str]:
    return filter(None, (getattr(place, label) for label in labels))


def _is_numeric(table: TextTable, column: str) -> bool:
    try:
        return {table.number(index, column) for index in range(len(table.rows))} != {None}
    except InputError:
        return False


def _figure(row: Row, column: str, measure: str) -> float | None:
    value = row.table.number(row.index, column)
    if value is not None and measure in KNOWN and value < 0:
        raise row.fault(
            column, f"{row.text(column)} is negative. If it means that the figure is missing, leave it blank."
        )
    if value and measure in KNOWN and KNOWN[measure][1] == 1000 and row.is_percentage(column):
        return 10 * value
    return value
