"""Completed family size, and the replacement index."""

from typing import Any

import numpy as np

from components import plots
from components.pages.cohorts.progress import DURATION
from components.pages.cohorts.sources import Cohorts, dashed, number
from components.pages.trends.common import with_and
from components.view import Answer, Cell, Column, Figure, Provenance, Rows, Table
from data.analysis.cohorts import results as analysis

_HEIGHT = 320


def fitted_source(shown: Cohorts) -> Provenance:
    """The fit is ours, so it is not marked as published."""
    source = shown.source("Tables VI and VII, Appendix Table A")
    return (
        Provenance(f"Fitted to {source.credit}", citation=source.citation) if shown.is_published else source
    )


def replacement_answer(shown: Cohorts, result: analysis.Completed) -> Answer:
    sizes = [f"{f.size:.1f} at {dashed(age)}" for age, f in result.sizes.items() if f.size is not None]
    by_age = f"By the bride's age, completed families come to {with_and(sizes[:4])}."
    if result.index is not None:
        title, context = (
            f"These marriages were on course for {result.index:.2f} daughters each. It takes 1 to replace "
            "the wives.",
            by_age,
        )
    elif sizes:
        title, context = by_age, result.note
    else:
        title, context = "No completed family size can be given.", next(iter(result.sizes.values())).note
    return Answer(
        title=title,
        subtitle=f"{shown.place}. {context}",
        cautions=["The later years of marriage are extrapolated, not observed."]
        * any(len(found.curve) for found in result.sizes.values()),
        sources=[fitted_source(shown)],
    )


def extrapolation_figure(shown: Cohorts, result: analysis.Completed) -> Figure:
    traces, ends, rows = [], [], []
    for index, (age, found) in enumerate(result.sizes.items()):
        colour, observed = plots.group_style(index).colour, shown.table.mean_cumulated(age) / 1000
        durations = np.arange(1, len(observed) + 1)
        for kind, x, y, dash in (
            ("Observed", durations, observed, "solid"),
            ("Fitted", found.durations, found.curve / 1000, "dot"),
        ):
            points = list(zip(x.tolist(), y.tolist(), strict=True))
            hover = [
                f"Married at {dashed(age)}, year {year:.0f}\n{kind}: {size:.2f}" for year, size in points
            ]
            traces.append(plots.line(x, y, age, plots.Style(colour, dash), hover=hover))
            rows += [[dashed(age), kind, year, size] for year, size in points if not np.isnan(size)]
        x, y = (found.durations, found.curve / 1000) if len(found.curve) else (durations, observed)
        ends.append(plots.label_at_end(x, y, dashed(age), colour))
    y_range = plots.from_zero([end.y for end in ends], list(shown.table.printed_sizes.values()))
    printed = [(end, size) for end, size in zip(ends, shown.table.printed_sizes.values(), strict=False)]
    marker = {"symbol": "diamond-open", "size": 8, "color": [end.colour for end, _ in printed]}
    hover = [f"Married at {end.text}\nTaylor printed {size:.3f}" for end, size in printed]
    traces.append(
        plots.dots(
            [end.x for end, _ in printed],
            [s for _, s in printed],
            "Printed",
            plots.INK,
            hover=hover,
            marker=marker,
        )
    )
    labels = plots.direct_labels(ends, y_range, _HEIGHT - 50)
    sizes = [
        f"{found.size:.2f} at {dashed(age)}" for age, found in result.sizes.items() if found.size is not None
    ]
    return Figure(
        id="extrapolation",
        title="From births so far to completed families",
        subtitle=f"{shown.place}. The average cohort, by bride's age. Dotted: a parabola levelling off as "
        "fertile life ends." + " Diamonds: Taylor's printed figures." * bool(printed),
        plot=plots.plot(
            traces,
            plots.axis(DURATION, range=[0, max(end.x or 1 for end in ends) + 0.5]),
            plots.axis("Children per marriage", range=y_range),
            plots.Labels([label | {"xshift": 8} for label in labels.annotations], labels.margin),
        ),
        summary=f"By age at marriage, completed family size is {with_and(sizes) or 'not known'}.",
        rows=Rows(
            [Column("Age at marriage"), Column("Kind"), Column("Duration", ".0f"), Column("Children", ".3f")],
            rows,
        ),
        sources=[fitted_source(shown)],
        height=_HEIGHT,
    )


def replacement_table(shown: Cohorts, result: analysis.Completed, female_share: float) -> Table:
    columns = {
        "percent_of_marriages": Column("Marriages, %", ".1f"),
        "fertile_years": Column("Fertile years", "d"),
        "completed_size": Column("Completed size", ".3f"),
        "printed_size": Column("As Taylor printed it", ".3f"),
        "percent_of_youngest": Column("Against the youngest, %", ".1f"),
        "births_per_fertile_year": Column("Births a fertile year", ".3f"),
    }
    if not shown.table.printed_sizes:
        del columns["printed_size"]
    found: list[dict[str, Any]] = analysis.completed_rows(shown.table, female_share)
    cells: list[list[Cell]] = [
        [
            dashed(age),
            *(number(row[name], size.note) if name == "completed_size" else row[name] for name in columns),
        ]
        for row, (age, size) in zip(found, result.sizes.items(), strict=True)
    ]
    notes = [
        f"Completed sizes, weighted by the marriages at each age, times {female_share:g} for the share of "
        "girls. An index of 1 replaces the wives, but not the women who never marry or the girls who die "
        "young."
    ]
    title = "Completed families"
    if result.index is not None:
        title = f"Replacement index: {result.index:.3f} daughters per marriage"
    if result.printed_index is not None:
        title += f" by our fit, {result.printed_index:.3f} by Taylor's"
        notes.append(
            "He does not state his fit exactly; ours is least squares on his averages at durations 7–10. "
            "Brides over 35 are those of 1939, as observed."
        )
    return Table(
        id="replacement",
        title=title,
        subtitle=result.note,
        rows=Rows([Column("Age at marriage"), *columns.values()], cells),
        notes=notes,
        sources=[fitted_source(shown)],
        width=12,
    )
