"""How well the method works: on other species, and on people whose fertility is known."""

from components import plots
from components.pages.pyramids.population import interval_warning
from components.view import Action, Cell, Column, Figure, Missing, Provenance, Rows, Table, View
from data.analysis.pyramids.examples import known_errors, species, species_table
from data.published import hauer
from data.published.papers import PAPERS
from data.selection import Selection
from estimators.pyramids.closed_forms import METHODS

_TABLE_2, _TABLE_3 = (
    Provenance(f"{hauer.CREDIT}, Table {n}", "published", PAPERS["hauer"].text) for n in (2, 3)
)
_RECOMPUTED = Provenance(hauer.ERRORS_CREDIT, citation=PAPERS["hauer"].text)
_POPULATIONS = {"HMD/HFD": "Nations", "US counties": "US counties", "DHS": "Surveys"}
_SIDE_LABELS: plots.Spec = {"showgrid": False, "zeroline": False, "ticklabelstandoff": 4}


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
        subtitle=f"iTFR comes within 10% of the observed fertility of {close} of these {len(animals)} "
        "species.",
        plot=plots.plot(
            [
                plots.bars(observed, places, "Observed", "#c9ced4", orientation="h", width=0.6, hover=hover),
                plots.dots(implied, places, "iTFR", plots.BLUE, 10, hover=hover),
            ],
            plots.axis("Births per female over a full life", range=plots.from_zero(observed, implied)),
            plots.axis(tickvals=places, ticktext=names, range=[len(places) - 0.5, -1.1], **_SIDE_LABELS),
            annotations=[
                _above(0, "Observed", plots.MUTED, "left"),
                _above(implied[0], "iTFR", plots.BLUE, "center"),
            ],
        ),
        summary=f"The largest error is {worst.error:+.0%}, for the {worst.name.lower()}.",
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
    return View(selection=selection, blocks=[figure, table])


def accuracy_view(selection: Selection) -> View:
    printed, ours = known_errors(printed=True), known_errors(printed=False)
    rows: list[list[Cell]] = []
    for (populations, method), errors in printed.items():
        found, absent = (
            ours.get((populations, method)),
            Missing("The survey inputs were not available to recompute."),
        )
        recomputed: list[Cell] = [found.median, found.p90] if found else [absent, absent]
        rows.append(
            [
                f"{_POPULATIONS[populations]}: {METHODS[method]}",
                errors.n,
                errors.median,
                errors.p90,
                *recomputed,
            ]
        )
    titles = [
        ("Median, printed", ".2f"),
        ("90th percentile, printed", ".2f"),
        ("Median, here", ".3f"),
        ("90th percentile, here", ".3f"),
    ]
    table = Rows([Column("Test"), Column("Cases", ",.0f"), *(Column(*title) for title in titles)], rows)

    places = [at + 0.6 * list(_POPULATIONS).index(key[0]) for at, key in enumerate(printed)]
    medians, worse = [e.median for e in printed.values()], [e.p90 for e in printed.values()]
    names = [str(row[0]) for row in rows]
    hover = [
        f"{name}\nmedian {e.median:.2f}, 90th percentile {e.p90:.2f}"
        for name, e in zip(names, printed.values(), strict=True)
    ]
    figure = Figure(
        id="errors",
        title="How far the estimates miss a known TFR",
        subtitle="Half of the errors are within the dark bar, and nine in ten within the light.",
        plot=plots.plot(
            [
                plots.bars(
                    worse,
                    places,
                    "90th percentile",
                    plots.tint(plots.BLUE, 0.3),
                    orientation="h",
                    hover=hover,
                ),
                plots.bars(medians, places, "Median", plots.BLUE, orientation="h", hover=hover),
            ],
            plots.axis("Error, in births per woman", range=plots.from_zero(worse), showgrid=True),
            plots.axis(tickvals=places, ticktext=names, range=[places[-1] + 0.6, -0.6], **_SIDE_LABELS),
            barmode="overlay",
        ),
        summary=f"Median errors run from {min(medians):.2f} to {max(medians):.2f} births a woman.",
        rows=table,
        notes=[
            "The nations (Human Mortality and Fertility Databases) mostly have low mortality. The "
            "Demographic and Health Surveys have high mortality and fertility, so they are the nearer guide "
            "for a historical census."
        ],
        sources=[_TABLE_3],
        width=5,
        height=360,
    )
    reproduced = Table(
        id="table-3",
        title="The paper's errors, and this program's on the same inputs",
        subtitle="Absolute error, in births per woman. As in the paper's table, bTFR is here the posterior's "
        "mean.",
        rows=table,
        notes=[f"bTFR comes with an interval. {interval_warning()}"],
        sources=[_TABLE_3, _RECOMPUTED],
        width=7,
    )
    return View(selection=selection, blocks=[figure, reproduced])
