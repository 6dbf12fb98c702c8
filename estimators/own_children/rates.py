"""Age-specific and total fertility, with intervals and the working behind them."""

from dataclasses import dataclass, replace

import numpy as np

from estimators.own_children.births import Births, reverse_survive
from estimators.own_children.counts import AGE_GROUPS, AGES, CHILD_AGES, FERTILE_AGES, Floats
from estimators.own_children.noise import interval, ratio
from estimators.own_children.population import Population
from estimators.own_children.variants import (
    VARIANTS,
    YEARS_MARRIED,
    Exposure,
    Variant,
    overall_exposure,
)

FEW_CHILDREN = 20
FIRST_AGES = {"tmfr20": 20, "tmfr25": 25, "tfr": 15}
_SINGLE_AGES = tuple(str(age) for age in FERTILE_AGES)
# How each age difference's children split between two ages at birth.
_HALVES = (np.eye(len(FERTILE_AGES), len(FERTILE_AGES) + 1) + np.eye(len(FERTILE_AGES), 36, k=1)) / 2
_UNMOVED = np.zeros((len(FERTILE_AGES), AGES))


@dataclass(frozen=True)
class Rates:
    """Births per 1,000 years at risk. NaN is a missing rate, and its note says why."""

    ages: tuple[str, ...]
    value: Floats
    lower: Floats
    upper: Floats
    births: Floats
    exposure: Floats
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Total:
    """Children per woman, or NaN with the reason in `note`."""

    value: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    note: str = ""


@dataclass(frozen=True)
class Working:
    """Each Lexis cell's count, and what it adds once weighted. The first axis is age at birth, from 15."""

    children: Floats  # [age, child's age, mother's extra year (0 or 1)]
    births: Floats
    adults: Floats  # [age, years older at the census]
    exposure: Floats

    @property
    def child_weights(self) -> Floats:
        return ratio(self.births, self.children)

    @property
    def weights_by_child_age(self) -> Floats:
        return ratio(self.births.sum(axis=-1), self.children.sum(axis=-1))

    @property
    def adult_weights(self) -> Floats:
        return ratio(self.exposure, self.adults)


@dataclass(frozen=True)
class Fertility:
    variant: Variant
    single_year: Rates
    five_year: Rates
    totals: dict[str, Total]  # `tmfr20` and `tmfr25`, or `tfr`.
    working: Working | None = None
    obstacle: str = ""  # Why nothing could be computed.
    warnings: tuple[str, ...] = ()


def estimate_fertility(population: Population, variant_name: str) -> Fertility:
    """Fertility in the five years before the census, by one variant.

    A five-year rate is the group's births over its exposure, and a total is five times the sum of the
    rates from its first age to 49.
    """
    variant = VARIANTS[variant_name]
    if obstacle := variant.obstacle(population):
        return _impossible(variant, obstacle)
    if YEARS_MARRIED in variant.needs and not population.assumptions.consistent_only:
        population = replace(population, assumptions=replace(population.assumptions, consistent_only=True))
    births = reverse_survive(population, variant.all_children)
    if variant.name == "A":
        births = _scaled(births, population.assumptions.legitimate_share)
    result = _divide(population, variant, births, variant.exposure(population))
    if variant.name == "E" and _men_marry_into_group(population, result):
        warning = (
            "The share of these men who are married hardly rises with age, as when men enter a class by "
            "marrying. Variant E then falls towards C and is too low: use E.std."
        )
        return replace(result, warnings=(warning,))
    return result


def estimate_annual_fertility(population: Population) -> list[Fertility]:
    """Overall fertility in each of the 15 years before the census, the last year first."""
    variant = VARIANTS["overall"]
    if obstacle := variant.obstacle(population):
        return [_impossible(variant, obstacle)] * CHILD_AGES
    years = [range(age, age + 1) for age in range(CHILD_AGES)]
    return [
        _divide(
            population, variant, reverse_survive(population, True, year), overall_exposure(population, year)
        )
        for year in years
    ]


def _scaled(births: Births, share: float) -> Births:
    return replace(
        births,
        births=births.births * share,
        deviations={pool: moved * share for pool, moved in births.deviations.items()},
        variance=births.variance * share**2,
    )


