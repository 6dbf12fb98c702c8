"""Mending a large text quickly: lines that are plainly data go through in bulk, and the rest one by one."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, pairwise
from typing import Any

import numpy as np

from data.files.grid import OPENING_WORDS, RULES, Arrangement, Grid, Item
from data.files.line_arrays import LineArray
from data.files.splitting import SPACES, Splitter

_ONE_IN = 17  # These lines show whether mending them all would pay.
_HIGHEST_COUNT = 1000  # A pattern cannot count higher.
_MOST_ARRANGEMENTS = 4  # In one text. Each costs a pass over all of it.
_OTHER_SPACES = r"\x0b\x0c\x1c-\x1f\x85\pZ"  # What else Python splits at.
_WORD = f'[^\\t"{_OTHER_SPACES}]+'
_PHRASE = f"(?:{_WORD}(?: {_WORD})*)?"


@dataclass(frozen=True)
class Run:
    """Rows of data, as well-formed CSV in UTF-8."""

    content: memoryview
    rows: int


class Sieve:
    """Gives the rows that `grid` would give one by one, though the cells of a run are not stripped."""

    def __init__(self, grid: Grid, splitter: Splitter) -> None:
        self._grid, self._splitter = grid, splitter
        self._is_spaced = splitter.separator == SPACES
        self.separator = "\t" if self._is_spaced else splitter.separator  # That of the runs.
        self._mark = mark = f"\\x{ord(self.separator):02x}"
        self._cell = (
            f'[^{mark}"{_OTHER_SPACES}]*|"[^"]*"' if self._is_spaced else f'[^{mark}"]*|"(?:[^"]|"")*"'
        )
        gap = f'[\\s"{mark}]*'
        # A short heading, such as M, is as likely to be data.
        headings = "|".join(re.escape(word) for word in sorted(grid.heading_words) if len(word) > 2) or "$"
        rule = f'[\\s"{mark}{re.escape(RULES)}]*'
        self._doubtful = (
            f"(?i)^(?:{gap}(?:{OPENING_WORDS})"
            f'|{gap}(?:[^{mark}]*{mark}{gap}){{0,2}}(?:{headings})[ "]*[\n{mark}]'
            f'|{rule}(?:[^{mark}]*|"[^"]*"){rule}$)'
        )

    def sift(self, texts: Iterable[str], singly: int) -> Iterator[Item | Run]:
        """`texts` are whole lines, from the file's first. The first `singly` rows come one by one."""
        grid, number, at = self._grid, 0, 0
        for text, after in pairwise(chain(texts, [""])):
            lines = LineArray.of(text.encode())
            sorted_for: dict[Arrangement, tuple[LineArray, Any]] = {}
            while at < len(lines):
                if (
                    number >= singly
                    and (now := grid.arrangement)
                    and max((now.width, *now.starts)) <= _HIGHEST_COUNT
                ):
                    if now not in sorted_for and len(sorted_for) < _MOST_ARRANGEMENTS:
                        sorted_for[now] = self._sorted(lines, '"' in text, now)
                    mended, stops = sorted_for.get(now, (lines, None))
                    if stops is not None and (end := int(stops[at])) > at:
                        yield Run(mended.content(at, end), end - at)
                        self._splitter.count(now.width, end - at)
                        number, at = number + end - at, end
                        continue
                cells, joined = self._splitter.split(lines.text(at), partial(lines.following, at, after))
                number, at = number + 1, at + 1 + joined
                if item := grid.read(number, cells):
                    yield item
            at -= len(lines)

    def _row(self, cell: str, width: int) -> str:
        return f"^(?:(?:{cell}){self._mark}){{{width - 1}}}(?:{cell})\n$"

    def _sorted(self, lines: LineArray, has_quotes: bool, now: Arrangement) -> tuple[LineArray, Any]:
        """The lines with their common faults mended, and for each the next that needs a closer look."""
        import pyarrow.compute as pc

        if self._is_spaced:
            lines = lines.cut_at(now.starts) if now.starts else lines.tabbed()
        whole = self._row(_PHRASE if now.starts else self._cell, now.width)
        mended, some = lines, lines.array.take(np.arange(0, len(lines), _ONE_IN))
        if not self._is_spaced and pc.match_substring_regex(some, whole).false_count > len(some) / 50:
            mended = LineArray(self._mended(lines.array, has_quotes, now.width))
        is_whole = pc.match_substring_regex(mended.array, whole)
        is_plain = pc.and_not(is_whole, pc.match_substring_regex(lines.array, self._doubtful))
        if now.order:
            if is_whole.false_count:
                blank = self.separator * (now.width - 1) + "\n"
                mended = LineArray(pc.if_else(is_whole, mended.array, blank))
            mended = mended.reordered(self.separator, now.width, now.order)
            is_plain = pc.and_not(is_plain, pc.match_substring_regex(mended.array, self._doubtful))
        stops = np.where(is_plain.to_numpy(zero_copy_only=False), len(lines), np.arange(len(lines)))
        return mended, np.minimum.accumulate(stops[::-1])[::-1]

    def _mended(self, lines: Any, has_quotes: bool, width: int) -> Any:
        """With ditto marks quoted, and blank cells added to or taken from the end."""
        import pyarrow.compute as pc

        separator = self.separator
        mended = lines
        is_full = pc.equal(pc.count_substring(lines, separator), width - 1)
        if is_full.false_count:
            filled = pc.ascii_rtrim(lines, separator + "\n")
            bare = pc.replace_substring_regex(filled, '"[^"]*"', "") if has_quotes else filled
            lacking = pc.max_element_wise(pc.subtract(width - 1, pc.count_substring(bare, separator)), 0)
            mended = pc.binary_join_element_wise(filled, pc.binary_repeat(separator, lacking), "\n", "")
        if not has_quotes:
            return mended
        is_dittoed = pc.match_substring_regex(lines, self._row(f'[^{self._mark}"]*|"', width))
        return pc.if_else(
            is_dittoed, pc.replace_substring(lines, '"', '""""'), pc.if_else(is_full, lines, mended)
        )
