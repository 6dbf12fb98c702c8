"""Dates, and the fractions and ranges that a spreadsheet has turned into dates."""

import datetime
import re

# By their first three letters, in English, Danish, Dutch, French, German, Italian, Spanish and Swedish.
_MONTH_NAMES = (
    "jan gen ene jän", "feb fév fev", "mar mär mrz mrt", "apr avr abr", "may maj mai mei mag", "jun giu",
    "jul lug", "aug aoû ago", "sep set", "oct okt ott", "nov", "dec dez déc dic",
)  # fmt: skip
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, start=1) for name in names.split()}
_TIME = re.compile(r"[ T]\d\d?:\d\d(:\d\d)?(\.0+)?( ?[AP]M)?$", re.IGNORECASE)
_PARTS = re.compile(r"(\d{1,4}|[^\W\d_]{3,9})(?:st|nd|rd|th)?(?:[-/., ]+|$)")
_DAY_ZERO = datetime.date(1899, 12, 30)
_SERIALS = range(18_000, 62_000)  # The days of 1949 to 2069, as a spreadsheet counts them.


def _parts(text: str) -> tuple[list[int], int | None]:
    """The numbers in a date, and which of them was a month's name."""
    text = _TIME.sub("", text.strip()).casefold()
    is_date = len(text) < 30 and not _PARTS.sub("", text) and not re.fullmatch(r"\d+[ -]\d+/\d+", text)
    parts = _PARTS.findall(text) if is_date else []
    named = [at for at, part in enumerate(parts) if not part.isdecimal()]
    if len(named) > 1 or any(parts[at][:3] not in _MONTHS for at in named):
        return [], None
    return [int(part) if part.isdecimal() else _MONTHS[part[:3]] for part in parts], next(iter(named), None)


def parse_date(text: str) -> datetime.date | None:
    """A date with its year in full. The day comes before the month, unless it cannot.

    >>> [str(parse_date(text)) for text in ("1910-12-31", "12/31/1910", "2.4.1911", "July 1, 2020", "1911")]
    ['1910-12-31', '1910-12-31', '1911-04-02', '2020-07-01', 'None']
    """
    numbers, named = _parts(text)
    if len(numbers) != 3 or max(numbers[0], numbers[2]) < 1000:
        return None
    day, month, year = numbers[::-1] if numbers[0] > 31 else numbers
    if named == 0 or month > 12:
        day, month = month, day
    try:
        return datetime.date(year, month, day)
    except ValueError:
        return None


def serial_date(text: str, plausible: range) -> datetime.date | None:
    """The date that a spreadsheet holds as this number."""
    found = re.fullmatch(r"([0-9]{4,5})(\.0)?", text)
    return _DAY_ZERO + datetime.timedelta(int(found[1])) if found and int(found[1]) in plausible else None


def typed_pair(text: str) -> tuple[int, int] | None:
    """The two numbers, smaller first, of which a spreadsheet made this date: 3/12, 5-9 or 10-14.

    It takes them for a day and a month of the present year, or else for a month and a year.
    """
    text = str(serial_date(text, _SERIALS) or text)
    numbers, named = _parts(text)
    if date := parse_date(text):
        numbers = [date.day, date.month, date.year % 100]
    elif len(numbers) == 3 and named == 0:
        numbers[:2] = numbers[1::-1]
    if len(numbers) == 3:
        day, month, year = numbers
        # Nobody was typing in 1952, and the likes of 10-14 cannot be a day and a month.
        is_year = day == 1 and (year > 31 if month == 12 else year in (52, month + 4) or year > 31)
        numbers = [month, year] if is_year else [day, month]
    elif named is None and not re.fullmatch(r"\d\d?\. ?\d\d?\.", text):
        return None
    if len(numbers) != 2 or not 1 <= min(numbers) <= 12 or max(numbers) > 99:
        return None
    return min(numbers), max(numbers)


def undated_fraction(text: str) -> str | None:
    """The age that was typed as a fraction and saved as this date, or None if it cannot have been.

    >>> [undated_fraction(text) for text in ("3.12.", "2024-12-18", "12-Mar", "Mar-52", "01/02/24", "3.12")]
    ['3/12', '18/12', '3/12', '3/52', '1/2', None]
    """
    date, pair = parse_date(text), typed_pair(text)
    if not pair or (date and date.year < 1950):  # That is a date of birth.
        return None
    low, high = pair
    if low == 12 and high <= 31:
        return f"{high}/12"
    return (
        f"{low}/{high}"
        if high in (12, 52) or (low, high) in ((1, 2), (1, 3), (2, 3), (1, 4), (3, 4))
        else None
    )
