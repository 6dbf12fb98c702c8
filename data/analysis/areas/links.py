"""Whether two measures of the same areas are linked."""

import math
from dataclasses import replace

from data.analysis.areas.computed import share_counts
from data.analysis.areas.every_area import census_areas
from data.analysis.areas.results import AreaFigures
from data.geography.stored import is_computed
from data.library import Library
from estimators.areas.association import Association, association, noise_correlation
from estimators.own_children.notes import LITTLE_BY_CURVE

_OF_WOMEN = {"marriage_age", "age_at_marriage", "share_married"}
_MARITAL = {"tmfr25", "tmfr20"}
_OF_BIRTHS = {*_MARITAL, "tfr"}
_SAME_COUNTS = "The two rest on some of the same counts, so part of the link is arithmetic."
_FROM_SHARES_MARRIED = (
    "Marital fertility is worked out from the shares married, so single people who move between areas can "
    "make a link appear."
)


def link_between(library: Library, x: AreaFigures, y: AreaFigures) -> Association:
    """The two must be of one selection."""
    link = association(x.readings, y.readings, *shared_noise(library, x, y))
    names, variant = {x.measure.name, y.measure.name}, x.variant or y.variant
    if link.verdict.differs and is_computed(x.chosen.dataset) and share_counts(*names):
        return replace(link, caution=_SAME_COUNTS)
    if link.verdict.differs and names & _OF_WOMEN and names & _MARITAL:
        result = census_areas(library, x.chosen).whole[variant]
        if variant in ("A", "D", "E") or result.curve_share > LITTLE_BY_CURVE:
            return replace(link, caution=_FROM_SHARES_MARRIED)
    return link


def shared_noise(library: Library, x: AreaFigures, y: AreaFigures) -> tuple[float, str]:
    """The correlation of the two measures among identical areas, or NaN and why it is not known."""
    names = {x.measure.name, y.measure.name}
    if names <= _OF_BIRTHS:
        return math.nan, "both count the same births, so chance moves them together"
    unknown = "the same families are behind both, and the counts do not show how chance moves them together"
    if not (names <= _OF_WOMEN | _OF_BIRTHS and x.spread and y.spread):
        return math.nan, unknown
    nudged = census_areas(library, x.chosen).nudged
    return noise_correlation(nudged[x.measure.name], nudged[y.measure.name]), unknown
