"""The paper's figures for the group that a simulated census imitates."""

from data.analysis.truth import has_truth
from data.published.reid import PRINTED_YEAR, Printed, printed_totals
from data.selection.resolving import Resolved


def printed_tmfr(chosen: Resolved, variant: str) -> Printed | None:
    """The paper's figures, if any, for the group that this part of a simulated census imitates."""
    selection = chosen.selection
    if (
        not has_truth(chosen.dataset.manifest)
        or chosen.year != PRINTED_YEAR
        or selection.area
        or selection.where
    ):
        return None
    return printed_totals().get((selection.place_type, selection.social_class, variant))
