"""Columns parted by spaces, where only the place of a word in its line shows that a cell is blank."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property

_WORD = re.compile(r'"([^"]*)"|\S+')


class Words(list[str]):
    """The cells of a line split at its spaces. With `has_dittos`, a quotation mark is a word."""

    def __init__(self, line: str, has_dittos: bool = False) -> None:
        self._line, self._is_quoted = line.expandtabs(), '"' in line and not has_dittos
        quoted = (found[0] if found[1] is None else found[1].strip() for found in _WORD.finditer(line))
        super().__init__(quoted if self._is_quoted else line.split())

    @cached_property
    def _spans(self) -> list[tuple[int, int]]:
        return [found.span() for found in re.finditer(_WORD if self._is_quoted else r"\S+", self._line)]

    def under(self, headings: "Words") -> list[str] | None:
        """A cell for each heading, or None if the line does not keep to the columns."""
        starts, stops = zip(*headings._spans, strict=True)
        ends = {end for _, end in self._spans}
        cells: list[list[str]] = [[] for _ in headings]
        last, last_end = -1, -2
        for word, (start, end) in zip(self, self._spans, strict=True):
            column = max(bisect_right(starts, start) - 1, 0)
            # A cell set to the right may begin before its heading, but ends with it.
            if start >= stops[column] and (stop := stops[min(column + 1, len(stops) - 1)]) > start:
                opens_phrase = start > last_end + 1 and stop in ends and "  " not in self._line[start:stop]
                column += end == stop or opens_phrase
            overflows = column + 1 < len(starts) and end > starts[column + 1]
            if overflows or column < last or (column == last and start > last_end + 1):
                return None
            cells[column].append(word)
            last, last_end = column, end
        return [" ".join(words) for words in cells]


def are_aligned(headings: Words, rows: Iterable[Sequence[str]]) -> bool:
    """Whether the rows were laid out under the headings, to judge by those with a word for each."""
    lines = [row for row in rows if isinstance(row, Words) and len(row) > 1]
    kept = [row.under(headings) == row for row in lines if len(row) == len(headings)]
    padded = ["  " in row._line.strip() and row.under(headings) is not None for row in lines]
    return sum(kept) >= 0.8 * len(kept) and sum(padded) > len(lines) / 2
