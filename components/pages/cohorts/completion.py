"""Completed family size, and the replacement index."""

from dataclasses import replace
from typing import Any

from components import plots
from components.charts import Lines, Series
from components.pages.cohorts.progress import DURATION, by_duration
from components.pages.cohorts.sources import FAMILY_SIZE, Cohorts, number
from components.view import Answer, Block, Cell, Column, PlotNote, Provenance, Rows, Table
from data.analysis.cohorts import results as analysis
from estimators.core.wording import dashed, joined, with_and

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
        cautions=(
            ["The later years of marriage are extrapolated, not observed."]
            if any(len(found.curve) for found in result.sizes.values())
            else []
        ),
        sources=[fitted_source(shown)],
    )


def extrapolation_figure(shown: Cohorts, result: analysis.Completed) -> Block:
    series: list[Series] = []
    cells: list[list[Cell]] = []
    for index, (age, found) in enumerate(result.sizes.items()):
        name, colour = dashed(age), plots.group_style(index).colour
        observed = Series(
            name, by_duration(shown.table.mean_cumulated(age) / 1000), plots.Style(colour), drawn_as="line"
        )
        fitted = Series.of(
            name, found.durations.tolist(), found.curve / 1000, plots.Style(colour, "dot"), drawn_as="line"
        )
        for kind, one in (("Observed", observed), ("Fitted", fitted)):
            cells += [[name, kind, year, size.value] for year, size in one.known.items()]
        series += [replace(observed, label=""), fitted] if fitted.known else [observed]
        if age in shown.table.printed_sizes:
            printed = {max(series[-1].known): shown.table.printed_sizes[age]}
            series.append(
                Series(f"{name}, as printed", printed, plots.Style(colour), drawn_as="dots", label="")
            )
    sizes = [
        f"{found.size:.2f} at {dashed(age)}" for age, found in result.sizes.items() if found.size is not None
    ]
    columns = [
        Column("Age at marriage"),
        Column("Kind"),
        Column("Duration", ".0f"),
        Column("Children", ".3f"),
    ]
    dots = "Dots: Taylor's printed figures." if shown.table.printed_sizes else ""
    return Lines(series, DURATION, FAMILY_SIZE, height=_HEIGHT).figure(
        id="extrapolation",
        title="From births so far to completed families",
        subtitle=f"{shown.place}. The average cohort, by bride's age.",
        notes=[PlotNote(joined("Dotted: a parabola levelling off as fertile life ends.", dots))],
        summary=f"By age at marriage, completed family size is {with_and(sizes) or 'not known'}.",
        rows=Rows(columns, cells),
        sources=[fitted_source(shown)],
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
