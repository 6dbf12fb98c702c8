"""Child mortality from a census's own answers on children born and living, for any group."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from data.files.paths import literal_path
from data.library.dataset import Dataset
from data.library.groups import column_of
from data.selection.resolving import Resolved, group_filter
from estimators.core.wording import counted
from estimators.mortality import surviving_children
from estimators.mortality.life_tables import CHILD_AGES
from estimators.mortality.surviving_children import ChildMortality, ChildrenBorn

_TABLES = ("child_survival", "child_survival_ages")
_FEW_DEATHS = 20
# Outside these, a census of the past has more likely been misread than not.
_LOWEST_LIKELY, _HIGHEST_LIKELY = 0.03, 0.5
Query = Callable[[str, Sequence[object]], duckdb.DuckDBPyConnection]


def _families(
    query: Query, key: str, condition: str = "true", values: Sequence[object] = ()
) -> dict[Any, ChildrenBorn]:
    ages: dict[Any, Any] = {}
    sql = f"""
        SELECT {key}, child_age, sum(n) FROM child_survival_ages
        WHERE child_age BETWEEN 0 AND {CHILD_AGES - 1} AND {condition} GROUP BY ALL"""
    for label, age, children in query(sql, values).fetchall():
        ages.setdefault(label, np.zeros(CHILD_AGES))[age] = children
    sql = f"""
        SELECT {key}, sum(n * born), sum(n * dead), sum(n2) / sum(n),
            sum(n2 * born * born), sum(n2 * born * dead), sum(n2 * dead * dead)
        FROM (SELECT *, children_born::DOUBLE AS born, born - children_living AS dead FROM child_survival)
        WHERE dead BETWEEN 0 AND born AND {condition} GROUP BY ALL HAVING sum(n * born) > 0"""
    return {
        label: ChildrenBorn(
            born, dead, (born2, product, dead2), ages.get(label, np.zeros(CHILD_AGES)), weight
        )
        for label, born, dead, weight, born2, product, dead2 in query(sql, values).fetchall()
    }


def _usable_years(query: Query) -> dict[int, ChildrenBorn]:
    return {year: families for year, families in _families(query, "year").items() if families.is_usable}


def _wholes(dataset: Dataset) -> dict[int, ChildrenBorn]:
    return _usable_years(dataset.query) if dataset.tables >= set(_TABLES) else {}


def _solved(years: dict[int, ChildrenBorn]) -> dict[int, ChildMortality]:
    return {year: surviving_children.child_mortality(families) for year, families in years.items()}


def _whole_mortalities(dataset: Dataset) -> dict[int, ChildMortality]:
    return _solved(dataset.derived(_wholes))


def stored_mortality(folder: Path) -> dict[int, ChildMortality]:
    """That of each census in a dataset that is still being written."""
    paths = {name: folder / f"{name}.parquet" for name in _TABLES}
    if not all(path.exists() for path in paths.values()):
        return {}
    with duckdb.connect() as connection:
        for name, path in paths.items():
            connection.execute(f"CREATE TABLE {name} AS FROM read_parquet(?)", [literal_path(path)])
        return _solved(_usable_years(connection.execute))


def mortality_obstacle(chosen: Resolved) -> str:
    """Why this census cannot give its own child mortality, if it cannot."""
    if chosen.year in chosen.dataset.derived(_wholes):
        return ""
    return f"This dataset holds no usable answers on children born and living for {chosen.year}."


def whole_mortality(chosen: Resolved) -> ChildMortality | None:
    """That of everyone in the selection's census."""
    return chosen.dataset.derived(_whole_mortalities).get(chosen.year)


def child_mortality_by_key(chosen: Resolved, key: str) -> dict[Any, ChildMortality]:
    """For each value of the SQL `key`, shrunk towards that of the whole census."""
    whole = chosen.dataset.derived(_wholes).get(chosen.year)
    if whole is None:
        return {}
    groups = _families(chosen.dataset.query, key, *group_filter(chosen))
    return {
        label: surviving_children.child_mortality(
            group, None if np.isclose(group.born, whole.born) else whole
        )
        for label, group in groups.items()
        if label is not None
    }


def child_mortality(chosen: Resolved) -> ChildMortality | None:
    """The selection's, shrunk towards that of its whole census. None if its wives report no births."""
    return child_mortality_by_key(chosen, "year").get(chosen.year)


def child_mortality_by(chosen: Resolved, name: str) -> dict[str, ChildMortality]:
    """That of each area, or each label of another group, from one pair of queries."""
    return child_mortality_by_key(chosen, column_of(name))


def words_for(found: ChildMortality) -> str:
    return (
        f"the wives' own answers, by which {1000 * found.q5:.0f} children per 1,000 died under five "
        f"({1000 * found.lower:.0f} to {1000 * found.upper:.0f})"
    )


def caution_on(whole: ChildMortality) -> str:
    if not _LOWEST_LIKELY <= whole.q5 <= _HIGHEST_LIKELY:
        return (
            f"The wives' answers give {1000 * whole.q5:.0f} deaths under five per 1,000, which is hardly "
            "possible for a census of the past. Check the columns of children born and living."
        )
    if whole.deaths < _FEW_DEATHS:
        deaths = round(whole.deaths)
        return f"Child mortality rests on only {counted(deaths, 'reported death')}."
    return ""
