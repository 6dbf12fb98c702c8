"""What stands above the working: the answer, the curves and their totals."""

from collections.abc import Callable
from functools import lru_cache

from components.pages.marital.answer import compared_answer, single_answer
from components.pages.marital.curves import curves_figure, lead_figure, with_age_marked
from components.pages.marital.groups import differences_table, ranked_figure
from components.pages.marital.series import is_crowded, shows_truth
from components.pages.marital.totals import lead_table, totals_table
from components.view import Block
from data.analysis.comparison import Comparison, compare
from data.analysis.marital.context import Context, context_of, pinned_context
from data.analysis.marital.differences import Differences, differences
from data.analysis.regression.confounding import find_confounder
from data.library import Library
from data.library.dataset import Dataset
from data.selection.resolving import Resolved

Lead = tuple[Context | None, list[Block]]  # With what the answer sets one group against.
_LEADS_KEPT = 64  # One for each pupil of a large class.


def _one_group(
    library: Library, comparison: Comparison, context: Context | None, is_newcomer: bool
) -> list[Block]:
    answer = single_answer(comparison, context, is_newcomer)
    if comparison.focus.result.obstacle:
        return [answer]
    is_wide = shows_truth(comparison) or any(series.variant == "overall" for series in comparison.series)
    left, right = (6, 6) if is_wide else (7, 5)
    variants = [curves_figure(comparison, left), totals_table(library, comparison, right)]
    lead = [lead_figure(comparison, context, 8), lead_table(comparison, 4)]
    return [answer, *variants, *lead] if shows_truth(comparison) else [answer, *lead, *variants]


def _groups(library: Library, comparison: Comparison, found: Differences) -> list[Block]:
    answer = compared_answer(comparison, found, find_confounder(library, comparison, found))
    if comparison.focus.result.obstacle:
        return [answer]
    left, right = (6, 6) if shows_truth(comparison) else (7, 5)
    totals = totals_table(library, comparison, right)
    if not found.contrasts.pairs:
        return [answer, curves_figure(comparison, left), totals]
    if is_crowded(comparison):
        top = [ranked_figure(comparison, found, left), totals]
        return [answer, *top, curves_figure(comparison, 6), differences_table(comparison, found, 6)]
    return [answer, curves_figure(comparison, left), totals, differences_table(comparison, found, 12)]


def _recent(_: Dataset) -> Callable[[Library, str, Resolved, bool], Lead]:
    @lru_cache(_LEADS_KEPT)
    def draw(library: Library, _fingerprint: str, chosen: Resolved, is_newcomer: bool) -> Lead:
        comparison = compare(library, chosen)
        if comparison.by != "variant":
            return None, _groups(library, comparison, differences(comparison.series, comparison.by))
        focus, pinned = comparison.focus, comparison.pinned
        context = pinned_context(focus, pinned) if pinned else context_of(library, focus)
        return context, _one_group(library, comparison, context, is_newcomer)

    return draw


def lead_of(library: Library, chosen: Resolved, comparison: Comparison, is_newcomer: bool) -> Lead:
    """A click on a curve changes only the working and the mark of its age, so the rest is kept."""
    unclicked = chosen.but(age=None, group=None) if comparison.by == "variant" else chosen.but(age=None)
    context, blocks = chosen.dataset.derived(_recent)(library, library.fingerprint(), unclicked, is_newcomer)
    return context, [with_age_marked(block, comparison) for block in blocks]
