"""Age-specific and total fertility, with intervals and the working behind them."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from estimators.own_children.births import Births, reverse_survive
from estimators.own_children.counts import AGE_GROUPS, AGES, CHILD_AGES, FERTILE_AGES, Floats
from estimators.own_children.noise import Pool, interval, ratio
from estimators.own_children.notes import (
    FEW_BIRTHS,
    FEW_CHILDREN,
    holds_flagged_rate,
    men_fail_as_pattern,
    model_warnings,
    rate_flag,
    total_flag,
    unmarried_are_missing,
    why_missing,
)
from estimators.own_children.population import Population
from estimators.own_children.results import Fertility, Rates, SamplingError, Total, Working
from estimators.own_children.schedule import fit_schedule, total_weights
from estimators.own_children.variants import VARIANTS, Exposure, Variant, overall_exposure

__all__ = [
    "FIRST_AGES",
    "Fertility",
    "Rates",
    "Total",
    "Working",
    "estimate_annual_fertility",
    "estimate_fertility",
]

FIRST_AGES = {"tmfr20": 20, "tmfr25": 25, "tfr": 15}
_SINGLE_AGES = tuple(str(age) for age in FERTILE_AGES)
# How each age difference's children split between two ages at birth.
_HALVES = (np.eye(len(FERTILE_AGES), len(FERTILE_AGES) + 1) + np.eye(len(FERTILE_AGES), 36, k=1)) / 2
_AGES_IN = [slice(row, row + width) for width in (1, 5) for row in range(0, len(FERTILE_AGES), width)]
_UNMOVED = np.zeros((len(FERTILE_AGES), AGES))


def estimate_fertility(population: Population, variant_name: str) -> Fertility:
    """Fertility in the five years before the census, by one variant.

    A five-year rate is the group's births over its exposure, and a total is five times the sum of the
    rates from its first age to 49.
    """
    variant = VARIANTS[variant_name]
    if obstacle := variant.obstacle(population):
        return without_figures(variant, obstacle)
    population = population.as_counted(variant.consistent_only)
    births = reverse_survive(population, variant.all_children)
    if variant.name == "A":
        births = _scaled(births, population.assumptions.legitimate_share)
    result = _divide(population, variant, births, variant.exposure(population))
    if variant.name == "E":
        warning = men_fail_as_pattern(population, result.single_year.exposure)
    else:
        warning = unmarried_are_missing(population, variant)
    return replace(result, warnings=(warning,)) if warning else result


def estimate_annual_fertility(population: Population) -> list[Fertility]:
    """Overall fertility in each of the 15 years before the census, the last year first."""
    variant = VARIANTS["overall"]
    if obstacle := variant.obstacle(population):
        return [without_figures(variant, obstacle)] * CHILD_AGES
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


def _totals_of(variant: Variant) -> dict[str, int]:
    return {name: age for name, age in FIRST_AGES.items() if (name == "tfr") == (variant.name == "overall")}


def without_figures(variant: Variant, obstacle: str) -> Fertility:
    def missing(ages: tuple[str, ...]) -> Rates:
        nothing = np.full(len(ages), np.nan)
        return Rates(
            ages, nothing, nothing, nothing, nothing, nothing, (obstacle,) * len(ages), ("",) * len(ages)
        )

    totals = {name: Total(note=obstacle) for name in _totals_of(variant)}
    return Fertility(variant, missing(_SINGLE_AGES), missing(AGE_GROUPS), totals, obstacle=obstacle)


def _with_groups(rows: Floats) -> Floats:
    """A row for each age, and then one for each five-year group, so that one pass makes all the rates."""
    return np.concatenate([rows, rows.reshape(len(AGE_GROUPS), -1, *rows.shape[1:]).sum(axis=1)])


def _divide(population: Population, variant: Variant, births: Births, exposure: Exposure) -> Fertility:
    working = Working(births.count, births.births, exposure.count, exposure.years.value)
    # A column for each source of error: each pool's number at each age, then the numbers of children.
    of_births, of_years = births.deviations, exposure.years.deviations()
    pools = sorted(of_births.keys() | of_years.keys())
    of_children = _HALVES * np.sqrt(births.variance)
    birth_noise = np.hstack([*(of_births.get(pool, _UNMOVED) for pool in pools), of_children])
    exposure_noise = np.hstack([*(of_years.get(pool, _UNMOVED) for pool in pools), np.zeros_like(_HALVES)])

    born, years, children = (
        _with_groups(cells.reshape(len(FERTILE_AGES), -1).sum(axis=1))
        for cells in (working.births, working.exposure, working.children)
    )
    per_year = ratio(np.full(len(years), 1000.0), years)
    value = born * per_year
    deviations = _with_groups(birth_noise) - value[:, None] / 1000 * _with_groups(exposure_noise)
    deviations *= per_year[:, None]
    lower, upper = interval(value, (deviations**2).sum(axis=1), births.one_child * per_year)
    # With survey weights, it is the children actually sampled who count.
    notes = [FEW_BIRTHS * few for few in (children / 2 / population.mean_weight < FEW_CHILDREN).tolist()]
    for row in np.flatnonzero(np.isnan(value)).tolist():
        notes[row] = why_missing(population, variant, exposure, _AGES_IN[row], born[row])

    def rates_by(ages: tuple[str, ...], rows: slice) -> tuple[Rates, Floats]:
        figures = (value[rows], lower[rows], upper[rows], born[rows], years[rows])
        return _flagged(Rates(ages, *figures, tuple(notes[rows]))), deviations[rows]

    single_year = rates_by(_SINGLE_AGES, slice(len(FERTILE_AGES)))
    five_year = rates_by(AGE_GROUPS, slice(len(FERTILE_AGES), None))
    if variant.is_modelled and np.isfinite(working.births).all():
        return _modelled(population, Fertility(variant, single_year[0], five_year[0], {}, working), births)
    summed = single_year if population.assumptions.single_year_totals else five_year
    is_standards = np.repeat([*(pool >= Pool.STANDARD_WIVES for pool in pools), False], AGES)
    totals = {
        name: _total(name, *summed, is_standards[: birth_noise.shape[1]], population)
        for name in _totals_of(variant)
    }
    return Fertility(variant, single_year[0], five_year[0], totals, working)


def _modelled(population: Population, counted: Fertility, births: Births) -> Fertility:
    """Variant F: the counted five-year rates give way to the model's, and so do the totals."""
    curve, weight, groups = population.marriage_curve, population.mean_weight, counted.five_year
    schedule = fit_schedule(
        counted.single_year.births, population.sample.n, curve, births.one_child / weight, weight
    )
    fitted = schedule.summed(1000 * np.eye(len(AGE_GROUPS)))
    notes = tuple(
        (FEW_BIRTHS if note else "")
        if years
        else "No wife lived through these ages: the rate is the model's."
        for note, years in zip(
            (groups.births / births.one_child < FEW_CHILDREN).tolist(), groups.exposure.tolist(), strict=True
        )
    )
    rates = _flagged(Rates(AGE_GROUPS, fitted.value, *fitted.interval, groups.births, groups.exposure, notes))
    first_ages = _totals_of(counted.variant)
    sums = schedule.summed(total_weights(*first_ages.values()))
    totals = {}
    for row, (name, (lower, upper)) in enumerate(zip(first_ages, np.transpose(sums.interval), strict=True)):
        value = float(sums.value[row])
        error = SamplingError(
            value**2 * sums.from_births[row], value * sums.from_curve[row], curve.parameters.tobytes()
        )
        totals[name] = _flagged_total(name, Total(value, float(lower), float(upper), error=error), rates)
    model_share = float(sums.model_share[-1])
    return replace(
        counted,
        five_year=rates,
        totals=totals,
        warnings=model_warnings(curve, model_share, totals["tmfr25"].value, bool(groups.births.any())),
        model_share=model_share,
    )


