"""Variant F's births and exposure, before its model schedule, for every crossing of some groups."""

from collections.abc import Sequence
from dataclasses import replace
from operator import itemgetter

import numpy as np

from data.analysis.fetching import SparseCounts, fetch_sparse
from data.analysis.own_children import Estimates, estimates_for
from data.library import Library
from data.mortality.choice import Labels, survival_by
from estimators.core.arrays import Floats, ratio
from estimators.own_children.births import births_per_child, by_age_at_birth
from estimators.own_children.counts import DURATIONS, Kind, Survival, less, pooled
from estimators.own_children.marriage_curve import fit_marriage_curve
from estimators.own_children.schedule import married_years
from estimators.own_children.variants import years_at_risk
from estimators.regression.cells import NOT_STATED, Cells
from estimators.regression.effects import CENSUS

MOST_AREA_CURVES = 300
_AGES = 55  # No older woman was under 50 in the five years before the census.


def areas_share_curves(whole: Estimates) -> bool:
    """So many areas take the marriage curve of their type of place, since each fit takes time."""
    chosen = whole.chosen
    return not chosen.group("area") and len(chosen.dataset.labels("area", chosen.year)) > MOST_AREA_CURVES


def selected_cells(library: Library, whole: Estimates, groups: Sequence[str], first_age: int) -> Cells:
    """A type of place or a class is some rows of its census's cells, which are kept for the next one."""
    chosen = whole.chosen
    picked = {name: chosen.group(name) for name in ("place_type", "social_class") if chosen.group(name)}
    # Children's ages are smoothed within the selection. And blanks would join a label that reads as theirs.
    if chosen.selection.smooth_child_ages or NOT_STATED in picked.values():
        picked = {}
    wider = estimates_for(library, chosen.but(**dict.fromkeys(picked, "")))
    cells = wider.kept(census_cells, tuple(sorted({*groups, *picked, "place_type"})), first_age)
    return cells.among(picked, [*groups, CENSUS])


def census_cells(whole: Estimates, groups: Sequence[str], first_age: int) -> Cells:
    """A cell takes the marriage curve of its type of place, and of those groups that have unmarried women."""
    chosen, population = whole.chosen, whole.population
    by_husband = [name for name, group in chosen.dataset.groups.items() if group.taken_from == "husband"]
    selected = {name: label for name, label in chosen.groups.items() if name in by_husband}
    names = list(dict.fromkeys([*groups, "place_type", *selected]))
    kinds = population.kinds_counted(consistent_only=False)
    counts = fetch_sparse(chosen.place(), names, kinds)
    values = {name: np.array([labels[at] or "" for labels in counts.labels]) for at, name in enumerate(names)}

    women = counts.weighted("women", (_AGES,), kinds)
    is_kept = women.n[:, 15:].any(axis=1)
    for name, label in selected.items():
        is_kept &= values[name] == label
    rows = np.flatnonzero(is_kept)
    wives, squares, parts = women.n[rows], women.squares[rows], [counts.labels[row] for row in rows]

    children, dated = counts.summed("children", (5, _AGES), kinds=kinds)[rows], None
    if population.years_married is not None:
        dated = counts.summed("years_married", (_AGES, DURATIONS))[rows]
        children = less(children, counts.summed("before_marriage", (5, _AGES))[rows])
    survival = Survival(np.array([one.children for one in survival_by(chosen, names, parts)]))
    per_child = births_per_child(replace(population, survival=survival))[:, :5]

    shared = [*by_husband, *(["area"] if "area" in names and areas_share_curves(whole) else [])]
    by_curve = _years_by_curve(counts, [at for at, name in enumerate(names) if name not in shared], rows)
    years = years_at_risk(wives, dated, by_curve)[0].sum(axis=-1)

    def from_first_age(by_age: Floats) -> Floats:
        return pooled(by_age[:, first_age - 15 :])

    stated = {name: np.where(values[name][rows] == "", NOT_STATED, values[name][rows]) for name in groups}
    return Cells(
        stated | {CENSUS: np.full(len(rows), str(chosen.year))},
        wives=from_first_age(wives[:, 15:50]),
        squares=from_first_age(squares[:, 15:50]),
        children=from_first_age(by_age_at_birth(children)),
        births=from_first_age(by_age_at_birth(children * per_child[:, :, None])),
        years=from_first_age(years),
        one_child=per_child.mean(axis=1) * ratio(squares.sum(axis=1), wives.sum(axis=1)),
    )


def _years_by_curve(counts: SparseCounts, positions: list[int], rows: np.ndarray) -> Floats:
    """`married_years` for these parts. Those whose labels agree at `positions` have one curve."""
    places: dict[Labels, int] = {}
    keys = map(itemgetter(*positions), counts.labels)
    place_of = np.array([places.setdefault(key, len(places)) for key in keys])
    by_place = replace(counts, labels=list(places), part=place_of[counts.part])
    women = by_place.weighted("women", (len(Kind), _AGES))
    return married_years(fit_marriage_curve(women))[place_of[rows]]
