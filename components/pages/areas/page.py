"""The Areas page's controls and layout."""

from dataclasses import replace

from components.census_controls import (
    area_controls,
    census_controls,
    dataset_control,
    group_control,
    variant_options,
    year_control,
)
from components.pages.areas.curve import area_curve
from components.pages.areas.funnel import funnel_figure, spread_table
from components.pages.areas.map import close_up_figures, map_figure
from components.pages.areas.published import area_history, computed_history, strip_figure
from components.pages.areas.scatter import scatter_block
from components.pages.areas.shown import Shown
from components.pages.areas.table import area_table
from components.pages.areas.words import answer, methods
from components.view import Answer, Block, Control, Link, Notice, Option, Page, Provenance, View
from data.analysis.areas.beside import COMPARABLE, Beside, figure_beside
from data.analysis.areas.every_area import census_areas
from data.analysis.areas.links import link_between
from data.analysis.areas.measures import measure_named, obstacles
from data.analysis.areas.results import (
    chosen_measure,
    colour_range,
    figures_for,
    obstacle_to_areas,
    variant_problem,
)
from data.geography.stored import is_computed, layout_of
from data.library import Library
from data.selection import Selection
from data.selection.resolving import Resolved, resolve
from estimators.errors import InputError

_MOST_STEPS = 6


def _second_measure(chosen: Resolved, first: str) -> str:
    possible = [name for name, obstacle in obstacles(chosen).items() if not obstacle and name != first]
    preferred = (chosen.selection.against, "marriage_age", "age_at_marriage", "tmfr25", *possible)
    return next((name for name in preferred if name in possible), "")


def _census_steps(chosen: Resolved) -> Control:
    """A few censuses lie side by side, to be stepped through."""
    control = year_control(chosen)
    return replace(control, widget="radio") if 1 < len(chosen.dataset.years) <= _MOST_STEPS else control


def _place_controls(library: Library, chosen: Resolved) -> list[Control]:
    rest = (
        census_controls(library, chosen)[1:]
        if chosen.dataset.has_people
        else [_census_steps(chosen), group_control(chosen, "place_type")]
    )
    datasets = dataset_control(library, needs_people=False)
    return [replace(datasets, resets=[*datasets.resets, "area_measure", "against"]), *rest]


def _controls(
    library: Library, chosen: Resolved, shown: Shown, second: str
) -> tuple[list[Control], list[Control]]:
    figures = shown.figures
    first = figures.measure.name
    offered = obstacles(chosen)
    if "marriage_age" in offered and "age_at_marriage" not in (first, second):
        del offered["age_at_marriage"]  # Only a link asks for it unsmoothed.
    options = [Option(name, measure_named(name).option, why) for name, why in offered.items()]
    controls = [*_place_controls(library, chosen), Control("area_measure", options=options, value=first)]
    others = [option for option in options if option.value != first]
    controls += [Control("against", options=others, value=second)] if second else []
    if is_computed(chosen.dataset):
        raw = Control("raw", disabled_because="" if figures.spread else "These figures cannot be smoothed.")
        against = [control for control in controls if control.setting == "against"]
        in_view = [control for control in controls if control not in against]
        return [*in_view, replace(group_control(chosen, "area"), label="Find an area")], [*against, raw]
    if not chosen.dataset.has_people:
        censuses = [
            option for option in dataset_control(library).options or () if not option.disabled_because
        ]
        lacking = (
            "" if first in COMPARABLE else "Only totals of fertility and ages at marriage can be set beside."
        )
        return [
            *controls,
            Control("beside", options=[Option("", "Nothing"), *censuses], disabled_because=lacking),
        ], [replace(group_control(chosen, "area"), label="Area picked")]
    census = census_areas(library, chosen)
    variants = [option for option in variant_options(census.whole) if option.value != "overall"]
    area, common_areas = area_controls(chosen)
    unused = (
        "" if any(name.startswith("tmfr") for name in (first, second)) else "This measure has no variants."
    )
    return controls, [
        Control("raw", disabled_because="" if figures.spread else "There are too few areas to smooth."),
        Control("focus", options=variants, value=census.variant, disabled_because=unused),
        replace(area, label="Area picked"),
        common_areas,
    ]


