"""Years, periods and dates as tables write them."""

import datetime
import re

from data.files.dates import parse_date, serial_date

_YEAR = r"(?<![\d.])(?:1\d|2[01])\d\d(?!\d)"
_RANGE = re.compile(r"(\d{4})\s*([-–—/]|to)\s*(\d{1,4})")
_DECADE = re.compile(r"(\d{3}0)['’]?s")
_PERIOD = re.compile(rf"(?i)(?:\bmid[- ])?({_YEAR}(?:['’]?s\b| ?(?:[-–—/]|to) ?\d{{1,4}})?)")


def read_period(text: str) -> tuple[int, int] | None:
    """The first and last year of a text that is more than a year.

    Until 1752 the English year began on 25 March, and 1740/1 is what is now called 1741.

    >>> [read_period(text) for text in ("1847-55", "1798-02", "1700s", "1740/1", "1699/1700", "1851")]
    [(1847, 1855), (1798, 1802), (1700, 1709), (1741, 1741), (1700, 1700), None]
    """
    if decade := _DECADE.fullmatch(text):
        return int(decade[1]), int(decade[1]) + 9
    if not (found := _RANGE.fullmatch(text)):
        return None
    start, mark, end = found.groups()
    first, last = int(start), int(start[: -len(end)] + end)
    if last < first and len(end) < len(start):
        last += 10 ** len(end)
    return (last, last) if mark == "/" and last == first + 1 else (first, last)


def take_period(text: str) -> tuple[str, str] | None:
    """The year, period or date in a heading, and the rest of it."""
    if parse_date(text):
        return text, ""
    found = list(_PERIOD.finditer(text))
    if len(found) != 1:
        return None
    return found[0][1], " ".join(_PERIOD.sub(" ", text).split())


def moment(text: str) -> str:
    """One spelling for when a population was counted. 31 December is the next 1 January, which is the year.

    >>> [moment(text) for text in ("1910-12-31", "1/1/1911", "2 April 1911", "mid-1911")]
    ['1911', '1911', '1911-04-02', 'mid-1911']
    """
    # A spreadsheet may have formatted a year as a number, or a date as its count of days.
    text = re.sub(r"^([12])[,. ]?(\d{3})(\.0)?$", r"\1\2", text)
    date = parse_date(text) or serial_date(text, range(2200, 62_000))
    if date and (date.month, date.day) == (12, 31) and date.year < datetime.MAXYEAR:
        date += datetime.timedelta(1)
    return text if not date else str(date.year) if (date.month, date.day) == (1, 1) else date.isoformat()


def year_of(text: str) -> int | None:
    years = re.findall(_YEAR, moment(text))
    return int(years[0]) if len(years) == 1 else None
