"""Tables into and out of the Python API."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Union

from data.files.options import ReadOptions
from data.tables.forms import Choices, Form
from data.tables.small import TextTable, parse_table, read_table

if TYPE_CHECKING:
    import pandas as pd

TableSource = Union[str, PathLike[str], "pd.DataFrame"]


def text_table(
    source: TableSource, form: Form, columns: Choices | None, sheet: str | None = None
) -> TextTable:
    expected = form.expecting(columns or {})
    if isinstance(source, str | PathLike):
        return read_table(Path(source), expected, ReadOptions(sheet=sheet))
    return parse_table(source.to_csv(index=any(source.index.names)), "The data frame", expected)


def result_frame(rows: list[dict[str, object]], notes: Iterable[str], **attrs: object) -> "pd.DataFrame":
    """A missing figure is NaN. Remarks on the whole result go in `attrs["notes"]`."""
    import pandas as pd

    frame = pd.DataFrame(rows)
    for column in frame.columns:
        kinds = {type(row[column]) for row in rows} - {type(None)}
        if frame[column].isna().any() and kinds in (set(), {int}):
            frame[column] = frame[column].astype("Int64" if kinds else float)
    frame.attrs.update(attrs, notes=[note for note in notes if note])
    return frame
