"""From records to counts: choosing the years around a census, and summing them."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from data.readers.births.records import BirthRecord
from estimators.illegitimacy.measures import BirthCounts, pool, window_years

DEFAULT_WINDOW = 9


def census_year(records: Sequence[BirthRecord]) -> int | None:
    """The latest year with a count of women, in a table that counts them in only some years."""
    if all(record.has_women for record in records):
        return None
    return max((r.period[0] for r in records if r.has_women and len(r.period) == 1), default=None)


def within(records: Sequence[BirthRecord], centre: int, width: int) -> list[BirthRecord]:
    """A record of several years is in the window if its middle year is."""
    years = window_years(centre, width)
    return [record for record in records if record.period and record.period[record.years // 2] in years]


def counts_of(records: Sequence[BirthRecord]) -> BirthCounts:
    """One place's births and exposure. A record with no women of its own takes the mean of the others'."""

    def exposure(women: list[float | None]) -> float | None:
        known = [number for number in women if number is not None]
        if not known:
            return None
        mean = fmean(known)
        return sum(
            r.years * (mean if n is None else n) for r, n in zip(records, women, strict=True) if r.births
        )

    births = pool([BirthCounts(*record.births) for record in records if record.births])
    # Rounded, so that a period's total is whole again after being spread over its years.
    return BirthCounts(
        round(births.legitimate, 6),
        round(births.illegitimate, 6),
        exposure([record.married for record in records]),
        exposure([record.unmarried for record in records]),
    )


def births_by_period(records: Sequence[BirthRecord]) -> dict[range, BirthCounts]:
    """All places together, in order of time."""
    found = defaultdict(list)
    for record in records:
        if record.period and record.births:
            found[record.period].append(BirthCounts(*record.births))
    return {period: pool(found[period]) for period in sorted(found, key=lambda p: (p.start, p.stop))}


def moving_window(periods: dict[range, BirthCounts], centre: int, width: int) -> BirthCounts | None:
    """The births of the single years around `centre`, if the table has them all."""
    years = [range(year, year + 1) for year in window_years(centre, width)]
    return pool([periods[year] for year in years]) if all(year in periods for year in years) else None


def period_label(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"
