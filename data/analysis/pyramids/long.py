"""A table with a row for each age: age, sex and count, or age, females and males."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from data.analysis.pyramids import ages
from data.analysis.pyramids.ages import Band
from data.analysis.pyramids.records import Q5_ALIASES, WOMEN_COLUMNS, Record, Records, read_q5
from data.files.grid import squash
from data.tables.cells import Row, listed, missing_columns, reading_notes, rows_of
from data.tables.small import TextTable
from estimators.pyramids.closed_forms import Pyramid

AGE = ("age", "age group", "ages", "age band", "AgeGrp", "age in years", "age last birthday")
_SEX = ("sex", "gender")
_COUNT = (
    "count",
    "population",
    "pop",
    "persons",
    "people",
    "number",
    "n",
    "value",
    "freq",
    "frequency",
    "total",
)
_SEXES = {
    "F": ("female", "females", "women", "woman", "girls", "f", "w", "PopFemale", "kvinder", "k"),
    "M": ("male", "males", "men", "man", "boys", "m", "PopMale", "mænd"),
    "both": ("total", "both", "both sexes", "all", "persons", "t", "PopTotal"),
}
_SEX_OF = {squash(word): sex for sex, words in _SEXES.items() for word in words}
HEADER_WORDS = (*AGE, *_SEX, *_COUNT, *_SEXES["F"][:3], *_SEXES["M"][:3], *Q5_ALIASES)


@dataclass
class _Population:
    first_row: Row
    bands: dict[str, list[Band]] = field(default_factory=lambda: {sex: [] for sex in _SEXES})
    q5: float | None = None


def read_long(table: TextTable, age: str) -> Records:
    sex, count_columns = _count_columns(table)
    q5 = table.find(*Q5_ALIASES)
    labels = [column for column in table.columns if column not in (age, sex, q5, *count_columns.values())]
    populations: dict[tuple[str, ...], _Population] = {}
    spans: dict[str, tuple[int, int | None] | None] = {}
    ageless = []
    for row in rows_of(table):
        if (text := row.text(age)) not in spans:
            spans[text] = ages.read_age(row, age)
        if (span := spans[text]) is None:
            ageless.append(row.number)
            continue
        key = tuple(row.text(column).casefold() for column in labels)
        population = populations.get(key) or populations.setdefault(key, _Population(row))
        for who, count in _counts(row, sex, count_columns):
            population.bands[who].append(Band(*span, count, row, age))
        if (own_q5 := read_q5(row, q5)) is not None:
            if population.q5 not in (None, own_q5):
                raise row.fault(q5, f"an earlier row gives {population.q5:g}. Give each population one q5.")
            population.q5 = own_q5
    if not populations:
        raise missing_columns(table, "rows that each give an age")

    notes = reading_notes(table, table.columns)
    if ageless:
        notes.append(f"Left out as totals or of unknown age: row {listed(ageless)}.")
    zeros: dict[str, list[int]] = defaultdict(list)
    records = [_record(population, labels, q5, zeros) for population in populations.values()]
    notes += [
        f"Some {who} have no row, and count as none: age {listed(sorted(set(absent)))}."
        for who, absent in zeros.items()
        if absent
    ]
    return Records(records, notes, q5 or "q5", table.find("year", "census_year", "time"))


def _count_columns(table: TextTable) -> tuple[str | None, dict[str, str]]:
    """The column of sexes, if there is one, and the columns of counts by the sex that they hold."""
    if (sex := table.find(*_SEX)) and (count := table.find(*_COUNT)):
        return sex, {"any": count}
    found = {who: column for who, words in _SEXES.items() if (column := table.find(*words))}
    if "F" not in found or len(found) < 2:
        raise missing_columns(table, "the columns age, sex and count, or age, females and males")
    return None, found


def _counts(row: Row, sex: str | None, columns: dict[str, str]) -> Iterator[tuple[str, float | None]]:
    for who, column in columns.items():
        if sex and squash(row.text(sex)) not in _SEX_OF:
            raise row.fault(sex, f"'{row.text(sex)[:40]}' is not a sex that can be read. Write F or M.")
        yield _SEX_OF[squash(row.text(sex))] if sex else who, row.count(column)


def _record(
    population: _Population, labels: list[str], q5: str | None, zeros: dict[str, list[int]]
) -> Record:
    row = population.first_row
    label = ", ".join(filter(None, map(row.text, labels)))
    where = f"{row.table.name} ({label})" if label else row.table.name
    is_grouped = ages.is_grouped({band.first for bands in population.bands.values() for band in bands})
    females, males, both = (ages.widened(population.bands[sex], is_grouped) for sex in _SEXES)

    has_boys = any(band.first < 5 for band in males)
    young = {"children": both} if both and not has_boys else {"girls": females, "boys": males}
    for who, bands in young.items():
        zeros[who] += ages.require(bands, 0, 5, who, where)
    zeros["women"] += ages.require(females, 15, 50, "women", where)
    parts = [ages.total(bands, 0, 5) for bands in young.values()]
    children = None if None in parts else sum(filter(None, parts))
    women, by_age = ages.total(females, 15, 50), ages.women_by_age(females)
    if women == 0:
        first = next(band for band in females if band.first >= 15)
        raise first.row.fault(
            first.column, "there are no women aged 15-49. Fertility needs some: correct the counts."
        )

    cells: dict[str, str | float | None] = {column: row.text(column) for column in labels}
    cells |= {
        "C": children,
        **dict(zip(WOMEN_COLUMNS, by_age or [None] * len(WOMEN_COLUMNS), strict=True)),
        "W": women,
    }
    cells |= {q5: population.q5} if q5 else {}
    label = label or "Everyone"
    if children is None or women is None:
        needed = [b for bands in young.values() for b in bands if b.first < 5] + [
            b for b in females if 15 <= b.first < 50
        ]
        blank = sorted({band.row.number for band in needed if band.count is None})
        return Record(label, cells, None, f"{label} has no count in row {listed(blank)}.")
    return Record(
        label,
        cells,
        Pyramid(children, women, by_age, population.q5),
        bars=ages.five_year_bars(females, males),
    )
