"""From lines to cells: finding the separator, and coping with quotation marks typed by hand."""

import csv
import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice

from data.files.aligned import Words

SPACES = " "  # As a separator, any run of spaces.
SAMPLE_LINES = 300
SEPARATORS = ("\t", ";", ",", "|")
_MOST_LINES_IN_A_CELL = 50
_HINT = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)


def split_table(lines: Iterable[str]) -> tuple["Splitter", Iterator[list[str]]]:
    """The splitter that fits, and the stripped cells of each row, blank rows included."""
    remaining = iter(lines)
    sample = list(islice(remaining, SAMPLE_LINES))
    if sample and (hint := _HINT.fullmatch(sample[0])):
        separator, sample[0] = hint[1], ""
    else:
        separator = _find_separator(sample)
    splitter = Splitter(separator)
    return splitter, splitter.rows(chain(sample, remaining))


def _find_separator(sample: Sequence[str]) -> str:
    lines = [line for line in sample if line.strip()]

    def agreement(separator: str) -> tuple[float, int]:
        rows = list(split_rows(lines, separator))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            return (0, 0)
        width, agreeing = max(widths.items(), key=lambda item: item[::-1])
        # Decimal commas split the figures evenly too, but never the headings above them.
        has_headings = any(len(row) > 1 and not any(cell[:1].isdigit() for cell in row[:2]) for row in rows)
        doubt = 1 if has_headings or separator not in (",", SPACES) else 0.6
        return ((agreeing + widths.total()) / (2 * len(rows)) * doubt, width)

    scores = {separator: agreement(separator) for separator in SEPARATORS}
    best = max(share for share, _ in scores.values())
    if best < 0.5 and agreement(SPACES)[0] > max(best, 0.7):
        return SPACES
    if best == 0:
        return ","
    close = [separator for separator, (share, _) in scores.items() if share >= 0.9 * best]
    # Commas are common inside cells, so any other separator that fits as well is the real one.
    if "\t" in close:
        return "\t"
    return max(close, key=lambda separator: (separator != "," or scores[","][1] > 3, scores[separator][1]))


def split_rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return Splitter(separator).rows(lines)


class Splitter:
    """Splits a file's rows in order, since how wide they are shows what a quotation mark means."""

    def __init__(self, separator: str) -> None:
        self.separator = separator
        self._widths: Counter[int] = Counter()
        self._width = 0  # The commonest.
        self.continued = 0  # The lines that were joined to the one above.

    def rows(self, lines: Iterable[str]) -> Iterator[list[str]]:
        remaining = iter(lines)
        ahead: deque[str] = deque()

        def following() -> Sequence[str]:
            ahead.extend(islice(remaining, _MOST_LINES_IN_A_CELL - len(ahead)))
            return ahead

        while (line := ahead.popleft() if ahead else next(remaining, None)) is not None:
            cells, joined = self._split(line, following)
            for _ in range(joined):
                ahead.popleft()
            yield cells

    def _split(self, line: str, following: Callable[[], Sequence[str]]) -> tuple[list[str], int]:
        """A row's stripped cells, and how many of the following lines it takes in."""
        separator, joined = self.separator, 0
        if separator == SPACES:
            bare = line.split()
            words = Words(line, has_dittos=len(bare) == self._width and line.count('"') == bare.count('"'))
            self._count(len(words))
            return words, 0
        if '"' not in line:
            cells = line.split(separator)
        elif _are_stray(literal := line.split(separator), self._width):
            cells = literal
        elif (strict := _split_strictly([line], separator)) is not None:
            cells = strict
        else:
            cells, joined = _split_open_quote(line, following(), separator, self._width)
        self._count(len(cells))
        self.continued += joined
        return [cell.strip() for cell in cells], joined

    def _count(self, width: int) -> None:
        self._widths[width] += 1
        if width > 1 and self._widths[width] >= self._widths[self._width]:
            self._width = width


def _are_stray(cells: list[str], width: int) -> bool:
    """Whether the quotation marks of a row are dittos, or by chance enclose several of its cells."""
    quoted = [at for at, cell in enumerate(cells) if '"' in cell]
    if len(cells) != width:
        return False
    if all(cells[at].strip() == '"' for at in quoted):
        return quoted != [width - 1]  # That may open a cell that begins with a line break.
    return len(quoted) == 2 < quoted[1] - quoted[0] and all(cells[at].count('"') == 1 for at in quoted)


def _split_strictly(lines: list[str], separator: str) -> list[str] | None:
    try:
        return next(csv.reader(lines, delimiter=separator, strict=True, skipinitialspace=True))
    except csv.Error:
        return None


def _split_open_quote(line: str, ahead: Sequence[str], separator: str, width: int) -> tuple[list[str], int]:
    """A cell may run over several lines, but a ditto mark or a stray quote must not swallow other rows."""
    alone = _split_leniently(line, separator)
    rows = csv.reader(
        (text + "\n" for text in (line, *ahead)), delimiter=separator, strict=True, skipinitialspace=True
    )
    try:
        joined = next(rows)
    except csv.Error:
        return alone, 0
    # The parts of a broken row are each shorter than the whole.
    swallowed = [len(_split_leniently(text, separator)) for text in islice(ahead, rows.line_num - 1)]
    are_rows = (
        (len(alone) >= len(joined) and max(swallowed, default=0) >= len(joined))
        or (len(alone) == width != len(joined) and width in swallowed)
        or swallowed.count(len(alone)) > 1
        or swallowed.count(width) > 1
    )
    if len(alone) > 1 and are_rows:
        return alone, 0
    return [" ".join(cell.split()) for cell in joined], len(swallowed)


def _split_leniently(line: str, separator: str) -> list[str]:
    mark = re.escape(separator)
    cells = re.findall(rf' *"((?:[^"]|"")*+)" *{mark}|([^{mark}]*){mark}', line + separator)
    return [quoted.replace('""', '"') or bare for quoted, bare in cells]
