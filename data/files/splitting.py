"""From lines to cells: finding the separator, and coping with quotation marks typed by hand."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

SPACES = " "  # As a separator, any run of spaces.
SAMPLE_LINES = 300
_SEPARATORS = ("\t", ";", ",", "|")
_MOST_LINES_IN_A_CELL = 50
_HINT = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)


def split_table(lines: Iterable[str]) -> tuple[str, Iterator[list[str]]]:
    """The separator, and the stripped cells of each row, blank rows included."""
    remaining = iter(lines)
    sample = list(islice(remaining, SAMPLE_LINES))
    if sample and (hint := _HINT.fullmatch(sample[0])):
        separator, sample[0] = hint[1], ""
    else:
        separator = _find_separator(sample)
    return separator, split_rows(chain(sample, remaining), separator)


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
        return ((agreeing + widths.total()) / (2 * len(rows)) * (1 if has_headings else 0.6), width)

    scores = {separator: agreement(separator) for separator in _SEPARATORS}
    best = max(share for share, _ in scores.values())
    if best < 0.5 and agreement(SPACES)[0] > max(best, 0.7):
        return SPACES
    if best == 0:
        return ","
    close = [separator for separator, (share, _) in scores.items() if share >= 0.9 * best]
    # Commas are common inside cells, so any other separator that fits as well is the real one.
    return max(close, key=lambda separator: (separator != "," or scores[","][1] > 3, scores[separator][1]))


def split_rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == SPACES:
        for line in lines:
            yield [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
        return
    remaining = iter(lines)
    ahead: deque[str] = deque()
    width = 0
    while (next_line := ahead.popleft() if ahead else next(remaining, None)) is not None:
        if '"' not in next_line:
            cells = next_line.split(separator)
        elif (strict := _split_strictly([next_line], separator)) is None:
            ahead.extend(islice(remaining, _MOST_LINES_IN_A_CELL - len(ahead)))
            cells = _split_open_quote(next_line, ahead, separator)
        else:
            cells = strict
            if len(cells) < width and _are_ditto_marks(literal := next_line.split(separator), width):
                cells = literal
        width = len(cells) if len(cells) > 1 else width
        yield [cell.strip() for cell in cells]


def _are_ditto_marks(cells: list[str], width: int) -> bool:
    return len(cells) == width and all(cell.strip() == '"' for cell in cells if '"' in cell)


def _split_strictly(lines: list[str], separator: str) -> list[str] | None:
    try:
        return next(csv.reader(lines, delimiter=separator, strict=True, skipinitialspace=True))
    except csv.Error:
        return None


def _split_open_quote(line: str, ahead: deque[str], separator: str) -> list[str]:
    """A cell may run over several lines, but a ditto mark or a stray quote must not swallow other rows."""
    alone = _split_leniently(line, separator)
    if not ahead:
        return alone
    next_width = len(_split_leniently(ahead[0], separator))
    rows = csv.reader(
        (text + "\n" for text in (line, *ahead)), delimiter=separator, strict=True, skipinitialspace=True
    )
    try:
        joined = next(rows)
    except csv.Error:
        return alone
    # The two halves of a broken row are each shorter than the whole.
    swallowed = [len(_split_leniently(text, separator)) for text in islice(ahead, rows.line_num - 1)]
    if len(alone) > 1 and (next_width == len(alone) >= len(joined) or swallowed.count(len(alone)) > 1):
        return alone
    for _ in swallowed:
        ahead.popleft()
    return [" ".join(cell.split()) for cell in joined]


def _split_leniently(line: str, separator: str) -> list[str]:
    mark = re.escape(separator)
    cells = re.findall(rf' *"((?:[^"]|"")*+)" *{mark}|([^{mark}]*){mark}', line + separator)
    return [quoted.replace('""', '"') or bare for quoted, bare in cells]
