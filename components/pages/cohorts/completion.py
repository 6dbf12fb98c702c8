"""Ages at marriage compared, completed family size, and the replacement index."""

from typing import Any

import numpy as np

from components import plots
from components.pages.cohorts.progress import DURATION
from components.pages.cohorts.sources import Cohorts, dashed, number, year_axis_step
from components.view import Cell, Column, Figure, Provenance, Rows, Table, Text
from data.analysis.cohorts import results as analysis
from estimators.cohorts import rates as est

_HEIGHT = 260


def _fitted_source(shown: Cohorts) -> Provenance:
    """The fit is ours, so it is not marked as published."""
    source = shown.source("Tables VI and VII, Appendix Table A")
    return (
        Provenance(f"Fitted to {source.credit}", citation=source.citation) if shown.is_published else source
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
        subtitle="The average cohort, by bride's age. Dotted: a parabola levelling off as fertile life ends."
        + " Diamonds: Taylor's printed figures." * bool(printed),
        plot=plots.plot(
            traces,
            plots.axis(DURATION, range=[0, max(end.x or 1 for end in ends) + 0.5]),
            plots.axis("Children per marriage", range=y_range),
            plots.Labels([label | {"xshift": 8} for label in labels.annotations], labels.margin),
        ),
        summary=f"Completed family size by age at marriage: {', '.join(sizes) or 'none can be given'}.",
        rows=Rows(
            [Column("Age at marriage"), Column("Kind"), Column("Duration", ".0f"), Column("Children", ".3f")],
            rows,
        ),
        sources=[_fitted_source(shown)],
        width=7,
        height=_HEIGHT,
    )


def relative_figure(shown: Cohorts) -> Figure | Text:
    table, row = shown.table, shown.table.cohorts.index(shown.cohort)
    youngest, *older = table.ages
    base = est.cumulate(table.rates[youngest][row])
    curves = {age: est.percent_of(est.cumulate(table.rates[age][row]), base) for age in older}
    curves = {age: curve for age, curve in curves.items() if np.isfinite(curve).any()}
    if not curves:
        reason = f"It needs the cohort of {shown.cohort} at the youngest age at marriage and at another."
        return Text(id="relative", title="Ages at marriage cannot be compared", notes=[reason], width=5)
    curves = {youngest: est.percent_of(base, base)} | curves
    durations, traces, ends = list(range(1, len(base) + 1)), [], []
    for age, curve in curves.items():
        style = plots.group_style(table.ages.index(age))
        hover = [
            f"Married at {dashed(age)}, by year {d}: {share:.1f}%"
            for d, share in zip(durations, curve, strict=True)
        ]
        traces.append(
            plots.line(durations, curve, age, plots.Style(style.colour), hover=hover, mode="lines+markers")
        )
        ends.append(plots.label_at_end(durations, curve, dashed(age), style.colour))
    y_range = plots.from_zero(*curves.values())
    return Figure(
        id="relative",
        title="Older brides against the youngest",
        subtitle=(
            f"The cohort of {shown.cohort}: births so far, as a share of those of brides aged "
            f"{dashed(youngest)}."
        ),
        plot=plots.plot(
            traces,
            plots.axis(
                DURATION, range=[0.7, max(end.x for end in ends) + 0.1], dtick=year_axis_step(len(durations))
            ),
            plots.axis("Share of the youngest's births", range=y_range, ticksuffix="%"),
            plots.direct_labels(ends, y_range, _HEIGHT - 50),
        ),
        summary="At the latest duration: "
        + ", ".join(f"{end.y:.0f}% at {end.text}" for end in ends[1:])
        + ".",
        rows=Rows(
            [Column("Age at marriage"), *(Column(f"Duration {duration}", ".1f") for duration in durations)],
            [[dashed(age), *map(number, curve)] for age, curve in curves.items()],
        ),
        sources=[shown.source("Table VI and Appendix Table A")],
        width=5,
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
        sources=[_fitted_source(shown)],
        width=12,
    )
