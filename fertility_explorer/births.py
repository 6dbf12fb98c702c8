"""The Python API for illegitimacy."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from data.analysis.illegitimacy import attach as illegitimacy_attach
from data.analysis.illegitimacy import from_dataset
from data.analysis.illegitimacy import places as analysis
from data.analysis.illegitimacy.windows import DEFAULT_WINDOW
from data.library import shared_library
from data.published import goose
from data.readers.births.form import FORM
from data.readers.births.records import DEFAULT_AGES, read_records
from data.selection import Selection
from data.selection.resolving import resolve
from data.tables.forms import Choices
from estimators.core.wording import listed
from estimators.errors import InputError
from fertility_explorer.frames import TableSource, result_frame, text_table

if TYPE_CHECKING:
    import pandas as pd


def illegitimacy(
    table: TableSource | None = None,
    *,
    dataset: str | None = None,
    year: int | None = None,
    place_type: str = "",
    window: int = DEFAULT_WINDOW,
    ages: str | None = None,
    workhouses: Sequence[str] = (),
    by_year: bool = False,
    columns: Choices | None = None,
    sheet: str | None = None,
    library: Path | str | None = None,
) -> "pd.DataFrame":
    """Illegitimacy ratios and rates by place: of a table, of a dataset, or else of Goose's Hertfordshire.

    Births are averaged over `window` years centred on the census `year`. A dataset without registered births
    gives bounds on the ratio. `attrs` holds the `notes`, and the `correlation` of ratio and rate.
    `columns` says which column holds a field, where its heading does not, and `sheet` picks a sheet.
    """
    workhouses = [workhouses] if isinstance(workhouses, str) else workhouses
    if table is not None and dataset:
        raise InputError("Give a table or a dataset, not both. To combine them, attach the births.")
    if table is None and (columns or sheet):
        raise InputError("A choice of columns or of a sheet needs a table.")
    if not dataset and (place_type or ages):
        raise InputError(
            "A place type or an age range needs a dataset. A table has its own columns for them."
        )
    if dataset:
        chosen = resolve(
            shared_library(library),
            Selection(dataset=dataset, year=year, place_type=place_type),
            needs_people=False,
        )
        credit = ("Simulated data." if chosen.dataset.is_simulated else "") or (
            "Published figures." if chosen.dataset.manifest.kind == "published" else ""
        )
        if not from_dataset.has_births(chosen.dataset) and not by_year:
            return result_frame(
                from_dataset.bound_rows(chosen), [credit, from_dataset.BOUNDS_NOTE], correlation=None
            )
        comparison = from_dataset.compare_areas(chosen, window, ages or DEFAULT_AGES, workhouses)
    elif table is not None:
        credit = ""
        comparison = analysis.compare(
            read_records(text_table(table, FORM, columns, sheet), columns), year, window, workhouses
        )
    else:
        credit, comparison = (
            f"From {goose.HERTFORDSHIRE_CREDIT}.",
            analysis.hertfordshire(workhouses=workhouses),
        )
    names = [place.name for place in comparison.places]
    if unknown := [name for name in workhouses if name not in names]:
        raise InputError(f"There is no place named '{unknown[0]}' to mark. The places are: {listed(names)}.")
    rows = analysis.ratio_by_year(comparison, window) if by_year else comparison.rows()
    if not rows:
        raise InputError("A series needs counts of births and a column 'year'.")
    correlation = comparison.line.correlation if comparison.line else None
    return result_frame(rows, [credit, *comparison.notes, comparison.warning], correlation=correlation)


def attach_births(
    dataset: str,
    table: TableSource,
    *,
    name: str | None = None,
    replace: bool = False,
    columns: Choices | None = None,
    sheet: str | None = None,
    library: Path | str | None = None,
) -> illegitimacy_attach.AttachedBirths:
    """Add registered births, by year and area, to a dataset or to a copy of it called `name`."""
    births = text_table(table, FORM, columns, sheet)
    return illegitimacy_attach.attach_births(shared_library(library), dataset, births, name, replace, columns)
