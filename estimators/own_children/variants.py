"""The variants of the method, which differ in how they count exposure.

Source: Reid, Jaadla, Garrett and Schürer, on the own-children method for marital fertility. B.exact and
F are this project's own. docs/own-children.md gives the formulas.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators.core.arrays import Floats, filled, ratio
from estimators.core.wording import capitalised
from estimators.own_children.counts import (
    DURATIONS,
    X_PLUS_N,
    YEARS_AT_AGE,
    YEARS_OLDER,
    ByGroup,
    X,
    less,
)
from estimators.own_children.noise import NoisyCount, Term
from estimators.own_children.population import Population
from estimators.own_children.schedule import married_years

FIRST_AGES = {"tmfr20": 20, "tmfr25": 25, "tfr": 15}


@dataclass(frozen=True)
class Exposure:
    """For each age at birth and each later census age: who is counted, and their years at risk."""

    count: Floats
    years: Term
    by_curve: Floats | None = None  # Variant F: the part of `years` that the marriage curve gives.


def _exposure(counted: Term, weight: Term, present: Floats) -> Exposure:
    # A cell with nobody in it is zero even where its ratio is undefined.
    years = counted * weight
    return Exposure(counted.value, Term(np.where(present > 0, years.value, 0), years.factors))


def _wives_times(population: Population, weight: Term) -> Exposure:
    wives = population.sample.at(X_PLUS_N)
    return _exposure(wives, weight, wives.value)


def _share(part: NoisyCount, whole: NoisyCount, ages: NDArray[np.int_]) -> Term:
    return part.at(ages) / whole.at(ages)


def overall_exposure(population: Population, child_ages: range = range(5)) -> Exposure:
    """All women, survived back to the years in which children of `child_ages` were born."""
    back = np.arange(child_ages.start, child_ages.stop + 1)
    years = np.ones(len(back))
    years[[0, -1]] = 0.5
    women = population.women.at(X + back)
    return _exposure(women, Term(years / population.survival.women[..., X + back, back]), women.value)


def _variant_a(population: Population) -> Exposure:
    overall = overall_exposure(population)
    married = _share(population.wives, population.women_free_to_marry, X)
    return Exposure(overall.count, _exposure(overall.years, married, overall.count).years)


def _duration_weights(at_census: float, offsets: dict[int, float], at_start: dict[int, float]) -> Floats:
    """[n, years married]: years lived married at age x by a wife aged x + n."""
    n, married = np.indices((len(YEARS_OLDER), DURATIONS))
    weights = np.where(married > n, YEARS_AT_AGE[:, None], 0)
    for offset, years in offsets.items():
        weights[(married == n + offset) & (n > 0) & (n < 5)] = years
    weights[0, 0] = at_census
    weights[5, list(at_start)] = list(at_start.values())
    return weights


PUBLISHED_WEIGHTS = _duration_weights(1 / 8, {0: 1 / 2}, {5: 3 / 8})
# The expected overlap on the Lexis diagram when birthdays and anniversaries fall evenly through the year.
EXACT_WEIGHTS = _duration_weights(1 / 3, {-1: 1 / 6, 0: 5 / 6}, {4: 1 / 6, 5: 1 / 2})


def _years_lived(wives: Floats, weights: Floats) -> Floats:
    """From wives [..., age, years married] to their years in each Lexis cell."""
    return (wives @ weights.T)[..., X_PLUS_N, YEARS_OLDER]


def _by_duration(weights: Floats) -> Callable[[Population], Exposure]:
    def exposure(population: Population) -> Exposure:
        assert population.counts.durations is not None
        wives = population.counts.durations
        return _wives_times(
            population, Term(ratio(_years_lived(wives, weights), wives.sum(-1)[..., X_PLUS_N]))
        )

    return exposure


def _variant_c(population: Population) -> Exposure:
    return _wives_times(population, Term(YEARS_AT_AGE))


def _variant_d(population: Population) -> Exposure:
    married = _share(population.wives, population.women, X)
    kept = _share(population.sample, population.wives, X_PLUS_N)
    # D counts women, so an age without wives still adds its years.
    kept = Term(filled(kept.value, 1), kept.factors)
    women = population.women.at(X_PLUS_N)
    return _exposure(women, Term(YEARS_AT_AGE) * married * kept, women.value)


def by_schedule(population: Population, schedule: tuple[NoisyCount, NoisyCount], shift: ByGroup) -> Exposure:
    shift = np.asarray(shift)[..., None, None]
    then, now = _share(*schedule, X + shift), _share(*schedule, X_PLUS_N + shift)
    return _wives_times(population, Term(YEARS_AT_AGE) * then / now)


def whole_age_gap(age_gap: ByGroup) -> ByGroup:
    """Rounded half up, where Python's `round` would go to the even number."""
    return np.floor(filled(age_gap) + 0.5).astype(int)


def _variant_e(population: Population) -> Exposure:
    return by_schedule(population, population.husbands_and_men, whole_age_gap(population.counts.age_gap))


def _variant_e_std(population: Population) -> Exposure:
    return by_schedule(population, population.standard_wives_and_women, 0)


def years_at_risk(wives: Floats, dated: Floats | None, curves_years: Floats) -> tuple[Floats, Floats]:
    """Variant F's years in each Lexis cell, and the part of them that the marriage curve gives.

    Of the `wives` [..., age], those who are `dated` [..., age, years married] get B.exact's years.
    """
    if dated is None:
        by_curve = wives[..., X_PLUS_N] * curves_years
        return by_curve, by_curve
    by_curve = less(wives, dated.sum(-1))[..., X_PLUS_N] * curves_years
    return _years_lived(dated, EXACT_WEIGHTS) + by_curve, by_curve


