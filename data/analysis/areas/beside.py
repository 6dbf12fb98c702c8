"""A census's own figure, to set among published ones."""

from dataclasses import dataclass

from data.analysis.families.marriage import age_at_marriage
from data.analysis.own_children import estimates_for
from data.library import Library
from data.library.dataset import Dataset
from data.selection.resolving import Resolved, resolve
from estimators.core.estimate import Estimate

COMPARABLE = ("tmfr25", "tmfr20", "tfr", "age_at_marriage", "age_at_marriage_men")
_OTHER_METHOD = "The publisher's method may differ from this one, so a small gap means little."


@dataclass(frozen=True)
class Beside:
    dataset: Dataset
    name: str
    total: Estimate
    cautions: tuple[str, ...]


def figure_beside(library: Library, published: Resolved, measure: str) -> Beside:
    """All of the dataset that the setting `beside` names, at its census nearest to the published year."""
    selection = published.selection
    chosen = resolve(
        library,
        selection.but(dataset=selection.beside, year=None, place_type="", area="", common_areas=False),
    )
    chosen = chosen.within("year", min(chosen.dataset.years, key=lambda year: abs(year - published.year)))
    estimates, cautions = estimates_for(library, chosen), []
    if measure.startswith("age_at_marriage"):
        total = age_at_marriage(estimates, "men" if measure.endswith("men") else "women")
    else:
        variant = "overall" if measure == "tfr" else estimates.focus.replace("overall", "F")
        total, cautions = estimates[variant].totals[measure], estimates.cautions(variant)
    said = tuple(filter(None, [total.note, *cautions, _OTHER_METHOD]))
    return Beside(chosen.dataset, f"{chosen.dataset.manifest.title}, {chosen.year}", total, said)
