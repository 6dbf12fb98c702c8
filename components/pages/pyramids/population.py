"""One population: its pyramid, its five estimates, and bTFR's posterior."""

from collections.abc import Mapping, Sequence

from components import plots
from components.pages.pyramids.shape import HEIGHT, UNUSED, pyramid_figure
from components.pages.trends.common import with_and
from components.view import Answer, Block, Cell, Column, Figure, Missing, Prose, Provenance, Rows, Text
from data.analysis.pyramids.examples import known_errors
from data.analysis.pyramids.results import Result, cautions, why_missing
from estimators.own_children.rates import Total
from estimators.pyramids.closed_forms import METHODS, advise
from estimators.pyramids.intervals import TAILS

METHOD_STYLES = {
    "itfr": plots.Style(plots.GOLD, "dot"),
    "xtfr": plots.Style(plots.PINK, "dot"),
    "itfr_plus": plots.Style(plots.ORANGE, "dash"),
    "xtfr_plus": plots.Style(plots.GREEN, "dash"),
    "btfr": plots.Style(plots.BLUE),
}
BIRTHS_AXIS = "Children per woman (TFR)"
_USES = {
    "itfr": "children and women",
    "xtfr": "+ women's ages",
    "itfr_plus": "+ child deaths",
    "xtfr_plus": "+ both",
    "btfr": "+ uncertainty",
}


def population_blocks(
    result: Result, sources: Sequence[Provenance], beside: Mapping[str, Total]
) -> list[Block]:
    """The answer, then the figures. `beside` names other measures of the same TFR, to draw too."""
    record = result.record
    if not record.pyramid:
        return [
            Answer(id="problem", title=f"There is no estimate for {record.label}.", subtitle=record.lacks)
        ]
    return [
        _answer(result, sources, beside),
        pyramid_figure(record, sources),
        _estimates(result, sources, beside),
        _posterior(result, sources),
    ]


def _answer(result: Result, sources: Sequence[Provenance], beside: Mapping[str, Total]) -> Answer:
    record = result.record
    assert record.pyramid
    best, _ = advise(record.pyramid, result.estimates)
    total, (children, women) = estimate_cells(result)[best], record.counts
    if record.no_counts:
        finding, basis = f"{total.value:.1f} children per woman", f"By {METHODS[best]}. {record.no_counts}"
    elif record.pyramid.has_usual_ages:
        finding = f"{total.value:.1f} children per woman ({total.lower:.1f} to {total.upper:.1f})"
        basis = (
            f"By {METHODS[best]}, from {children:,.0f} children under 5 and {women:,.0f} women aged 15–49. "
            "Such an interval holds the true figure about four times in five."
        )
    else:
        finding, basis = (
            f"{total.value:.1f} births per female",
            "By iTFR. Other age spans have no tested interval.",
        )
    others = [f"{name}: {other.value:.1f}." for name, other in beside.items() if other.value == other.value]
    return Answer(
        title=f"{record.label}: the age structure points to about {finding}.",
        subtitle=" ".join([basis, *others]),
        cautions=cautions(result),
        people=[children, women],
        sources=sources,
    )


def estimate_cells(result: Result) -> dict[str, Total]:
    """Each method's estimate, with its 80% interval, or the reason that it has none."""
    estimates = result.estimates
    cells = {name: Total(note=reason) for name, reason in estimates.missing.items()}
    for name, value in estimates.values.items():
        cells[name] = Total(value, *result.intervals[name]) if name in result.intervals else Total(value)
    return {name: cells[name] for name in METHODS}


