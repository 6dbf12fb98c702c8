"""From wide to long: ages, sexes or years that stand in the headings become columns of their own."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from data.files.grid import unique_names
from data.files.heading_match import squash
from data.files.numbers import is_number
from data.files.vocabulary import FEMALE, MALE
from data.tables.forms import UNUSED, Form, split_words
from data.tables.sexes import BOTH, read_sex
from data.tables.small import Origin, TextTable
from data.tables.units import is_share, without_unit
from estimators.core.wording import listed
from estimators.errors import InputError, Remedy

_Parts = dict[str, tuple[int, str]]  # For each sex, or for both, the row and column of its figure.

LABEL = "population"  # The column for what else the headings say, such as Rural.
_MOST_FIGURES = 3_000_000
_SUMMARY = re.compile(r"(?i)\b(margin|moe|annotation|error|median|mean|average|ratio|rate|change|density)\b")
_FILLER = re.compile(
    r"(?i)\b(totals?|tot|estimates?|population|pop|number|count|of|in|sex|gender|selected|categories)\b|[():\[\],]"
)
# Eurostat follows a figure with letters, such as p for provisional.
_FLAGGED = re.compile(r"(:|\d[\d.]*) [a-z]{1,3}")


@dataclass(frozen=True)
class _Meaning:
    """What a heading, or a cell that does a heading's work, says of a figure."""

    values: dict[str, str]
    measure: str | None
    rest: str


def is_derived(heading: str) -> bool:
    """Whether a column holds percentages, margins of error or the like."""
    return is_share(heading) or bool(_SUMMARY.search(split_words(heading)))


def is_figures(table: TextTable, column: str) -> bool:
    """Whether a column's cells are mostly numbers, where they say anything."""
    texts = [text for text in table.column(column)[:500] if re.search(r"\w", text)]
    said = [
        _unflagged(text).removesuffix("%").strip() for text in texts if len(text) > 3 or text[0].isdigit()
    ]
    said = [text for text in said if text != ":"]
    return 2 * sum(map(is_number, said)) > len(said) or not (said or any(map(str.isalpha, texts)))


def _is_none(part: str, text: str) -> bool:
    """A dash is none, and so is a blank for those of unknown sex."""
    return text in ("-", "–", "—") or not (text or part in (FEMALE, MALE))


def _unflagged(text: str) -> str:
    return found[1] if " " in text and (found := _FLAGGED.fullmatch(text)) else text


def wide_to_long(table: TextTable, form: Form, names: Mapping[str, str]) -> TextTable:
    """A table with a column for each field. `names` are the headings that the user gave to columns."""
    is_whole = form.is_enough(table.fields)
    kinds = None if is_whole else _column_of_measures(table, form, names)
    spread = _spread_columns(table, form, names, is_whole, has_kinds=bool(kinds))
    says_more = any(meaning.values for meaning in spread.values())
    if not spread or not (kinds or says_more or form.summed in table.fields):
        return table
    if len(spread) * len(table.rows) > _MOST_FIGURES:
        raise InputError(f"{table.name} has over {_MOST_FIGURES:,} figures. Keep only those that you need.")
    return _Lengthening(table, form, spread, kinds).result()


def _meaning(text: str, form: Form, found: Mapping[str, str]) -> _Meaning:
    if form.field_of(text) in form.measures and not form.has_labels:
        return _Meaning({}, form.field_of(text), "")
    rest, values = split_words(without_unit(text) if form.has_labels else text), {}
    for field in form.fields:
        if field.take and field.name not in found and (taken := field.take(rest)):
            values[field.name], rest = taken
    if form.field_of(rest) in form.measures:
        return _Meaning(values, form.field_of(rest), "")
    return _Meaning(values, None, " ".join(_FILLER.sub(" ", rest).split()).strip(" -–."))


