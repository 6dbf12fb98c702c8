"""The life table in use, and what the dataset says of its own limits."""

from components import plots
from components.census_words import place_words
from components.charts import Lines, Scale, Series
from components.view import Action, Answer, Block, Column, Provenance, Rows, Table, Text
from data.analysis.own_children import Estimates
from data.importing.amending.standing import standing_warnings
from data.mortality.choice import UNADJUSTED, choose_survival
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.own_children.births import births_per_child

_BEYOND = Estimate.missing("The life table does not reach this age.")


def _children(estimates: Estimates) -> Block:
    chosen, alive = estimates.chosen, estimates.mortality.survival.children
    usual = choose_survival(chosen.but(mortality="national", mortality_change=0)).survival.children
    curves = {"In use": (alive, plots.Style(plots.BLUE))}
    if plots.values(usual) != plots.values(alive):
        curves["National"] = (usual, plots.Style(plots.GREY, "dot"))
    series = [
        Series(
            name,
            {age: 100 * share if share > 0 else _BEYOND for age, share in enumerate(shares)},
            style,
            heading=f"{name}, %",
        )
        for name, (shares, style) in curves.items()
    ]
    scale, measure = (
        Scale("Age at the census", "Age", word="age", step=2),
        Measure("Share of those born", unit="%"),
    )
    chart, change = (
        Lines(series, scale, measure, from_zero=False, reach=[99]),
        chosen.selection.mortality_change,
    )
    births = (1 / share if share > 0 else _BEYOND for share in alive)
    return chart.figure(
        id="life-table",
        title="Children still alive at the census",
        subtitle=f"{place_words(chosen)}. {estimates.mortality.description}"
        + (f" Every chance of dying is changed by {change:+g}%." if change else ""),
        rows=chart.rows.with_column(Column("Births per child counted", ".3f"), births),
        sources=[Provenance.of(chosen.dataset)],
    )


def _women(estimates: Estimates) -> Block:
    title, alive = "Women who survived to the census", estimates.mortality.survival.women
    if not estimates.mortality.women_adjusted:
        notes = ["The life table has no adult ages, so overall fertility does not add back women who died."]
        return Text(id="womens-survival", title=title, notes=notes)
    return Table(
        id="womens-survival",
        title=title,
        subtitle="Only overall fertility and variant A add back the women who died.",
        rows=Rows(
            [
                Column("Age at the census"),
                *(Column(f"Of those alive {words} before", ".1%") for words in ("1 year", "5 years")),
            ],
            [[str(age), alive[age, 1], alive[age, 5]] for age in range(20, 55, 5)],
        ),
        sources=[Provenance.of(estimates.chosen.dataset)],
    )


def provenance_blocks(estimates: Estimates) -> list[Block]:
    dataset, mortality = estimates.chosen.dataset, estimates.mortality
    manifest = dataset.manifest
    notes = [*filter(None, [manifest.description]), *manifest.notes] or ["This dataset has no notes."]
    about = Text(
        id="notes", title=f"Notes on {manifest.title}", notes=notes, sources=[Provenance.of(dataset)]
    )
    if mortality.is_adjusted:
        per_child = births_per_child(estimates.population)[:5].mean()
        answer = Answer(
            title=f"Each child under five in the census stands for about {per_child:.2f} births.",
            subtitle=f"{place_words(estimates.chosen)}. {mortality.description}",
            cautions=mortality.cautions,
            sources=about.sources,
        )
        blocks = [answer, _children(estimates), _women(estimates), about]
    else:
        remedy = (
            Action("Apply the life table", {"mortality": None})
            if estimates.chosen.selection.mortality == "none"
            else "Edit the dataset under Data, to give it a life table or a figure for child mortality."
        )
        blocks = [
            Answer(id="life-table", title="No life table is in use.", cautions=[UNADJUSTED], notes=[remedy]),
            about,
        ]
    if warnings := [notice.message for notice in standing_warnings(manifest)]:
        blocks.append(Text(id="import-warnings", title="What the import warned of", notes=warnings))
    return blocks
