"""How well a census recorded ages, and whose children it shows."""

from dataclasses import dataclass

import numpy as np

from data.analysis.fetching import fetch_counts
from data.analysis.own_children import Estimates
from data.selection.resolving import Resolved, group_filter
from estimators.assumptions import heaping
from estimators.core.arrays import Floats, ratio, sum_into
from estimators.own_children.births import smoothing_factors
from estimators.own_children.counts import AGES, CHILD_AGES, WITH_SPOUSE, Counts, Kind, Weighted

MOTHERS = {
    "Single": [Kind.SINGLE],
    "Married, husband present": WITH_SPOUSE,
    "Married, husband absent": [Kind.SPOUSE_ABSENT],
    "Widowed": [Kind.WIDOWED],
    "Divorced": [Kind.DIVORCED],
    "Status unknown": [Kind.UNKNOWN],
}
UNLINKED = {
    "no_mother": "No mother found",
    "age_implausible": "Mother too young or old",
    "step_or_adopted": "Stepchild or adopted",
}
# Reid and colleagues' Table 2, for England and Wales in 1911: children under five, and mothers' mean age.
PRINTED_MOTHERS: dict[str, tuple[float, float]] = dict(
    zip(
        MOTHERS,
        [(5_975, 28.9), (3_302_019, 32.3), (202_450, 30.5), (33_891, 36.7), (23, 33.9), (764, 34.1)],
        strict=True,
    )
)
PRINTED_UNLINKED, PRINTED_ILLEGITIMATE = 242_105, 147_804


@dataclass(frozen=True)
class ChildAges:
    """Each array runs over the ages 0-14."""

    linked: Floats
    unlinked: Floats

    @property
    def total(self) -> Floats:
        return self.linked + self.unlinked

    @property
    def smoothed(self) -> Floats:
        """What the assumption of smoothed ages puts in the place of `total`."""
        return self.total * smoothing_factors(self.total)


def child_ages(counts: Counts) -> ChildAges:
    return ChildAges(counts.children.n.sum(axis=(0, 2)), counts.unlinked)


@dataclass(frozen=True)
class Heaping:
    """One sex at one census, by the ages that were written down."""

    people: Floats
    whipple: float
    myers: float
    digit_shares: Floats
    myers_by_chance: float
    whipple_by_chance: float


def age_shift(chosen: Resolved) -> int:
    """What the import added to every age of this census, such as -1 for the year of life."""
    try:
        return int(
            np.clip(chosen.dataset.manifest.import_report["years"][str(chosen.year)]["age_shift"], -2, 2)
        )
    except (LookupError, TypeError, ValueError):
        return 0


def heaping_of(counted: Weighted, shift: int) -> Heaping:
    # People round the age that they give, not the one that the import makes of it.
    written = np.clip(np.arange(AGES) - shift, 0, AGES - 1)
    people, squares = (sum_into(written, n.sum(axis=0), AGES) for n in (counted.n, counted.squares))
    sample_size = ratio(people[heaping.MYERS_AGES].sum() ** 2, squares[heaping.MYERS_AGES].sum())
    return Heaping(
        people,
        heaping.whipple_index(people),
        heaping.myers_index(people),
        heaping.blended_shares(people),
        heaping.myers_by_chance(float(sample_size)),
        heaping.whipple_by_chance(people, squares),
    )


def heaping_by_sex(chosen: Resolved) -> dict[str, Heaping]:
    counts, shift = fetch_counts(chosen), age_shift(chosen)
    women = "Women" if counts.all_women else "Wives"
    return {women: heaping_of(counts.women, shift), "Men": heaping_of(counts.men, shift)}


def children_by_mother(counts: Counts) -> dict[str, tuple[float, float]]:
    """For each marital status: the children under five, and their mothers' mean age in completed years."""
    by_age = {label: counts.children.n[kinds, :5].sum(axis=(0, 1)) for label, kinds in MOTHERS.items()}
    return {
        label: (float(n.sum()), float(ratio(n @ np.arange(AGES), n.sum()))) for label, n in by_age.items()
    }


def import_link_counts(chosen: Resolved) -> tuple[int, int] | None:
    """The linked children under five and all of them, as the import report counts the whole census."""
    try:
        counts = chosen.dataset.manifest.import_report["years"][str(chosen.year)]
        return int(counts["linked_under_5"]), int(counts["children_under_5"])
    except (LookupError, TypeError, ValueError):
        return None


def unlinked_by_cause(chosen: Resolved) -> dict[str, Floats]:
    """The children at each age 0-14 who have no mother in the cross-tab."""
    condition, parameters = group_filter(chosen)
    rows = chosen.dataset.query(
        f"""
        SELECT link, child_age, sum(n) FROM children
        WHERE {condition} AND link <> 'linked' AND child_age BETWEEN 0 AND {CHILD_AGES - 1} GROUP BY ALL
        """,
        parameters,
    ).fetchall()
    causes = {label: np.zeros(CHILD_AGES) for label in UNLINKED.values()}
    for link, age, n in rows:
        causes[UNLINKED.get(link, UNLINKED["no_mother"])][age] += n or 0
    return causes


def surviving_illegitimate(estimates: Estimates) -> float | None:
    """Illegitimate births of the five calendar years before the census, survived to it like other births."""
    chosen = estimates.chosen
    if chosen.is_wives_only or chosen.selection.where or not estimates.mortality.is_adjusted:
        return None
    condition, parameters = group_filter(chosen, ("area", "place_type"))
    births = dict(
        chosen.dataset.query(
            f"""
            SELECT ? - 1 - year AS age, sum(illegitimate) FROM registered_births
            WHERE {condition} AND age BETWEEN 0 AND 4 AND illegitimate IS NOT NULL GROUP BY ALL
            """,
            [chosen.year, *parameters],
        ).fetchall()
    )
    alive = estimates.mortality.survival.children
    return float(sum(n * alive[age] for age, n in births.items())) if len(births) == 5 else None
