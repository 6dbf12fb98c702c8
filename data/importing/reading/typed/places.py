"""Areas that a sheet gives in sub-headings, continues on another page, or names like another."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from data.files.grid import NOTE, TITLE
from data.files.prepared import PreparedTable
from data.files.vocabulary import DITTOS, plain_words
from data.importing.planning.sheets import place_in, years_in
from data.importing.planning.values import label_key, parse_label, qualified
from data.importing.reading.arrays import Array, count_in, digest, is_first_of, numbered, starts
from data.importing.reading.typed.lines import TypedLines
from data.library.format import OLDEST_CHILD
from estimators.errors import InputWarning, Question, Remedy

_CONTINUED = re.compile(r"(?i)[ ,:–-]*[(\[]?\b(cont(inued|inuation|'?d)?|ctd|fortsat|forts)\b\.?[)\]]?$")
_NO_AREA = re.compile(
    r"(?i)\b(st|street|road|rd|lane|row|terrace|yard)\.?$|uninhab|empty|vacant|building|end of"
)
# From the widest to the narrowest. Whatever is narrower than the area only divides it.
_LEVELS = (
    "country|nation|state|province|region|division",
    "county|amt|shire",
    "hundred|herred|barony|union|(registration )?district",
    "(registration )?sub ?district",
    "(civil )?parish|sogn|township|town|ded",
    "village|hamlet|townland|(enumeration )?ed|enumeration district|piece|book|folio|page|.*sted(navn)?",
)
_FEWEST_HOUSEHOLDS, _MOST_CHANGES = 2, 1000
_OF_BIRTH = 0.3  # A place or year that changes on such a share of the lines is not where people live.


def read_subheadings(lines: TypedLines, table: PreparedTable) -> tuple[Array, list[InputWarning]]:
    """Find the lines that head a part of the list, and take from them any area or year that is lacking."""
    is_bare = (
        (lines["age"] < 0) & lines.is_blank("age") & lines.is_blank("relationship") & lines.is_blank("sex")
    )
    is_bare &= np.append((lines["age"][1:] > OLDEST_CHILD) | (lines["age"][1:] < 0), False)
    if is_bare.any():
        lines.read_rest()
        is_bare &= sum((lines.key(column) > 0).astype(int) for column in lines.codes) == 1
    rows = np.array(table.row_numbers(lines["record"][is_bare].tolist()), int)
    texts = ["".join(lines.cell(column, line) for column in lines.codes) for line in np.flatnonzero(is_bare)]
    headings = dict(zip(rows.tolist(), texts, strict=True))
    for column in lines.columns_of("area")[:1] if is_bare.any() else ():
        # "Uninhabited" would otherwise be carried down as a parish.
        is_remark = is_bare & lines.each(column, lambda text: not _area_in(text))
        lines.write("area", is_remark, [""], 0)
    for row in table.skipped:
        if row.reason in (NOTE, TITLE) and len(cells := list(filter(None, row.cells))) == 1:
            headings[row.row] = cells[0]
    [top] = table.row_numbers([int(lines["record"][~is_bare].min(initial=table.lines))])
    [bottom] = table.row_numbers([int(lines["record"].max())])
    notices = []
    for field, convert in (("area", _area_in), ("year", _year_in)):
        found = {row: value for row in sorted(headings) if row < bottom and (value := convert(headings[row]))}
        # One title over the whole list tells nothing apart.
        if field in lines.plan.chosen or not found or not min(found) < top < max(found):
            continue
        if any(starts(lines.carried(column)).mean() < _OF_BIRTH for column in lines.columns_of(field)):
            continue
        others = {name: reading for name, reading in lines.plan.fields.items() if name != field}
        lines.plan = replace(lines.plan, fields=others, area=None if field == "area" else lines.plan.area)
        under = np.searchsorted(list(found), table.row_numbers(lines["record"].tolist())) - 1
        lines.write(field, under >= 0, list(found.values()), under)
        leave_out = Remedy.column(f"If they are no {field}s, leave them out", field, "")
        said = f"The {field}s were taken from its sub-headings, such as that in row {max(found)}."
        notices.append(InputWarning(said, (leave_out,)))
    return is_bare & (bool(notices) or is_bare[0]), notices


def _area_in(heading: str) -> str | None:
    name = re.sub(
        r"(?i)^(civil )?(parish|township|district|village)( of|:) ", "", _CONTINUED.sub("", heading)
    )
    is_remark = _NO_AREA.search(name) or len(name.split()) > 5 or re.match(r"(?i)[#*]|source|note", name)
    # A place's name has capitals, and a remark is a sentence.
    is_sentence = re.search(r" (?!parish|township|district|sogn)[a-z]+\W*$", name)
    return None if is_remark or is_sentence else place_in(name)


def _year_in(heading: str) -> str | None:
    years = years_in(heading)
    return str(min(years)) if len(years) == 1 and len(heading.split()) <= 5 else None


def join_continued(lines: TypedLines) -> None:
    """Brigg (cont.) is Brigg."""
    for column in dict.fromkeys((*lines.columns_of("area"), *lines.plan.clues.places)):
        texts = lines.texts[column].to_pylist()
        if (whole := [_CONTINUED.sub("", text) for text in texts]) != texts:
            lines.retext(
                column, [name or (DITTOS[0] if text else "") for name, text in zip(whole, texts, strict=True)]
            )


def part_namesakes(lines: TypedLines, name: str) -> list[InputWarning]:
    """Two areas of one name are told apart by a column for something wider. `name` is the table's."""
    read = lines.columns_of("area")
    if len(read) != 1 or "area" in lines.plan.chosen:
        return []
    is_first = is_first_of(lines["household"])
    areas = digest(lines.key(*read), lines.values("year", 0))[is_first]
    recurs = len(np.unique(areas)) < starts(areas).sum()
    if recurs or any(_level(column) is not None for column in lines.rest):
        lines.read_rest()
    others = [c for c in lines.codes if c not in lines.columns_of(*lines.plan.fields)]
    for column in others:
        level, own_level = _level(column), _level(read[0])
        is_wider = level is not None and own_level is not None and level < own_level
        if not is_wider and (not recurs or (level is not None and own_level is not None)):
            continue
        wider = lines.carried(column)
        is_namesake = _namesakes(lines, areas, wider, is_first, must_span=not is_wider)
        if not is_namesake.any():
            continue
        example = lines.cell(read[0], int(np.argmax(is_namesake)))
        if not is_wider and not example.isdigit():
            if not _numbers_recur(lines, is_first & is_namesake, wider):
                continue  # The area's list goes on where it left off.
            raise Question(
                f"{name}: '{example}' comes twice in '{read[0]}', under different values of '{column}'. Is "
                "it one area or two?",
                Remedy.column("One", "area", *read),
                Remedy.column("Two", "area", column, *read),
            )
        kinds = numbered(lines.key(*read), wider)
        labels = [
            qualified(lines.cell(read[0], line), lines.cell(column, line))
            for line in np.flatnonzero(is_first_of(kinds))
        ]
        lines.write("area", is_namesake, labels, kinds)
        said = f"'{column}' tells apart areas of one name in '{read[0]}', such as '{example}'."
        return [InputWarning(said, (Remedy.column("If they are one, join them", "area", *read),))]
    return []


