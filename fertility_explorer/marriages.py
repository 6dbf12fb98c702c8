"""The Python API for families and marriage cohorts."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from data.analysis.cohorts import results as analysis
from data.analysis.families import children_ever_born
from data.analysis.families.measures import FAMILY_MEASURES
from data.analysis.families.results import families_of
from data.library import shared_library
from data.library.groups import group_name
from data.published import taylor
from data.readers.cohorts.form import FORM
from data.readers.cohorts.reading import read_cohorts
from data.selection.resolving import resolve
from data.tables.forms import Choices
from estimators.cohorts.completion import FEMALE_SHARE
from estimators.core.wording import joined
from estimators.errors import InputError
from fertility_explorer.census import selection_from
from fertility_explorer.frames import TableSource, result_frame, text_table

if TYPE_CHECKING:
    import pandas as pd

FAMILY_SETTINGS = (
    *("year", "place_type", "social_class", "area", "where", "common_areas", "among"),
    *("mortality", "mortality_change"),
)


def families(
    dataset: str, by: str | None = None, *, library: Path | str | None = None, **settings: Any
) -> "pd.DataFrame":
    """Marriage, stopping and spacing, and children ever born, with 95% intervals, one measure to a row.

    Everyone comes first. `by` adds each value of a group, or each "year", with the `verdict` on whether they
    differ. The settings are those of the `families` command. `attrs["findings"]` says it in sentences.

        families("aarhus", "place_type", year=1801)
    """
    opened = shared_library(library)
    chosen = resolve(opened, selection_from(dataset, settings, FAMILY_SETTINGS))
    found = families_of(opened, chosen, group_name(by or ""))
    sentences = [found.marriage_sentence, found.spacing_sentence, found.habit_sentence]
    sentences += [joined(one.headline, one.remark) for one in found.findings.values()]
    return result_frame(found.rows(), found.cautions(FAMILY_MEASURES), findings=[*filter(None, sentences)])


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
    where: Mapping[str, str] | Sequence[str] | None = None,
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
        group = {"year": year, "place_type": place_type, "social_class": social_class, "where": where or ()}
        chosen = resolve(shared_library(library), selection_from(dataset, group, list(group)))
        notes = [("Simulated data." if chosen.dataset.is_simulated else ""), children_ever_born.CAVEAT]
        return result_frame(children_ever_born.family_rows(children_ever_born.census_cohorts(chosen)), notes)
    if year or place_type or social_class or where:
        raise InputError("A census year, place type, class or other group needs a dataset.")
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
