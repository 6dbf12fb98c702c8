"""Many lines of text in one Arrow array, and changes made to all of them at once."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from data.files.splitting import MOST_LINES_IN_A_CELL

_END, _QUOTE, _SPACE, _TAB = b'\n" \t'
_FIRST_NOT_ASCII = 0x80


class LineArray:
    """The lines keep their endings."""

    def __init__(self, array: Any) -> None:
        self.array = array
        self._starts, self._bytes = starts_and_bytes(array)

    @classmethod
    def of(cls, content: Any) -> "LineArray":
        """From whole lines in UTF-8."""
        return cls(_cut(content, np.flatnonzero(np.frombuffer(content, np.uint8) == _END) + 1))

    def __len__(self) -> int:
        return len(self.array)

    def content(self, first: int, end: int) -> memoryview:
        return self._bytes.data[self._starts[first] : self._starts[end]]

    def text(self, at: int) -> str:
        return str(self.content(at, at + 1)[:-1], "utf-8")

    def following(self, at: int, after: str) -> list[str]:
        """The lines that a cell begun at this one might take in, on into the text `after`."""
        text = str(self.content(at + 1, min(at + 1 + MOST_LINES_IN_A_CELL, len(self))), "utf-8")
        if at + 1 + MOST_LINES_IN_A_CELL > len(self):
            text += after
        return text.split("\n", MOST_LINES_IN_A_CELL)[:-1]

    def tabbed(self) -> "LineArray":
        """With one tab for each run of spaces between cells."""
        is_gap = self._unquoted((self._bytes == _SPACE) | (self._bytes == _TAB))
        is_kept = ~is_gap
        is_kept[:-1] |= ~is_gap[1:] & (self._bytes[1:] != _END)  # The last of a run, if a cell follows.
        content = (self._bytes - (self._bytes - _TAB) * is_gap).compress(is_kept)
        lines = LineArray.of(content)
        if _TAB in content[lines._starts[:-1]]:
            import pyarrow.compute as pc

            return LineArray(pc.ascii_ltrim(lines.array, "\t"))
        return lines

    def cut_at(self, starts: Sequence[int]) -> "LineArray":
        """With a tab before each column. A line with no two spaces before one is blanked."""
        import pyarrow as pa
        import pyarrow.compute as pc

        bare = pc.ascii_rtrim(self.array, "\n")
        is_ascii = self._bytes.max() < _FIRST_NOT_ASCII
        whole, cut = (
            (bare.view(pa.binary()), pc.binary_slice) if is_ascii else (bare, pc.utf8_slice_codeunits)
        )
        parts = [cut(whole, *edge) for edge in pairwise([0, *starts[1:], len(self._bytes)])]
        cells = [pc.ascii_trim(part.view(pa.string()), " ") for part in parts]
        cells[-1] = pc.binary_join_element_wise(cells[-1], "\n", "")
        joined = pc.binary_join_element_wise(*cells, "\t")
        fits = pc.is_valid(joined)  # True of every line.
        for part, following in pairwise(parts):
            if (is_parted := pc.ends_with(part, "  ")).false_count:
                fits = pc.and_(fits, pc.or_(is_parted, pc.equal(pc.binary_length(following), 0)))
        return LineArray(pc.if_else(fits, joined, "\n") if fits.false_count else joined)

    def reordered(self, separator: str, width: int, order: Sequence[int | None]) -> "LineArray":
        """With the cells at `order`, and a blank for None. Every line must have `width` cells."""
        mark = ord(separator)
        content = np.append(self._bytes, np.uint8(mark))  # The last cell is the blank.
        content[self._starts[1:] - 1] = mark
        is_mark = content == mark
        self._unquoted(is_mark[:-1])
        cells = _cut(content, np.flatnonzero(is_mark) + 1)
        wanted = np.add.outer(np.arange(0, len(cells) - 1, width), [at or 0 for at in order])
        wanted[:, [at is None for at in order]] = len(cells) - 1
        moved = LineArray(cells.take(wanted.ravel()))
        content, ends = moved._bytes.copy(), moved._starts[len(order) :: len(order)]
        content[ends - 1] = _END
        return LineArray(_cut(content, ends))

    def _unquoted(self, flags: Any) -> Any:
        """Clear the flags of the bytes that follow an odd number of quotation marks in their line."""
        is_quote = self._bytes == _QUOTE
        if is_quote.any():
            is_inside = np.logical_xor.accumulate(is_quote)
            was_inside = np.append(False, is_inside[self._starts[1:-1] - 1])
            flags &= is_inside == np.repeat(was_inside, np.diff(self._starts))
        return flags


def starts_and_bytes(texts: Any) -> tuple[Any, Any]:
    """Of an Arrow array that is not a slice, without copying. The last start is the end of the bytes."""
    _, offsets, content = texts.buffers()
    starts = np.frombuffer(offsets, np.int32, len(texts) + 1)
    return starts, np.frombuffer(content, np.uint8, starts[-1])


def _cut(content: Any, ends: Any) -> Any:
    import pyarrow as pa

    starts = np.zeros(len(ends) + 1, np.int32)
    starts[1:] = ends
    return pa.Array.from_buffers(pa.string(), len(ends), [None, pa.py_buffer(starts), pa.py_buffer(content)])
