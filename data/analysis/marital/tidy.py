"""Estimates as the tidy table that `estimate` gives."""

from typing import TYPE_CHECKING

from data.analysis.own_children import Estimates
from estimators.own_children.variants import VARIANTS

if TYPE_CHECKING:
    import pandas as pd

TIDY_COLUMNS = (
    *("dataset", "year", "place_type", "social_class", "variant"),
    *("measure", "age_group", "value", "lower", "upper", "note"),
)


def tidy(estimates: Estimates) -> "pd.DataFrame":
    """One row for each rate and total, of the selected variants or of all that the data allow."""
    import pandas as pd

    selection = estimates.chosen.selection
    group = (selection.dataset, selection.year, selection.place_type, selection.social_class)
    rows: list[tuple[object, ...]] = []
    for name in selection.variant or estimates.possible_variants or VARIANTS:
        result, cautions = estimates[name], estimates.cautions(name)
        rates = result.single_year if selection.single_ages else result.five_year
        measure = "asfr" if name == "overall" else "asmfr"
        figures = [
            (measure, *cells)
            for cells in zip(rates.ages, rates.value, rates.lower, rates.upper, rates.notes, strict=True)
        ]
        figures += [
            (key, "", total.value, total.lower, total.upper, total.note)
            for key, total in result.totals.items()
        ]
        rows += [
            (*group, name, *cells, " ".join(filter(None, [note, *cautions]))) for *cells, note in figures
        ]
    frame = pd.DataFrame(rows, columns=list(TIDY_COLUMNS))
    return frame.assign(where="; ".join(selection.where)) if selection.where else frame
