"""Finding a table's headings among its first rows, and joining those that run over several rows."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise, zip_longest
from statistics import median_high

from data.files.numbers import is_number

Known = Callable[[str], str]  # Which expected heading a cell is, or "".
Rows = Sequence[Sequence[str]]

_LAST_HEADER_ROW = 60
_MOST_ROWS = 4
_LONGEST_BANNER = 4  # In words.
_UNIT = re.compile(r"[(\[].*[)\]]|-|years?|yrs|%|per [\d, ]+|number|count|text|units?", re.IGNORECASE)


def find_headings(sample: Rows, known: Known) -> tuple[int, int]:
    """The first row of the headings, and the first after them."""
    top = _main_row(sample, known)
    end = top + 1
    while end - top < _MOST_ROWS and _continues(sample[top:end], sample[end:], known):
        end += 1
    while top and end - top < _MOST_ROWS and _leads(sample[top - 1], sample[top:end], sample[end:], known):
        top -= 1
    return top, end


def join_headings(rows: Rows, known: Known) -> list[str]:
    """One heading for each column. "Age" may span "Males" and "Females" below it."""
    # A cell merged down over two rows says nothing more in the second.
    unmerged = [
        [below if below != above else "" for above, below in zip_longest(upper, lower, fillvalue="")]
        for upper, lower in pairwise(rows)
    ]
    *uppers, headings = [list(rows[0]), *unmerged]
    for upper in reversed(uppers):
        headings = _joined(upper, headings, known)
    return headings


def side_by_side(headings: Sequence[str]) -> list[slice]:
    """The columns of each table, where several with the same headings stand side by side."""
    named = [(at, heading.casefold()) for at, heading in enumerate(headings) if heading]
    starts = [at for at, heading in named if heading == named[0][1]]
    parts = [slice(start, end) for start, end in pairwise([*starts, len(headings)])]
    words = {tuple(heading for at, heading in named if part.start <= at < part.stop) for part in parts}
    return parts if len(parts) > 1 and len(words) == 1 and len(words.pop()) > 2 else []


def is_units(cells: Sequence[str]) -> bool:
    """Whether the filled cells of a row are units, or the numbers that printed tables give their columns."""
    numbers = [cell.strip("()") for cell in cells]
    is_numbering = len(cells) > 3 and numbers == [str(number + 1) for number in range(len(cells))]
    return is_numbering or all(_UNIT.fullmatch(cell) for cell in cells)


def _filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _has_figures(row: Sequence[str]) -> bool:
    return any(cell[:1].isdigit() or is_number(cell) for cell in row)


def _main_row(sample: Rows, known: Known) -> int:
    """The row with the most expected words, or else the first that is as full as the rows of data."""
    used = [row for row in sample if any(row)]
    with_figures = [row for row in used if _has_figures(row) and _filled(row) > 1]
    usual = median_high(_filled(row) for row in with_figures or used)
    repeats = Counter(item for row in used for item in enumerate(row))

    def merit(index: int) -> tuple[int, bool, bool]:
        row = sample[index]
        # "Male" and "Married" may be expected as headings, but as data they recur down their columns.
        matches = _count([c for at, c in enumerate(row) if repeats[at, c] <= max(2, len(used) / 12)], known)
        is_full = _filled(row) >= max(usual - 1, min(usual, 2))
        above = sample[max(0, index - 3) : index]
        is_amid_data = len(above) == 3 and all(_filled(other) >= max(2, _filled(row)) for other in above)
        if matches == 1 and (is_amid_data or _has_figures(row) or not is_full):
            matches = 0
        return matches, is_full, index + 1 < len(sample) and any(sample[index + 1])

    candidates = [index for index, row in enumerate(sample[:_LAST_HEADER_ROW]) if any(row)]
    if not candidates:
        return next(index for index, row in enumerate(sample) if any(row))
    merits = {index: merit(index) for index in candidates}
    best = max(candidates, key=lambda index: merits[index][:2])
    if merits[best][0] == 0 and not merits[best][2]:
        # A title with commas in it looks like headings, but a gap and the real ones follow.
        later = next((index for index in candidates if index > best), best)
        if merits[later][1] and not _has_figures(sample[later]):
            return later
    # Headings that are given again further down may be fuller there.
    words = set(filter(None, sample[best]))
    return next(
        i
        for i in candidates
        if i == best or (i < best - 1 and merits[i][0] > 1 and 2 * len(words & set(sample[i])) > len(words))
    )


def _count(cells: Sequence[str], known: Known) -> int:
    return len({known(cell) for cell in cells if cell} - {""})


def _twins(headings: Sequence[str]) -> int:
    return _filled(headings) - len(set(headings) - {""})


def _is_split(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether one heading spans several below it, while another stands alone."""
    pairs = [(bool(a), bool(b) and a != b) for a, b in zip_longest(upper, lower, fillvalue="")]
    return ((True, True), (False, True)) in pairwise(pairs) and (True, False) in pairs


