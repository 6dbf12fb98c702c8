"""Reading one cell of a census. Each parser gives a value, or None if it is missing, or refuses by name."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, TypeVar

from data.files.dates import undated_fraction
from data.files.likeness import close_matches
from data.files.vocabulary import BLANK_MARKS, FEMALE, SEX_WORDS, is_missing, plain_words
from data.importing.planning.layout import is_group
from data.library.format import OLDEST_AGE

T = TypeVar("T")
# A dash for a number of children means zero or no answer; the wife's other answers tell which.
DASH = -1
QUALIFIER = "\u2063"  # An invisible separator.


class Unreadable(ValueError):
    """A text that is neither a value nor a way of writing "missing". The message is the reason."""


def _by_word(meanings: Mapping[T, str]) -> dict[str, T]:
    return {word.strip(): value for value, listed in meanings.items() for word in listed.split(",")}


_STATUSES = _by_word(
    {
        "single": "single, s, u, un, unm, unmar, unmarr, unmd, unmarried, un married, not married, sin, sing,"
        "sgl, never married, never married single, single never married, spinster, spin, sp, bachelor, bach,"
        "batchelor, not marr, not mar, nm, infant, child, ugift, aonta, singil,"
        "gan pósadh, both parents alive, both alive, parents alive, father dead, mother dead,"
        "both parents dead, both dead, orphan",
        "married": "married, m, ma, mar, marr, mard, marrd, md, marryed, maried, married spouse present,"
        "married in union, currently married, living together, remarried, wife, husband, gift, pósta, posta",
        "spouse_absent": "spouse absent, married spouse absent, married husband absent, separated, sep,"
        "deserted, living apart, not living together, separeret",
        "widowed": "widowed, w, wi, wid, wd, wdw, wdr, widr, widw, widow, widower, enke, enkemand, enke mand,"
        "baintreach",
        "divorced": "divorced, d, div, divorcee, skilt, fraskilt",
    }
)
_YES_NO = _by_word({True: "1, 1 0, y, yes, t, true, x, servant", False: "0, 0 0, n, no, f, false"})


def _nearest(word: str, meanings: Mapping[str, T]) -> T | None:
    """The meaning of a slip of the pen, if every known word that is as close agrees on it."""
    if len(word) < 4:
        return None
    # "Unmarried" is a close spelling of "married", and "female" of "male".
    rivals = [known for known in meanings if len(known) >= 4 and known[0] == word[0]]
    found = {meanings[known] for known in close_matches(word[:40], rivals, 82, most=5)}
    return found.pop() if len(found) == 1 else None


def parse_sex(text: str) -> str | None:
    if is_missing(text):
        return None
    word = plain_words(text)
    sex = FEMALE if word == "fe" else SEX_WORDS.get(word) or _nearest(word, SEX_WORDS)
    if sex is None:
        raise Unreadable("not a word for a sex")
    return sex


def parse_status(text: str) -> str | None:
    """`married` here means "says married"; whether the spouse is present is settled by the links."""
    if is_missing(text):
        return None
    word = plain_words(text)
    word = re.sub(r" (twice|again|[0-9]+|(1st|2nd|3rd|first|second|third)( time)?)$", "", word)
    status = _STATUSES.get(word) or _nearest(word, _STATUSES)
    if status is None:
        raise Unreadable("not a word for a marital status")
    return status


def parse_flag(text: str) -> bool | None:
    if is_missing(text):
        return None
    if plain_words(text) not in _YES_NO:
        raise Unreadable("neither yes nor no")
    return _YES_NO[plain_words(text)]


_UNITS_A_YEAR = _by_word(
    {
        1.0: "y, yr, yrs, ys, year, years, år, aar",
        12.0: "m, mo, mos, mon, mons, ms, mt, mts, mth, mths, mnth, mnths, month, months, mdr, "
        "md, måned, måneder, maaned, maaneder",
        52.18: "w, wk, wks, week, weeks, uge, uger",
        365.25: "d, dy, dys, day, days, dag, dage",
        8766.0: "h, hr, hrs, hour, hours",
    }
)
_NEWBORN = frozenset({"infant", "inf", "baby", "newborn", "new born", "just born", "nyfødt", "spæd"})
_FRACTION = re.compile(r"(?:(\d{1,3})[ -]+)?(\d{1,2}) ?/ ?(\d{1,3})")
_AMOUNT = re.compile(
    rf"\s*({_FRACTION.pattern}|\d{{1,4}}(?:[.,]\d*)?|[.,]\d+)\s*([^\W\d_]*)[\s.,&]*(?:and |og )?"
)
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+|\d+[- ](jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.I)
_UNDER = re.compile(r"(?:under|less than|below|und|<)\.?\s*")
_DOUBT = re.compile(
    r"^(?:about|abt|aged?|approx|circa|ca?|~)\.?\s*(?=\d)|\?+(?![0-9])|[*()\[\]'\"]|\s+old$|\+$"
)


def _years(text: str) -> float:
    """A span such as `7 months`, `2 1/2` or `1 yr 3 mths`, in years."""
    spaced = re.sub(r"([¼-¾⅐-⅞])", r" \1", text)
    rest = unicodedata.normalize("NFKC", spaced).replace("⁄", "/").casefold().strip()
    rest = _DOUBT.sub("", re.sub(r"(?<=\S)\s+\(.*\)$", "", rest)).strip()
    rest = re.sub(r"\b(?:one|an?|e[nt]) (?=[ymwdhåau])", "1 ", rest)
    under = _UNDER.match(rest)
    rest = rest[under.end() :] if under else rest
    total, last_unit = 0.0, 0.0
    while rest or not last_unit:
        amount = _AMOUNT.match(rest)
        unit = amount and _UNITS_A_YEAR.get(amount[5] or "y")
        # Units must shrink, so that "3 4" is not read as seven years.
        if not amount or not unit or unit <= last_unit:
            raise Unreadable("not a number of years, months, weeks or days")
        if amount[3] and not _is_fraction(int(amount[3]), int(amount[4])):
            raise Unreadable("not a proper fraction")
        number = (
            int(amount[2] or 0) + int(amount[3]) / int(amount[4])
            if amount[3]
            else float(amount[1].replace(",", "."))
        )
        total, last_unit, rest = total + number / unit, unit, rest[amount.end() :]
    if under and total > 1:
        raise Unreadable("only an upper limit")
    return 0.0 if under else total


def _is_fraction(top: int, bottom: int) -> bool:
    """14/12 is fourteen months, but 40/41 is a choice of two readings."""
    return bottom == 12 or (top < bottom and bottom in (2, 3, 4, 6, 8, 24, 52, 365))


@lru_cache(maxsize=4096)
def parse_age(text: str) -> int | None:
    """Completed years.

    >>> [parse_age(text) for text in ("7mths", "2 1/2", "18 months", "Under 1 mth", "40?", "74.0", "-")]
    [0, 2, 1, 0, 40, 74, None]
    """
    if is_missing(text) or re.fullmatch(r"999(\.0*)?", text):
        return None
    if plain_words(text) in _NEWBORN:
        return 0
    text = undated_fraction(text) or text
    if _DATE.match(text):
        raise Unreadable("a date")
    age = math.floor(_years(text) + 1e-9)
    if age > OLDEST_AGE + 10:
        raise Unreadable("too old to be an age")
    return min(age, OLDEST_AGE)


def parse_duration(text: str) -> int | None:
    """Completed years of marriage."""
    if is_missing(text) or re.fullmatch(r"9?99(\.0*)?", text):
        return None
    years = math.floor(_years(undated_fraction(text) or text) + 1e-9)
    if years > 90:
        raise Unreadable("too long to be a marriage")
    return years


_CHILDREN = "(?: ?child(?:ren)?)?(?: (?:ever )?born| surviving| living| dead)?"


def parse_count(text: str) -> int | None:
    """A number of children, or `DASH`."""
    if re.fullmatch(r"[-‐-―−]+", text):
        return DASH
    if re.fullmatch(f"(none|nill?|no|o|ingen){_CHILDREN}", plain_words(text)):
        return 0
    if is_missing(text) or re.fullmatch(r"9?99(\.0*)?", text):
        return None
    number = re.fullmatch(rf"([0-9]{{1,2}})(?:[.,]0*)?\s*[?+]?{_CHILDREN}\s*(?:\(.*\))?", text.lower())
    if not number or int(number[1]) > 40:
        raise Unreadable("not a number of children")
    return int(number[1])


# The National Archives' references. HO107 holds both 1841 and 1851.
_ARCHIVE_SERIES = re.compile(r"(?i)\b(?:RG ?0?(\d{1,3})|HO ?107)(?:(?:[ /_,;-]|piece|pn|folio|page)++\d++)*")
_SERIES_YEARS = {9: 1861, 10: 1871, 11: 1881, 12: 1891, 13: 1901, 14: 1911, 15: 1921, 78: 1911}


def parse_year(text: str) -> int | None:
    if is_missing(text):
        return None
    # A spreadsheet may have put a thousands separator in it.
    whole = re.sub(r"^([12])[,. '  ]([0-9]{3})$", r"\1\2", text)
    if series := _ARCHIVE_SERIES.search(text):
        # The number of a piece, as in RG14/1923, is no year.
        whole = f"{_ARCHIVE_SERIES.sub(' ', text)} {_SERIES_YEARS.get(int(series[1] or 0), '')}"
    years = set(re.findall(r"(?<![0-9.])(?:1[0-9]|20)[0-9]{2}(?![0-9])", whole))
    if len(years) != 1:
        raise Unreadable("not a year")
    return int(years.pop())


def parse_label(text: str) -> str | None:
    label = " ".join(unicodedata.normalize("NFC", text).split())
    # A numeric code that passed through a spreadsheet or Stata is the same code.
    label = re.sub(r"^(\d+)\.0+$", r"\1", label)
    return None if label.casefold() in BLANK_MARKS else label


def label_key(label: str) -> str:
    """What two spellings of one label share."""
    return (
        unicodedata.normalize("NFKC", label).casefold().replace(f". {QUALIFIER}", f" {QUALIFIER}").rstrip(".")
    )


def qualified(label: str, within: str | None = None) -> str:
    """A label with what it lies within, which is shown only if another has the same name."""
    return f"{label} {QUALIFIER}({within})" if within and parse_label(within) else label


def looks_merged(cells: int, filled: int, repeats: int) -> bool:
    """Whether a column is blank under each value. `repeats` are filled cells that equal the one above."""
    return 0 < filled < 0.75 * cells and repeats < filled / 5


def joined_label(*texts: str) -> str | None:
    return " / ".join(filter(None, map(parse_label, texts))) or None


def parse_servant_occupation(text: str) -> bool:
    word = plain_words(text)
    serves = re.search(r"\b(serv(an)?t|serv|domestic|(house|kitchen|parlour|nurse|dairy)?maid)\b", word)
    return bool(serves) and not re.search(
        r"\b(civil|railway|duties|former(ly)?|retired|s (dau\w*|wife))\b", word
    )


def coded(codes: Mapping[int, T | None], otherwise: Callable[[str], T | None]) -> Callable[[str], T | None]:
    """A parser for numeric codes, which hands labels to `otherwise`."""

    def parse(text: str) -> T | None:
        code = as_code(text)
        if code is None:
            return otherwise(text)
        if code not in codes:
            raise Unreadable("not a known code")
        return codes[code]

    return parse


def as_code(text: str) -> int | None:
    """A whole number, though a spreadsheet may have given it decimals or a thousands separator."""
    if re.fullmatch(r"[1-9][0-9]{0,2}([,.\s][0-9]{3}){1,2}", text) and not text.endswith(".000"):
        return int(re.sub(r"\D", "", text))
    number = re.fullmatch(r"(-?[0-9]{1,9})(?:[.,]0*)?", text)
    return int(number[1]) if number else None


PARSERS: dict[str, Callable[[str], Any]] = {
    "sex": parse_sex,
    "age": parse_age,
    "marital_status": parse_status,
    "step": parse_flag,
    "relationship": parse_label,
    "year": parse_year,
    "area": parse_label,
    "place_type": parse_label,
    "social_class": parse_label,
    "occupation": parse_servant_occupation,
    "years_married": parse_duration,
    "times_married": parse_count,
    "children_born": parse_count,
    "children_living": parse_count,
    "children_dead": parse_count,
    "servant": parse_flag,
    "resident": parse_flag,
    "simulated": parse_flag,
}


def parser_of(name: str) -> Callable[[str], Any] | None:
    return parse_label if is_group(name) else PARSERS.get(name)


def match_key(text: str) -> str:
    """A text as it is matched with a user's own: without case or spare spaces, and 007 or 7.0 as 7."""
    code = as_code(text.strip())
    return " ".join(label_key(text.strip()).split()) if code is None else str(code)
