"""The marriage cohorts page's tabs."""

from collections.abc import Callable
from dataclasses import replace

from components.pages.cohorts import ages, boom, completion, families, national, progress, sources
from components.pages.cohorts.experiment import experiment_blocks
from components.pages.cohorts.sources import Cohorts
from components.pages.families.page import children_view
from components.typed_tables import SOURCE_CONTROL, problem_of
from components.view import (
    Action,
    Block,
    Control,
    Grid,
    Link,
    Notice,
    Option,
    Page,
    Prose,
    Text,
    View,
    current_tab,
)
from data.analysis.cohorts import results as analysis
from data.analysis.families.children_ever_born import AGE_GROUPS
from data.library import Library
from data.readers.cohorts.form import FORM
from data.selection import Selection
from data.tables.editing import for_grid
from data.tables.small import read_table
from estimators.errors import InputError

_TABS = {
    "boom": "The boom",
    "progress": "Cohort by cohort",
    "families": "Family size",
    "replacement": "Age and replacement",
    "experiment": "Thought experiment",
    "own": "Your own table",
}
_METHODS = (
    "Births are divided by the marriages of their parents' cohort, by age at marriage and duration (Taylor "
    f"1952). {analysis.MAPPING} Family sizes are the differences between successive cumulated birth orders, "
    "and parity progression is their ratio. A cohort's lead is over the mean of the cohorts that are "
    "followed longest. Completed size is the top of a least-squares parabola through the mean cumulated "
    "rates of the last four durations, levelling off at the end of fertile life. The replacement index "
    "weights completed sizes by the marriages at each age, times the share of girls."
)
_COLUMNS = (
    "A row for each age at marriage, cohort and duration, with each cohort's marriages on one of its rows. "
    "Parity is optional. A pasted or uploaded table may give the calendar year in place of the cohort, or "
    "births_per_1000 in place of counts."
)

Parts = tuple[list[Block], list[Control]]


def _boom(shown: Cohorts, selection: Selection) -> Parts:
    years, _ = analysis.stacks(shown.table, shown.age, by_year=True)
    peak, _ = analysis.peak(shown.table, shown.age, by_year=True)
    born_in = selection.born_in if selection.born_in and selection.born_in in years else peak
    year_control = Control("born_in", options=[Option(year, str(year)) for year in years], value=born_in)
    blocks: list[Block] = [
        boom.boom_answer(shown),
        boom.stack_figure(shown, selection.stack == "year", born_in),
        boom.lexis_figure(shown, born_in),
    ]
    if shown.is_published and selection.tab != "own":
        blocks.append(national.national_figure(shown.table.cohorts))
    return blocks, [sources.age_control(shown), Control("stack", "radio"), year_control]


def _progress(shown: Cohorts, selection: Selection) -> Parts:
    orders = range(1, shown.table.highest_parity(shown.age) + 1)
    parity = selection.parity if selection.parity in orders else None
    options = [Option(order or "", progress.parity_name(order)) for order in (None, *orders)]
    reason = "" if orders else "The table has no birth orders."
    parity_control = Control("parity", options=options, value=parity or "", disabled_because=reason)
    blocks: list[Block] = [*progress.cumulated_figures(shown, parity), progress.change_figure(shown, parity)]
    return blocks, [sources.age_control(shown), sources.cohort_control(shown), parity_control]


def _families(shown: Cohorts, selection: Selection) -> Parts:
    durations = families.durations_with_sizes(shown)
    duration = selection.duration if selection.duration in durations else max(durations, default=None)
    controls = [sources.age_control(shown), sources.cohort_control(shown)]
    if durations:
        controls.append(Control("duration", options=[Option(d, str(d)) for d in durations], value=duration))
    # The last order is of that many children or more.
    sizes = range(1, max(shown.table.highest_parity(shown.age), 2))
    children = selection.parity if selection.parity and selection.parity in sizes else 1
    if durations:
        options = [Option(size, str(size)) for size in sizes]
        controls.append(Control("parity", options=options, value=children, label="Children, for the ranking"))
    return families.family_blocks(shown, duration, children), controls