def _estimates(result: Result, sources: Sequence[Provenance], beside: Mapping[str, Total]) -> Figure:
    pyramid = result.record.pyramid
    assert pyramid
    best, why = advise(pyramid, result.estimates)
    cells = estimate_cells(result)
    totals = {METHODS[name]: total for name, total in cells.items()} | dict(beside)
    colours = [plots.BLUE if name == best else UNUSED for name in METHODS] + [
        plots.tint(plots.GREEN, 0.45)
    ] * len(beside)
    uses = [*_USES.values(), *[""] * len(beside)]
    places = list(range(len(totals)))
    ends = [max((v for v in (total.value, total.upper) if v == v), default=0) for total in totals.values()]
    whiskers = {
        "array": plots.values([total.upper - total.value for total in totals.values()]),
        "arrayminus": plots.values([total.value - total.lower for total in totals.values()]),
    }
    hover = [
        f"{name}: {t.value:.2f}" + f" ({t.lower:.2f} to {t.upper:.2f})" * (t.lower == t.lower)
        for name, t in totals.items()
    ]
    bars = plots.bars(
        [total.value for total in totals.values()],
        places,
        "TFR",
        colours,
        orientation="h",
        hover=hover,
        error_x=whiskers | {"color": plots.INK, "thickness": 1.5, "width": 0},
    )
    labels = [
        plots.note_at(
            end,
            place,
            f"{t.value:.2f}" if t.value == t.value else "not available",
            plots.INK if t.value == t.value else plots.MUTED,
            xanchor="left",
            xshift=3,
        )
        for place, end, t in zip(places, ends, totals.values(), strict=True)
    ]
    labels += [
        plots.note_at(
            0,
            place,
            use,
            font={"size": 11, "color": "white" if colour == plots.BLUE else plots.INK},
            xanchor="left",
            xshift=2,
        )
        for place, use, colour, total in zip(places, uses, colours, totals.values(), strict=True)
        if use and total.value > 0.6 * max(ends)
    ]
    mortality = "" if pyramid.q5 is None else f" Under-five mortality: {1000 * pyramid.q5:.0f} per 1,000."
    rows: list[list[Cell]] = [
        [name, total if total.value == total.value else Missing(total.note)] for name, total in totals.items()
    ]
    listed = with_and(f"{t.value:.2f} by {METHODS[name]}" for name, t in cells.items() if t.value == t.value)
    notes: list[Prose] = [f"Use {METHODS[best]} here. {why}", *why_missing(result)]
    return Figure(
        id="estimates",
        title="Five ways to read it",
        subtitle=f"{result.record.label}. The five years before the count, with 80% intervals.{mortality}",
        plot=plots.plot(
            [bars],
            plots.axis(BIRTHS_AXIS, range=plots.from_zero(ends, headroom=1.2)),
            plots.axis(
                tickvals=places,
                ticktext=list(totals),
                range=[len(places) - 0.5, -0.5],
                showgrid=False,
                zeroline=False,
                ticklabelstandoff=4,
            ),
            annotations=labels,
        ),
        summary=f"The estimates of TFR are {listed}.",
        rows=Rows([Column("Estimate"), Column("Births per woman (TFR)", ".2f")], rows),
        notes=notes,
        sources=sources,
        width=4,
        height=HEIGHT,
    )


def interval_record() -> str:
    errors = known_errors(printed=False)
    nations, counties = errors["HMD/HFD", "btfr"], errors["US counties", "btfr"]
    return (
        f"The model's own 80% interval held the true TFR in only {nations.coverage:.0%} of {nations.n:,} "
        f"national cases (the authors': {errors['HMD/HFD', 'authors_btfr'].coverage:.0%}). With the method's "
        f"error added, it held {nations.calibrated:.0%}, and {counties.calibrated:.0%} of {counties.n} "
        "counties."
    )


def _posterior(result: Result, sources: Sequence[Provenance]) -> Figure | Text:
    posterior, title = result.estimates.posterior, "How sure is bTFR?"
    if not posterior:
        return Text(
            id="posterior",
            title=title,
            notes=[f"There is no bTFR. {result.estimates.missing['btfr']}"],
            width=4,
        )
    total, (tfr, density) = estimate_cells(result)["btfr"], posterior.density()
    low, high = map(posterior.quantile, TAILS)
    inside = (tfr >= low) & (tfr <= high)
    y_range = plots.from_zero(density, headroom=1.18)
    top = 1.04 * density.max()
    interval = f"{total.lower:.2f} to {total.upper:.2f}"
    bar = plots.line(
        [total.lower, total.upper], [top] * 2, "Calibrated", plots.Style(plots.INK), 3, hoverinfo="skip"
    )
    return Figure(
        id="posterior",
        title=title,
        subtitle=f"{result.record.label}. Black bar: the 80% interval to quote, {interval}. Shaded: the "
        f"model's own, {low:.2f} to {high:.2f}.",
        plot=plots.plot(
            [
                plots.band(tfr[inside], 0 * density[inside], density[inside], plots.BLUE, 0.2),
                plots.line(
                    tfr, density, "Posterior", METHOD_STYLES["btfr"], hover=[f"TFR {x:.2f}" for x in tfr]
                ),
                plots.line(
                    [total.value] * 2, [0, top], "", plots.Style(plots.INK, "dot"), 1, hoverinfo="skip"
                ),
                bar,
            ],
            plots.axis(BIRTHS_AXIS),
            plots.axis("Probability density", range=y_range, showgrid=False, showticklabels=False),
            annotations=[
                plots.note_at(total.value, top, f"Median {total.value:.2f}", plots.INK, yanchor="bottom")
            ],
        ),
        summary=f"bTFR is {total.value:.2f}, with an 80% interval of {interval}.",
        rows=Rows(
            [Column("TFR", ".3f"), Column("Probability density", ".3f")],
            list(zip(tfr.tolist(), density.tolist(), strict=True)),
        ),
        notes=[interval_record()],
        sources=sources,
        width=4,
        height=HEIGHT,
    )
