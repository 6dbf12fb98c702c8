"""Which births the page shows, and the controls that choose them."""

from dataclasses import dataclass

from components import plots
from components.census_controls import census_controls
from components.view import Control, Option, Provenance
from data.analysis.illegitimacy import census
from data.analysis.illegitimacy import places as analysis
from data.analysis.illegitimacy.records import HEADER_WORDS, read_records
from data.library import Library
from data.published import goose
from data.published.papers import PAPERS
from data.selection import SETTINGS, Selection
from data.selection.resolving import Resolved
from data.tables.small import parse_table
from estimators.errors import InputError

HERTFORDSHIRE = Provenance(goose.HERTFORDSHIRE_CREDIT, "published", PAPERS["goose"].text)
_HAMPSHIRE = Provenance(goose.HAMPSHIRE_CREDIT, "published", PAPERS["goose"].text)
_CENTRE_HINT = "If blank: the table's latest census, or else all its years together."
_MOST_TICK_BOXES = 200


@dataclass(frozen=True)
class Births:
    """`kind` is a value of the setting `births_from`. Without a comparison, `problem` says why."""

    kind: str
    name: str
    source: Provenance
    comparison: analysis.Comparison | None = None
    problem: str = ""
    groups: tuple[str, ...] = ()  # In the order of their colours.


def table_text(selection: Selection) -> str:
    return selection.births_table or goose.HAMPSHIRE.read_text(encoding="utf-8")


def census_scope(chosen: Resolved) -> str:
    """Births have no class, and areas are compared, so neither narrows this page."""
    return f"{chosen.selection.place_type or 'All places'} in the census of {chosen.year}"


def default_kind(chosen: Resolved) -> str:
    if chosen.selection.births_table:
        return "table"
    return "dataset" if census.has_births(chosen.dataset) else "hertfordshire"


def births_of(chosen: Resolved, kind: str) -> Births:
    selection = chosen.selection
    if kind == "hertfordshire":
        urban_rural = {"yes": "U", "no": "R"}.get(selection.urban, "")
        county = analysis.hertfordshire(selection.straw.title(), urban_rural, selection.workhouse)
        return Births(
            kind,
            "Hertfordshire's sub-districts",
            HERTFORDSHIRE,
            county,
            groups=tuple(goose.STRAW_GROUPS.values()),
        )
    if kind == "dataset":
        name, source = census_scope(chosen), Provenance.of(chosen.dataset)
    elif selection.births_table:
        name, source = "Your table", Provenance("Your own table", "user")
    else:
        name, source = "Five Hampshire parishes", _HAMPSHIRE
    try:
        if kind == "dataset":
            comparison = census.compare_areas(
                chosen, selection.window, selection.women_aged, selection.workhouse
            )
        else:
            records = read_records(parse_table(table_text(selection), "Your table", HEADER_WORDS))
            comparison = analysis.compare(
                records, selection.births_year, selection.window, selection.workhouse
            )
    except InputError as error:
        return Births(kind, name, source, problem=str(error))
    groups = chosen.dataset.labels("place_type") if kind == "dataset" else ()
    return Births(kind, name, source, comparison, groups=groups)


def source_control(births: Births) -> Control:
    choices = SETTINGS["births_from"].choices or {}
    options = [Option(value, label) for value, label in choices.items() if value]
    return Control("births_from", "radio", options, value=births.kind, resets=["place", "workhouse"])


def filter_controls(library: Library, chosen: Resolved, births: Births) -> list[Control]:
    if births.kind == "hertfordshire":
        return [Control("straw"), Control("urban")]
    if births.kind == "table":
        undated = births.comparison and not births.comparison.births_by_period
        reason = "The table has no births by year." if undated else ""
        return [
            Control("births_year", "number", disabled_because=reason, hint=_CENTRE_HINT),
            Control("window", disabled_because=reason),
        ]
    reason = "" if census.has_births(chosen.dataset) else "This dataset has no registered births."
    return [*census_controls(library, chosen, ["place_type"]), Control("window", disabled_because=reason)]


def folded_controls(selection: Selection, births: Births) -> list[Control]:
    if not births.comparison:
        return []
    options = [
        Option(
            place.name,
            place.name,
            "marked in the source." * (place.workhouse and place.name not in selection.workhouse),
        )
        for place in births.comparison.places[:_MOST_TICK_BOXES]
    ]
    return [
        *[Control("women_aged", "radio")] * (births.kind == "dataset"),
        Control("workhouse", options=options),
    ]


def group_colours(births: Births) -> dict[str, str]:
    """A group keeps its colour whatever the filter. With more groups than colours, every place is blue."""
    shown = dict.fromkeys(place.group for place in births.comparison.places) if births.comparison else {}
    groups = list(dict.fromkeys([*births.groups, *shown]))
    colours = plots.PALETTE if len(groups) <= len(plots.PALETTE) else [plots.BLUE] * len(groups)
    return {group: colour for group, colour in zip(groups, colours, strict=False) if group in shown}
