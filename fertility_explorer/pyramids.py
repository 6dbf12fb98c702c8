"""The Python API for population pyramids."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from data.analysis.pyramids.results import result_rows
from data.readers.pyramids.form import FORM
from data.readers.pyramids.reading import open_table, read_pyramids, with_mortality
from data.tables.forms import Choices
from fertility_explorer.frames import TableSource, result_frame, text_table

if TYPE_CHECKING:
    import pandas as pd


def pyramid(
    table: TableSource,
    *,
    q5: float | None = None,
    life_table: Path | str | None = None,
    columns: Choices | None = None,
    sheet: str | None = None,
) -> "pd.DataFrame":
    """Total fertility from age pyramids: iTFR, xTFR, iTFR+, xTFR+ and bTFR for each population.

    `table` has a row a population (C, and W15 ... W45 or W), or is a table of age, sex and count, or an HMD
    population file. A population with no q5 takes it from `life_table`, or else from `q5`. An estimate whose
    inputs are lacking is NaN, and `attrs["notes"]` says why.
    `columns` says which column holds a field, where its heading does not, and `sheet` picks a sheet.
    """
    text = (
        open_table(Path(table), columns, sheet)
        if isinstance(table, str | PathLike)
        else text_table(table, FORM, columns)
    )
    read = with_mortality(read_pyramids(text, columns), q5, Path(life_table) if life_table else None)
    rows, reasons = result_rows(read.records)
    return result_frame(rows, [*read.notes, *reasons])
