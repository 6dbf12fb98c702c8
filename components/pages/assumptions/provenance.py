"""The life table in use, and what the dataset says of its own limits."""

from components import plots
from components.pages.trends.common import place_words
from components.view import (
    Action,
    Answer,
    Block,
    Cell,
    Column,
    Figure,
    Missing,
    Provenance,
    Rows,
    Table,
    Text,
)
from data.analysis.own_children import Estimates
from data.mortality.choice import UNADJUSTED, choose_survival
from estimators.own_children.births import births_per_child

_BEYOND = Missing("The life table does not reach this age.")


def _children(estimates: Estimates) -> Figure:
    chosen, alive = estimates.chosen, estimates.mortality.survival.children
    usual = choose_survival(chosen.but(mortality="national", mortality_change=0)).survival.children
    curves = {"In use": (100 * alive, plots.Style(plots.BLUE))}
    if plots.values(usual) != plots.values(alive):
        curves["National"] = (100 * usual, plots.Style(plots.GREY, "dot"))
    lowest = min((p for percent, _ in curves.values() for p in percent if p > 0), default=0)
    ages, y_range = list(range(len(alive))), [lowest // 10 * 10, 100]
    traces, labels = [], []
    for name, (percent, style) in curves.items():
        hover = [f"{name}\n{percent[age]:.1f}% alive at {age}" for age in ages]
        traces.append(plots.line(ages, percent, name, style, hover=hover, mode="lines+markers"))
        labels.append(plots.label_at_end(ages, percent, name, style.colour))
    rows: list[list[Cell]] = [
        [
            str(age),
            *(p[age] if p[age] > 0 else _BEYOND for p, _ in curves.values()),
            1 / alive[age] if alive[age] > 0 else _BEYOND,
        ]
        for age in ages
    ]
    known = [age for age in (0, 4) if alive[age] > 0]
    change = chosen.selection.mortality_change
    return Figure(
        id="life-table",
        title="Children still alive at the census",
        subtitle=f"{place_words(chosen)}. {estimates.mortality.description}"
        + f" Every chance of dying is changed by {change:+g}%." * bool(change),
        plot=plots.plot(
            traces,
            plots.axis("Age at the census", dtick=2, range=[-0.3, 14.3], zeroline=False),
            plots.axis("Share of those born", ticksuffix="%", range=y_range),
            plots.direct_labels(labels, y_range, 230),
        ),
        summary=" ".join(
            [
                "The line gives the share of births alive at each age.",
                *(f"At {a} it is {alive[a]:.1%}." for a in known),
            ]
        ),
        rows=Rows(
            [
                Column("Age"),
                *(Column(f"{name}, %", ".1f") for name in curves),
                Column("Births per child counted", ".3f"),
            ],
            rows,
        ),
        sources=[Provenance.of(chosen.dataset)],
        height=280,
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
    warnings = manifest.import_report.get("warnings")
    if warnings and isinstance(warnings, list):
        blocks.append(
            Text(id="import-warnings", title="What the import warned of", notes=list(map(str, warnings)))
        )
    return blocks
