"""The Python API for marriage cohorts."""

from pathlib import Path
from typing import TYPE_CHECKING

from data.analysis.cohorts import census
from data.analysis.cohorts import results as analysis
from data.analysis.cohorts.form import FORM
from data.analysis.cohorts.reading import read_cohorts
from data.library import shared_library
from data.published import taylor
from data.selection import Selection
from data.selection.resolving import resolve
from data.tables.forms import Choices
from estimators.cohorts.completion import FEMALE_SHARE
from estimators.errors import InputError
from fertility_explorer.frames import TableSource, result_frame, text_table

if TYPE_CHECKING:
    import pandas as pd


def cohorts(
    table: TableSource | None = None,
    *,
    marriages: TableSource | None = None,
    show: str = "rates",
    straddle: bool = False,
    female_share: float = FEMALE_SHARE,
    dataset: str | None = None,
    year: int | None = None,
    place_type: str = "",
    social_class: str = "",
    columns: Choices | None = None,
    sheet: str | None = None,
    library: Path | str | None = None,
) -> "pd.DataFrame":
    """Fertility by marriage cohort: of a table, of a dataset's census, or else of Taylor's 1939-50.

    For a table, `show` is `rates`, `family-sizes` or `completed`. A dataset gives family size by cohort, age
    at marriage and class. `attrs["notes"]` holds what was assumed or left out.
    `columns` says which column holds a field, where its heading does not, and `sheet` picks a sheet.
    """
    if table is None and (columns or sheet):
        raise InputError("A choice of columns or of a sheet needs a table.")
    if dataset:
        if table is not None or marriages is not None or show == "completed":
            raise InputError(
                "A dataset gives family sizes alone. For rates or completed size, give only a table."
            )
        selection = Selection(dataset=dataset, year=year, place_type=place_type, social_class=social_class)
        chosen = resolve(shared_library(library), selection)
        notes = ["Simulated data." * chosen.dataset.is_simulated, census.CAVEAT]
        return result_frame(census.family_rows(census.families(chosen)), notes)
    if year or place_type or social_class:
        raise InputError("A census year, place type or class needs a dataset.")
    if table is None:
        if marriages is not None:
            raise InputError("Give a table of births with the marriages.")
        credit, read = f"From {taylor.CREDIT}.", analysis.taylors_cohorts()
    else:
        own_marriages = None if marriages is None else text_table(marriages, FORM, columns)
        credit, read = (
            "",
            read_cohorts(text_table(table, FORM, columns, sheet), own_marriages, straddle, columns),
        )
    return result_frame(_rows(read, show, female_share), [credit, analysis.MAPPING, *read.notes])


def _rows(table: analysis.CohortTable, show: str, female_share: float) -> analysis.Rows:
    if show == "rates":
        return analysis.rate_rows(table)
    if show == "completed":
        return analysis.completed_rows(table, female_share)
    if show != "family-sizes":
        raise InputError(f"'{show}' cannot be shown. Choose rates, family-sizes or completed.")
    if rows := analysis.family_size_rows(table):
        return rows
    raise InputError(analysis.NO_FAMILY_SIZES)
