"""Choosing the life table for a selection."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np

from data.library.dataset import Dataset
from data.library.groups import column_of
from data.mortality import surviving_children
from data.selection import DEFAULTS
from data.selection.resolving import Resolved, group_filter
from estimators.core.arrays import Floats, filled
from estimators.mortality.life_tables import model_life_table, survival_in_table
from estimators.mortality.surviving_children import ChildMortality
from estimators.own_children.counts import AGES, CHILD_AGES, Survival

UNADJUSTED = (
    "Not adjusted for mortality: children who died before the census are missing, so every rate is too low."
)
_NATIONAL = ("", "")
Labels = tuple[str | None, ...]  # A value for each of some groups. None is "not stated".
LifeTables = dict[tuple[str, str], Survival]  # By place type and class; "" is any.
Children = dict[tuple[str, str], float]  # Likewise.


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
    columns = ", ".join(("year", *dataset.group_columns))
    dataset.query(
        f"CREATE TABLE children_by_group AS SELECT {columns}, sum(n) AS n FROM children "
        "WHERE child_age < 5 GROUP BY ALL HAVING sum(n) > 0 ORDER BY ALL"
    )


def _children(chosen: Resolved, key: str) -> dict[Any, Children]:
    """The selection's children under five, for each value of the SQL `key`."""
    chosen.dataset.derived(_children_by_group)
    condition, parameters = group_filter(chosen)
    # One area has few rows, which take less time to add up here than a grouping takes to plan.
    sql = f"SELECT {key} AS label, place_type, social_class, n FROM children_by_group WHERE {condition}"
    if not chosen.selection.area:
        sql = f"SELECT label, place_type, social_class, sum(n) FROM ({sql}) GROUP BY ALL ORDER BY ALL"
    found: dict[Any, Children] = defaultdict(lambda: defaultdict(float))
    for label, place_type, social_class, n in chosen.dataset.query(sql, parameters).fetchall():
        found[label][place_type or "", social_class or ""] += n
    return found


def _mixture(tables: list[Survival], children: list[float]) -> Survival:
    """Births are children over survival, so the mean that keeps their sum is the harmonic one."""
    return Survival(
        1 / np.average([1 / table.children for table in tables], axis=0, weights=children),
        1 / np.average([1 / table.women for table in tables], axis=0, weights=children),
    )


def _given_for(chosen: Resolved, tables: LifeTables, is_area: bool) -> tuple[Survival, str] | None:
    """The one table that fits the selection, unless it needs a mixture."""
    selection = chosen.selection
    own = (selection.place_type, selection.social_class)
    if _NATIONAL in tables and (selection.mortality == "national" or len(tables) == 1):
        return tables[_NATIONAL], ""
    if selection.mortality == "national":
        everyone = Resolved(
            chosen.dataset, DEFAULTS.but(year=chosen.year, common_areas=selection.common_areas)
        )
        return _mixed_for(_children(everyone, "year").get(chosen.year, {}), tables)
    if own in tables and not is_area:
        return tables[own], "" if own == _NATIONAL else "This group's own table."
    for wider in ((own[0], ""), ("", own[1])):
        if all(own) and wider in tables:
            return tables[wider], f"The table for {''.join(wider)}."
    return None


def _mixed_for(parts: Children, tables: LifeTables) -> tuple[Survival, str]:
    children: Children = {}
    for (place_type, social_class), n in parts.items():
        nearest = ((place_type, social_class), (place_type, ""), ("", social_class), _NATIONAL)
        if key := next((key for key in nearest if key in tables), None):
            children[key] = children.get(key, 0) + n
    if list(children) == [_NATIONAL] or (not children and _NATIONAL in tables):
        return tables[_NATIONAL], ""
    if not children:
        mean = _mixture(list(tables.values()), [1.0] * len(tables))
        return mean, "None fits this group: the mean of the others."
    mixed = _mixture([tables[key] for key in children], list(children.values()))
    return mixed, "The tables of its parts, weighted by their children."


def _stored(chosen: Resolved) -> LifeTables:
    is_wanted = chosen.selection.mortality != "none"
    return chosen.dataset.derived(life_tables).get(chosen.year, {}) if is_wanted else {}


def _details(chosen: Resolved) -> dict[str, Any]:
    return chosen.dataset.manifest.mortality_details.get(str(chosen.year), {})


