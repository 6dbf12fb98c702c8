"""Whether two measures go together from area to area.

Two measures of the same people share their noise, so they go together even among identical areas: one that
happens to hold more wives has both a higher share married and more births per woman.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from estimators.areas.readings import Readings
from estimators.core.arrays import Floats, ratio
from estimators.core.verdict import Verdict, cannot_tell, judge
from estimators.own_children.counts import AGES, WITH_SPOUSE, Counts, Kind, Weighted

_LEAST_AREAS = 5
# Of the correlation of two noises: it is good only to about this, which a thousand areas would detect.
_MARGIN = 0.05
_NUDGE = 0.01  # Standard deviations.
_STATUSES = (WITH_SPOUSE, [Kind.SINGLE], [Kind.SPOUSE_ABSENT], [Kind.WIDOWED, Kind.DIVORCED], [Kind.UNKNOWN])


@dataclass(frozen=True)
class Association:
    verdict: Verdict  # Where it "differs", they are linked, in the direction of the correlation.
    correlation: float  # Pearson's, of the raw figures. NaN if there is none.
    areas: tuple[int, ...]  # The positions of those behind both. An exception in either measure is left out.
    caution: str = ""  # Of a link that is found.


def nudged_areas(whole: Counts, share: float) -> Counts:
    """An area that is this share of the whole, and then the same with a few more women of each kind.

    The kinds are by marital status and five-year age group, and the added women bring their children.
    """
    factors = [np.full((len(Kind), AGES), share)]
    for kinds in _STATUSES:
        for ages in (slice(first, first + 5) for first in range(15, 55, 5)):
            if women := whole.women.n[kinds, ages].sum():
                factors.append(factors[0].copy())
                factors[-1][kinds, ages] += (
                    _NUDGE * np.sqrt(share * whole.women.squares[kinds, ages].sum()) / women
                )
    of_women = np.array(factors)
    of_wives, alike = of_women[:, Kind.MARRIED], np.full((len(factors), 1), share)

    def scaled(people: Weighted, factor: Floats) -> Weighted:
        n = people.n * factor
        return Weighted(n, n if people.squares is people.n else people.squares * factor)

    return replace(
        whole,
        women=scaled(whole.women, of_women),
        men=scaled(whole.men, alike[..., None]),
        children=scaled(whole.children, of_women[:, :, None]),
        unlinked=whole.unlinked * alike,
        servants=whole.servants * alike,
        durations=None if whole.durations is None else whole.durations * of_wives[..., None],
        years_married=None if whole.years_married is None else whole.years_married * of_wives[..., None],
        before_marriage=whole.before_marriage and scaled(whole.before_marriage, of_wives[:, None]),
    )


def noise_correlation(x: Readings, y: Readings) -> float:
    """From the readings of `nudged_areas`: the correlation that the chance numbers of women bring."""
    moved_x, moved_y = ((one.evidence[1:] - one.evidence[0]) / _NUDGE for one in (x, y))
    return float(ratio(moved_x @ moved_y, np.sqrt(x.variances[0] * y.variances[0])))


def association(x: Readings, y: Readings, noise: float, why_unknown: str) -> Association:
    """Test whether the measures' covariance goes beyond that of their noises, whose correlation is `noise`.

    If that is NaN, for the reason `why_unknown`, a link is found only where no shared noise could give it.
    """
    is_used = np.isfinite(x.values + y.values)
    for pattern in filter(None, (x.pattern, y.pattern)):
        is_used &= pattern.is_tested & ~pattern.is_exception
    areas = tuple(np.flatnonzero(is_used).tolist())
    if len(areas) < _LEAST_AREAS:
        return Association(cannot_tell("too few areas have both figures"), math.nan, areas)
    if not (np.ptp(x.values[is_used]) and np.ptp(y.values[is_used])):
        return Association(cannot_tell("one measure is the same in every area"), math.nan, areas)
    correlation = float(np.corrcoef(x.values[is_used], y.values[is_used])[0, 1])
    if x.spread is None or y.spread is None:
        return Association(
            cannot_tell("the figures come with no counts to measure chance by"), correlation, areas
        )

    # Each area's distances from the means, and its noises, in units of how far such an area strays.
    products, noises = np.ones((2, len(areas)))
    for evidence, spread in ((x.evidence, x.spread), (y.evidence, y.spread)):
        by_chance = spread.variances[is_used]
        strays = np.sqrt(by_chance + spread.real)
        products *= ratio(evidence[is_used] - spread.mean, strays, otherwise=0)
        noises *= ratio(np.sqrt(by_chance), strays, otherwise=0)
    observed = float(products.mean())

    def judged(shared: float) -> Verdict:
        expected = (shared + _MARGIN) * noises.mean()
        deviations = max(abs(observed) - expected, 0) / math.sqrt((1 + expected**2) / len(areas))
        return judge(math.erfc(deviations / math.sqrt(2)))

    # A link that only offsets the shared noise would not show in the figures, and is not claimed.
    shared = 1 if math.isnan(noise) else max(noise * np.sign(observed), 0)
    plain, verdict = judged(0), judged(shared)
    if not plain.differs:
        verdict = plain
    elif not verdict.differs:
        reason = "the same women are behind both, and chance moves them together"
        verdict = cannot_tell(why_unknown) if math.isnan(noise) else replace(verdict, reason=reason)
    elif not (x.spread.is_beyond_chance and y.spread.is_beyond_chance):
        verdict = cannot_tell("in one of the two, the differences between areas could themselves be chance")
    elif observed * correlation <= 0:
        verdict = cannot_tell("the large areas and the small ones point different ways")
    return Association(verdict, correlation, areas)
