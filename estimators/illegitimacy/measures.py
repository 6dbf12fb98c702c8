"""The illegitimacy ratio, the illegitimate and marital fertility rates, and why they disagree.

Source: Goose (2008), "Measuring illegitimate fertility", Local Population Studies 80.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimators.core.differences import chance_of_counts
from estimators.core.estimate import Basis, Estimate
from estimators.core.verdict import FEWEST_TO_JUDGE, Verdict, cannot_tell, judge
from estimators.errors import InputError

_TAIL = 0.025
NO_WOMEN = "No count of women, so only the ratio can be given."
NOT_WHOLE = "Exact intervals need whole births: give totals and the number of years, not averages."


@dataclass(frozen=True)
class BirthCounts:
    """Births over a period, and the years that women lived in it (women at the census x years)."""

    legitimate: float
    illegitimate: float
    married_years: float | None = None
    unmarried_years: float | None = None


@dataclass(frozen=True)
class BirthRates:
    ratio: Estimate
    illegitimate_rate: Estimate
    marital_rate: Estimate
    unmarried_per_100_married: float  # NaN if unknown.


@dataclass(frozen=True)
class Split:
    """The three factors that turn a reference's odds of an illegitimate birth into a place's."""

    illegitimate_rate: float
    marital_rate: float
    share_unmarried: float

    @property
    def odds(self) -> float:
        return self.illegitimate_rate * self.marital_rate * self.share_unmarried


@dataclass(frozen=True)
class FittedLine:
    """A least-squares line and Pearson's correlation."""

    correlation: float
    slope: float
    intercept: float


def illegitimacy_ratio(illegitimate: float, births: float) -> Estimate:
    """100 x illegitimate births / all births, with a Clopper-Pearson interval.

    Goose's Dimchester:

    >>> round(illegitimacy_ratio(18, 589).value, 2)
    3.06
    """
    from scipy.special import betaincinv

    if not 0 <= illegitimate <= births:
        raise InputError(f"Illegitimate births must lie between 0 and all births ({births:g}).")
    if births == 0:
        return Estimate.missing("No births.")
    value, legitimate = 100 * (illegitimate / births), births - illegitimate
    if illegitimate % 1 or births % 1:
        return Estimate(value, note=NOT_WHOLE)
    lower = betaincinv(illegitimate, legitimate + 1, _TAIL) if illegitimate else 0
    upper = betaincinv(illegitimate + 1, legitimate, 1 - _TAIL) if legitimate else 1
    return Estimate(value, 100 * float(lower), 100 * float(upper), basis=Basis(births, "birth", "births"))


def fertility_rate(births: float, woman_years: float | None) -> Estimate:
    """1,000 x births / years lived by the women at risk, with an exact Poisson (Garwood) interval.

    Goose's marital and illegitimate rates for Baldock:

    >>> round(fertility_rate(233.8, 952).value), round(fertility_rate(15.6, 938).value, 1)
    (246, 16.6)
    """
    from scipy.special import gammaincinv

    if births < 0 or (woman_years is not None and woman_years < 0):
        raise InputError("Births and women cannot be negative.")
    if woman_years is None:
        return Estimate.missing(NO_WOMEN)
    if woman_years == 0:
        return Estimate.missing("No women at risk.")
    scale = 1000 / woman_years
    if births % 1:
        return Estimate(births * scale, note=NOT_WHOLE)
    lower = gammaincinv(births, _TAIL) if births else 0
    return Estimate(births * scale, float(lower) * scale, float(gammaincinv(births + 1, 1 - _TAIL)) * scale)


def measures_from_counts(counts: BirthCounts) -> BirthRates:
    """The ratio and both rates. The second parish of Goose's note 11:

    >>> parish = measures_from_counts(BirthCounts(40, 10, married_years=300, unmarried_years=200))
    >>> parish.ratio.value, parish.illegitimate_rate.value
    (20.0, 50.0)
    """
    married, unmarried = counts.married_years, counts.unmarried_years
    return BirthRates(
        illegitimacy_ratio(counts.illegitimate, counts.legitimate + counts.illegitimate),
        fertility_rate(counts.illegitimate, unmarried),
        fertility_rate(counts.legitimate, married),
        100 * unmarried / married if married and unmarried is not None else math.nan,
    )