def _own_answers(chosen: Resolved) -> ChildMortality | None:
    """The whole census's child mortality, if its groups are to take theirs from their own answers."""
    asked = chosen.selection.mortality
    is_used = asked == "census" or (asked == "own" and _details(chosen).get("basis") == "census")
    return surviving_children.whole_mortality(chosen) if is_used else None


def _modelled(found: ChildMortality, whole: ChildMortality, chosen: Resolved) -> Survival:
    women = _stored(chosen)[_NATIONAL].women if _NATIONAL in _stored(chosen) else _women_at(whole.q5)
    return Survival(model_life_table(found.q5)[:CHILD_AGES], women)


@lru_cache(maxsize=16)
def _women_at(q5: float) -> Floats:
    women = np.full((AGES, CHILD_AGES + 1), np.nan)
    known = survival_in_table(model_life_table(q5))
    women[: len(known)] = known[:AGES]
    return women


def _finished(survival: Survival, chosen: Resolved) -> tuple[Survival, bool]:
    """With its gaps for women filled and the user's change applied, and whether women are allowed for."""
    women, tables = survival.women, _stored(chosen)
    if _NATIONAL in tables:
        women = np.where(np.isnan(women), tables[_NATIONAL].women, women)
    survival = Survival(survival.children, filled(women, 1))
    if chosen.selection.mortality_change:
        survival = survival.scaled(1 + chosen.selection.mortality_change / 100)
    return survival, bool(np.isfinite(women[20:55, 1:6]).all())


def choose_survival(chosen: Resolved) -> ChosenSurvival:
    tables = _stored(chosen)
    if whole := _own_answers(chosen):
        found = surviving_children.child_mortality(chosen) or whole
        survival, source = (
            _modelled(found, whole, chosen),
            f"Log-quadratic model, from {surviving_children.words_for(found)}",
        )
        detail = "" if found == whole else "This group's own figure, drawn towards the whole census's."
        cautions = [surviving_children.caution_on(whole)]
    elif tables:
        survival, detail = _given_for(chosen, tables, bool(chosen.selection.area)) or _mixed_for(
            _children(chosen, "year").get(chosen.year, {}), tables
        )
        source = chosen.dataset.manifest.mortality.get(str(chosen.year), "as imported").rstrip(".")
        unmet = (
            surviving_children.mortality_obstacle(chosen) if chosen.selection.mortality == "census" else ""
        )
        cautions = [str(_details(chosen).get("caution") or ""), unmet and f"{unmet} Its life table is used."]
    else:
        is_lacking = chosen.year not in chosen.dataset.derived(life_tables)
        cause = "none in this dataset" if is_lacking else "none applied"
        return ChosenSurvival(Survival(), f"Life table: {cause}.", is_adjusted=False, women_adjusted=False)
    survival, women_adjusted = _finished(survival, chosen)
    description = f"Life table: {source}. {detail}".strip()
    return ChosenSurvival(survival, description, True, women_adjusted, tuple(filter(None, cautions)))


def survival_by(chosen: Resolved, names: Sequence[str], parts: Sequence[Labels]) -> list[Survival]:
    """What `choose_survival` gives each part of the selection, without a query for each."""
    tables, key = _stored(chosen), f"row({', '.join(map(column_of, names))})" if names else "year"
    keys = parts if names else [chosen.year]
    if whole := _own_answers(chosen):
        found = surviving_children.child_mortality_by_key(chosen, key)
        return [_finished(_modelled(found.get(one, whole), whole, chosen), chosen)[0] for one in keys]
    if not tables:
        return [Survival()] * len(parts)
    children = cache(lambda: _children(chosen, key))

    @cache
    def given_for(place_type: str | None, social_class: str | None) -> Survival | None:
        part = chosen.but(place_type=place_type or "", social_class=social_class or "")
        given = _given_for(part, tables, is_area="area" in names or bool(chosen.selection.area))
        return _finished(given[0], chosen)[0] if given else None

    each = []
    for one, labels in zip(keys, parts, strict=True):
        groups = chosen.groups | dict(zip(names, labels, strict=True))
        given = given_for(groups.get("place_type"), groups.get("social_class"))
        each.append(given or _finished(_mixed_for(children().get(one, {}), tables)[0], chosen)[0])
    return each
