"""Ages and age groups as tables write them."""

import re
from collections.abc import Iterable

from data.files.dates import typed_pair
from data.files.numbers import without_footnote

Span = tuple[int, int | None]  # The first age, and the first beyond the group. A bare number has no end.

PAST_OLDEST = 130
ALL_AGES: Span = (0, PAST_OLDEST)

_WORDS = re.compile(
    r"\b(aged?|ages|years?|yrs?|old|of|from|between)\b[.:]?|^y(?=[_\d ])|(?<=\d)y(ea)?r?s?\b|^\.+"
)
_ABOVE = r"\+|plus|(?:and|or|&) (?:over|older|above|more|up\w*)"
_BELOW = r"(?:and|or) (?:under|less|younger)"
_UNDER = r"under|below|less than|<|_?lt"
_OVER = r"_?ge|>=|≥|over"
_SINGLE = re.compile(r"(\d{1,3})(?:[.,]0+| ?[-–—])?")  # The Registrar General began groups as 5-.
_RANGE = re.compile(rf"(\d{{1,3}}) ?(?:[-–—−_]|to|and|\.\.) ?(\d{{1,3}})|(\d{{1,3}}) {_BELOW}")
_HALF_OPEN = re.compile(r"\[?(\d{1,3})(?: ?, ?(?=\d+\))| (?:and|to) under | ?-? ?< ?)(\d{1,3})\)?")
_UP_TO = re.compile(rf"(?:{_UNDER}) ?(\d{{1,3}})")
_OPEN = re.compile(rf"(?:{_OVER}) ?(\d{{1,3}})|(\d{{1,3}}) ?(?:{_ABOVE})")
_ALL = re.compile(r"all|totals?|total population|i alt")
_NUMBER = r"(?<![\d.])\d{1,3}(?!\d)(?: ?(?:years?|yrs?))?"
_PHRASE = re.compile(
    rf"\ball ages\b|(?:\bY ?)?(?:(?<![a-z])(?:{_UNDER}|{_OVER}) ?)?{_NUMBER}"
    rf"(?: ?(?:[-–—−]|to|and)(?: under)? ?{_NUMBER})?(?: ?(?:{_ABOVE}|{_BELOW}|[-–—]$))?",
    re.IGNORECASE,
)
_DATED_GROUPS = ((1, 4), (5, 9), (10, 14))


def undated_group(text: str) -> str | None:
    """The age group that a spreadsheet turned into this date."""
    pair = typed_pair(text)
    return f"{pair[0]}-{pair[1]}" if pair and pair in _DATED_GROUPS else None


def is_part(text: str) -> bool:
    """Whether a label is the likes of "of which under 1", whose people another row has counted."""
    return bool(re.match(r"(?i)\W*(of (which|whom)|thereof|incl(uding)?|heraf|davon|dont)\b", text))


def read_span(text: str) -> Span | None:
    """None if the text is no age.

    >>> [read_span(text) for text in ("7", "Y_LT5", "5 to 9 years", "Oct-14", "85+", "All ages", "Median")]
    [(7, None), (0, 5), (5, 10), (10, 15), (85, 130), (0, 130), None]
    """
    if is_part(text):
        return None
    text = without_footnote(text)
    # Some downloads give a code, and then its label.
    text = (undated_group(text) or text).replace("!!", ":").strip(": ").rpartition(":")[2].casefold().strip()
    text = " ".join(_WORDS.sub("", re.sub(r"\s\((\D*|\d)\)$", "", text)).split())
    span: Span | None = None
    if _ALL.fullmatch(text):
        span = ALL_AGES
    elif found := _SINGLE.fullmatch(text):
        span = int(found[1]), None
    elif found := _RANGE.fullmatch(text):
        span = int(found[1] or 0), int(found[2] or found[3]) + 1
    elif found := _HALF_OPEN.fullmatch(text):
        span = int(found[1]), int(found[2])
    elif found := _UP_TO.fullmatch(text):
        span = 0, int(found[1])
    elif found := _OPEN.fullmatch(text):
        span = int(found[1] or found[2]), PAST_OLDEST
    if not span or span[0] >= min(PAST_OLDEST, PAST_OLDEST if span[1] is None else span[1]):
        return None
    return span[0], span[1] and min(span[1], PAST_OLDEST)


def shared_edges(texts: Iterable[str]) -> dict[str, str]:
    """Groups written 0-5, 5-10, each as it is meant: 0-4, 5-9. Empty if the groups are not of that kind."""
    spans = {text: span for text in texts if (span := read_span(text)) and _RANGE.search(text)}
    starts = {first for first, _ in spans.values()}
    if len(spans) < 3 or sum((end or 0) - 1 in starts for _, end in spans.values()) < len(spans) - 1:
        return {}
    return {text: f"{first}-{(end or 0) - 2}" for text, (first, end) in spans.items()}


def take_age(text: str) -> tuple[str, str] | None:
    """The age in a heading, and the rest of it."""
    if group := undated_group(text):
        return group, ""
    text = without_footnote(text).lstrip(".")
    found = next(reversed(list(_PHRASE.finditer(text))), None)
    if not found or not read_span(found[0]) or is_part(text):
        return None
    rest = re.sub(
        r"(?i)\b(aged?|ages|old|from|between)\b", " ", f"{text[: found.start()]} {text[found.end() :]}"
    )
    return found[0], " ".join(rest.strip(". ").split())
