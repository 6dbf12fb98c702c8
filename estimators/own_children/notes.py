"""What must be said of a rate or a total: why it is missing, or why it should not be believed."""

from collections.abc import Sequence

import numpy as np

from estimators.core.verdict import MOSTLY_MODEL
from estimators.own_children.counts import AGE_LABELS, FERTILE_AGES, At, ByGroup, of_group
from estimators.own_children.division import Division
from estimators.own_children.marriage_curve import lacks_the_unmarried
from estimators.own_children.variants import FIRST_AGES, VARIANTS, by_schedule, whole_age_gap

FEW_CHILDREN = 20
FEW_BIRTHS = f"Rests on few births (under {FEW_CHILDREN} children counted)."
# Births a year per 1,000. Under 20 many brides are pregnant, so only a birth a year for all is too many.
HIGHEST_RATE, HIGHEST_TEENAGE_RATE = 750, 1000
# The Hutterites' totals, from the rates that Coale took as the ceiling of the Princeton indices.
HUTTERITE_TOTALS = {"tmfr20": 10.94, "tmfr25": 8.19, "tfr": 12.44}
LITTLE_BY_CURVE = 0.05  # Of F's exposure: so little that what the curve assumes cannot matter.
_STRONG_CONTROL = 2  # Of TMFR25.
_USUAL_AGE_GAP = 3


def rate_flag(first_age: int, rate: float) -> str:
    highest = HIGHEST_RATE if first_age >= 20 else HIGHEST_TEENAGE_RATE
    if not rate > highest:
        return ""
    return f"Implausible: it is all but impossible to sustain over {highest:,} births a year per 1,000."


def flag_of_total(measure: str, value: float, rates: Sequence[float]) -> str:
    """Why a total is not to be believed, if so. `rates` are per 1,000, in age groups from 15."""
    width = len(FERTILE_AGES) // len(rates)
    impossible = [
        (rate, ages)
        for first, ages, rate in zip(range(15, 50, width), AGE_LABELS[width], rates, strict=True)
        if rate > HIGHEST_RATE and first >= FIRST_AGES[measure] and rate_flag(first, rate)
    ]
    if impossible:
        rate, ages = max(impossible, key=lambda pair: pair[0])
        return (
            f"Implausible: the total holds an impossible rate, of {rate:,.0f} births per 1,000 at age {ages}."
        )
    if value > (highest := HUTTERITE_TOTALS[measure]):
        return (
            f"Above the Hutterites' {highest:.1f}, about the highest on record: suspect chance or the data."
        )
    return ""


def why_missing(division: Division, at: At, first: int, width: int) -> str:
    """Why a group has no rate in the age group that starts at `first`."""
    population, years = division.population, division.exposure.years
    rows, ages = slice(first - 15, first - 15 + width), AGE_LABELS[width][(first - 15) // width]
    if np.isnan(division.born[at][rows].sum()):
        survival = of_group(population.survival.children, at, axes=1)
        if not (division.variant.all_children and np.isfinite(survival).all()):
            return "The life table does not reach these children's age."
        if population.assumptions.unlinked_to_single:
            return "No child is linked to a single mother, so there are no such ages to give to the unlinked."
        return "At some age no child is linked to a mother, so the unlinked cannot be given mothers' ages."
    if np.isnan(division.years[at][rows].sum()):
        nobody = years.nobody(at, rows)
        cause = f"there are no {nobody}" if nobody else "the life table leaves no women alive"
        return f"The years at risk at {ages} cannot be counted: {cause}."
    cause = _why_no_years(division, at, first, width)
    return f"No years at risk at {ages}: {cause}." if cause else f"No years at risk at {ages}."


def _why_no_years(division: Division, at: At, first: int, width: int) -> str:
    """Nothing, where there is simply nobody of those ages."""
    variant, wives = division.variant, division.population.wives.n[at][first:]
    if not division.exposure.count[at][first - 15 :][:width].any():
        are_left_out = variant.counted == "wives" and wives[: width + 5].any()
        return "the wives are left out, for missing or faulty answers" if are_left_out else ""
    if variant.name in ("A", "D"):
        if wives[:width].any():
            return "the wives are left out, for missing or faulty answers"
        return "no woman of that age is a wife"
    if variant.name == "E":
        return "no man of their husbands' age is married"
    if variant.name == "E.std":
        return "the standard has no wives of that age"
    return "every wife married later"


def possible_warnings(division: Division) -> dict[str, ByGroup]:
    """Each warning that the variant can give, and whether it holds."""
    population, variant = division.population, division.variant
    if variant.is_modelled:
        return {text: holds & division.is_modelled for text, holds in _model_warnings(division).items()}
    if variant.name == "E":
        return _men_fail_as_pattern(division)
    if variant.counted == "women":
        women = population.counts.women
    elif variant.name == "E.std":
        women = (population.standard or population.counts).women
    else:
        return {}
    effect = (
        "this is too high" if variant.name == "overall" else "years before the wedding cannot be taken out"
    )
    return {f"No unmarried women are recorded, so {effect}.": lacks_the_unmarried(women)}


def _model_warnings(division: Division) -> dict[str, ByGroup]:
    has_births, model_share = division.born.any(-1), division.model_share
    is_low = division.totals.value[..., -1] < _STRONG_CONTROL
    return {
        "No child under five is linked to these wives, so the figure is only a guess by the model.": (
            ~has_births
        ),
        "There are so few births that the model supplies most of the answer.": (
            has_births & (model_share > MOSTLY_MODEL)
        ),
        "Where fertility is this low, the model tends to overstate it in a small group.": (
            has_births & is_low & (model_share > MOSTLY_MODEL / 2)
        ),
        "No unmarried women are recorded, so a usual age at marriage, 25, is assumed.": (
            division.population.marriage_curve.is_assumed & (division.curve_share > LITTLE_BY_CURVE)
        ),
    }


def _men_fail_as_pattern(division: Division) -> dict[str, ByGroup]:
    """Where, at ages 20-29, E makes under half of the correction to C that the standard calls for."""
    population = division.population
    uncorrected, standard, by_men, at_usual_gap = (
        exposure.years.value[..., 5:15, :].sum((-2, -1))
        for exposure in (
            VARIANTS["C"].exposure(population),
            VARIANTS["E.std"].exposure(population),
            division.exposure,
            by_schedule(population, population.husbands_and_men, _USUAL_AGE_GAP),
        )
    )
    needed, gaps = uncorrected - standard, whole_age_gap(population.counts.age_gap)
    fails = (needed > 0.1 * uncorrected) & (uncorrected - by_men < needed / 2)
    is_gap = fails & (gaps > 2 * _USUAL_AGE_GAP) & ~(uncorrected - at_usual_gap < needed / 2)
    causes = {
        f"The age gap is large: husbands are {gap} years older, and few men still marry at their age.": (
            is_gap & (gaps == gap)
        )
        for gap in set(gaps[is_gap].tolist())
    }
    causes[
        "The share of these men who are married hardly rises with age, as when men enter a class by marrying."
    ] = fails & ~is_gap
    effect = "Variant E then falls towards C and is too low: use E.std or F."
    return {f"{cause} {effect}": holds for cause, holds in causes.items()}
