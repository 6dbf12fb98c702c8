"""How the compared series are named, styled, credited and chosen."""

from collections.abc import Sequence

from components.plots import INK, VARIANT_STYLES, Style, group_style
from components.view import Action, Provenance
from data.analysis.cautions import wives_in_words
from data.analysis.comparison import Compared, Comparison
from data.analysis.own_children import Estimates
from data.analysis.truth import has_truth
from data.selection.settings.population import COMPARISONS
from estimators.own_children.variants import VARIANTS

MOST_LINES = 4  # More groups than this are ranked, and only the one in focus is drawn in colour.
# Values of the setting `group` that put these two curves in the Lexis diagrams.
PINNED, BESIDE = "*pinned", "*beside"
_PINNED_STYLE = Style(INK, "longdashdot")


def every_series(comparison: Comparison) -> list[Compared]:
    return [*comparison.series, *filter(None, [comparison.pinned])]


def is_crowded(comparison: Comparison) -> bool:
    return comparison.by != "variant" and len(comparison.series) > MOST_LINES


def shows_truth(comparison: Comparison) -> bool:
    chosen = comparison.focus.estimates.chosen
    return chosen.selection.truth and has_truth(chosen.dataset.manifest) and not chosen.selection.where


def style_of(comparison: Comparison, series: Compared) -> Style:
    if series is comparison.pinned:
        return _PINNED_STYLE
    if comparison.by == "variant":
        return VARIANT_STYLES[series.variant]
    if is_crowded(comparison):
        return group_style(0)
    return group_style([one.label for one in comparison.series].index(series.label))


def label_of(comparison: Comparison, series: Compared) -> str:
    """For people: a variant in words, with its letter second."""
    if series is comparison.pinned:
        return f"Pinned: {_what_differs(comparison.focus, series)}"
    return series.result.variant.label if comparison.by == "variant" else series.label


def _what_differs(focus: Compared, pinned: Compared) -> str:
    own, other = focus.estimates.chosen, pinned.estimates.chosen
    if own.dataset.name != other.dataset.name:
        where = f"{other.dataset.manifest.title}, {other.year}"
    else:
        where = other.description if other.description != own.description else ""
    variant = pinned.result.variant.title if pinned.variant != focus.variant else ""
    # A rate per woman must not pass for one per wife, so it is said first.
    parts = [variant, where] if pinned.variant == "overall" else [where, variant]
    is_same = own.selection.as_pin() == other.selection.but(focus=own.selection.focus).as_pin()
    return ", ".join(filter(None, parts)) or ("the same" if is_same else "other assumptions")


def key_of(comparison: Comparison, series: Compared) -> str:
    """For programs: a trace's name, and a row's in a download."""
    return "All women" if series.label == "overall" and comparison.by == "variant" else series.label


def choosing(comparison: Comparison, series: Compared) -> dict[str, str | None]:
    """The settings that put this series in the Lexis diagrams."""
    if series is comparison.pinned:
        return {"group": PINNED}
    return {"focus": series.label, "group": None} if comparison.by == "variant" else {"group": series.label}


def row_name(comparison: Comparison, series: Compared) -> Action:
    colour = "" if is_crowded(comparison) else style_of(comparison, series).colour
    label, key = label_of(comparison, series), key_of(comparison, series)
    return Action(label, choosing(comparison, series), colour, series is comparison.focus, key=key)


def heading_of(comparison: Comparison) -> str:
    """What the series are."""
    return COMPARISONS.get(comparison.by) or comparison.focus.estimates.chosen.dataset.group_title(
        comparison.by
    )


def sources_of(comparison: Comparison) -> list[Provenance]:
    return [Provenance.of(series.estimates.chosen.dataset) for series in every_series(comparison)]


def basis_of(comparison: Comparison, shown: Sequence[Compared] = ()) -> str:
    if comparison.by == "variant":
        return comparison.focus.estimates.basis(comparison.focus.variant)
    number = sum(series.estimates.counted(series.variant) for series in shown or comparison.series)
    return (
        f"From {number:,.0f} women"
        if comparison.focus.variant == "overall"
        else f"From {wives_in_words(number)}"
    )


def population_of(comparison: Comparison) -> str:
    """What the series have in common, with the variant if they share one."""
    shared = "" if comparison.by == "variant" else f". {VARIANTS[comparison.focus.variant].label}"
    return comparison.population + shared


def place_and_year(estimates: Estimates) -> str:
    chosen = estimates.chosen
    return f"{chosen.dataset.manifest.title}{':' if chosen.groups else ','} {chosen.description}"
