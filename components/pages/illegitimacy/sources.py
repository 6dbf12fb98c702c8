"""Which births the page shows, and the controls that choose them."""

from dataclasses import dataclass, replace

from components import plots
from components.census_controls import census_controls
from components.typed_tables import own_name, own_source, problem_of
from components.view import Control, Option, Provenance
from data.analysis.illegitimacy import from_dataset
from data.analysis.illegitimacy import places as analysis
from data.analysis.illegitimacy.published import OWN_GROUP, published_comparison, set_beside
from data.library import Library
from data.published import goose
from data.published.papers import PAPERS
from data.readers.births.form import FORM
from data.readers.births.records import read_records
from data.selection import SETTINGS, Selection
from data.selection.resolving import Resolved, resolve
from data.tables.small import parse_table
from estimators.errors import InputError

HERTFORDSHIRE = Provenance(goose.HERTFORDSHIRE_CREDIT, "published", PAPERS["goose"].text)
_HAMPSHIRE = Provenance(goose.HAMPSHIRE_CREDIT, "published", PAPERS["goose"].text)
_CENTRE_HINT = "If blank: the table's latest census, or else all its years together."
_EXAMPLE = "Five Hampshire parishes"
_MOST_TICK_BOXES = 200


@dataclass(frozen=True)
class BirthsShown:
    """`kind` is a value of the setting `births_from`. Without a comparison, `problem` says why."""

    kind: str
    name: str
    sources: list[Provenance]
    comparison: analysis.PlaceComparison | None = None
    problem: str = ""
    groups: tuple[str, ...] = ()  # In the order of their colours.


def table_text(selection: Selection) -> str:
    return selection.births_table or goose.HAMPSHIRE.read_text(encoding="utf-8")


def census_scope(chosen: Resolved) -> str:
    """Births have no class, and areas are compared, so neither narrows this page."""
    when = f"the census of {chosen.year}" if chosen.dataset.has_people else chosen.year
    return f"{chosen.dataset.manifest.title}, {chosen.selection.place_type or 'all places'} in {when}"


def default_kind(chosen: Resolved) -> str:
    if chosen.selection.births_table:
        return "table"
    return "dataset" if from_dataset.has_births(chosen.dataset) else "hertfordshire"


def births_of(chosen: Resolved, kind: str) -> BirthsShown:
    selection = chosen.selection
    if kind == "hertfordshire":
        urban_rural = {"yes": "U", "no": "R"}.get(selection.urban, "")
        county = analysis.hertfordshire(selection.straw.title(), urban_rural, selection.workhouse)
        return BirthsShown(
            kind,
            "Hertfordshire's sub-districts",
            [HERTFORDSHIRE],
            county,
            groups=tuple(goose.STRAW_GROUPS.values()),
        )
    if kind == "dataset":
        name, source = census_scope(chosen), Provenance.of(chosen.dataset)
    elif selection.births_table:
        name, source = own_name(selection), own_source(selection)
    else:
        name, source = _EXAMPLE, _HAMPSHIRE
    try:
        if kind == "dataset":
            comparison = from_dataset.compare_areas(
                chosen, selection.window, selection.women_aged, selection.workhouse
            )
        else:
            records = read_records(parse_table(table_text(selection), "Your table", FORM.known))
            comparison = analysis.compare(
                records, selection.births_year, selection.window, selection.workhouse
            )
    except InputError as error:
        return BirthsShown(kind, name, [source], problem=problem_of(error))
    groups = chosen.dataset.labels("place_type") if kind == "dataset" else ()
    return BirthsShown(kind, name, [source], comparison, groups=groups)


def _published_datasets(library: Library) -> dict[str, str]:
    entries = library.catalogue()
    return {
        one.name: one.manifest.title for one in entries if one.manifest and one.manifest.kind == "published"
    }


def with_background(library: Library, chosen: Resolved, births: BirthsShown) -> BirthsShown:
    """These places among those of the published dataset that is asked for, at its nearest year."""
    name, own = chosen.selection.beside, births.comparison
    if not name or not own or not own.ages:
        return births
    try:
        atlas = resolve(library, Selection(dataset=name), needs_people=False)
        if atlas.dataset.has_people or not own.points:
            raise InputError("Only published figures can be set beside places that have a rate.")
        years = [int(year) for year in own.period.split("–") if year] or [atlas.year]
        atlas = atlas.but(
            year=min(atlas.dataset.years, key=lambda year: abs(2 * year - years[0] - years[-1]))
        )
        title = f"{atlas.dataset.manifest.title}, {atlas.year}"
        both = set_beside(own, published_comparison(atlas), title)
    except InputError as error:
        return replace(births, comparison=replace(own, notes=(*own.notes, str(error))))
    sources = [*births.sources, Provenance.of(atlas.dataset)]
    return replace(births, comparison=both, sources=sources, groups=(title, OWN_GROUP))


def background_controls(library: Library, births: BirthsShown) -> list[Control]:
    options = [Option(name, title) for name, title in _published_datasets(library).items()]
    is_own = births.comparison is not None and bool(births.comparison.ages)
    return (
        [Control("beside", options=[Option("", "Nothing"), *options], resets=["place"])]
        if is_own and bool(options)
        else []
    )


def source_control(selection: Selection, births: BirthsShown) -> Control:
    table = own_name(selection, "The table that you entered") if selection.births_table else _EXAMPLE
    choices = {**(SETTINGS["births_from"].choices or {}), "table": table}
    options = [Option(value, label) for value, label in choices.items() if value]
    return Control("births_from", "radio", options, value=births.kind, resets=["place", "workhouse"])


def filter_controls(library: Library, chosen: Resolved, births: BirthsShown) -> list[Control]:
    if births.kind == "hertfordshire":
        return [Control("straw"), Control("urban")]
    if births.kind == "table":
        undated = births.comparison and not births.comparison.births_by_period
        reason = "The table has no births by year." if undated else ""
        return [
            Control("births_year", "number", disabled_because=reason, hint=_CENTRE_HINT),
            Control("window", disabled_because=reason),
        ]
    reason = "" if "registered_births" in chosen.dataset.tables else "This dataset has no registered births."
    if not chosen.dataset.has_people:
        reason = "This dataset holds finished figures, so their years are fixed."
    return [*census_controls(library, chosen, ["place_type"]), Control("window", disabled_because=reason)]


def folded_controls(selection: Selection, births: BirthsShown) -> list[Control]:
    if not births.comparison or not births.comparison.ages:
        return []
    options = [
        Option(
            place.name,
            place.name,
            ("marked in the source." if place.workhouse and place.name not in selection.workhouse else ""),
        )
        for place in births.comparison.places[:_MOST_TICK_BOXES]
    ]
    return [
        *([Control("women_aged", "radio")] if births.kind == "dataset" else []),
        Control("workhouse", options=options),
    ]


def group_colours(births: BirthsShown) -> dict[str, str]:
    """A group keeps its colour whatever the filter. With more groups than colours, every place is blue."""
    shown = dict.fromkeys(place.group for place in births.comparison.places) if births.comparison else {}
    groups = list(dict.fromkeys([*births.groups, *shown]))
    colours = plots.PALETTE if len(groups) <= len(plots.PALETTE) else [plots.BLUE] * len(groups)
    return {group: colour for group, colour in zip(groups, colours, strict=False) if group in shown}