def _column_of_measures(table: TextTable, form: Form, names: Mapping[str, str]) -> str | None:
    """A column that says on each row what its figure is, such as Legitimate or Illegitimate."""
    for column in table.columns if len(form.measures) > 1 else ():
        texts = set(table.column(column))
        if column not in names and 1 < len(texts) < 30:
            measures = {_meaning(text, form, table.fields).measure for text in texts} - {None}
            if len(measures) > 1:
                return column
    return None


def _spread_columns(
    table: TextTable, form: Form, names: Mapping[str, str], is_whole: bool, has_kinds: bool
) -> dict[str, _Meaning]:
    """The columns of figures, each with its meaning."""
    measured = {table.fields[name]: _Meaning({}, name, "") for name in form.measures if name in table.fields}
    if is_whole:
        return measured
    kept = {column for name, column in table.fields.items() if not form.by_name[name].is_count}
    meanings = {
        column: _meaning(names.get(column, column), form, table.fields)
        for column in table.columns
        if column not in kept and names.get(column) != UNUSED and not _SUMMARY.search(split_words(column))
    }
    spread = {
        column: meaning
        for column, meaning in meanings.items()
        if (meaning.values or meaning.measure or has_kinds)
        and (
            not meaning.rest or (form.has_labels and meaning.values) or squash(meaning.rest) in ("value", "n")
        )
        and (column in names or is_figures(table, column))
    }
    spread = {column: spread[column] for column in spread if not is_share(column)} or spread
    # A year in one heading of many is chance. A heading with no sex is of both.
    given = Counter(name for meaning in spread.values() for name in meaning.values if name != "sex")
    usual = {name for name, count in given.items() if 2 * count >= len(spread)}
    return {column: meaning for column, meaning in spread.items() if meaning.values.keys() - {"sex"} == usual}


