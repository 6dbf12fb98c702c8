"""What the tabs of the Trends page share."""

from collections.abc import Iterable
from dataclasses import replace

from components import plots
from components.census_controls import (
    area_controls,
    dataset_control,
    group_control,
    variant_options,
    year_control,
)
from components.view import Action, Control, Notice, Option, Prose
from data.analysis.comparison import MOST_GROUPS
from data.analysis.own_children import Estimates
from data.analysis.trends.results import MOST_YEARS, coverage_differs
from data.library import Library
from data.mortality.choice import UNADJUSTED
from data.selection.resolving import Resolved
from data.selection.settings.trends import GROUPINGS
from estimators.own_children.rates import Total
from estimators.own_children.variants import VARIANTS

EVERYONE = {"place_type": "All places", "social_class": "All classes"}
MEASURES = {"tmfr20": "if married from 20 to 50 (TMFR20)", "tmfr25": "if married from 25 to 50 (TMFR25)"}
NO_CLASS = "This needs unmarried women, who have no class."


def scope(chosen: Resolved, without: Iterable[str] = ("year",)) -> str:
    """Such as "Town, Artisans. ", to begin a subtitle; empty if it is everyone."""
    columns = [name for name in ("area", "place_type", "social_class", "year") if name not in without]
    words = ", ".join(str(value) for name in columns if (value := getattr(chosen.selection, name)))
    return f"{words}. " if words else ""


def grouping(chosen: Resolved) -> str:
    """The column asked for, unless only the other has any groups."""
    wanted = chosen.selection.group_by
    return next((column for column in (wanted, *GROUPINGS) if chosen.dataset.labels(column)), wanted)


def style_of(chosen: Resolved, column: str, label: str) -> plots.Style:
    return plots.group_style(chosen.dataset.labels(column).index(label)) if label else plots.Style(plots.INK)


def total_of(estimates: Estimates, variant: str, measure: str) -> Total:
    """A total whose note includes whatever must be said of its variant."""
    result = estimates[variant]
    total = result.totals[measure]
    remarks = [total.note] if result.obstacle else [total.note, result.variant.caution, *result.warnings]
    return replace(total, note=" ".join(filter(None, remarks)))


def in_words(total: Total) -> str:
    return f"{total.value:.2f} ({total.lower:.2f} to {total.upper:.2f})"


def census_controls(library: Library, chosen: Resolved, **disabled_because: str) -> list[Control]:
    """Dataset, census, place type and class, in the places that they have on every page."""
    dataset = dataset_control(library)
    return [
        replace(dataset, resets=[*dataset.resets, "base_year", "base_place_type"]),
        year_control(chosen, disabled_because.get("year", "")),
        *(group_control(chosen, column, disabled_because.get(column, "")) for column in GROUPINGS),
    ]


def grouping_control(chosen: Resolved) -> Control:
    options = [
        Option(column, label, "" if chosen.dataset.labels(column) else "none recorded.")
        for column, label in GROUPINGS.items()
    ]
    return Control("group_by", "radio", options, value=grouping(chosen))


def variant_control(groups: list[Estimates], variant: str) -> Control:
    """The marital variants. One is disabled only if none of the groups allows it."""
    classes = [estimates for estimates in groups if estimates.chosen.selection.social_class]
    each = zip(*(variant_options(estimates) for estimates in classes or groups), strict=True)
    options = [min(same, key=lambda option: bool(option.disabled_because)) for same in each]
    return Control(
        "focus", "dropdown", [option for option in options if option.value != "overall"], value=variant
    )


def area_choices(chosen: Resolved) -> tuple[list[Control], list[Control]]:
    """The controls for areas: those to keep in view, and those to fold away."""
    area, common = area_controls(chosen)
    return ([], [area, common]) if common.disabled_because else ([common], [area])


def coverage_notes(chosen: Resolved) -> list[Prose]:
    if not coverage_differs(chosen):
        return []
    dataset = chosen.dataset
    counts = ", ".join(
        f"{len(dataset.labels('area', year))} in {year}" for year in dataset.years[-MOST_YEARS:]
    )
    keep = Action("Keep only the areas in every census", {"common_areas": True})
    return [f"The censuses cover different areas: {counts}.", keep]


def cautions_of(shown: Iterable[Estimates], variant: str) -> list[str]:
    """What a figure must say of a variant, naming the groups that each warning is about."""
    groups: dict[str, dict[str, None]] = {}
    for estimates in shown:
        selection = estimates.chosen.selection
        for warning in estimates[variant].warnings:
            groups.setdefault(warning, {})[selection.social_class or selection.place_type or "Everyone"] = (
                None
            )
    cautions = [f"Variant {variant}. {caution}" for caution in [VARIANTS[variant].caution] if caution]
    return cautions + [f"{', '.join(names)}: {warning}" for warning, names in groups.items()]


def notices_of(chosen: Resolved, shown: Iterable[Estimates], column: str = "") -> list[Notice]:
    """Faults in the link, whatever is left off the page, and the censuses that have no life table."""
    texts, years, bare = list(chosen.notices), set(), set()
    for estimates in shown:
        years.add(estimates.chosen.year)
        if not estimates.mortality.is_adjusted:
            bare.add(estimates.chosen.year)
    if bare:
        texts.append(
            UNADJUSTED if bare == years else f"{', '.join(map(str, sorted(bare)))} only. {UNADJUSTED}"
        )
    if len(years) == MOST_YEARS < len(chosen.dataset.years):
        texts.append(
            f"Showing the {MOST_YEARS} censuses nearest to {chosen.year}, of {len(chosen.dataset.years)}."
        )
    if column and (count := len(chosen.dataset.labels(column))) > MOST_GROUPS:
        texts.append(f"Showing the first {MOST_GROUPS} of {count} groups.")
    return [Notice(text) for text in dict.fromkeys(texts)]


def every_census(chosen: Resolved) -> str:
    """Why the census control is off, unless it is needed to reach censuses that do not fit."""
    return "All are shown." if len(chosen.dataset.years) <= MOST_YEARS else ""


def year_axis(years: list[int]) -> plots.Spec:
    margin = max((years[-1] - years[0]) * 0.03, 0.5)
    return plots.axis("Census", tickvals=years, tickformat="d", range=[years[0] - margin, years[-1] + margin])


def methods_paragraph(own: str, shown: Iterable[Estimates]) -> str:
    every = list(shown)
    sentences = [
        "Fertility was estimated by the own-children method (Reid and others): children were linked to their "
        "mothers, survived back to birth, and divided by the years that the women spent at risk.",
        own,
        *{estimates.chosen.year: estimates.mortality.description for estimates in every[::-1]}.values(),
        *(note for estimates in every for note in estimates.chosen.dataset.manifest.notes),
    ]
    return " ".join(dict.fromkeys(sentences))
