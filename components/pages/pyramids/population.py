"""One population: its pyramid, its five estimates, and bTFR's posterior."""

from collections.abc import Mapping, Sequence

from components import plots
from components.view import Block, Cell, Column, Figure, Missing, Prose, Provenance, Rows, Text
from data.analysis.pyramids.examples import known_errors
from data.analysis.pyramids.records import Bar, Record
from data.analysis.pyramids.results import Result, why_missing
from estimators.own_children.rates import Total
from estimators.pyramids.closed_forms import METHODS, advise

METHOD_STYLES = {
    "itfr": plots.Style(plots.GOLD, "dot"),
    "xtfr": plots.Style(plots.PINK, "dot"),
    "itfr_plus": plots.Style(plots.ORANGE, "dash"),
    "xtfr_plus": plots.Style(plots.GREEN, "dash"),
    "btfr": plots.Style(plots.BLUE),
}
BIRTHS_AXIS = "Births per woman (TFR)"
_USES = {
    "itfr": "children and women",
    "xtfr": "+ women's ages",
    "itfr_plus": "+ child deaths",
    "xtfr_plus": "+ both",
    "btfr": "+ uncertainty",
}
_UNUSED = "#c9ced4"
_HEIGHT = 195


def population_blocks(
    result: Result, sources: Sequence[Provenance], beside: Mapping[str, Total]
) -> list[Block]:
    """`beside` names other measures of the same TFR, to draw with the estimates."""
    record = result.record
    if not record.pyramid:
        return [Text(id="problem", title=f"No estimate for {record.label}", notes=[record.lacks], width=12)]
    return [_pyramid(record, sources), _estimates(result, sources, beside), _posterior(result, sources)]


def _ages(bar: Bar) -> str:
    return f"{bar.first}+" if bar.is_open else f"{bar.first}–{bar.end - 1}"


def _side(bars: Sequence[Bar], sex: str, counts: Sequence[float | None], sign: int) -> plots.Spec:
    known = [(bar, count) for bar, count in zip(bars, counts, strict=True) if count is not None]
    spans = [5 if bar.is_open else bar.end - bar.first for bar, _ in known]

    def colour(bar: Bar) -> str:
        is_fertile = sign > 0 and bar.first >= 15 and bar.end <= 50
        return plots.ORANGE if bar.end <= 5 else plots.BLUE if is_fertile else _UNUSED

    return plots.bars(
        [sign * count * 5 / span for (_, count), span in zip(known, spans, strict=True)],
        [bar.first + span / 2 for (bar, _), span in zip(known, spans, strict=True)],
        sex,
        [colour(bar) for bar, _ in known],
        orientation="h",
        width=[span - 0.6 for span in spans],
        hover=[f"{sex} aged {_ages(bar)}: {count:,.0f}" for bar, count in known],
    )


def _short(count: float) -> str:
    size, letter = next(
        ((s, letter) for s, letter in ((1e9, "bn"), (1e6, "m"), (1e3, "k")) if count >= s), (1, "")
    )
    return f"{count / size:g}{letter}"


def _pyramid(record: Record, sources: Sequence[Provenance]) -> Figure | Text:
    pyramid, title = record.pyramid, f"The pyramid: {record.label}"
    assert pyramid
    children, women = record.counts
    facts = f"{children:,.0f} young to {women:,.0f} females"
    if not pyramid.has_usual_ages:
        spans = (
            f"Years of age: {pyramid.child_years:g} for the young, {pyramid.fertile_years:g} for the females."
        )
        return Text(id="pyramid", title=title, notes=[f"{facts}. {spans}"], width=4)

    bars = record.drawn_bars
    sides = [
        _side(bars, "Males", [b.males for b in bars], -1),
        _side(bars, "Females", [b.females for b in bars], 1),
    ]
    widest = max(abs(count) for side in sides for count in side["x"])
    tick = float(f"{widest * 0.75:.1g}")
    oldest = max(y + width / 2 for side in sides for y, width in zip(side["y"], side["width"], strict=True))
    corner = {"xref": "paper", "yref": "paper", "yanchor": "top"}
    notes = (
        [] if record.bars else ["Only these counts are given; the children are drawn as half of each sex."]
    )
    return Figure(
        id="pyramid",
        title=title,
        subtitle=f"{children:,.0f} children under 5 (orange) and {women:,.0f} women aged 15–49 (blue) are "
        "all that the estimates use.",
        plot=plots.plot(
            sides,
            plots.axis(
                "People in five years of age",
                range=[-1.05 * widest, 1.05 * widest],
                tickvals=[-tick, 0, tick],
                ticktext=[_short(tick), "0", _short(tick)],
            ),
            plots.axis("Age", range=[0, max(oldest, 60)], dtick=15, showgrid=False, zeroline=False),
            barmode="overlay",
            annotations=[
                plots.note_at(0.02, 1, "Males", xanchor="left", **corner),
                plots.note_at(0.98, 1, "Females", xanchor="right", **corner),
            ],
        ),
        summary=f"{record.label} has {children / women:.3f} children under 5 for each woman aged 15–49.",
        rows=Rows(
            [Column("Age"), Column("Males", ",.0f"), Column("Females", ",.0f")],
            [[_ages(bar), bar.males, bar.females] for bar in bars],
        ),
        notes=notes,
        sources=sources,
        width=4,
        height=_HEIGHT,
    )


