"""A table with a row for each population, age and sex."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import repeat

from data.files.vocabulary import FEMALE, MALE
from data.readers.pyramids import bands as ages
from data.readers.pyramids.bands import AgeBand
from data.readers.pyramids.records import (
    WOMEN_COLUMNS,
    PyramidRecord,
    PyramidRecords,
    mortality_cell,
    mortality_column,
    read_q5,
)
from data.readers.pyramids.scales import NOT_COUNTS, FigureScales, look_like_shares
from data.tables.ages import is_part, read_span, shared_edges, undated_group
from data.tables.cells import Row, missing_columns, reading_notes, rows_of
from data.tables.labels import label_columns, naming_columns
from data.tables.periods import moment
from data.tables.sexes import BOTH, read_sex
from data.tables.small import TextTable
from estimators.core.wording import listed
from estimators.errors import InputError
from estimators.pyramids.closed_forms import Pyramid

_SUMMARY = re.compile(r"(?i)\D+|999|.*\b(median|mean|average|ratio|per ?cent\w*|total)\b.*")
_NO_SEX = re.compile(r"(?i)unk(nown)?|not (stated|known|given|specified)|unspecified|other|\?")
_ROUND_TOTALS = (100, 1000, 10_000, 100_000, 1_000_000)


@dataclass
class _Population:
    first_row: Row
    bands: dict[str, list[AgeBand]] = field(default_factory=lambda: {FEMALE: [], MALE: [], BOTH: []})
    q5: float | None = None
    is_share: bool = False


def read_long(table: TextTable, weights: Mapping[str, float] | None = None) -> PyramidRecords:
    """`weights` give, by year, the people whom each person of a sample stands for."""
    table, notes = _with_ages_and_sexes(_with_dates_read(table))
    table = _without_mirroring(table)
    age, sex, count = (table.fields[name] for name in ("age", "sex", "count"))
    year, q5 = table.fields.get("year"), mortality_column(table)
    labels, varying = label_columns(table, within=[age, sex], ignored=[count, q5])
    populations: dict[tuple[str, ...], _Population] = {}
    scales, span_of, sex_of = FigureScales(table), cache(read_span), cache(read_sex)
    keys = zip(*(map(str.casefold, table.column(column)) for column in labels), repeat(""), strict=False)
    for row, key in zip(rows_of(table), keys, strict=False):
        population = populations.get(key) or populations.setdefault(key, _Population(row))
        scale, span = scales.of(row, count), span_of(row.text(age))
        population.is_share |= scale.is_share or row.is_percentage(count)
        people = row.count(count, out_of=100)
        assert span
        band = AgeBand(*span, people and round(people * scale.times, 6), row, age)
        population.bands[sex_of(row.text(sex)) or BOTH].append(band)
        if q5 and (own_q5 := read_q5(row)) is not None:
            if population.q5 not in (None, own_q5):
                raise row.fault(q5, f"an earlier row gives {population.q5:g}. Give each population one q5.")
            population.q5 = own_q5

    reader = _Reader(labels, naming_columns(table, labels), q5, is_counted=bool(weights))
    records = [reader.record(population) for population in populations.values()]
    if len(reader.faults) == len(records):
        raise reader.faults[0]
    if weights:
        records = [_sampled(record, weights[str(record.cells.get(year or "", ""))]) for record in records]
    notes = [*reading_notes(table, set(table.columns) - set(varying)), *notes, *scales.notes, *reader.notes()]
    return PyramidRecords(records, notes, q5 or "q5", year, 1000 if "deaths_per_1000" in table.fields else 1)


def _with_dates_read(table: TextTable) -> TextTable:
    year = table.fields.get("year")
    read = {text: moment(text) for text in set(table.column(year))} if year else {}
    if not year or all(text == one for text, one in read.items()):
        return table
    dates, recoded = table.column(year), table.recoded(year, read, "")
    example = next(text for text in dates if text != read[text])
    note = f"In '{year}', {example} was read as {read[example]}. 31 December is the next 1 January."
    figures: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for date, row in zip(dates, recoded.rows, strict=True):
        figures[date].add(tuple(row))
    first = {read[date]: date for date in reversed(figures)}
    again = {date for date in figures if date != first[read[date]]}
    if any(figures[date] != figures[first[read[date]]] for date in again):
        return replace(table, notes=(*table.notes, f"{note} Both are given, with different figures."))
    note += " The same figures under both dates were counted once." if again else ""
    return replace(recoded, notes=(*table.notes, note)).keeping(
        [at for at, d in enumerate(dates) if d not in again]
    )


def _with_ages_and_sexes(table: TextTable) -> tuple[TextTable, list[str]]:
    """Without the rows of medians, ratios and unknown age or sex."""
    age, sex = table.fields["age"], table.fields["sex"]
    if meant := shared_edges(dict.fromkeys(table.column(age))):
        text = next(iter(meant))
        table = table.recoded(
            age, meant, f"The age groups overlap, so {text} was read as {meant[text]}, and so on."
        )
    passed: dict[str, None] = {}
    for column, read, harmless, advice in (
        (age, read_span, _SUMMARY, "an age. Write a whole number, or a group such as 15-19 or 85+"),
        (sex, read_sex, _NO_SEX, "a sex that can be read. Write F or M"),
    ):
        texts = table.column(column)
        unread = [text for text in dict.fromkeys(texts) if not read(text)]
        if faulty := [text for text in unread if not harmless.fullmatch(text) and not is_part(text)]:
            raise table.fault(texts.index(faulty[0]), column, f"'{faulty[0][:40]}' is not {advice}.")
        passed |= dict.fromkeys(unread)
        table = table.keeping([at for at, text in enumerate(texts) if text not in passed])
    if not table.rows:
        raise missing_columns(table, "rows that each give an age")
    notes = (
        [f"Passed over, as giving no age or sex: {listed([repr(text) for text in passed], 5)}."]
        if passed
        else []
    )
    if dated := [
        f"'{text}' as {group}" for text in sorted(set(table.column(age))) if (group := undated_group(text))
    ]:
        notes.append(f"A spreadsheet has made dates of age groups. Read: {listed(dated)}.")
    return table, notes


def _without_mirroring(table: TextTable) -> TextTable:
    """A table made for drawing a pyramid has one sex negative, so that its bars point left."""
    sex, count = (table.columns.index(table.fields[name]) for name in ("sex", "count"))
    negative = {row[sex] for row in table.rows if re.match(r"[-−–]\d", row[count])}
    positive = {row[sex] for row in table.rows if re.match(r"[0.,]*[1-9]", row[count])}
    if len(negative) != 1 or not positive or negative & positive:
        return table
    rows = [[*row[:count], re.sub(r"^[-−–](?=\d)", "", row[count]), *row[count + 1 :]] for row in table.rows]
    note = "One sex's figures are all negative, as for drawing a pyramid, so their signs were dropped."
    return replace(table, rows=rows, notes=(*table.notes, note))


def _sampled(record: PyramidRecord, weight: float) -> PyramidRecord:
    """An interval must reflect the people sampled, and not those whom their weights stand for."""
    if not (whole := record.pyramid):
        return record
    by_age = whole.women_by_age and tuple(women / weight for women in whole.women_by_age)
    sample = replace(whole, children=whole.children / weight, women=whole.women / weight, women_by_age=by_age)
    return replace(record, pyramid=sample, weight=weight, no_counts="")


class _Reader:
    """Makes each population's record. One that cannot be read does not stop the others."""

    def __init__(self, labels: list[str], naming: list[str], q5: str | None, is_counted: bool) -> None:
        self._is_counted = is_counted  # From a list of people.
        self._labels, self._naming, self._q5 = labels, naming, q5
        self._zeros: dict[str, set[int]] = defaultdict(set)
        self._remarks: list[str] = []
        self._subtotals: dict[str, None] = {}
        self.faults: list[InputError] = []

    def notes(self) -> list[str]:
        notes = [
            f"Some {who} have no row, and count as none: age {listed(sorted(absent))}."
            for who, absent in self._zeros.items()
            if absent
        ]
        if self._subtotals:
            notes.append(f"Passed over, as totals of other rows: {listed(list(self._subtotals), 5)}.")
        return notes + list(dict.fromkeys(self._remarks))[:5]

    def record(self, population: _Population) -> PyramidRecord:
        row = population.first_row
        label = ", ".join(filter(None, map(row.text, self._naming)))
        cells: dict[str, str | float | None] = {column: row.text(column) for column in self._labels}
        cells |= dict.fromkeys(["C", *WOMEN_COLUMNS, "W"])
        if self._q5:
            given = [
                band.row for bands in population.bands.values() for band in bands if band.row.text(self._q5)
            ]
            cells[self._q5] = mortality_cell(given[0]) if given else None
        is_grouped = ages.is_grouped(
            {b.first for bands in population.bands.values() for b in bands if not b.end}
        )
        bands = {}
        for sex, given_bands in population.bands.items():
            bands[sex], totals = ages.split_off_totals(ages.with_ends(given_bands, is_grouped))
            self._subtotals |= dict.fromkeys(total.row.text(total.column) for total in totals)
            self._remarks += filter(None, (ages.disagreement(total, bands[sex]) for total in totals))
        self._remarks += ages.disagreements_of_sexes(bands[FEMALE], bands[MALE], bands[BOTH])
        record = PyramidRecord(label or "Everyone", cells, None)
        try:
            return self._filled(
                record, population, bands, f"{row.table.name} ({label})" if label else row.table.name
            )
        except InputError as fault:
            self.faults.append(fault)
            return replace(record, lacks=str(fault))

    def _filled(
        self, record: PyramidRecord, population: _Population, bands: dict[str, list[AgeBand]], where: str
    ) -> PyramidRecord:
        females, males, both = bands[FEMALE], bands[MALE], bands[BOTH]
        has_boys = any(band.first < 5 for band in males)
        young = {"children": both} if both and not has_boys else {"girls": females, "boys": males}
        for who, of_sex in young.items():
            self._zeros[who].update(ages.require(of_sex, 0, 5, who, where))
        self._zeros["women"].update(ages.require(females, 15, 50, "women", where))
        parts = [ages.total(of_sex, 0, 5) for of_sex in young.values()]
        children = None if None in parts else sum(filter(None, parts))
        women, by_age = ages.total(females, 15, 50), ages.women_by_age(females)
        if women == 0:
            first = next(band for band in females if band.first >= 15)
            raise first.row.fault(
                first.column, "there are no women aged 15-49. Fertility needs some: correct the counts."
            )
        cells = (
            record.cells | {"C": children, "W": women} | dict(zip(WOMEN_COLUMNS, by_age or (), strict=False))
        )
        if children is None or women is None:
            needed = [b for of_sex in young.values() for b in of_sex if b.first < 5]
            needed += [b for b in females if 15 <= b.first < 50]
            blank = sorted({band.row.number for band in needed if band.count is None})
            return replace(record, cells=cells, lacks=f"{record.label} has no count in row {listed(blank)}.")
        counts = [[band.count for band in of_sex if band.count] for of_sex in (females, males)]
        is_share = population.is_share or look_like_shares(*counts)
        if is_share and all(abs(sum(of_sex) - 100) < 2 for of_sex in counts):
            self._remarks.append(
                "Each sex adds up to 100, so there are taken to be as many males as females."
            )
        elif not is_share and not self._is_counted and (total := sum(map(sum, counts))) in _ROUND_TOTALS:
            unit = "percentages, put %" if total == 100 else f"shares, put 'per {total:,.0f}'"
            self._remarks.append(f"The figures add up to {total:,.0f}. If they are {unit} in their headings.")
        return replace(
            record,
            cells=cells,
            pyramid=Pyramid(children, women, by_age, population.q5),
            bars=ages.five_year_bars(females, males),
            no_counts=(NOT_COUNTS if is_share else ""),
        )