def measures_from_rates(ratio: float, illegitimate_rate: float, marital_rate: float) -> BirthRates:
    """Recover the marital structure behind printed rates, from the identity

        ratio / (100 - ratio) = (illegitimate rate / marital rate) x (unmarried women / married women)

    Ware, for which Goose counted 87:

    >>> round(measures_from_rates(7.8, 26.8, 278).unmarried_per_100_married)
    88
    """
    known = 0 < ratio < 100 and illegitimate_rate > 0
    unmarried = 100 * ratio / (100 - ratio) * marital_rate / illegitimate_rate if known else math.nan
    return BirthRates(Estimate(ratio), Estimate(illegitimate_rate), Estimate(marital_rate), unmarried)


def pool(places: Sequence[BirthCounts]) -> BirthCounts:
    """Sum counts; rates are never averaged. Women are known only if they are known for every place."""

    def total(years: list[float | None]) -> float | None:
        known = [value for value in years if value is not None]
        return math.fsum(known) if known and len(known) == len(years) else None

    return BirthCounts(
        math.fsum(place.legitimate for place in places),
        math.fsum(place.illegitimate for place in places),
        total([place.married_years for place in places]),
        total([place.unmarried_years for place in places]),
    )


def judge_ratios(places: Sequence[BirthCounts], among: int = 1) -> Verdict:
    """Whether the ratios of these places or periods differ. A count of zero is data like any other."""
    illegitimate, births = (
        [one.illegitimate for one in places],
        [one.illegitimate + one.legitimate for one in places],
    )
    if any(count % 1 for count in (*illegitimate, *births)):
        return cannot_tell("the births are averages, and not counts")
    if sum(count >= FEWEST_TO_JUDGE for count in births) < 2:
        return cannot_tell(f"it takes two with at least {FEWEST_TO_JUDGE} births each")
    return judge(chance_of_counts(illegitimate, births), among=among, of="places")


def check_window(width: int) -> None:
    if not 1 <= width <= 99 or width % 2 == 0:
        raise InputError(f"A window of {width} years cannot be centred on one. Give an odd number up to 99.")


def window_years(centre: int, width: int) -> range:
    """The calendar years of a window centred on a census.

    >>> window_years(1851, 9)
    range(1847, 1856)
    """
    check_window(width)
    return range(centre - width // 2, centre + width // 2 + 1)


def split(place: BirthRates, reference: BirthRates) -> Split | None:
    """Split the gap between two ratios by the identity in `measures_from_rates`.

    The factors multiply to the quotient of the two odds, so their logarithms add. None if a part is
    unknown or zero. St Albans against Hertfordshire:

    >>> parts = split(measures_from_rates(11.4, 24.3, 254), measures_from_rates(7.3, 20.3, 274))
    >>> [round(x, 2) for x in (parts.illegitimate_rate, parts.marital_rate, parts.share_unmarried)]
    [1.2, 1.08, 1.27]
    """
    pairs = [
        (place.illegitimate_rate.value, reference.illegitimate_rate.value),
        (reference.marital_rate.value, place.marital_rate.value),
        (place.unmarried_per_100_married, reference.unmarried_per_100_married),
    ]
    factors = [above / below for above, below in pairs if above > 0 and below > 0]
    return Split(*factors) if len(factors) == len(pairs) else None


def ratio_steps(reference_ratio: float, parts: Split) -> list[float]:
    """The ratio as each factor is applied in turn: from the reference's to the place's own."""
    factors = [1, parts.illegitimate_rate, parts.marital_rate, parts.share_unmarried]
    odds = reference_ratio / (100 - reference_ratio) * np.cumprod(factors)
    return list(map(float, 100 * odds / (1 + odds)))


def ranks(values: Sequence[float]) -> list[int]:
    """Rank 1 is the highest, and equal values share the better rank."""
    falling = -np.round(np.asarray(values, dtype=float), 9)
    return list(map(int, np.searchsorted(np.sort(falling), falling) + 1))


def fit_line(x: Sequence[float], y: Sequence[float]) -> FittedLine | None:
    """None for fewer than three points, or when either variable is constant."""
    if len(x) < 3 or np.ptp(x) < 1e-9 or np.ptp(y) < 1e-9:
        return None
    (variance_x, covariance), (_, variance_y) = np.cov(x, y)
    slope = float(covariance / variance_x)
    correlation = float(covariance / math.sqrt(variance_x * variance_y))
    return FittedLine(correlation, slope, float(np.mean(y) - slope * np.mean(x)))


def census_bounds(children: float, of_single_mothers: float, of_wives: float) -> tuple[float, float]:
    """What a census alone says of the ratio, in per cent of young children.

    At least the children of never-married mothers were born outside marriage, and at most all those who
    are not with a married mother. Both describe survivors, and take each mother's stated status on trust.
    """
    return 100 * of_single_mothers / children, 100 * (children - of_wives) / children
