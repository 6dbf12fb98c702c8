"""The thought experiment of Taylor's Tables I-III."""

from components import plots
from components.view import Action, Answer, Block, Column, Figure, Provenance, Rows
from data.published.papers import PAPERS
from data.selection import Selection
from estimators.cohorts.experiment import (
    MOST_MARRIAGES,
    USUAL_MARRIAGES,
    USUAL_SECOND_BIRTH,
    thought_experiment,
)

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
    years, births = list(range(len(result.births))), result.births
    series = {
        "Weddings": result.marriages,
        "First births": result.first_births,
        "Second births": result.second_births,
    }
    rows = Rows(
        [Column("Year"), *(Column(name, ".0f") for name in (*series, "All births"))],
        [[str(year), *(float(events[year]) for events in (*series.values(), births))] for year in years],
    )

    def bars(name: str, colour: str) -> plots.Spec:
        hover = [f"Year {year}\n{name}: {count:.0f}" for year, count in zip(years, series[name], strict=True)]
        return plots.bars(years, series[name], name, colour, hover=hover)

    swing = f"Births swing between {births.min():.0f} and {births.max():.0f} a year"
    swing = swing if births.min() < births.max() else f"Births stay at {births[0]:.0f} a year"
    usual = plots.line(
        [-0.5, len(years) - 0.5],
        [births[0]] * 2,
        "The usual level",
        plots.Style(plots.INK, "dash"),
        1,
        hoverinfo="skip",
    )
    weddings = f"The same {result.marriages.sum():,.0f} weddings, however they are timed."
    return [
        Answer(title=f"{swing}, and every couple has two children.", sources=[_SOURCE]),
        Figure(
            id="births",
            title="Births in an imaginary town",
            subtitle=(
                "The first child comes in the second year of marriage, and the second usually in the fifth."
            ),
            plot=plots.plot(
                [bars("First births", plots.BLUE), bars("Second births", plots.ORANGE), usual],
                plots.axis("Year", dtick=2, zeroline=False),
                plots.axis("Births", range=plots.from_zero(births, [500])),
                barmode="stack",
                showlegend=True,
            ),
            summary=f"{swing}.",
            rows=rows,
            sources=[_SOURCE],
            width=8,
            height=_HEIGHT,
        ),
        Figure(
            id="weddings",
            title="Weddings",
            subtitle=weddings,
            plot=plots.plot(
                [bars("Weddings", plots.GREY)],
                plots.axis("Year", dtick=4, zeroline=False),
                plots.axis("Weddings", range=plots.from_zero([MOST_MARRIAGES])),
            ),
            summary=weddings,
            rows=rows,
            notes=PRESETS,
            sources=[_SOURCE],
            width=4,
            height=_HEIGHT - 60,
        ),
    ]