def _men_marry_into_group(population: Population, result: Fertility) -> bool:
    """True if, at ages 20-29, E makes under half of the correction to C that the standard calls for."""
    young = slice(5, 15)
    uncorrected, standard = (
        VARIANTS[v].exposure(population).years.value[young].sum() for v in ("C", "E.std")
    )
    correction = uncorrected - result.single_year.exposure[young].sum()
    return bool(uncorrected - standard > 0.1 * uncorrected and correction < (uncorrected - standard) / 2)


def _totals_of(variant: Variant) -> dict[str, int]:
    return {name: age for name, age in FIRST_AGES.items() if (name == "tfr") == (variant.name == "overall")}


def _impossible(variant: Variant, obstacle: str) -> Fertility:
    def missing(ages: tuple[str, ...]) -> Rates:
        nothing = np.full(len(ages), np.nan)
        return Rates(ages, nothing, nothing, nothing, nothing, nothing, (obstacle,) * len(ages))

    totals = {name: Total(note=obstacle) for name in _totals_of(variant)}
    return Fertility(variant, missing(_SINGLE_AGES), missing(AGE_GROUPS), totals, obstacle=obstacle)


def _divide(population: Population, variant: Variant, births: Births, exposure: Exposure) -> Fertility:
    working = Working(births.count, births.births, exposure.count, exposure.years.value)
    # A column for each source of error: each pool's number at each age, then the numbers of children.
    of_births, of_years = births.deviations, exposure.years.deviations()
    pools = sorted(of_births.keys() | of_years.keys())
    of_children = _HALVES * np.sqrt(births.variance)
    birth_noise = np.hstack([*(of_births.get(pool, _UNMOVED) for pool in pools), of_children])
    exposure_noise = np.hstack([*(of_years.get(pool, _UNMOVED) for pool in pools), np.zeros_like(_HALVES)])
    mean_weight = _mean_weight(population)

    def rates_by(ages: tuple[str, ...]) -> tuple[Rates, Floats]:
        def pooled(cells: Floats) -> Floats:
            return cells.reshape(len(ages), -1).sum(axis=1)

        def pooled_noise(cells: Floats) -> Floats:
            width = len(cells) // len(ages)
            return cells if width == 1 else cells.reshape(len(ages), width, -1).sum(axis=1)

        born, years, children = pooled(working.births), pooled(working.exposure), pooled(working.children) / 2
        per_year = ratio(np.full(len(ages), 1000.0), years)
        value = born * per_year
        deviations = pooled_noise(birth_noise) - value[:, None] / 1000 * pooled_noise(exposure_noise)
        deviations *= per_year[:, None]
        lower, upper = interval(value, (deviations**2).sum(axis=1), births.one_child * per_year)
        # With survey weights, it is the children actually sampled who count.
        sampled = children / mean_weight
        notes = tuple(map(_note, ages, born.tolist(), years.tolist(), sampled.tolist()))
        return Rates(ages, value, lower, upper, born, years, notes), deviations

    single_year, five_year = rates_by(_SINGLE_AGES), rates_by(AGE_GROUPS)
    summed = single_year if population.assumptions.single_year_totals else five_year
    totals = {name: _total(*summed, first_age) for name, first_age in _totals_of(variant).items()}
    return Fertility(variant, single_year[0], five_year[0], totals, working)


def _mean_weight(population: Population) -> float:
    women = population.counts.women
    return float(women.squares.sum() / women.n.sum())


def _note(age: str, births: float, exposure: float, children: float) -> str:
    if births != births:
        return "The life table does not reach these children's age, or no mothers' ages can be given to them."
    if exposure != exposure:
        return f"The exposure at {age} needs the share married at an age with no married people."
    if exposure == 0:
        return f"No years at risk at {age}."
    if children < FEW_CHILDREN:
        return f"Rests on few births (under {FEW_CHILDREN} children counted)."
    return ""


def _total(rates: Rates, deviations: Floats, first_age: int) -> Total:
    width = len(FERTILE_AGES) // len(rates.ages)
    first = (first_age - FERTILE_AGES[0]) // width
    missing = np.flatnonzero(np.isnan(rates.value[first:]))
    if len(missing):
        return Total(note=rates.notes[first + missing[0]])
    scale = width / 1000
    value = rates.value[first:].sum() * scale
    if value == 0:
        return Total(note="No children are linked to these women.")
    variance = ((deviations[first:].sum(axis=0) * scale) ** 2).sum()
    lower, upper = interval(value, variance, value)
    is_thin = value**2 / variance < FEW_CHILDREN
    return Total(float(value), float(lower), float(upper), "Rests on few births." if is_thin else "")
