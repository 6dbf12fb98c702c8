"""Mending a large text quickly: lines that are plainly data go through in bulk, and the rest one by one."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, pairwise
from typing import Any

import numpy as np

from data.files.grid import OPENING_WORDS, RULES, Grid, Item
from data.files.splitting import MOST_LINES_IN_A_CELL, Splitter

_ONE_IN = 17  # These lines show whether mending them all would pay.


@dataclass(frozen=True)
class Run:
    """Rows of data, as well-formed CSV in UTF-8."""

    content: memoryview
    rows: int


class Sieve:
    """Gives the rows that `grid` would give one by one, though the cells of a run are not stripped."""

    def __init__(self, grid: Grid, splitter: Splitter) -> None:
        self._grid, self._splitter, self._width = grid, splitter, len(grid.columns)
        mark = f"\\x{ord(splitter.separator):02x}"
        cell, gap = f'(?:[^{mark}"]*|"(?:[^"]|"")*")', f'[\\s"{mark}]*'
        self._whole = f"^(?:{cell}{mark}){{{self._width - 1}}}{cell}\n$"
        self._dittoed = self._whole.replace(cell, f'(?:[^{mark}"]*|")')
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
            lines = _Lines.of(text)
            mended, stops = self._sorted(lines, '"' in text)
            while at < len(lines):
                end = int(stops[at]) if number >= singly and grid.is_settled else at
                if end > at:
                    yield Run(mended.content(at, end), end - at)
                    self._splitter.count(self._width, end - at)
                    number, at = number + end - at, end
                    continue
                cells, joined = self._splitter.split(lines.text(at), partial(lines.following, at, after))
                number, at = number + 1, at + 1 + joined
                if item := grid.read(number, cells):
                    yield item
            at -= len(lines)

    def _sorted(self, lines: "_Lines", has_quotes: bool) -> tuple["_Lines", Any]:
        """The lines with their common faults mended, and for each the next that needs a closer look."""
        import pyarrow.compute as pc

        mended, some = lines, lines.array.take(np.arange(0, len(lines), _ONE_IN))
        if pc.match_substring_regex(some, self._whole).false_count > len(some) / 50:
            mended = _Lines(self._mended(lines.array, has_quotes))
        is_whole = pc.match_substring_regex(mended.array, self._whole)
        is_plain = pc.and_not(is_whole, pc.match_substring_regex(lines.array, self._doubtful))
        stops = np.where(is_plain.to_numpy(zero_copy_only=False), len(lines), np.arange(len(lines)))
        return mended, np.minimum.accumulate(stops[::-1])[::-1]

    def _mended(self, lines: Any, has_quotes: bool) -> Any:
        """With ditto marks quoted, and blank cells added to or taken from the end."""
        import pyarrow.compute as pc

        separator = self._splitter.separator
        mended = lines
        is_full = pc.equal(pc.count_substring(lines, separator), self._width - 1)
        if is_full.false_count:
            filled = pc.ascii_rtrim(lines, separator + "\n")
            bare = pc.replace_substring_regex(filled, '"[^"]*"', "") if has_quotes else filled
            lacking = pc.max_element_wise(
                pc.subtract(self._width - 1, pc.count_substring(bare, separator)), 0
            )
            mended = pc.binary_join_element_wise(filled, pc.binary_repeat(separator, lacking), "\n", "")
        if not has_quotes:
            return mended
        is_dittoed = pc.match_substring_regex(lines, self._dittoed)
        return pc.if_else(
            is_dittoed, pc.replace_substring(lines, '"', '""""'), pc.if_else(is_full, lines, mended)
        )


class _Lines:
    """An Arrow array of lines with their endings, and the bytes beneath it."""

    def __init__(self, array: Any) -> None:
        self.array = array
        _, starts, content = array.buffers()
        self._starts, self._content = np.frombuffer(starts, np.int32), memoryview(content)

    @classmethod
    def of(cls, text: str) -> "_Lines":
        import pyarrow as pa

        content = text.encode()
        ends = np.flatnonzero(np.frombuffer(content, np.uint8) == ord("\n")) + 1
        buffers = [None, pa.py_buffer(np.concatenate([[0], ends]).astype(np.int32)), pa.py_buffer(content)]
        return cls(pa.Array.from_buffers(pa.string(), len(ends), buffers))

    def __len__(self) -> int:
        return len(self.array)

    def content(self, first: int, end: int) -> memoryview:
        return self._content[self._starts[first] : self._starts[end]]

    def text(self, at: int) -> str:
        return str(self.content(at, at + 1)[:-1], "utf-8")

    def following(self, at: int, after: str) -> list[str]:
        """The lines that a cell begun at this one might take in, on into the text `after`."""
        text = str(self.content(at + 1, min(at + 1 + MOST_LINES_IN_A_CELL, len(self))), "utf-8")
        if at + 1 + MOST_LINES_IN_A_CELL > len(self):
            text += after
        return text.split("\n", MOST_LINES_IN_A_CELL)[:-1]
