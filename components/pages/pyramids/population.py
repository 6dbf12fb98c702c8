"""One population: its pyramid, its five estimates, and bTFR's posterior."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from components import plots
from components.charts import Bars, Scale, Series
from components.pages.pyramids.shape import HEIGHT, UNUSED, pyramid_figure
from components.view import Answer, Block, Column, Figure, PlotNote, Provenance, Rows, Text
from data.analysis.pyramids.examples import known_errors
from data.analysis.pyramids.results import PyramidResult, cautions, why_missing
from estimators.core.estimate import Estimate
from estimators.core.measures import MEASURES
from estimators.core.wording import interval_text, with_and
from estimators.pyramids.closed_forms import METHODS, advise
from estimators.pyramids.intervals import TAILS

METHOD_STYLES = {
    "itfr": plots.Style(plots.GOLD, "dot"),
    "xtfr": plots.Style(plots.PINK, "dot"),
    "itfr_plus": plots.Style(plots.ORANGE, "dash"),
    "xtfr_plus": plots.Style(plots.GREEN, "dash"),
    "btfr": plots.Style(plots.BLUE),
}
TFR = replace(MEASURES["tfr"], format=".2f")
METHODS_KEY = (
    "iTFR uses only children and women. An x adds the women's ages, a + child deaths, and bTFR both."
)


def population_blocks(
    result: PyramidResult, sources: Sequence[Provenance], beside: Mapping[str, Estimate]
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


def _answer(result: PyramidResult, sources: Sequence[Provenance], beside: Mapping[str, Estimate]) -> Answer:
    record = result.record
    assert record.pyramid
    best, _ = advise(record.pyramid, result.estimates)
    total, (children, women) = estimate_cells(result)[best], record.counts
    if record.no_counts:
        finding, basis = f"{total.value:.1f} children per woman", f"By {METHODS[best]}. {record.no_counts}"
    elif record.pyramid.has_usual_ages:
        finding = MEASURES["tfr"].with_unit(total)
        basis = (
            f"From {children:,.0f} children under 5 and {women:,.0f} women aged 15–49, by the method called "
            f"{METHODS[best]}. The brackets hold the true figure about four times in five."
        )
    else:
        finding, basis = (
            f"{total.value:.1f} births per female",
            "By iTFR. Other age spans have no tested interval.",
        )
    others = [f"{name}: {other.value:.1f}." for name, other in beside.items() if other.is_known]
    return Answer(
        title=f"{record.label}: the age structure points to about {finding}.",
        subtitle=" ".join([basis, *others]),
        cautions=cautions(result),
        people=[children, women],
        sources=sources,
    )


def estimate_cells(result: PyramidResult) -> dict[str, Estimate]:
    """Each method's estimate, with its 80% interval, or the reason that it has none."""
    estimates = result.estimates
    cells = {name: Estimate.missing(reason) for name, reason in estimates.missing.items()}
    for name, value in estimates.values.items():
        cells[name] = (
            Estimate(value, *result.intervals[name]) if name in result.intervals else Estimate(value)
        )
    return {name: cells[name] for name in METHODS}


def _estimates(result: PyramidResult, sources: Sequence[Provenance], beside: Mapping[str, Estimate]) -> Block:
    pyramid = result.record.pyramid
    assert pyramid
    best, why = advise(pyramid, result.estimates)
    own = {METHODS[name]: total for name, total in estimate_cells(result).items()}
    series = Series(
        "TFR",
        own | dict(beside),
        plots.Style(UNUSED),
        heading="Births per woman (TFR)",
        colours={METHODS[best]: plots.BLUE} | dict.fromkeys(beside, plots.tint(plots.GREEN, 0.45)),
    )
    mortality = "" if pyramid.q5 is None else f" Under-five mortality: {1000 * pyramid.q5:.0f} per 1,000."
    known = with_and(f"{TFR.text(total.value)} by {name}" for name, total in own.items() if total.is_known)
    return Bars([series], Scale("Estimate"), TFR, height=HEIGHT, is_sideways=True, is_numbered=True).figure(
        id="estimates",
        title="Five ways to read it",
        subtitle=f"{result.record.label}. The five years before the count.{mortality}",
        intervals="80% intervals",
        summary=f"The estimates of TFR are {known}.",
        notes=[f"Use {METHODS[best]} here. {why}", METHODS_KEY, *why_missing(result)],
        sources=sources,
        width=4,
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


def _posterior(result: PyramidResult, sources: Sequence[Provenance]) -> Figure | Text:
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
    interval = interval_text(total, TFR.format)
    bar = plots.line(
        [total.lower, total.upper], [top] * 2, "Calibrated", plots.Style(plots.INK), 3, hoverinfo="skip"
    )
    return Figure(
        id="posterior",
        title=title,
        subtitle=f"{result.record.label}. The 80% interval to quote is {interval}. The "
        f"model's own is {low:.2f} to {high:.2f}.",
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
            plots.axis(TFR.axis),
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
        notes=[PlotNote("Black bar: the interval to quote. Shaded: the model's own."), interval_record()],
        sources=sources,
        width=4,
        height=HEIGHT,
    )