def _variant_f(population: Population) -> Exposure:
    wives, curves_years = population.sample.at(X_PLUS_N), married_years(population.marriage_curve)
    years, by_curve = years_at_risk(population.sample.n, population.years_married, curves_years)
    return Exposure(wives.value, Term(years, wives.factors), by_curve)


@dataclass(frozen=True)
class Need:
    is_met: Callable[[Population], ByGroup]
    otherwise: str


WOMEN = Need(lambda p: p.women.n[..., 15:55].any(-1), "This group has no women of childbearing age.")
ALL_WOMEN = Need(
    lambda p: p.counts.all_women,
    "It needs unmarried women, who have no social class or other group that goes by the husband.",
)
WIVES = Need(lambda p: p.wives.n[..., 15:55].any(-1), "This group has no wives of childbearing age.")
CLASS_OF_WIVES = Need(
    lambda p: p.counts.all_women or p.assumptions.wives == "present",
    "Only wives who live with their husbands have a social class, or other group that goes by him.",
)
YEARS_MARRIED = Need(
    lambda p: p.counts.durations is not None, "It needs years married, which this census lacks."
)
HUSBAND_PRESENT = Need(
    lambda p: p.assumptions.wives == "present",
    "Years married are kept only for wives with a husband present.",
)
MEN = Need(
    lambda p: p.counts.men.n.any((-2, -1)) & np.isfinite(p.counts.age_gap),
    "It needs men and the ages of husbands, which this group lacks.",
)


@dataclass(frozen=True)
class Variant:
    name: str
    title: str
    sentence: str  # For students.
    exposure: Callable[[Population], Exposure]
    needs: tuple[Need, ...]
    counted: str = "wives"  # Who the exposure's counts are.
    weight_formula: str = ""
    all_children: bool = False  # The numerator takes in unlinked children and those of unmarried women.
    caution: str = ""
    consistent_only: bool | None = None  # Whom it counts, where it leaves the user no choice.
    is_modelled: bool = False  # Its five-year rates lean on a model schedule.

    @property
    def label(self) -> str:
        """In words, with the letter second."""
        return capitalised(self.title) + (f" ({self.name})" if self.name != "overall" else "")

    @property
    def first_ages(self) -> dict[str, int]:
        """Of each total that it gives."""
        return {
            name: FIRST_AGES[name] for name in (["tfr"] if self.name == "overall" else ["tmfr20", "tmfr25"])
        }

    def obstacle(self, population: Population) -> ByGroup:
        """Why this variant cannot be computed, or an empty string if it can."""
        reasons = np.full(population.shape, "", dtype=object)
        for need in reversed(self.needs):
            reasons[np.logical_not(need.is_met(population))] = need.otherwise
        return reasons[()]


_MARITAL = (CLASS_OF_WIVES, WIVES)
_BY_DURATION = (*_MARITAL, YEARS_MARRIED, HUSBAND_PRESENT)

VARIANTS = {
    variant.name: variant
    for variant in (
        Variant(
            "overall",
            "all women",
            "All births over the years that all women lived, married or not.",
            overall_exposure,
            (ALL_WOMEN, WOMEN),
            counted="women",
            weight_formula="years at that age, raised for the women who have since died",
            all_children=True,
        ),
        Variant(
            "A",
            "all births to wives",
            "Divides overall fertility by the share married, as if every child were born in marriage.",
            _variant_a,
            (ALL_WOMEN, WIVES),
            counted="women",
            weight_formula="years at that age × share married at that age, raised for women who have died",
            all_children=True,
        ),
        Variant(
            "B",
            "years married",
            "Counts each wife's years at risk from how long she says she has been married.",
            _by_duration(PUBLISHED_WEIGHTS),
            _BY_DURATION,
            weight_formula="mean years lived married at that age, by the published weights",
            consistent_only=True,
        ),
        Variant(
            "B.exact",
            "exact years",
            "As B, with this project's exact weights, which give recent brides their full time.",
            _by_duration(EXACT_WEIGHTS),
            _BY_DURATION,
            weight_formula="mean years lived married at that age, by the exact weights",
            consistent_only=True,
        ),
        Variant(
            "C",
            "no correction",
            "Counts every wife as married for all five years, even last month's bride.",
            _variant_c,
            _MARITAL,
            weight_formula="years at that age, married or not",
            caution="Biased low: it counts years before the wedding as years of marriage.",
        ),
        Variant(
            "D",
            "shares married",
            "Assumes that the share married at each age has not changed.",
            _variant_d,
            (ALL_WOMEN, WIVES),
            counted="women",
            weight_formula="years at that age × share of women married at that age",
        ),
        Variant(
            "E",
            "men's shares married",
            "Judges from the share of men married how many wives were already married.",
            _variant_e,
            (*_MARITAL, MEN),
            weight_formula="years at that age × share already married, judged from the men",
        ),
        Variant(
            "E.std",
            "borrowed shares",
            "As E, with the marriage pattern of a standard population of women in place of the men's.",
            _variant_e_std,
            _MARITAL,
            weight_formula="years at that age × share already married, judged from the standard",
        ),
        Variant(
            "F",
            "fitted curve",
            "Counts a wife's years at risk from her years married, or failing those from a smooth curve of "
            "marriage. Ages with few births lean on a model. It is this project's own, for places of any "
            "size.",
            _variant_f,
            _MARITAL,
            weight_formula="years at that age × share already married, by years married or the fitted curve",
            consistent_only=False,
            is_modelled=True,
        ),
    )
}
MARITAL_VARIANTS = tuple(name for name in VARIANTS if name != "overall")
DEFAULT_VARIANT = "F"
