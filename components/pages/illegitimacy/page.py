"""The illegitimacy page's tabs."""

from dataclasses import replace

from components.census_controls import census_controls
from components.census_words import report_title
from components.pages.illegitimacy import answers, attach, children, places, sandbox, series, sources, tables
from components.pages.illegitimacy.explanation import explanation
from components.pages.illegitimacy.map import ranked_blocks
from components.pages.illegitimacy.sexes import sex_ratio_figures
from components.pages.illegitimacy.sources import BirthsShown
from components.typed_tables import SOURCE_CONTROL
from components.view import (
    Action,
    Answer,
    Block,
    Control,
    Grid,
    Notice,
    Option,
    Page,
    Text,
    View,
    current_tab,
)
from data.analysis.illegitimacy import from_dataset
from data.analysis.illegitimacy.places import PlaceBirths, PlaceComparison
from data.analysis.illegitimacy.published import OWN_GROUP
from data.library import Library
from data.readers.births.form import FORM
from data.selection import Selection
from data.selection.resolving import Resolved, resolve
from data.tables.editing import for_grid
from data.tables.small import read_table

_TABS = {
    "places": "Ratio and rate",
    "sandbox": "Two parishes",
    "census": "Children in the census",
    "series": "Over time",
    "own": "Your own table",
}
_METHODS = (
    "The illegitimacy ratio is illegitimate births per 100 births. The illegitimate and marital fertility "
    "rates are the yearly births outside and within marriage per 1,000 unmarried and married women at the "
    "census, with births averaged over a window centred on it (Goose 2008). The odds of the ratio equal "
    "the illegitimate rate over the marital rate, times unmarried over married women. Places are pooled by "
    "summing counts. Intervals are exact (Clopper–Pearson and Garwood), at 95%, and exclude errors of "
    "registration and enumeration."
)
_COLUMNS = (
    "Give illegitimate births, with all births or legitimate ones. A year may be a period, such as "
    "1847-55. For rates, add the married and unmarried women aged 15–44 on the census year's row."
)
_BLANK_TABLE = "place,year,births,illegitimate,married women,unmarried women,workhouse,group"
_FIRST_EXPLAINED = "Ware"
_WHOLE_PLACES = Notice(
    "This page compares whole places: an area, class or other group does not narrow it.", "info"
)


def _picked(comparison: PlaceComparison, selection: Selection, kind: str) -> PlaceBirths:
    own = [
        place.name
        for place in comparison.places
        if place.group == OWN_GROUP and place.name in comparison.points
    ]
    default = ([_FIRST_EXPLAINED] if kind == "hertfordshire" else []) + own + places.movers(comparison)
    return next(filter(None, map(comparison.place, [selection.place, selection.area, *default])))


def _workhouse_warning(births: BirthsShown, width: int) -> list[Block]:
    if not births.comparison or not births.comparison.warning:
        return []
    only = ["The paper names no other Hertfordshire workhouse. Mark more under More options."]
    notes = [births.comparison.warning, *(only if births.kind == "hertfordshire" else [])]
    return [Text(id="workhouses", title="Beware of workhouses", notes=notes, width=width)]


def _ratio_blocks(births: BirthsShown, comparison: PlaceComparison) -> list[Block]:
    width = 12 if comparison.points else 6
    return [
        answers.ratio_answer(births, comparison),
        tables.ratios_figure(births, comparison, width),
        tables.places_table(births, comparison, width),
    ]


def _linked_blocks(births: BirthsShown, comparison: PlaceComparison, picked: PlaceBirths) -> list[Block]:
    why = explanation(comparison, picked, births.sources, 4, places.HEIGHT - 40)
    other = "St Albans" if picked.name == _FIRST_EXPLAINED else _FIRST_EXPLAINED
    if births.kind == "hertfordshire" and comparison.place(other):
        why = replace(why, notes=[*why.notes, Action(f"Now see {other}", {"place": other})])
    warning = _workhouse_warning(births, 4)
    return [
        answers.ranks_answer(births, comparison, picked),
        places.scatter_figure(births, comparison, picked),
        places.ranks_figure(births, comparison, picked),
        why,
        *([tables.groups_table(births, comparison, 8 if warning else 12)] if comparison.groups else []),
        *warning,
    ]


def _places_tab(library: Library, chosen: Resolved, births: BirthsShown) -> View:
    controls = [
        sources.source_control(chosen.selection, births),
        *sources.filter_controls(library, chosen, births),
    ]
    controls += sources.background_controls(library, births)
    births = sources.with_background(library, chosen, births)
    selection, comparison = chosen.selection, births.comparison
    blocks: list[Block]
    if (
        not comparison
        and births.kind == "dataset"
        and chosen.dataset.has_people
        and not from_dataset.has_births(chosen.dataset)
    ):
        blocks = children.census_blocks(chosen, births)
    elif not comparison:
        mend = [Action("Open the table", {"tab": "own"})] if births.kind == "table" else []
        blocks = [
            Answer(id="problem", title="These births cannot be compared.", notes=[births.problem, *mend])
        ]
    elif comparison.ratio_ranks and len(comparison.points) < 2:
        blocks = [
            answers.ratio_answer(births, comparison),
            *ranked_blocks(library, chosen, births, comparison),
        ]
    elif len(comparison.points) < 2:
        blocks = _ratio_blocks(births, comparison) + _workhouse_warning(births, 12)
    else:
        picked = _picked(comparison, selection, births.kind)
        options = [
            Option(name, name)
            for name in dict.fromkeys(p.name for p in (*comparison.places, *comparison.groups))
        ]
        controls.append(Control("place", options=options, value=picked.name))
        blocks = _linked_blocks(births, comparison, picked)
        if births.kind == "dataset" and chosen.dataset.has_people:
            blocks += sex_ratio_figures(chosen, picked.name)
    return _births_view(selection, births, blocks, controls)


