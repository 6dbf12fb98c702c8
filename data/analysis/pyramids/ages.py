"""Counts by age and sex, in whatever age groups, brought to the groups that the estimators read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from data.analysis.pyramids.records import OPEN_AGE, PAST_OLDEST, Bar
from data.tables.cells import Row, listed
from estimators.errors import InputError
from estimators.pyramids.closed_forms import WOMEN_AGES

_AGE_WORDS = re.compile(r"\b(aged?|years?|yrs?|old)\b\.?|^y(?=[_\d])|(?<=\d)y(ea)?r?s?\b")
_SINGLE = re.compile(r"(\d{1,3})(?:[.,]0+)?")
_RANGE = re.compile(r"(\d{1,3}) ?(?:[-–—−_]|to|\.\.) ?(\d{1,3})")
_HALF_OPEN = re.compile(r"\[?(\d{1,3})(?: ?, ?(?=\d+\))| (?:and|to) under | ?-? ?< ?)(\d{1,3})\)?")
_UNDER = re.compile(r"(?:under|below|less than|<|_lt) ?(\d{1,3})")
_OPEN = re.compile(
    r"(?:_ge|>=|≥|over) ?(\d{1,3})|(\d{1,3}) ?(?:\+|-|plus|(?:and|or|&) (?:over|older|above|more|up\w*))"
)
_NO_AGE = re.compile(
    r"all( ages)?|totals?|unknown|unk|not (stated|known|given|specified)|unspecified|n/?a|ns|\?"
)


@dataclass(frozen=True)
class Band:
    """People from age `first` to just under `end`. A bare number has no `end` until it is widened."""

    first: int
    end: int | None
    count: float | None
    row: Row
    column: str


def read_age(row: Row, column: str) -> tuple[int, int | None] | None:
    """The first age and the end of a cell's group, or None for a total or for people of unknown age."""
    text = row.text(column).casefold()
    if _NO_AGE.fullmatch(text):
        return None
    text = " ".join(_AGE_WORDS.sub("", text).split())
    span: tuple[int, int | None] = (PAST_OLDEST, None)
    if found := _SINGLE.fullmatch(text):
        span = int(found[1]), None
    elif found := _RANGE.fullmatch(text):
        span = int(found[1]), int(found[2]) + 1
    elif found := _HALF_OPEN.fullmatch(text):
        span = int(found[1]), int(found[2])
    elif found := _UNDER.fullmatch(text):
        span = 0, int(found[1])
    elif found := _OPEN.fullmatch(text):
        span = int(found[1] or found[2]), PAST_OLDEST
    if span[0] >= min(PAST_OLDEST, PAST_OLDEST if span[1] is None else span[1]):
        raise row.fault(
            column,
            f"'{row.text(column)[:40]}' is not an age. Write a whole number, or a group such as 15-19 or "
            "85+. If a spreadsheet has turned a group into a date, write it as '5 to 9'.",
        )
    return span


def widened(bands: Sequence[Band], is_grouped: bool) -> list[Band]:
    """In order of age, and with an end for each bare number: its group's, or else one year on."""
    ordered = sorted(bands, key=lambda band: (band.first, band.row.index))

    def end(first: int) -> int:
        if not is_grouped:
            return first + 1
        return min([first // 5 * 5 + 5, *(band.first for band in ordered if band.first > first)])

    ordered = [band if band.end else replace(band, end=end(band.first)) for band in ordered]
    for earlier, later in pairwise(ordered):
        if later.first < (earlier.end or 0):
            raise later.row.fault(
                later.column,
                f"age {later.first} is also counted in row {earlier.row.number}. Give each age once for each "
                "sex, and tell populations apart with a column such as place or year.",
            )
    return ordered


def is_grouped(first_ages: set[int]) -> bool:
    """Whether bare ages are the starts of groups, as in 0, 5, 10. Those under 5 may be finer."""
    return all(age % 5 == 0 or age < 5 for age in first_ages)


def total(bands: Sequence[Band], first: int, end: int) -> float | None:
    """The people in a span of ages. None if a group crosses its edge or has no figure, or if it has none."""
    inside = [band for band in bands if band.first < end and (band.end or 0) > first]
    if not inside or any(b.count is None or b.first < first or (b.end or 0) > end for b in inside):
        return None
    return sum(band.count or 0 for band in inside)


def require(bands: Sequence[Band], first: int, end: int, who: str, where: str) -> list[int]:
    """Refuse a table that cannot give this span. Returns the single years that it lacks, which count as 0."""
    covered: set[int] = set()
    for band in bands:
        ages = range(band.first, band.end or 0)
        if band.first < end and ages.stop > first and (band.first < first or ages.stop > end):
            cause = f"this group cannot be split to give {who} aged {first}-{end - 1}. Use five-year groups."
            raise band.row.fault(band.column, cause)
        covered.update(ages)
    has_single_years = any(band.end == band.first + 1 for band in bands if band.first > 0)
    absent = [age for age in range(first, end) if age not in covered]
    whole_groups = [age for age in range(first, end, 5) if covered.isdisjoint(range(age, age + 5))]
    if whole_groups or (absent and not has_single_years):
        ages_text = listed([f"{age}-{age + 4}" for age in whole_groups] or absent)
        raise InputError(
            f"{where} has no row for {who} aged {ages_text}. Add one, with 0 if there were none. Every "
            "column but age, sex, count and q5 is taken to name a population, so remove any that does not."
        )
    return absent


def women_by_age(females: Sequence[Band]) -> tuple[float, ...] | None:
    groups = tuple(count for age in WOMEN_AGES if (count := total(females, age, age + 5)) is not None)
    return groups if len(groups) == len(WOMEN_AGES) else None


def five_year_bars(females: Sequence[Band], males: Sequence[Band]) -> tuple[Bar, ...]:
    """Five-year steps, or wider where the table's groups are. The last is open."""
    everyone = [*females, *males]
    crossed = {age for band in everyone for age in range(band.first + 1, band.end or 0)}
    edges = [age for age in range(0, OPEN_AGE + 1, 5) if age not in crossed]
    steps = (Bar(a, b, total(females, a, b), total(males, a, b)) for a, b in pairwise([*edges, PAST_OLDEST]))
    return tuple(bar for bar in steps if bar.females is not None or bar.males is not None)
