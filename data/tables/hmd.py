"""Text tables of the Human Mortality Database and the Human Fertility Database."""

import io
import re
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from data.files.decoding import DecodedLines
from data.files.numbers import NumberError, parse_number
from data.tables.sources import Upload, unpacked
from estimators.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_HEADER = re.compile(r"\s*((code|country|popname)\s+)?(year|cohort)(\s+[\w()+-]+)+\s*", re.IGNORECASE)
_SPAN = re.compile(r"(\d{1,4})(?:[+-]|-\d{1,4})?")
_TITLE_LINES = 10


def _read_lines(source: Path | Upload, most: int | None = None) -> list[str]:
    with unpacked(source) as (members, _):
        if len(members) > 1 or members[0].kind != "text":
            return []
        return list(islice(DecodedLines(io.BytesIO(members[0].path.read_bytes()), source.name), most))


def _header_index(lines: list[str]) -> int | None:
    for index, line in enumerate(lines[:_TITLE_LINES]):
        # A plain tab-separated table can begin with "Year" too.
        if _HEADER.fullmatch(line) and (
            "\t" not in line.strip() or "last modified" in " ".join(lines[:index]).lower()
        ):
            return index if index or "  " in line.strip() else None
    return None


def is_hmd(source: Path | Upload) -> bool:
    """Whether a file is laid out as both databases lay out their text tables."""
    return _header_index(_read_lines(source, _TITLE_LINES)) is not None


def read_hmd(source: Path | Upload) -> "pd.DataFrame":
    """The table under the file's own headings, with its first title line in `attrs["title"]`.

    Year, Cohort and Age are integers: the first of a span such as 1-4, and 110 or 12 for 110+ or 12-.
    `attrs["is_grouped"]` says whether there were spans. Where a change of territory gives a year twice,
    the later territory (1921+) is kept. A missing figure is NaN.
    """
    import pandas as pd

    lines = _read_lines(source)
    header = _header_index(lines)
    if header is None:
        raise InputError(
            f"{source.name} is not an HMD or HFD text table: no line of headings begins with Year."
        )
    columns = lines[header].split()
    numbered = [
        (row, line.split()) for row, line in enumerate(lines[header + 1 :], header + 2) if line.strip()
    ]
    for row, cells in numbered:
        if len(cells) != len(columns):
            raise InputError(
                f"{source.name}, row {row}, has {len(cells)} figures under {len(columns)} headings. "
                "Download the file again."
            )
    time = next(at for at, column in enumerate(columns) if column.lower() in ("year", "cohort"))
    numbered = [(row, cells) for row, cells in numbered if not cells[time].endswith("-")]
    if not numbered:
        raise InputError(f"{source.name} has no rows under its headings. Download the file again.")
    rows = [row for row, _ in numbered]
    values: dict[str, list[object]] = {}
    is_grouped = False
    for at, texts in enumerate(zip(*(cells for _, cells in numbered), strict=True)):
        column = columns[at]
        if at < time:
            values[column] = list(texts)
        elif column.lower() in ("year", "cohort", "age"):
            is_grouped = is_grouped or any(re.fullmatch(r"\d+-\d+", text) for text in set(texts))
            values[column.title()] = _convert(texts, rows, source.name, column, is_span=True)
        else:
            values[column] = _convert(texts, rows, source.name, column, is_span=False)
    frame = pd.DataFrame(values)
    title = next((line for line in lines[:header] if line.strip()), "")
    frame.attrs.update(title=re.split(r"\t|Last modified", title.strip())[0].strip(), is_grouped=is_grouped)
    return frame


def _convert(texts: tuple[str, ...], rows: list[int], name: str, column: str, is_span: bool) -> list[object]:
    meanings: dict[str, object] = {}
    for text in dict.fromkeys(texts):
        try:
            meanings[text] = _first_of_span(text) if is_span else _figure(text)
        except NumberError as error:
            raise InputError(
                f"{name}, row {rows[texts.index(text)]}, column '{column}': '{text}' {error}."
            ) from None
    return [meanings[text] for text in texts]


def _first_of_span(text: str) -> int:
    if not (span := _SPAN.fullmatch(text)):
        raise NumberError("is not a year or an age. Download the file again")
    return int(span[1])


def _figure(text: str) -> float:
    figure = float(text) if text.replace(".", "", 1).isdecimal() else parse_number(text)
    return float("nan") if figure is None else figure