def _blocks(library: Library, shown: Shown, second: str, beside: Beside | None) -> list[Block]:
    figures, at = shown.figures, shown.picked
    chosen, lead = figures.chosen, answer(shown)
    layout = layout_of(chosen.dataset, chosen.year)
    if not layout and not library.read_only and not chosen.dataset.is_simulated:
        lead = replace(
            lead, notes=[*lead.notes, Link("Add a map to this dataset", "/data", chosen.selection.shared())]
        )
    is_tested = bool(figures.spread and figures.known)

    # The first row holds the map, if there is one, and what a click brings up stands beside it.
    blocks: list[Block] = [map_figure(shown, layout, 7)] if layout else []
    if is_tested:
        blocks.append(funnel_figure(shown, 7))
    elif figures.known and not chosen.dataset.has_people:
        blocks.append(strip_figure(shown, beside, 7))
    blocks.append(area_table(shown, 7))
    if is_computed(chosen.dataset):
        blocks.insert(1, computed_history(library, shown, 5))
    elif at is not None:
        blocks.insert(1, (area_curve if chosen.dataset.has_people else area_history)(library, shown, at, 5))
    if second and len(figures.known) > 2:
        other = figures_for(library, chosen, second)
        unsmoothed = figures_for(library, chosen, "age_at_marriage") if second == "marriage_age" else None
        blocks.append(scatter_block(shown, other, link_between(library, other, figures), 7, unsmoothed))
    if is_tested:
        blocks.append(spread_table(shown, 5))
    widths = [7, 5, 6, 6, 7, 5][: len(blocks) // 2 * 2] + [12] * (len(blocks) % 2)
    if layout and (closer := close_up_figures(shown, layout)):
        blocks[1:1] = closer
        widths = [4, 4, 4, *widths[2:]]
    sized = zip(blocks, widths, strict=True)
    return [lead, *(replace(block, width=width, opens="area-curve") for block, width in sized)]


def view(library: Library, selection: Selection) -> View:
    chosen = resolve(library, selection, forgiving=True, needs_people=False)
    dataset, problems = chosen.dataset, list(chosen.notices)
    if obstacle := obstacle_to_areas(library, chosen):
        lead = Answer(
            title="There are no areas to compare.", subtitle=obstacle, sources=[Provenance.of(dataset)]
        )
        notices = [Notice(text) for text in problems]
        return View(
            selection=chosen.selection,
            blocks=[lead],
            controls=_place_controls(library, chosen),
            notices=notices,
        )

    name, problem = chosen_measure(chosen, selection.area_measure)
    figures = figures_for(library, chosen, name)
    shown, second = (
        Shown(figures, chosen.selection, colour_range(library, chosen, name)),
        _second_measure(chosen, name),
    )
    if problem:
        problems.append(f"{problem} Showing {figures.measure.words}.")
    if problem := variant_problem(library, figures):
        problems.append(f"{problem} Showing {figures.variant}.")
    if chosen.selection.area and shown.picked is None:
        problems.append(f"{chosen.selection.area} is not among these areas.")
    beside = None
    if selection.beside and name in COMPARABLE and not dataset.has_people:
        try:
            beside = figure_beside(library, chosen, name)
        except InputError as error:
            problems.append(str(error))
    controls, more_controls = _controls(library, chosen, shown, second)
    return View(
        selection=chosen.selection,
        title=f"{figures.measure.title} by area: {shown.place}",
        blocks=_blocks(library, shown, second, beside),
        controls=controls,
        more_controls=more_controls,
        notices=[Notice(text) for text in problems],
        uses_census=dataset.has_people,
        methods=methods(figures),
        papers=(["reid"] if figures.variant else []),
    )


PAGE = Page(
    route="/areas",
    name="Areas",
    question="Where was fertility high, and is the pattern more than chance?",
    view=view,
)