class _Lengthening:
    def __init__(self, table: TextTable, form: Form, spread: dict[str, _Meaning], kinds: str | None) -> None:
        self._table, self._form, self._spread, self._kinds = table, form, spread, kinds
        self._meanings = (
            {text: _meaning(text, form, table.fields) for text in set(table.column(kinds))} if kinds else {}
        )
        said = [*spread.values(), *self._meanings.values()]
        self._said = [name for name in form.by_name if any(name in meaning.values for meaning in said)]
        self._new = [name for name in self._said if name != form.summed]
        self._has_label = form.has_labels and len({meaning.rest for meaning in spread.values()}) > 1
        given = {meaning.measure for meaning in (self._meanings or spread).values()}
        self._measures = [
            m for m in form.measures if m in given or (m == form.measures[0] and None in given and not kinds)
        ]
        # Columns that look like the spread ones, but are percentages or the like, name no population.
        self._passed = [
            column
            for column in table.columns
            if column not in spread
            and column not in table.fields.values()
            and form.has_labels
            and is_derived(column)
        ]
        gone = {*spread, *self._passed, kinds, table.fields.get(form.summed)}
        self._kept = [column for column in table.columns if column not in gone]

    def result(self) -> TextTable:
        table = self._table
        added = [*self._new, *([LABEL] if self._has_label else []), *self._measures]
        columns = unique_names([*self._kept, *added])
        places = dict(zip(added, columns[len(self._kept) :], strict=True))
        rows, numbers, origins = [], [], []
        kept = [table.columns.index(column) for column in self._kept]
        shared: dict[tuple[str, ...], Origin] = {}
        for index, values, figures in self._groups():
            texts = [self._total(figures.get(measure, {})) for measure in self._measures]
            if self._new and not any(texts) and not self._form.has_labels:
                continue
            sources = [next(iter(figures[m].values()))[1] if m in figures else m for m in self._measures]
            key = (table.origins[index].name if table.origins else table.name, *sources)
            if key not in shared:
                headings = dict.fromkeys(places.values(), sources[0])
                shared[key] = Origin(
                    key[0], headings | dict(zip(columns[-len(sources) :], sources, strict=True))
                )
            cells = table.rows[index]
            rows.append([cells[at] for at in kept] + [*values, *texts])
            numbers.append(table.row_numbers[index])
            origins.append(shared[key])
        fields = {
            name: c for name, c in table.fields.items() if c in self._kept and name not in self._form.measures
        }
        fields |= {name: column for name, column in places.items() if name != LABEL}
        notes = (*table.notes, *self._notes())
        return replace(
            table,
            columns=columns,
            rows=rows,
            row_numbers=numbers,
            origins=origins,
            fields=fields,
            notes=notes,
        )

    def _groups(self) -> Iterator[tuple[int, tuple[str, ...], dict[str, _Parts]]]:
        """For each new row: its first old row, its new labels, and the cell for each measure and part."""
        table, form = self._table, self._form
        summed = table.fields.get(form.summed)
        labels = [
            c for name, c in table.fields.items() if c in self._kept and not form.by_name[name].is_count
        ]
        groups: dict[object, tuple[int, tuple[str, ...], dict[str, _Parts]]] = {}
        for index in range(len(table.rows)):
            kind = self._meanings[table.text(index, self._kinds)] if self._kinds else _Meaning({}, None, "")
            if self._kinds and not kind.measure:
                continue
            is_joined = summed or self._kinds
            row = tuple(table.text(index, column).casefold() for column in labels) if is_joined else index
            part = self._part(index, summed) if summed else BOTH
            for column, meaning in self._spread.items():
                said = meaning.values | kind.values
                values = (
                    *(said.get(name, BOTH) for name in self._new),
                    *([meaning.rest or "Total"] if self._has_label else []),
                )
                figures = groups.setdefault((row, values), (index, values, defaultdict(dict)))[2]
                parts = figures[kind.measure or meaning.measure or form.measures[0]]
                first = parts.setdefault(said.get(form.summed, part), (index, column))
                if first != (index, column) and (
                    is_joined or table.text(*first) != table.text(index, column)
                ):
                    cause = f"this figure is also on row {table.row_numbers[first[0]]}, under '{first[1]}'."
                    raise table.fault(
                        index, column, cause, Remedy("Give it once, or say which to read", "map")
                    )
            if not is_joined:
                yield from groups.values()
                groups.clear()
        yield from groups.values()

    def _part(self, index: int, column: str) -> str:
        text = self._table.text(index, column)
        return read_sex(text) or (text.casefold() if text else BOTH)

    def _total(self, parts: _Parts) -> str:
        """The figure for both sexes, or else the sum of its parts if all are given."""
        table = self._table
        if BOTH in parts or not parts:
            return _unflagged(table.text(*parts[BOTH])) if parts else ""
        numbers = [
            0 if _is_none(part, table.text(*cell)) else table.number(*cell) for part, cell in parts.items()
        ]
        for number, cell in zip(numbers, parts.values(), strict=True):
            if number is not None and number < 0:
                raise table.fault(*cell, f"{number:g} is negative. Give zero or more.")
            if table.text(*cell).endswith("%"):
                raise table.fault(*cell, "the sexes' percentages cannot be added. Give their numbers.")
        if None in numbers or len(parts) < 2 or len(parts.keys() & {FEMALE, MALE}) == 1:
            return ""
        return f"{sum(filter(None, numbers)):.4f}".removesuffix(".0000")

    def _notes(self) -> Iterator[str]:
        example = list(self._spread)[len(self._spread) // 2]
        if self._new not in ([], ["sex"]):
            yield f"Headings such as '{example}' were read as giving the {' and '.join(self._new)}."
        if self._form.summed in (*self._said, *self._table.fields):
            yield "The sexes were added together, where no figure is given for both."
        if self._passed:
            yield f"Passed over, as not counts: {listed(self._passed, 3)}."
        if unknown := [text for text, meaning in self._meanings.items() if not meaning.measure]:
            yield f"Passed over: the rows of {listed(sorted(unknown))}."
