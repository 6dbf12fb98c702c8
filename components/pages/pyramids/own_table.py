"""The user's own populations."""

from dataclasses import replace

from components.pages.pyramids.population import estimate_cells, population_blocks
from components.typed_tables import SOURCE_CONTROL, own_source, problem_of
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
from data.analysis.pyramids.results import PyramidResult, estimate_for_page
from data.published import hauer
from data.readers.pyramids.form import FORM
from data.readers.pyramids.reading import fits_page, read_typed, too_long
from data.selection import Selection
from estimators.errors import InputError
from estimators.pyramids.closed_forms import METHODS

_LAYOUT = (
    "Paste or upload a table of people by age and sex, with its headings. Five-year groups or single years "
    "will do, and so will a download from the UN, Eurostat, the ONS, the US Census Bureau, the Census of "
    "India or the Human Mortality Database."
)
_SHORT_LAYOUT = (
    "The example is in a shorter form, with a row for each population. C is children under 5, W15 to W45 are "
    "women aged 15–19 to 45–49 (or just W, their total), and deaths_per_1000 is births who die before 5. For "
    "other age spans, give W with the columns fertile_years and child_years."
)
_BLANK_TABLE = "\n".join(["age,females,males", *(f"{age}-{age + 4},," for age in range(0, 50, 5)), "50+,,"])


def _grid(selection: Selection, problems: list[str]) -> Grid:
    start = Action("Start a blank table of age and sex", {"pyramid_table": _BLANK_TABLE})
    return Grid(
        id="table",
        title="Your own table",
        subtitle=_LAYOUT,
        setting="pyramid_table",
        form=FORM,
        text=selection.pyramid_table or example_table(),
        problems=[] if selection.pyramid_table == _BLANK_TABLE else problems,
        notes=[] if selection.pyramid_table else [start, _SHORT_LAYOUT],
        width=12,
    )


def _asking_about(deaths: float, answer: Block) -> Block:
    """No population has had under one death in 1,000, so the figure is probably a share."""
    meant = round(1000 * deaths, 6)
    question = (
        f"Under-five mortality is given as {deaths:g} per 1,000, which is too low to be true, so it is not "
        f"used. Did you mean {meant:g} per 1,000?"
    )
    mend = Action(f"Use {meant:g} per 1,000", {"pyramid_deaths": meant})
    return replace(answer, cautions=[question, *answer.cautions], notes=[mend, *answer.notes])


def own_table_view(selection: Selection) -> View:
    text = selection.pyramid_table or example_table()
    q5 = selection.given_q5
    deaths = None if q5 is None else round(1000 * q5, 6)
    doubted = deaths if selection.pyramid_deaths and selection.pyramid_deaths < 1 else None
    naming = [SOURCE_CONTROL] if selection.pyramid_table else []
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
        read = read_typed(text, None if doubted else q5)
    except InputError as error:
        return View(
            selection=selection, blocks=[_grid(selection, [problem_of(error)])], controls=[mortality, *naming]
        )

    drawn = min(selection.pyramid_row, len(read.records))
    results = estimate_for_page(read.records, drawn - 1)
    example = Provenance(hauer.NATIONAL_CREDIT, citation=hauer.NATIONAL_CITATION)
    sources = [own_source(selection) if selection.pyramid_table else example]
    answer, *figures = population_blocks(results[drawn - 1], sources, {})
    blocks: list[Block] = [
        _asking_about(doubted, answer) if doubted else answer,
        _grid(selection, []),
        *figures,
    ]
    if len(results) > 1:
        blocks.append(_results_table(results, drawn, sources))
    to_check = [note for note in read.notes if note.endswith("Check them.")]
    others = " ".join(note for note in read.notes if note not in to_check)
    options = [Option(number, result.record.label[:60]) for number, result in enumerate(results, start=1)]
    return View(
        selection=selection.but(pyramid_row=drawn),
        title=f"Fertility from an age structure: {results[drawn - 1].record.label}",
        blocks=blocks,
        controls=[Control("pyramid_row", options=options), mortality, *naming],
        notices=[*map(Notice, to_check), *([Notice(others, "info")] if others else [])],
    )


def _results_table(results: list[PyramidResult], drawn: int, sources: list[Provenance]) -> Table:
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
        intervals="80% intervals",
        prompt="Choose a population to draw it.",
        rows=Rows([Column("Population"), *(Column(title, ".2f") for title in METHODS.values())], rows),
        sources=sources,
        width=12,
    )
