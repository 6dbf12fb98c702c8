"""Ages from dates of birth, and years married from dates of marriage."""

from datetime import date

import numpy as np

from data.importing.planning.birthdays import Day
from data.importing.reading.arrays import Array, digest
from data.importing.reading.typed.lines import TypedLines
from data.library.format import OLDEST_AGE

FROM_DATES = {"age": "birth_date", "years_married": "marriage_date"}
_DAYS = 372  # In a year whose months all have 31, which keeps dates in order.
_EARLIER_YEARS = 4


def _packed(day: Day) -> int:
    return 10_000 * day.year + 100 * day.month + day.day


def _day_of_year(month: Array | int, day: Array | int) -> Array:
    return np.asarray(31 * (month - 1) + day)


def lacks_and_has_date(lines: TypedLines, field: str) -> Array:
    if FROM_DATES[field] not in lines.plan.fields or not lines.can_write(field):
        return np.zeros(len(lines), bool)
    return lines.is_blank(field) & (lines.values(FROM_DATES[field], 0, _packed) > 0)


def census_day(lines: TypedLines, is_of_census: Array, year: int, usual: date | None) -> date:
    """For a census of no known country: the usual day, unless the last births show another."""
    born = lines.values("birth_date", 0, _packed)[is_of_census]
    newborn = born[born // 10_000 == year]
    if (last := int(newborn.max(initial=0)) % 10_000) >= 100:
        last_birth = date(year, last // 100, min(max(last % 100, 1), 28))
        # In a small parish, weeks may pass without a birth.
        days_between = 365 * _EARLIER_YEARS / max(1, int((born // 10_000 >= year - _EARLIER_YEARS).sum()))
        if not usual or not 0 <= (usual - last_birth).days <= 6 * days_between:
            return last_birth
    if usual:
        return usual
    return date.fromordinal(date(year, 1, 1).toordinal() + int(364 * min(_share_of_a_year(born, year), 1)))


def _share_of_a_year(born: Array, year: int) -> float:
    """The births of the census year, against those of a whole one."""
    ago = year - born // 10_000
    return _EARLIER_YEARS * int((ago == 0).sum()) / max(1, int(((ago >= 1) & (ago <= _EARLIER_YEARS)).sum()))


def fill_from_dates(lines: TypedLines, field: str, is_of_census: Array, today: date) -> tuple[str, int]:
    """Write the completed years into the blank cells. Return how, and how many days were drawn by lot."""
    dates = lines.values(FROM_DATES[field], 0, _packed)
    year, month, day = dates // 10_000, dates // 100 % 100, dates % 100
    now = _day_of_year(today.month, today.day)
    wanted = lacks_and_has_date(lines, field) & is_of_census
    drawn, how = int((wanted & (month == 0)).sum()), f"on {today}"
    # A year of birth that a transcriber worked out from the age gives the census year a whole year's births.
    if (
        field == "age"
        and _share_of_a_year(dates[is_of_census & (month == 0)], today.year) > (1 + now / _DAYS) / 2
    ):
        anniversary, drawn, how = np.ones(len(lines), int), 0, f"as {today.year} less the year of birth"
    else:
        # The lot depends on what the line says, so that a copy of it gets the same.
        read = lines.key(*lines.columns_of(*lines.plan.fields), *lines.plan.clues.names)
        anniversary = (digest(read, read, read) >> np.uint64(20)).astype(int) % _DAYS + 1
    anniversary = np.where(month > 0, _day_of_year(month, np.where(day > 0, day, 15)), anniversary)
    years = np.maximum(today.year - year - (anniversary > now), 0)
    wanted &= (year <= today.year) & (years <= OLDEST_AGE)
    lines.write(field, wanted, list(map(str, range(OLDEST_AGE + 1))), years)
    return how, drawn
