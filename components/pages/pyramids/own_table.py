"""The user's own populations."""

from components.pages.pyramids.population import estimate_cells, population_blocks
from components.view import (
    Action,
    Block,
    Cell,
    Column,
    Control,
    Grid,
    Notice,
    Option,
    Provenance,
    Rows,
    Table,
    Text,
    View,
)
from data.analysis.pyramids.examples import example_table
from data.analysis.pyramids.form import FORM
from data.analysis.pyramids.reading import fits_page, read_typed, too_long
from data.analysis.pyramids.results import Result, estimate_for_page
from data.published import hauer
from data.selection import Selection
from estimators.errors import InputError
from estimators.pyramids.closed_forms import METHODS

_LAYOUT = (
    "One row a population. C: children under 5. W15 to W45: women aged 15–19 to 45–49 (or just W, their "
    "total). deaths_per_1000: births who die before 5, if known."
)
_OTHER_LAYOUTS = (
    "You can also paste or upload a table of age, sex and count, or a download from the UN, Eurostat, the "
    "ONS, the US Census Bureau, the Census of India or the Human Mortality Database. For other age spans, "
    "give W with columns fertile_years and child_years."
)


def _grid(text: str, problems: list[str]) -> Grid:
    return Grid(
        id="table",
        title="Your own table",
        subtitle=_LAYOUT,
        setting="pyramid_table",
        form=FORM,
        text=text,
        problems=problems,
        notes=[_OTHER_LAYOUTS],
        width=12,
    )


def own_table_view(selection: Selection) -> View:
    text = selection.pyramid_table or example_table()
    q5 = selection.given_q5
    deaths = None if q5 is None else round(1000 * q5, 6)
    mortality = Control(
        "pyramid_deaths",
        "number",
        value=deaths,
        resets=["pyramid_q5"],
        hint="For rows with none, such as 250.",
    )
    if not fits_page(text):
        back = Action("Back to the example", {"pyramid_table": None})
        return View(
            selection=selection,
            blocks=[Text(id="problem", title="Too long", notes=[too_long("Your table"), back])],
        )
    try:
        read = read_typed(text, q5)
    except InputError as error:
        return View(selection=selection, blocks=[_grid(text, [str(error)])], controls=[mortality])

    drawn = min(selection.pyramid_row, len(read.records))
    results = estimate_for_page(read.records, drawn - 1)
    example = Provenance(hauer.NATIONAL_CREDIT, citation=hauer.NATIONAL_CITATION)
    sources = [Provenance("Your own table", "user") if selection.pyramid_table else example]
    answer, *figures = population_blocks(results[drawn - 1], sources, {})
    blocks: list[Block] = [answer, _grid(text, []), *figures]
    if len(results) > 1:
        blocks.append(_results_table(results, drawn, sources))
    to_check = [note for note in read.notes if note.endswith("Check them.")]
    others = " ".join(note for note in read.notes if note not in to_check)
    options = [Option(number, result.record.label[:60]) for number, result in enumerate(results, start=1)]
    return View(
        selection=selection.but(pyramid_row=drawn),
        title=f"Fertility from an age structure: {results[drawn - 1].record.label}",
        blocks=blocks,
        controls=[Control("pyramid_row", options=options), mortality],
        notices=[*map(Notice, to_check), *[Notice(others, "info")] * bool(others)],
    )


def _results_table(results: list[Result], drawn: int, sources: list[Provenance]) -> Table:
    rows: list[list[Cell]] = [
        [
            Action(result.record.label, {"pyramid_row": number}, is_current=number == drawn),
            *estimate_cells(result).values(),
        ]
        for number, result in enumerate(results, start=1)
    ]
    return Table(
        id="results",
        title="Children per woman in each population",
        subtitle="With 80% intervals.",
        prompt="Choose a population to draw it.",
        rows=Rows([Column("Population"), *(Column(title, ".2f") for title in METHODS.values())], rows),
        sources=sources,
        width=12,
    )
