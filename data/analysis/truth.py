"""What really happened in a simulated dataset."""

import numpy as np

from data.library.format import Manifest
from data.selection.resolving import Resolved, group_filter
from estimators.core.arrays import sum_into
from estimators.own_children.counts import FERTILE_AGES
from estimators.own_children.truth import TrueFertility


def has_truth(manifest: Manifest) -> bool:
    """Only a census simulated from the model of England and Wales records it."""
    return any(resource["name"] == "true_marital" for resource in manifest.resources)


def true_fertility(chosen: Resolved, overall: bool = False) -> TrueFertility | None:
    """Marital or overall fertility in the five years before the census, if the dataset records it."""
    table = "true_overall" if overall else "true_marital"
    if table not in chosen.dataset.tables or chosen.selection.where or (overall and chosen.is_wives_only):
        return None
    condition, parameters = group_filter(chosen)
    condition += " AND years_back < 5" if overall else ""
    sql = f"SELECT age - 15 AS age, births, exposure FROM {table} WHERE {condition} AND age BETWEEN 15 AND 49"
    rows = chosen.dataset.query(sql, parameters).fetchnumpy()
    ages = np.asarray(rows["age"])
    return TrueFertility(
        *(sum_into(ages, np.asarray(rows[n]), len(FERTILE_AGES)) for n in ("births", "exposure"))
    )
