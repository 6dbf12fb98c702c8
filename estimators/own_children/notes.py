"""What must be said of a rate or a total: why it is missing, or why it should not be believed."""

import numpy as np

from estimators.own_children.counts import FERTILE_AGES, Floats
from estimators.own_children.marriage_curve import MarriageCurve, lacks_the_unmarried
from estimators.own_children.population import Population
from estimators.own_children.variants import VARIANTS, Exposure, Variant, by_schedule, whole_age_gap

FEW_CHILDREN = 20
FEW_BIRTHS = f"Rests on few births (under {FEW_CHILDREN} children counted)."
# Births a year per 1,000. Under 20 many brides are pregnant, so only a birth a year for all is too many.
HIGHEST_RATE, HIGHEST_TEENAGE_RATE = 750, 1000
# The Hutterites' totals, from the rates that Coale took as the ceiling of the Princeton indices.
HUTTERITE_TOTALS = {"tmfr20": 10.94, "tmfr25": 8.19, "tfr": 12.44}
MOSTLY_MODEL = 0.6  # Of the total: as with about 15 wives.
_STRONG_CONTROL = 2  # Of TMFR25.
_USUAL_AGE_GAP = 3


def rate_flag(first_age: int, rate: float) -> str:
    highest = HIGHEST_RATE if first_age >= 20 else HIGHEST_TEENAGE_RATE
    if not rate > highest:
        return ""
    return f"Implausible: it is all but impossible to sustain over {highest:,} births a year per 1,000."


def holds_flagged_rate(age: str, rate: float) -> str:
    return f"Implausible: the total holds an impossible rate, of {rate:,.0f} births per 1,000 at age {age}."


def total_flag(measure: str, value: float) -> str:
    highest = HUTTERITE_TOTALS[measure]
    if not value > highest:
        return ""
    return f"Above the Hutterites' {highest:.1f}, about the highest on record: suspect chance or the data."


def why_missing(
    population: Population, variant: Variant, exposure: Exposure, rows: slice, births: float
) -> str:
    """Why the ages at birth in `rows` have no rate."""
    first, last = FERTILE_AGES[rows][[0, -1]].tolist()
    ages = f"{first}-{last}" if last > first else first
    if births != births:
        unlinked_ages = variant.all_children and np.isfinite(population.survival.children).all()
        if unlinked_ages and population.assumptions.unlinked_to_single:
            return "No child is linked to a single mother, so there are no such ages to give to the unlinked."
        if unlinked_ages:
            return (
                "At some age no child is linked to a mother, so the unlinked cannot be given mothers' ages."
            )
        return "The life table does not reach these children's age."
    if nobody := exposure.years.nobody(rows):
        return f"The years at risk at {ages} cannot be counted: there are no {nobody}."
    if np.isnan(exposure.years.value[rows]).any():
        return f"The years at risk at {ages} cannot be counted: the life table leaves no women alive."
    cause = _why_no_years(population, variant, exposure, rows)
    return f"No years at risk at {ages}: {cause}." if cause else f"No years at risk at {ages}."


def _why_no_years(population: Population, variant: Variant, exposure: Exposure, rows: slice) -> str:
    """Nothing, where there is simply nobody of those ages."""
    first, last = FERTILE_AGES[rows][[0, -1]].tolist()
    if not exposure.count[rows].any():
        are_left_out = variant.counted == "wives" and population.wives.n[first : last + 6].any()
        return "the wives are left out, for missing or faulty answers" if are_left_out else ""
    if variant.name in ("A", "D"):
        if population.wives.n[first : last + 1].any():
            return "the wives are left out, for missing or faulty answers"
        return "no woman of that age is a wife"
    if variant.name == "E":
        return "no man of their husbands' age is married"
    if variant.name == "E.std":
        return "the standard has no wives of that age"
    return "every wife married later"


def model_warnings(
    curve: MarriageCurve, model_share: float, tmfr25: float, has_births: bool
) -> tuple[str, ...]:
    warnings = {
        "No child under five is linked to these wives, so the figure is only a guess by the model.": (
            not has_births
        ),
        "There are so few births that the model supplies most of the answer.": (
            has_births and model_share > MOSTLY_MODEL
        ),
        "Where fertility is this low, the model tends to overstate it in a small group.": (
            has_births and tmfr25 < _STRONG_CONTROL and model_share > MOSTLY_MODEL / 2
        ),
        "No unmarried women are recorded, so a usual age at marriage, 25, is assumed.": curve.is_assumed,
    }
    return tuple(text for text, holds in warnings.items() if holds)


def unmarried_are_missing(population: Population, variant: Variant) -> str:
    """A warning for a variant that needs unmarried women, where only couples were transcribed."""
    if variant.counted == "women":
        women = population.counts.women
    elif variant.name == "E.std":
        women = (population.standard or population.counts).women
    else:
        return ""
    effect = (
        "this is too high" if variant.name == "overall" else "years before the wedding cannot be taken out"
    )
    return f"No unmarried women are recorded, so {effect}." if lacks_the_unmarried(women) else ""


def men_fail_as_pattern(population: Population, exposure: Floats) -> str:
    """A warning if, at ages 20-29, E makes under half of the correction to C that the standard calls for."""
    young = slice(5, 15)
    uncorrected, standard = (
        VARIANTS[name].exposure(population).years.value[young].sum() for name in ("C", "E.std")
    )
    needed = uncorrected - standard
    if not (needed > 0.1 * uncorrected and uncorrected - exposure[young].sum() < needed / 2):
        return ""
    gap = whole_age_gap(population.counts.age_gap)
    at_usual_gap = by_schedule(population, population.husbands_and_men, _USUAL_AGE_GAP).years.value[young]
    if gap > 2 * _USUAL_AGE_GAP and not uncorrected - at_usual_gap.sum() < needed / 2:
        cause = f"The age gap is large: husbands are {gap} years older, and few men still marry at their age."
    else:
        cause = (
            "The share of these men who are married hardly rises with age, as when men enter a class by "
            "marrying."
        )
    return f"{cause} Variant E then falls towards C and is too low: use E.std or F."
