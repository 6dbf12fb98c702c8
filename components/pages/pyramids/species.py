"""iTFR for other species: the paper's Table 2 and Figure 2."""

from components import plots
from components.charts import Bars, Scale, Series
from components.view import Action, Answer, Column, Provenance, Rows, Table, View
from data.analysis.pyramids.examples import species, species_table
from data.published import hauer
from data.published.papers import PAPERS
from data.selection import Selection
from estimators.core.measures import Measure
from estimators.core.wording import number_text

_TABLE_2 = Provenance(f"{hauer.CREDIT}, Table 2", "published", PAPERS["hauer"].text)


def species_view(selection: Selection) -> View:
    animals = species()
    series = [
        Series("Observed", {animal.name: animal.observed for animal in animals}, plots.Style("#c9ced4")),
        Series("iTFR", {animal.name: animal.itfr for animal in animals}, drawn_as="dots"),
    ]
    chart = Bars(
        series, Scale("Species"), Measure("Births per female over a full life", ".2f"), is_sideways=True
    )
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
    figure = chart.figure(
        id="species",
        title="The same sum works for lions and gorillas",
        summary=f"The largest error is {number_text(worst.error, '+.0%')}, for the {worst.name.lower()}.",
        rows=rows,
        sources=[_TABLE_2],
        width=5,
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
