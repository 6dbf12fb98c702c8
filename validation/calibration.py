"""Measure a simulated dataset as the paper measured the real censuses, and set it beside the targets."""

from dataclasses import dataclass

from data.analysis.own_children import Estimates, estimate
from data.library import Library
from data.selection import Selection
from data.simulation.chunks import FERTILITY_CENSUS
from data.simulation.parameters import Parameters
from estimators.own_children.nuptiality import marriage_pattern

EVERYONE = "All"


@dataclass(frozen=True)
class Target:
    title: str
    tolerance: float


# By their names under [targets] in parameters.toml.
TARGETS = {
    "smam_women": Target("SMAM, women", 0.5),
    "smam_men": Target("SMAM, men", 0.5),
    "sex_ratio": Target("Men per woman at 20-49", 0.05),
    "infant_mortality": Target("Infant deaths per 1,000 births", 5),
    "tfr": Target("TFR", 0.15),
    "tmfr25_by_place": Target("TMFR25 by place, variant B", 0.2),
    "tmfr25_by_class": Target("TMFR25 by class, variant B", 0.2),
    "illegitimacy_ratio": Target("Per cent of births outside marriage", 0.3),
}


@dataclass(frozen=True)
class TargetResult:
    measure: str
    group: str  # A type of place, a class, a census year or EVERYONE.
    published: float
    simulated: float

    @property
    def is_met(self) -> bool:
        return abs(self.simulated - self.published) <= TARGETS[self.measure].tolerance


def compare_with_targets(library: Library, name: str, parameters: Parameters) -> list[TargetResult]:
    return [
        TargetResult(measure, group, published, _measure(library, name, measure, group))
        for measure in TARGETS
        for group, published in parameters.table(f"targets/{measure}").items()
    ]


def _measure(library: Library, name: str, measure: str, group: str) -> float:
    dataset = library.open(name)
    if measure == "illegitimacy_ratio":
        sql = """
            SELECT 100 * sum(illegitimate) / sum(legitimate + illegitimate)
            FROM registered_births WHERE abs(year - ?) <= 4
        """
        return float(dataset.query(sql, [int(group)]).fetchall()[0][0])
    if measure == "infant_mortality":
        return float(dataset.manifest.import_report["simulation"][measure][str(FERTILITY_CENSUS)][group])
    if measure == "tfr":
        return estimate(library, Selection(dataset=name, year=int(group)))["overall"].totals["tfr"].value
    selection = Selection(dataset=name, year=FERTILITY_CENSUS)
    if group != EVERYONE:
        selection = selection.but(**{"social_class" if measure == "tmfr25_by_class" else "place_type": group})
    return _measure_in_1911(estimate(library, selection), measure)


def _measure_in_1911(estimates: Estimates, measure: str) -> float:
    women, men = estimates.population.counts.women.n, estimates.population.counts.men.n
    if measure == "sex_ratio":
        return float(men[:, 20:50].sum() / women[:, 20:50].sum())
    if measure.startswith("smam"):
        return marriage_pattern(men if measure == "smam_men" else women).mean_age_at_marriage
    return estimates["B"].totals["tmfr25"].value