def _flagged(rates: Rates) -> Rates:
    flags = tuple(map(rate_flag, rates.first_ages, rates.value.tolist()))
    notes = tuple(map(_joined, flags, rates.notes)) if any(flags) else rates.notes
    return replace(rates, flags=flags, notes=notes)


def _flagged_total(measure: str, total: Total, rates: Rates) -> Total:
    held = [
        row for row, age in enumerate(rates.first_ages) if rates.flags[row] and age >= FIRST_AGES[measure]
    ]
    if held:
        worst = max(held, key=lambda row: rates.value[row])
        flag = holds_flagged_rate(rates.ages[worst], rates.value[worst])
    else:
        flag = total_flag(measure, total.value)
    return replace(total, flag=flag, note=_joined(flag, total.note))


def _joined(first: str, second: str) -> str:
    return f"{first} {second}".strip()


def _total(
    measure: str, rates: Rates, deviations: Floats, is_standards: NDArray[np.bool_], population: Population
) -> Total:
    width = len(FERTILE_AGES) // len(rates.ages)
    first = (FIRST_AGES[measure] - FERTILE_AGES[0]) // width
    missing = np.flatnonzero(np.isnan(rates.value[first:]))
    if len(missing):
        return Total(note=rates.notes[first + missing[0]])
    value = rates.value[first:].sum() * width / 1000
    if value == 0:
        return Total(note=f"No children born to these women at age {FIRST_AGES[measure]} or over were found.")
    moved = deviations[first:].sum(axis=0) * width / 1000
    variance = (moved**2).sum()
    lower, upper = interval(value, variance, value)
    note = "Rests on few births." if value**2 / variance < FEW_CHILDREN else ""
    source = id(population.standard) if is_standards.any() else None
    error = SamplingError(float((moved[~is_standards] ** 2).sum()), moved[is_standards], source)
    return _flagged_total(measure, Total(float(value), float(lower), float(upper), note, error=error), rates)
