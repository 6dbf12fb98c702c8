"""Choosing the life table for a selection."""

from dataclasses import dataclass

import numpy as np

from data.library.dataset import Dataset
from data.selection.resolving import Resolved, group_filter
from estimators.own_children.counts import AGES, CHILD_AGES, Survival

UNADJUSTED = (
    "Not adjusted for mortality: children who died before the census are missing, so every rate is too low."
)
_NATIONAL = ("", "")
LifeTables = dict[tuple[str, str], Survival]  # By place type and class; "" is any.


@dataclass(frozen=True)
class ChosenSurvival:
    survival: Survival
    description: str
    is_adjusted: bool = True
    women_adjusted: bool = True
    cautions: tuple[str, ...] = ()


def life_tables(dataset: Dataset) -> dict[int, LifeTables]:
    rows = dataset.query(
        f"""
        SELECT year, coalesce(place_type, ''), coalesce(social_class, ''), kind = 'child',
            list(age::INTEGER), list(years_back::INTEGER), list(probability)
        FROM survival
        WHERE probability > 0 AND years_back BETWEEN 0 AND {CHILD_AGES}
            AND age BETWEEN 0 AND if(kind = 'child', {CHILD_AGES - 1}, {AGES - 1})
        GROUP BY ALL
        """
    ).fetchall()
    tables: dict[int, LifeTables] = {}
    for year, place_type, social_class, is_child, ages, years_back, probabilities in rows:
        blank = Survival(np.full(CHILD_AGES, np.nan), np.full((AGES, CHILD_AGES + 1), np.nan))
        table = tables.setdefault(year, {}).setdefault((place_type, social_class), blank)
        if is_child:
            table.children[ages] = probabilities
        else:
            table.women[ages, years_back] = probabilities
    return tables


def _children_by_group(dataset: Dataset) -> None:
    dataset.query(
        """
        CREATE TABLE children_by_group AS SELECT year, area, place_type, social_class, sum(n) AS n
        FROM children WHERE child_age < 5 GROUP BY ALL
        """
    )


def _mixture(tables: list[Survival], children: list[float]) -> Survival:
    """Births are children over survival, so the mean that keeps their sum is the harmonic one."""
    return Survival(
        1 / np.average([1 / table.children for table in tables], axis=0, weights=children),
        1 / np.average([1 / table.women for table in tables], axis=0, weights=children),
    )


def _for_group(chosen: Resolved, tables: LifeTables) -> tuple[Survival, str]:
    selection = chosen.selection
    own = (selection.place_type, selection.social_class)
    if _NATIONAL in tables and (selection.mortality == "national" or len(tables) == 1):
        return tables[_NATIONAL], ""
    if selection.mortality == "national":
        chosen, own = chosen.but(place_type="", social_class="", area=""), _NATIONAL
    if own in tables and not chosen.selection.area:
        return tables[own], "" if own == _NATIONAL else "This group's own table."
    for wider in ((own[0], ""), ("", own[1])):
        if all(own) and wider in tables:
            return tables[wider], f"The table for {''.join(wider)}."

    chosen.dataset.derived(_children_by_group)
    condition, parameters = group_filter(chosen)
    sql = f"""
        SELECT coalesce(place_type, ''), coalesce(social_class, ''), sum(n)
        FROM children_by_group WHERE {condition} GROUP BY ALL ORDER BY ALL
    """
    children: dict[tuple[str, str], float] = {}
    for place_type, social_class, n in chosen.dataset.query(sql, parameters).fetchall():
        nearest = ((place_type, social_class), (place_type, ""), ("", social_class), _NATIONAL)
        if (key := next((key for key in nearest if key in tables), None)) and n > 0:
            children[key] = children.get(key, 0) + n
    if list(children) == [_NATIONAL] or (not children and _NATIONAL in tables):
        return tables[_NATIONAL], ""
    if not children:
        return _mixture(
            list(tables.values()), [1.0] * len(tables)
        ), "None fits this group: the mean of the others."
    mixed = _mixture([tables[key] for key in children], list(children.values()))
    return mixed, "The tables of its parts, weighted by their children."


def choose_survival(chosen: Resolved) -> ChosenSurvival:
    tables = chosen.dataset.derived(life_tables).get(chosen.year)
    if not tables or chosen.selection.mortality == "none":
        cause = "none applied" if tables else "none in this dataset"
        return ChosenSurvival(Survival(), f"Life table: {cause}.", is_adjusted=False, women_adjusted=False)
    survival, detail = _for_group(chosen, tables)
    women = survival.women
    if _NATIONAL in tables:
        women = np.where(np.isnan(women), tables[_NATIONAL].women, women)
    women_adjusted = bool(np.isfinite(women[20:55, 1:6]).all())
    survival = Survival(survival.children, np.nan_to_num(women, nan=1.0))
    if chosen.selection.mortality_change:
        survival = survival.scaled(1 + chosen.selection.mortality_change / 100)
    source = chosen.dataset.manifest.mortality.get(str(chosen.year), "as imported").rstrip(".")
    return ChosenSurvival(survival, f"Life table: {source}. {detail}".strip(), women_adjusted=women_adjusted)