def _replacement(shown: Cohorts, selection: Selection) -> Parts:
    result = analysis.completed(shown.table, selection.female_share)
    blocks: list[Block] = [
        completion.replacement_answer(shown, result),
        completion.extrapolation_figure(shown, result),
        ages.every_cohort_figure(shown, result),
        ages.by_age_figure(shown, result),
        ages.relative_figure(shown),
        completion.replacement_table(shown, result, selection.female_share),
    ]
    return blocks, [
        sources.age_control(shown),
        sources.cohort_control(shown),
        Control("female_share", "number"),
    ]


_TABLE_TABS: dict[str, Callable[[Cohorts, Selection], Parts]] = {
    "boom": _boom,
    "progress": _progress,
    "families": _families,
    "replacement": _replacement,
    "own": _boom,
}


def _grid(selection: Selection, problem: str) -> Grid:
    example = "The example is Taylor's rates for brides of 21–25, written as births to 1,000 marriages."
    start = Action("Start a blank table", {"cohorts_table": sources.BLANK_TABLE})
    return Grid(
        id="table",
        title="Your own table",
        subtitle=_COLUMNS,
        setting="cohorts_table",
        form=FORM,
        text=sources.table_text(selection),
        problems=[problem] if problem and selection.cohorts_table != sources.BLANK_TABLE else [],
        notes=[
            analysis.MAPPING,
            *(["The other sections now use it too."] if selection.cohorts_table else [example, start]),
        ],
        width=12,
    )


def _table_view(selection: Selection, tab: str) -> View:
    kind = (
        "table"
        if tab == "own"
        else selection.cohorts_from or ("table" if selection.cohorts_table else "taylor")
    )
    has_choice = tab != "own" and bool(selection.cohorts_table or kind == "table")
    first = [sources.source_control(selection, kind)] if has_choice else []
    last = [Control("straddle")] if kind == "table" else []
    last += [SOURCE_CONTROL] if tab == "own" and selection.cohorts_table else []
    try:
        shown = sources.cohorts_of(selection, kind)
    except InputError as error:
        notes: list[Prose] = [problem_of(error), Action("Open the table", {"tab": "own"})]
        problem = Text(id="problem", title="Your table cannot be used yet", notes=notes, width=12)
        block = _grid(selection, problem_of(error)) if tab == "own" else problem
        return View(selection=selection, blocks=[block], controls=[*first, *last])
    blocks, controls = _TABLE_TABS[tab](shown, selection)
    notices = [Notice(note, "info") for note in shown.table.notes]
    if selection.married_at not in ("", shown.age, *AGE_GROUPS):
        notices.append(
            Notice(
                f"These cohorts have no age at marriage '{selection.married_at[:40]}'. Showing {shown.age}."
            )
        )
    return View(
        selection=selection,
        blocks=[blocks[0], _grid(selection, ""), *blocks[1:]] if tab == "own" else blocks,
        title=f"Marriage cohorts: {shown.scope}",
        controls=[*first, *controls, *last],
        notices=notices,
    )


def _moved(library: Library, selection: Selection) -> View:
    """Family sizes from a census are on the Families page. Links to them here still work."""
    shown = children_view(library, selection)
    link = Link("Open it there", "/families", shown.selection.but(tab="children"))
    moved = Text(id="moved", title="This section is now on the Families page", notes=[link], width=12)
    return replace(shown, blocks=[*shown.blocks, moved])


def view(library: Library, selection: Selection) -> View:
    if selection.tab == "census":
        return _moved(library, selection)
    tab = current_tab(selection, _TABS)
    if tab == "experiment":
        controls = [
            Control("rush", hint="Usually 100. The next four years make up the difference."),
            Control("shifted_cohorts", hint="Those married from year 6."),
            Control("second_birth", hint="Of their marriage; usually 5."),
        ]
        shown = View(
            selection=selection,
            blocks=experiment_blocks(selection),
            controls=controls,
            title="A boom from timing alone",
        )
    else:
        shown = _table_view(selection, tab)
    return replace(shown, tabs=_TABS, methods=_METHODS, papers=["taylor"])


PAGE = Page(
    route="/cohorts",
    name="Cohorts",
    question="Was the baby boom more children, or the same children sooner?",
    view=view,
    uploads={"cohorts_table": lambda upload: for_grid(read_table(upload, FORM.known), FORM)},
)