def _continues(headings: Rows, rest: Rows, known: Known) -> bool:
    """Whether the first of the other rows is more of the headings."""
    if len(rest) < 2 or not any(rest[0]) or not any(map(_has_figures, rest[1:6])):
        return False
    lower, before = rest[0], join_headings(headings, known)
    is_split = _is_split(headings[-1], lower) and not _has_figures(before)
    if _has_figures(lower):
        # Ages or years may head columns, but then nothing stands under a heading that spans no others.
        upper = [*headings[-1], *[""] * len(lower), "end"]
        alone = [cell for at, cell in enumerate(lower) if upper[at] and upper[at + 1] and cell != upper[at]]
        return is_split and not any(alone) and lower[0] in ("", upper[0])
    if is_split:
        return True
    columns = list(zip_longest(*rest[1:30], lower, fillvalue=""))
    added = [
        (column[-1], column[:-1])
        for at, column in enumerate(columns)
        if column[-1] not in ("", *before[at : at + 1])
    ]
    if is_units([cell for cell, _ in added]) or any(cell in below for cell, below in added):
        return not added
    after = join_headings([*headings, lower], known)
    is_wrapped = 1 < len(added) <= _filled(before) / 2 and any(_has_figures(below) for _, below in added)
    return _count(after, known) > _count(before, known) or _twins(after) < _twins(before) or is_wrapped


def _leads(upper: Sequence[str], headings: Rows, rest: Rows, known: Known) -> bool:
    """Whether the row above the headings is one of them, and not a title."""
    if not any(upper) or not any(map(_has_figures, rest[:5])):
        return False
    before, after = join_headings(headings, known), join_headings([upper, *headings], known)
    # A single cell is a title, unless it is brief and stands away from the margin.
    is_title = _filled(upper) == 1 and (upper[0] or len(" ".join(upper).split()) > _LONGEST_BANNER)
    if _twins(after) < _twins(before) or (not is_title and _count(after, known) > _count(before, known)):
        return True
    return _is_split(upper, headings[0]) and not _has_figures(upper)


def _joined(upper: Sequence[str], lower: Sequence[str], known: Known) -> list[str]:
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    # For each column, the one whose upper cell reaches over it.
    starts = list(
        accumulate((at if above or not below else 0 for at, (above, below) in enumerate(pairs)), max)
    )
    spans = [pairs[start][0] for start in starts]
    joined = [f"{span} {below}".strip() for span, (_, below) in zip(spans, pairs, strict=True)]
    widths, counts = Counter(starts), Counter(lower)
    if all(below for above, below in pairs if above) and _filled(upper) < _filled(lower):
        # Over headings that are whole, a banner is needed only where it tells them apart or completes them.
        banners = {start for start, (_, below) in zip(starts, pairs, strict=True) if counts[below] > 1}
        return [
            text if known(text) or counts[below] > 1 or (start in banners and not known(below)) else below
            for text, start, (_, below) in zip(joined, starts, pairs, strict=True)
        ]
    # Brackets keep a known heading known, whatever was added beneath it.
    return [
        f"{above} ({below})"
        if below and widths[at] == 1 and known(above) and not known(joined[at])
        else joined[at]
        for at, (above, below) in enumerate(pairs)
    ]
