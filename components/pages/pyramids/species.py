"""iTFR for other species: the paper's Table 2 and Figure 2."""

from components import plots
from components.pages.trends.common import figure_of
from components.view import Action, Answer, Column, Figure, Provenance, Rows, Table, View
from data.analysis.pyramids.examples import species, species_table
from data.published import hauer
from data.published.papers import PAPERS
from data.selection import Selection

_TABLE_2 = Provenance(f"{hauer.CREDIT}, Table 2", "published", PAPERS["hauer"].text)
SIDE_LABELS: plots.Spec = {"showgrid": False, "zeroline": False, "ticklabelstandoff": 4}


def _above(x: float, text: str, colour: str, anchor: str) -> plots.Spec:
    return plots.note_at(x, -0.4, text, colour, xanchor=anchor, yanchor="bottom")


def species_view(selection: Selection) -> View:
    animals = species()
    places, names = list(range(len(animals))), [animal.name for animal in animals]
    hover = [f"{a.name}\niTFR {a.itfr:.2f}, observed {a.observed:.2f} ({a.error:+.0%})" for a in animals]
    observed, implied = [animal.observed for animal in animals], [animal.itfr for animal in animals]
    worst, close = (
        max(animals, key=lambda a: abs(a.error)),
        sum(abs(animal.error) <= 0.1 for animal in animals),
    )
    columns = [Column("Species"), Column("Fertile ages"), Column("Young", ",.0f"), Column("Females", ",.0f")]
    columns += [Column("iTFR", ".2f"), Column("Observed", ".2f"), Column("Error", "+z.0%")]
    rows = Rows(
        columns,
        [
            [a.name, f"{a.first_age}–{a.last_age}", a.young, a.females, a.itfr, a.observed, a.error]
            for a in animals
        ],
    )
    figure = Figure(
        id="species",
        title="The same sum works for lions and gorillas",
        plot=plots.plot(
            [
                plots.bars(observed, places, "Observed", "#c9ced4", orientation="h", width=0.6, hover=hover),
                plots.dots(implied, places, "iTFR", plots.BLUE, 10, hover=hover),
            ],
            plots.axis("Births per female over a full life", range=plots.from_zero(observed, implied)),
            plots.axis(tickvals=places, ticktext=names, range=[len(places) - 0.5, -1.1], **SIDE_LABELS),
            annotations=[
                _above(0, "Observed", plots.MUTED, "left"),
                _above(implied[0], "iTFR", plots.BLUE, "center"),
            ],
        ),
        summary=f"The largest error is {figure_of(worst.error, '+.0%')}, for the {worst.name.lower()}.",
        rows=rows,
        sources=[_TABLE_2],
        width=5,
        height=380,
    )
    table = Table(
        id="species-counts",
        title="Other age spans",
        subtitle="iTFR = fertile years ÷ years of age of the young × young ÷ females. For people that is 35 "
        "÷ 5. Here the young are under one year old.",
        rows=rows,
        notes=[
            "The counts and the observed rates are as published; iTFR is computed from them.",
            Action("Edit these as your own table", {"tab": "own", "pyramid_table": species_table()}),
        ],
        sources=[_TABLE_2],
        width=7,
    )
    answer = Answer(
        title=f"iTFR comes within 10% of the observed fertility of {close} of these {len(animals)} species.",
        sources=[_TABLE_2],
    )
    return View(
        selection=selection, blocks=[answer, figure, table], title="Fertility from the ages of other species"
    )
