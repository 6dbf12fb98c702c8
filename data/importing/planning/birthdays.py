"""Reading a date of birth or marriage, of which only the year may be known."""

import re
from typing import NamedTuple

from data.files.vocabulary import is_missing, plain_words
from data.importing.planning.layout import Header, Reading
from data.importing.planning.values import Unreadable

# How each month's name begins in English, the Scandinavian languages, German and French.
_MONTHS = (
    *("jan|jän", "feb|fév|fev", "mar|mär", "apr|avr", "may|maj|mai", "jun|juin"),
    *("jul|juil", "aug|aoû|aou", "sep", "oct|okt", "nov", "dec|déc|de[sz]"),
)
_YEAR = re.compile(r"(?<!\d)(?:1[5-9]|20)\d\d(?!\d)")


class Day(NamedTuple):
    year: int
    month: int = 0  # 0 where it is not known.
    day: int = 0


def parse_day(text: str, is_month_first: bool = False) -> Day | None:
    """
    >>> [tuple(parse_day(text)) for text in ("1867-07-19", "19/7 1867", "July 1867", "abt 1867")]
    [(1867, 7, 19), (1867, 7, 19), (1867, 7, 0), (1867, 0, 0)]
    """
    if is_missing(text):
        return None
    text = re.sub(r"[ T]00:00(:00)?|(?<=\d{4})\.0+\b", "", text)
    if len(years := set(_YEAR.findall(text))) != 1:
        raise Unreadable("not a date with its year in full")
    numbers = list(map(int, re.findall(r"\d+", _YEAR.sub(" ", text))))
    words = plain_words(re.sub(r"\d", " ", text)).split()
    named = [at for at, name in enumerate(_MONTHS, 1) if any(re.match(name, word) for word in words)]
    if not named and not (is_month_first or _YEAR.match(text)):
        numbers.reverse()
    month, day, *rest = (*named, *numbers, 0, 0)
    if month > 12 or day > 31 or any(rest):
        raise Unreadable("not a date")
    return Day(int(years.pop()), month, day)


def day_reading(header: Header, columns: tuple[str, ...]) -> Reading:
    """The year may have a column of its own. The day comes first, unless the dates show otherwise."""
    texts = [text for column in columns for text in header.values(column)]
    starts = [(int(m[1]), int(m[2])) for text in texts if (m := re.match(r"(\d\d?)[-/.](\d\d?)\b", text))]
    is_month_first = sum(second > 12 for _, second in starts) > sum(first > 12 for first, _ in starts)
    return Reading(columns, lambda *cells: parse_day(" ".join(cells).strip(), is_month_first))


def holds_days(header: Header, column: str) -> bool:
    """A column headed "Born" may hold places."""
    given = [text for text in header.values(column) if not is_missing(text)]
    return sum(bool(re.search(r"\d{4}|\d[-/.]\d", text)) for text in given) > len(given) / 2
