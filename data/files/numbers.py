"""Numbers as they are written: decimal commas, thousands separators, and words for "missing"."""

import math
import re
import unicodedata
from collections.abc import Sequence
from itertools import zip_longest

from data.files.vocabulary import is_missing_figure

_SURE = re.compile(r"[0-9]{1,15}(\.[0-9]{1,2})?")  # Most cells, which need no more thought.
_PLAIN = re.compile(r"[+-]?(\d++\.?\d*+|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([.,' ’])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")
_FRACTION = re.compile(r"[+-]?\d*([.,])\d+(e[+-]?\d+)?", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(?<=[\w+]) ?(?:[*†‡§¹²³⁴-⁹⁰]{1,3}\)?|\([a-z]\)|\[(?:[a-z]|\d\d?|note \d\d?)\])$")


class NumberError(ValueError):
    """The message completes a sentence that begins with the cell's text."""


def without_footnote(text: str) -> str:
    """Without the likes of *, ² or [a] at its end."""
    return _FOOTNOTE.sub("", text)


def parse_number(text: str, decimal: str | None = ".") -> float | None:
    """The number in a cell, or None if it is missing. `decimal` matters only for the likes of 1,234.

    >>> parse_number("1 234,5"), parse_number("1,234"), parse_number("1,234", ","), parse_number("[x]")
    (1234.5, 1234.0, 1.234, None)
    """
    if _SURE.fullmatch(text):
        return float(text)
    text = unicodedata.normalize("NFKC", without_footnote(text)).replace("−", "-").strip()
    if is_missing_figure(text):
        return None
    if either_way := _EITHER_WAY.fullmatch(text):
        whole, fraction = text.split(either_way[1])
        if decimal is None:
            raise NumberError(
                f"could mean {whole}{fraction} or {whole} and a fraction. Write it without a thousands "
                f"separator, or as {text}0 if it is a fraction"
            )
        return float(f"{whole}.{fraction}" if either_way[1] == decimal else whole + fraction)
    if grouped := _GROUPED.fullmatch(text):
        text = f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}"
    elif _FRACTION.fullmatch(text):
        text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        raise NumberError("is not a number. Correct it, or leave the cell empty")
    return float(text)


def is_number(text: str) -> bool:
    text = text.replace("−", "-")
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text) or _FRACTION.fullmatch(text))


def find_decimal_mark(rows: Sequence[Sequence[str]], separator: str) -> str | None:
    """The decimal mark that a table's figures show, or None if 1,234 or 1.234 could be read either way."""
    shown: set[str] = set()
    doubtful: set[str] = set()
    for column in zip_longest(*rows, fillvalue=""):
        cells = set(column)
        for cell in cells:
            if "." not in cell and "," not in cell:
                continue
            if either_way := _EITHER_WAY.fullmatch(cell):
                doubtful.add(either_way[1])
            elif grouped := _GROUPED.fullmatch(cell):
                shown.add(grouped[3] or _other_mark(grouped[2]))
            elif fraction := _FRACTION.fullmatch(cell):
                shown.add(fraction[1])
        shown.update(_mark_beside_hundreds(cells) - (set() if separator == ";" else {","}))
    if len(shown) == 1:
        return shown.pop()
    if separator == "," and "," not in shown:
        return "."
    # Spreadsheets write semicolons where the comma is the decimal mark.
    usual = "," if separator == ";" else "."
    return usual if doubtful <= {usual} and not (shown and doubtful) else None


def _other_mark(mark: str) -> str:
    return "," if mark == "." else "."


def _mark_beside_hundreds(cells: set[str]) -> set[str]:
    """A column of 987 and 1,234 counts in thousands."""
    marked = [cell for cell in cells if "." in cell or "," in cell]
    if not marked or not all(_EITHER_WAY.fullmatch(cell) for cell in marked):
        return set()
    longest = max((len(cell) for cell in cells if cell.isdigit()), default=0)
    return {_other_mark(cell[-4]) for cell in marked} if longest == 3 else set()
