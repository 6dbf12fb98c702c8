"""Counts by age and sex, in whatever age groups, brought to the groups that the estimators read."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from data.readers.pyramids.records import OPEN_AGE, Bar
from data.tables.ages import PAST_OLDEST
from data.tables.cells import Row
from estimators.core.wording import listed
from estimators.errors import InputError
from estimators.pyramids.closed_forms import WOMEN_AGES

_ROUNDING = 0.01
_NEVER_NONE = 20  # Where every other age has this many, one with no row has been lost.


@dataclass(slots=True)
class AgeBand:
    """People from age `first` to just under `end`. A bare number has no `end` until it is widened."""

    first: int
    end: int | None
    count: float | None
    row: Row
    column: str


def with_ends(bands: Sequence[AgeBand], is_grouped: bool) -> list[AgeBand]:
    """In order of age, and with an end for each bare number: its group's, or else one year on."""
    ordered = sorted(bands, key=lambda band: (band.first, band.row.index))
    has_groups = sum(bool(band.end) for band in bands) > len(bands) / 2

    def end(first: int) -> int:
        if has_groups or not is_grouped:
            return first + 1
        return min([first // 5 * 5 + 5, *(band.first for band in ordered if band.first > first)])

    return [
        band if band.end else AgeBand(band.first, end(band.first), band.count, band.row, band.column)
        for band in ordered
    ]


def split_off_totals(bands: Sequence[AgeBand]) -> tuple[list[AgeBand], list[AgeBand]]:
    """Groups that do not overlap, and the others, such as "Under 18" and "All ages", which sum them again.

    The groups kept are those that give most five-year steps, then most ages, and then most detail.
    """
    if all((earlier.end or 0) <= later.first for earlier, later in pairwise(bands)):
        return list(bands), []
    # For each age, the best choice among the groups that end by then.
    best: dict[int, tuple[tuple[int, int, int], list[AgeBand]]] = {0: ((0, 0, 0), [])}
    ends = [0]
    for band in sorted(bands, key=lambda band: band.end or 0):
        end = band.end or 0
        (steps, years, count), chosen = best[ends[bisect_right(ends, band.first) - 1]]
        is_step = end % 5 == 0 and band.count is not None
        option = (steps + is_step, years + end - band.first, count + 1), [*chosen, band]
        best[end] = max(best[ends[-1]], option, key=lambda choice: choice[0])
        ends.append(end)
    kept = best[ends[-1]][1]
    kept_rows = {band.row.index for band in kept}
    others = [band for band in bands if band.row.index not in kept_rows]
    for band in others:
        around = next((one for one in kept if one.first <= band.first < (one.end or 0)), None)
        if around and (
            (band.first, band.end) == (around.first, around.end) or band.end == band.first + 1 > 5
        ):
            earlier, later = sorted((around, band), key=lambda one: one.row.index)
            raise later.row.fault(
                later.column,
                f"age {band.first} is also counted in row {earlier.row.number}. Give each age once for each "
                "sex, and tell populations apart with a column such as place or year.",
            )
    return kept, others


def _differs(stated: float, parts: float, count: int) -> bool:
    return abs(stated - parts) > _ROUNDING * parts + (0.05 if stated % 1 else 0) * count


def disagreement(whole: AgeBand, bands: Sequence[AgeBand]) -> str:
    """A warning if a total is not the sum of its groups. One of all ages may hold more, of unknown age."""
    parts = total(bands, whole.first, whole.end or 0)
    if whole.count is None or parts is None or (whole.end == PAST_OLDEST and whole.count > parts):
        return ""
    if not _differs(whole.count, parts, len(bands)):
        return ""
    place = whole.row.table.place(whole.row.index, whole.row.table.fields["count"])
    return f"{place}: the total is {whole.count:,.10g}, but its ages add up to {parts:,.10g}. Check them."


def disagreements_of_sexes(
    females: Sequence[AgeBand], males: Sequence[AgeBand], both: Sequence[AgeBand]
) -> list[str]:
    """A warning for the first age at which the figure for both sexes is not their sum."""
    by_age = [{(band.first, band.end): band.count for band in bands} for bands in (females, males)]
    for band in both:
        one, other = (counts.get((band.first, band.end)) for counts in by_age)
        if band.count and one and other and band.first < 50 and _differs(band.count, one + other, 3):
            place = band.row.table.place(band.row.index, band.row.table.fields["count"])
            return [
                f"{place}: {band.count:,.10g} is not the sum of the sexes, {one + other:,.10g}. Check them."
            ]
    return []


def is_grouped(first_ages: set[int]) -> bool:
    """Whether bare ages are the starts of groups, as in 0, 5, 10. Those under 5 may be finer."""
    return all(age % 5 == 0 or age < 5 for age in first_ages)


def total(bands: Sequence[AgeBand], first: int, end: int) -> float | None:
    """The people in a span of ages. None if a group crosses its edge or has no figure, or if it has none."""
    inside = [band for band in bands if band.first < end and (band.end or 0) > first]
    if not inside or any(b.count is None or b.first < first or (b.end or 0) > end for b in inside):
        return None
    return sum(band.count or 0 for band in inside)


def require(bands: Sequence[AgeBand], first: int, end: int, who: str, where: str) -> list[int]:
    """Refuse a table that cannot give this span. Returns the single years that it lacks, which count as 0."""
    covered: set[int] = set()
    for band in bands:
        ages = range(band.first, band.end or 0)
        if band.first < end and ages.stop > first and (band.first < first or ages.stop > end):
            cause = f"this group cannot be split to give {who} aged {first}-{end - 1}. Use five-year groups."
            raise band.row.fault(band.column, cause)
        covered.update(ages)
    has_single_years = any(band.end == band.first + 1 for band in bands if band.first > 0)
    inside = [band.count or 0 for band in bands if first <= band.first < end]
    absent = [age for age in range(first, end) if age not in covered]
    whole_groups = [age for age in range(first, end, 5) if covered.isdisjoint(range(age, age + 5))]
    may_be_nobody = has_single_years and min(inside, default=0) < _NEVER_NONE
    if whole_groups or (absent and not may_be_nobody):
        ages_text = listed([f"{age}-{age + 4}" for age in whole_groups] or absent)
        raise InputError(
            f"{where} has no row for {who} aged {ages_text}. Add one, with 0 if there were none."
        )
    return absent


def women_by_age(females: Sequence[AgeBand]) -> tuple[float, ...] | None:
    groups = tuple(count for age in WOMEN_AGES if (count := total(females, age, age + 5)) is not None)
    return groups if len(groups) == len(WOMEN_AGES) else None


def five_year_bars(females: Sequence[AgeBand], males: Sequence[AgeBand]) -> tuple[Bar, ...]:
    """Five-year steps, or wider where the table's groups are. The last is open."""
    everyone = [*females, *males]
    crossed = {age for band in everyone for age in range(band.first + 1, band.end or 0)}
    edges = [age for age in range(0, OPEN_AGE + 1, 5) if age not in crossed]
    steps = (Bar(a, b, total(females, a, b), total(males, a, b)) for a, b in pairwise([*edges, PAST_OLDEST]))
    return tuple(bar for bar in steps if bar.females is not None or bar.males is not None)