def _births_view(
    selection: Selection, births: BirthsShown, blocks: list[Block], controls: list[Control]
) -> View:
    comparison = births.comparison
    return View(
        selection=selection,
        title=f"Births outside marriage: {tables.scope(births, comparison) if comparison else births.name}",
        blocks=blocks,
        controls=controls,
        more_controls=sources.folded_controls(selection, births),
        notices=[Notice(note, "info") for note in comparison.notes] if comparison else [],
    )


def _own_tab(library: Library, chosen: Resolved) -> View:
    selection, births = chosen.selection, sources.births_of(chosen, "table")
    is_blank = selection.births_table == _BLANK_TABLE
    grid = Grid(
        id="table",
        title="Your own table",
        subtitle=_COLUMNS,
        setting="births_table",
        form=FORM,
        text=sources.table_text(selection),
        problems=[births.problem] if births.problem and not is_blank else [],
        notes=[]
        if selection.births_table
        else [Action("Start a blank table", {"births_table": _BLANK_TABLE})],
        width=12,
    )
    blocks: list[Block] = [grid]
    if comparison := births.comparison:
        if comparison.points:
            onward = Action("Compare ratio and rate with other places", {"tab": None, "births_from": "table"})
            grid = replace(grid, notes=[onward])
        answer, *figures = _ratio_blocks(births, comparison)
        blocks = [answer, grid, *figures, *_workhouse_warning(births, 6)]
    controls = sources.filter_controls(library, chosen, births)
    controls += [SOURCE_CONTROL] if selection.births_table else []
    return _births_view(selection, births, [*blocks, attach.attach_block(library, chosen)], controls)


def _census_tab(library: Library, chosen: Resolved) -> View:
    births = sources.births_of(chosen, "dataset")
    return View(
        selection=chosen.selection,
        title=report_title("Births outside marriage", chosen),
        blocks=children.census_blocks(chosen, births),
        controls=sources.filter_controls(library, chosen, births),
    )


def _series_tab(library: Library, chosen: Resolved, births: BirthsShown) -> View:
    controls = [sources.source_control(chosen.selection, births)]
    controls += census_controls(library, chosen, ["place_type"]) if births.kind == "dataset" else []
    answer = series.series_answer(births)
    if not births.comparison or len(births.comparison.births_by_period) < 2:
        hint = births.problem or "Births by year would be drawn here too. These have none."
        controls = [
            replace(controls[0], hint=hint),
            *controls[1:],
            *([Control("window")] if births.problem else []),
        ]
        return View(
            selection=chosen.selection, blocks=[answer, series.national_figure(12)], controls=controls
        )
    own = series.own_series_figure(births, births.comparison, chosen.selection.window)
    return View(
        selection=chosen.selection,
        blocks=[answer, own, series.national_figure(6)],
        controls=[*controls, Control("window")],
    )


def view(library: Library, selection: Selection) -> View:
    tab = current_tab(selection, _TABS)
    chosen = resolve(library, selection, forgiving=True, needs_people=tab in ("census", "own"))
    kind = selection.births_from or sources.default_kind(chosen)
    if tab == "sandbox":
        blocks, controls = sandbox.sandbox_blocks(selection), sandbox.sandbox_controls()
        shown = View(selection=chosen.selection, blocks=blocks, controls=controls, actions=[sandbox.RESET])
    elif tab == "census":
        shown = _census_tab(library, chosen)
    elif tab == "own":
        shown = _own_tab(library, chosen)
    else:
        shown = (_places_tab if tab == "places" else _series_tab)(
            library, chosen, sources.births_of(chosen, kind)
        )
    uses_census = tab == "census" or (kind == "dataset" and tab in ("places", "series"))
    is_narrowed = uses_census and bool(chosen.groups.keys() - {"place_type"})
    return replace(
        shown,
        selection=shown.selection if uses_census else shown.selection.but(year=selection.year),
        tabs=_TABS,
        title=shown.title or "Births outside marriage",
        notices=[*map(Notice, chosen.notices), *([_WHOLE_PLACES] if is_narrowed else []), *shown.notices],
        uses_census=uses_census and selection.common_areas,
        methods=_METHODS,
        papers=["goose", *(["reid"] if tab == "census" else [])],
    )


PAGE = Page(
    route="/illegitimacy",
    name="Illegitimacy",
    question="Births outside marriage: ratio or rate?",
    view=view,
    uploads={"births_table": lambda upload: for_grid(read_table(upload, FORM.known), FORM)},
    install=attach.install,
)
