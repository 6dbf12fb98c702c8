"""The thought experiment of Taylor's Tables I-III."""

from dataclasses import replace

from components import plots
from components.charts import Bars, Guide, Scale, Series
from components.view import Action, Answer, Block, Column, Provenance
from data.published.papers import PAPERS
from data.selection import Selection
from estimators.cohorts.experiment import (
    MOST_MARRIAGES,
    USUAL_MARRIAGES,
    USUAL_SECOND_BIRTH,
    thought_experiment,
)
from estimators.core.measures import Measure

_SOURCE = Provenance(
    "An imaginary population, after Taylor (1952), Tables I–III", citation=PAPERS["taylor"].text
)
_HEIGHT = 380
_AS_PRINTED = {"rush": None, "second_birth": None, "shifted_cohorts": None}
PRESETS = [
    Action("Table I: weddings move", _AS_PRINTED | {"second_birth": USUAL_SECOND_BIRTH}),
    Action("Table II: births move", _AS_PRINTED | {"rush": USUAL_MARRIAGES}),
    Action("Table III: both", _AS_PRINTED),
]


def experiment_blocks(selection: Selection) -> list[Block]:
    result = thought_experiment(selection.rush, selection.second_birth, selection.shifted_cohorts)
    years, births = range(len(result.births)), result.births
    weddings, first, second = (
        Series.of("Weddings", years, result.marriages, plots.Style(plots.GREY)),
        Series.of("First births", years, result.first_births),
        Series.of("Second births", years, result.second_births, plots.Style(plots.ORANGE)),
    )
    usual = Guide(births[0], "The usual level", colour=plots.INK)
    scale, measure = Scale("Year", word="year", step=2), Measure("Births", ".0f")
    of_births = Bars(
        [first, second], scale, measure, reach=[500], guides=[usual], height=_HEIGHT, arranged="stack"
    )
    of_weddings = Bars(
        [weddings],
        replace(scale, step=4),
        Measure("Weddings", ".0f"),
        reach=[MOST_MARRIAGES],
        height=_HEIGHT - 60,
    )
    rows = replace(of_births, series=[weddings, first, second]).rows.with_column(
        Column("All births", ".0f"), births.tolist()
    )
    swing = f"Births swing between {births.min():.0f} and {births.max():.0f} a year"
    swing = swing if births.min() < births.max() else f"Births stay at {births[0]:.0f} a year"
    same = f"The same {result.marriages.sum():,.0f} weddings, however they are timed."
    return [
        Answer(title=f"{swing}, and every couple has two children.", sources=[_SOURCE]),
        of_births.figure(
            id="births",
            title="Births in an imaginary town",
            subtitle="The first child comes in the second year of marriage, and the second usually in the "
            "fifth.",
            summary=f"{swing}.",
            rows=rows,
            sources=[_SOURCE],
            width=8,
        ),
        of_weddings.figure(
            id="weddings",
            title="Weddings",
            subtitle=same,
            rows=rows,
            notes=PRESETS,
            sources=[_SOURCE],
            width=4,
        ),
    ]