def estimate_cells(result: Result) -> dict[str, Total]:
    """Each method's estimate, with bTFR's 80% interval, or the reason that it has none."""
    estimates = result.estimates
    cells = {name: Total(note=reason) for name, reason in estimates.missing.items()}
    cells |= {name: Total(value) for name, value in estimates.values.items()}
    if posterior := estimates.posterior:
        cells["btfr"] = Total(posterior.median, posterior.quantile(0.1), posterior.quantile(0.9))
    return {name: cells[name] for name in METHODS}


def _estimates(result: Result, sources: Sequence[Provenance], beside: Mapping[str, Total]) -> Figure:
    pyramid = result.record.pyramid
    assert pyramid
    best, why = advise(pyramid, result.estimates)
    cells = estimate_cells(result)
    totals = {METHODS[name]: total for name, total in cells.items()} | dict(beside)
    colours = [plots.BLUE if name == best else _UNUSED for name in METHODS] + [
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
    mortality = (
        "" if pyramid.q5 is None else f" Under-five mortality (q5) is {1000 * pyramid.q5:.0f} per 1,000."
    )
    rows: list[list[Cell]] = [
        [name, total if total.value == total.value else Missing(total.note)] for name, total in totals.items()
    ]
    notes: list[Prose] = [f"Use {METHODS[best]} here. {why}", *why_missing(result)]
    return Figure(
        id="estimates",
        title=f"Total fertility is about {cells[best].value:.1f}",
        subtitle=f"Five estimates for the five years before the count.{mortality}",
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
        summary="; ".join(text for text, t in zip(hover, totals.values(), strict=True) if t.value == t.value)
        + ".",
        rows=Rows([Column("Estimate"), Column(BIRTHS_AXIS, ".2f")], rows),
        notes=notes,
        sources=sources,
        width=4,
        height=_HEIGHT,
    )


def interval_warning() -> str:
    errors = known_errors(printed=False)
    ours, theirs = errors["HMD/HFD", "btfr"], errors["HMD/HFD", "authors_btfr"]
    return (
        f"Such 80% intervals held the true TFR in only {ours.coverage:.0%} of {ours.n:,} national cases (the "
        f"authors': {theirs.coverage:.0%}). The median error was {ours.median:.2f} births, and the 90th "
        f"percentile {ours.p90:.2f}."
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
    inside = (tfr >= total.lower) & (tfr <= total.upper)
    y_range = plots.from_zero(density, headroom=1.18)
    top = 1.04 * density.max()
    interval = f"80% interval {total.lower:.2f} to {total.upper:.2f}"
    return Figure(
        id="posterior",
        title=title,
        subtitle=f"The model's chance of each TFR (its posterior). Shaded: {interval}.",
        plot=plots.plot(
            [
                plots.band(tfr[inside], 0 * density[inside], density[inside], plots.BLUE, 0.2),
                plots.line(
                    tfr, density, "Posterior", METHOD_STYLES["btfr"], hover=[f"TFR {x:.2f}" for x in tfr]
                ),
                plots.line(
                    [total.value] * 2, [0, top], "", plots.Style(plots.INK, "dot"), 1, hoverinfo="skip"
                ),
            ],
            plots.axis(BIRTHS_AXIS),
            plots.axis("Probability density", range=y_range, showgrid=False, showticklabels=False),
            annotations=[
                plots.note_at(total.value, top, f"Median {total.value:.2f}", plots.INK, yanchor="bottom")
            ],
        ),
        summary=f"bTFR is {total.value:.2f}, with an {interval}.",
        rows=Rows(
            [Column("TFR", ".3f"), Column("Probability density", ".3f")],
            list(zip(tfr.tolist(), density.tolist(), strict=True)),
        ),
        notes=[interval_warning()],
        sources=sources,
        width=4,
        height=_HEIGHT,
    )
