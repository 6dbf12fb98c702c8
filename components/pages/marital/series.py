"""How the compared series are styled, credited and chosen."""

from components.plots import INK, VARIANT_STYLES, Style, group_style
from components.view import Provenance
from data.analysis.comparison import Comparison, Series

_PINNED_STYLE = Style(INK, "longdashdot")


def every_series(comparison: Comparison) -> list[Series]:
    return [*comparison.series, *filter(None, [comparison.pinned])]


def style_of(comparison: Comparison, series: Series) -> Style:
    if series is comparison.pinned:
        return _PINNED_STYLE
    if comparison.by == "variant":
        return VARIANT_STYLES[series.variant]
    dataset = series.estimates.chosen.dataset
    labels = map(str, dataset.years) if comparison.by == "year" else dataset.labels(comparison.by)
    return group_style(list(labels).index(series.label))


def label_of(comparison: Comparison, series: Series) -> str:
    return "All women" if series.label == "overall" and comparison.by == "variant" else series.label


def choosing(comparison: Comparison, series: Series) -> dict[str, str]:
    """The settings that put this series in the Lexis diagrams."""
    if series is comparison.pinned:
        return {}
    return {"focus" if comparison.by == "variant" else "group": series.label}


def sources_of(comparison: Comparison) -> list[Provenance]:
    return [Provenance.of(series.estimates.chosen.dataset) for series in every_series(comparison)]


def population_of(comparison: Comparison) -> str:
    """What the series have in common, such as "Aarhus region: Town, 1801, variant D"."""
    chosen = comparison.focus.estimates.chosen
    title = chosen.dataset.manifest.title
    if comparison.by == "variant":
        return f"{title}: {chosen.description}"
    columns = [column for column in ("area", "place_type", "social_class", "year") if column != comparison.by]
    common = [str(getattr(chosen.selection, column)) for column in columns]
    return f"{title}: " + ", ".join([*filter(None, common), variant_words(comparison.focus.variant)])


def variant_words(name: str) -> str:
    return "all women" if name == "overall" else f"variant {name}"
