"""The days on which censuses were taken."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import Any

from estimators.errors import InputError

_UNITED_KINGDOM = "1841-06-06 1851-03-30 1861-04-07 1871-04-02 1881-04-03 1891-04-05 1901-03-31 1911-04-02"
_BRITAIN = f"{_UNITED_KINGDOM} 1921-06-19"
_DANISH_FEBRUARIES = (1801, 1840, 1845, 1850, 1855, 1860, 1870, 1880, 1890, 1901, 1906, 1911, 1916, 1921)
_UNITED_STATES = " ".join(
    [f"{year}-06-01" for year in range(1850, 1901, 10)]
    + ["1910-04-15", "1920-01-01"]
    + [f"{year}-04-01" for year in range(1930, 2021, 10)]
)
# By a word of the country's name.
_DATES = {
    **dict.fromkeys(("england", "wales", "scotland", "britain", "kingdom"), _BRITAIN),
    "ireland": f"{_UNITED_KINGDOM} 1926-04-18",
    "denmark": "1787-07-01 1834-02-18 " + " ".join(f"{year}-02-01" for year in _DANISH_FEBRUARIES),
    "norway": "1801-02-01 1865-12-31 1875-12-31 1891-01-01 1900-12-03 1910-12-01 1920-12-01",
    "canada": "1871-04-02 1881-04-04 1891-04-06 1901-03-31 1911-06-01 1921-06-01",
    "sweden": "1880-12-31 1890-12-31 1900-12-31 1910-12-31",
    **dict.fromkeys(("states", "usa"), _UNITED_STATES),
}
_BY_LAYOUT = {
    "aarhus": _DATES["denmark"],
    "danish": _DATES["denmark"],
    "icem": _BRITAIN,
    "transcription": _DATES["ireland"],
}


def _dates_in(country: str) -> str:
    return " ".join(dates for word, dates in _DATES.items() if word in country.casefold())


def known_dates(kind: str, settings: dict[str, Any], report: dict[str, Any]) -> dict[str, str]:
    """Census year to date, for the country that an import named or that its files' layouts imply."""
    if country := settings.get("country"):
        lists = [_dates_in(country)]
    elif kind == "simulated":
        lists = [_BRITAIN]
    elif settings.get("language") == "danish":
        lists = [_DATES["denmark"]]
    else:
        lists = [
            _dates_in(file.get("country", "")) or _BY_LAYOUT.get(file.get("layout"), "")
            for file in report.get("files", ())
        ]
    dates = {day[:4]: day for listed in lists for day in listed.split()}
    return {year: dates[year] for year in report.get("years", ()) if year in dates}


def dates_by_year(texts: Iterable[str], years: Collection[str] | None = None) -> dict[str, str]:
    """Dates as a user gives them, each under its own year, which must be one of `years`."""
    dates = {}
    for text in texts:
        try:
            day = date.fromisoformat(text.strip())
        except ValueError:
            raise InputError(f"'{text[:40]}' is not a date. Write it like 1911-04-02.") from None
        if years is not None and str(day.year) not in years:
            raise InputError(f"The date {day} is not in a census year. Those are: {', '.join(years)}.")
        dates[str(day.year)] = day.isoformat()
    return dates
