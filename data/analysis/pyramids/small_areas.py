"""How well the age structure alone ranks small areas, against their registered births."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from data.geography.stored import computed_figures, published_areas, published_measures
from data.library import Library
from data.library.dataset import Dataset
from data.selection.resolving import Resolved
from estimators.core.arrays import Floats
from estimators.core.verdict import Verdict, judge
from estimators.illegitimacy.measures import fit_line, ranks

_NEEDED = ("xtfr", "itfr", "general_rate")
_FEWEST_AREAS = 5
FAR = 0.25  # Of the ranking.


@dataclass(frozen=True)
class RankTest:
    """The areas of one census that have every figure needed, and no reason to doubt it."""

    year: int
    areas: list[str]
    place_types: list[str]
    values: dict[str, Floats]  # By measure.
    left_out: list[str]

    @cached_property
    def ranks(self) -> dict[str, Floats]:
        """1 is the highest."""
        return {name: np.array(ranks(self.values[name].tolist()), dtype=float) for name in _NEEDED}

    def agreement(self, method: str) -> float | None:
        """Spearman's correlation with the general fertility rate. None with too few areas."""
        line = fit_line(self.ranks[method].tolist(), self.ranks["general_rate"].tolist())
        return line.correlation if line and len(self.areas) >= _FEWEST_AREAS else None

    def verdict_on(self, correlation: float) -> Verdict:
        """By Fisher's transformation, whose variance for ranks is 1.06 / (n - 3)."""
        deviations = math.atanh(min(abs(correlation), 0.999)) * math.sqrt((len(self.areas) - 3) / 1.06)
        return judge(math.erfc(deviations / math.sqrt(2)))

    def too_low(self, method: str) -> Floats:
        """By how many places it puts each area below its rank by births."""
        return self.ranks[method] - self.ranks["general_rate"]

    def share_far_out(self, method: str) -> float:
        return float(np.mean(abs(self.too_low(method)) > FAR * len(self.areas)))

    @cached_property
    def by_place_type(self) -> dict[str, list[int]]:
        kinds = sorted(set(self.place_types) - {""})
        return {kind: [at for at, own in enumerate(self.place_types) if own == kind] for kind in kinds}


def _can_test(dataset: Dataset) -> bool:
    return set(_NEEDED) <= set(published_measures(dataset))


def testable_datasets(library: Library) -> list[Dataset]:
    """Those that have both pyramids and births by area."""
    computed = [e.name for e in library.catalogue() if e.manifest and "area_estimates" in e.manifest.tables]
    return [dataset for dataset in map(library.open, computed) if dataset.derived(_can_test)]


def rank_test(chosen: Resolved) -> RankTest:
    chosen = chosen.but(area="", place_type="", common_areas=False)
    areas, births = published_areas(chosen), computed_figures(chosen, "general_rate")
    kept = {
        name: area
        for name, area in areas.items()
        if area.figures.keys() >= set(_NEEDED) and not births[name].estimate.flag
    }
    values = {
        measure: np.array([area.figures.get(measure, np.nan) for area in kept.values()])
        for measure in (*_NEEDED, "children_per_100_births")
    }
    place_types = [area.place_type for area in kept.values()]
    return RankTest(
        chosen.year, list(kept), place_types, values, [name for name in areas if name not in kept]
    )