def misspelt_areas(lines: TypedLines) -> list[InputWarning]:
    """A name that changes by one letter from one household to the next is probably one area's."""
    if len(columns := lines.columns_of("area")) != 1 or lines.plan.fields["area"].parse is not parse_label:
        return []
    changes = np.flatnonzero(starts(lines.carried(columns[0])))
    names = lines.texts[columns[0]].to_pylist()
    for pair in dict.fromkeys(pairwise(lines.codes[columns[0]][changes[:_MOST_CHANGES]].tolist())):
        one, other = (names[code] for code in pair)
        # Ward A and Ward B, or District 1 and District 2, are meant to differ so.
        is_spelt = all(
            re.search(r"[^\W\d]{4}$", name) and not re.search(r"\d", name) for name in (one, other)
        )
        if is_spelt and Levenshtein.distance(label_key(one), label_key(other)) == 1:
            same = Remedy("If they are one, say so", "meaning", f"area:{other}", (one,))
            said = (
                f"'{one}' and '{other}', which follow each other in '{columns[0]}', are counted as two areas."
            )
            return [InputWarning(said, (same,), is_grave=True)]
    return []


def _numbers_recur(lines: TypedLines, is_chosen: Array, wider: Array) -> bool:
    numbers = lines.key(*lines.columns_of("area", "household", "year"))[is_chosen]
    return (
        "household" in lines.plan.fields
        and numbered(numbers, wider[is_chosen]).max() > numbered(numbers).max()
    )


def _level(column: str) -> int | None:
    return next((at for at, words in enumerate(_LEVELS) if re.fullmatch(words, plain_words(column))), None)


def _namesakes(lines: TypedLines, areas: Array, wider: Array, is_first: Array, must_span: bool) -> Array:
    """The lines of areas that lie, in blocks of whole households, under several values of a wider column."""
    nowhere, homes = np.zeros(len(lines), bool), lines["household"]
    of_homes = wider[is_first]
    parts = numbered(areas, of_homes)
    # A county of birth varies within households, and from each to the next.
    is_blocked = starts(parts).sum() <= 1.5 * (parts.max() + 1) or starts(homes).sum() > 2 * is_first.sum()
    if (wider != of_homes[numbered(homes)]).mean() > 0.01 or not is_blocked:
        return nowhere
    if must_span and (
        (starts(of_homes) & ~starts(areas)).any() or starts(of_homes).sum() == starts(areas).sum()
    ):
        return nowhere
    is_part = is_first_of(parts) & (count_in(parts) >= _FEWEST_HOUSEHOLDS) & (of_homes > 0)
    return (count_in(numbered(areas), is_part) > 1)[numbered(homes)]
