"""Why a place's ratio differs from the reference's: three exact steps from one to the other."""

from components import plots
from components.charts import Bars, Scale, Series
from components.view import Block, Column, Provenance, Rows, Text
from data.analysis.illegitimacy.places import PlaceBirths, PlaceComparison
from estimators.core.measures import Measure
from estimators.core.wording import shortened, with_and
from estimators.illegitimacy.measures import ratio_steps

_CAUSES = ("Illegitimate rate", "Marital rate", "Unmarried per 100 married")
_DECIMALS = (1, 0, 0)
# For a factor above 1, and below it.
_REASONS = (
    ("its unmarried women had more children", "its unmarried women had fewer children"),
    ("its wives had fewer children", "its wives had more children"),
    ("more of its women were unmarried", "fewer of its women were unmarried"),
)
_NEGLIGIBLE = 0.02
_METHOD = "The factors multiply the odds of a birth being illegitimate, and leave nothing unexplained."


def _figures(place: PlaceBirths) -> list[float]:
    measures = place.measures
    return [measures.illegitimate_rate.value, measures.marital_rate.value, measures.unmarried_per_100_married]


def _in_words(comparison: PlaceComparison, place: PlaceBirths, factors: list[float]) -> str:
    raising = [up for (up, _), factor in zip(_REASONS, factors, strict=True) if factor > 1 + _NEGLIGIBLE]
    lowering = [down for (_, down), factor in zip(_REASONS, factors, strict=True) if factor < 1 - _NEGLIGIBLE]
    clauses = [
        f"{verb} because {with_and(reasons)}"
        for verb, reasons in (("raised", raising), ("lowered", lowering))
        if reasons
    ]
    words = f"The ratio is {', and '.join(clauses)}." if clauses else "The two hardly differ."
    own = comparison.sex_ratios.get(place.name)
    if own is None:
        return words
    other = comparison.reference and comparison.sex_ratios.get(comparison.reference.name)
    words += f" It had {own:.0f} men per 100 women" + (f", against {other:.0f}." if other else ".")
    if own < (other or 100) * (1 - 2 * _NEGLIGIBLE) and factors[2] > 1 + _NEGLIGIBLE:
        return f"{words} Where men are few, more women stay unmarried."
    return words


def explanation(
    comparison: PlaceComparison, place: PlaceBirths, sources: list[Provenance], width: int, height: int
) -> Block:
    reference, parts = comparison.reference, comparison.split(place)
    if not reference or not parts or reference.measures.ratio.is_missing:
        reason = (
            "The split needs both kinds of birth and both kinds of women, here and in the places compared."
        )
        return Text(id="why", title=f"No split for {place.name}", notes=[reason], width=width)
    steps = ratio_steps(reference.measures.ratio.value, parts)
    factors = [parts.illegitimate_rate, parts.marital_rate, parts.share_unmarried]
    causes = list(zip(_CAUSES, _figures(place), _figures(reference), factors, strict=True))
    labels = [
        f"{shortened(reference.name, 28)}: {steps[0]:.1f}%",
        *(
            f"{cause}: {own:.{decimals}f} against {other:.{decimals}f}"
            for (cause, own, other, _), decimals in zip(causes, _DECIMALS, strict=True)
        ),
        f"{shortened(place.name, 28)}: {steps[-1]:.1f}%",
    ]
    rows = range(len(labels))
    colours = [plots.GREY, *(plots.PINK if factor > 1 else plots.GREEN for factor in factors), plots.BLUE]
    series = Series.of(
        "Ratio after this step",
        labels,
        [*steps, steps[-1]],
        colours=dict(zip(labels, colours, strict=True)),
        texts=dict(zip(labels, ["", *(f"× {factor:.2f}" for factor in factors), ""], strict=True)),
    )
    # The names are too long to stand beside the bars.
    above: plots.Spec = {"xanchor": "left", "yanchor": "bottom", "bgcolor": "rgba(255,255,255,0.85)"}
    layout = {
        "annotations": [plots.note_at(0, row - 0.2, labels[row], plots.INK, **above) for row in rows],
        "yaxis": {"visible": False, "range": [len(rows) - 0.6, -0.7]},
        "bargap": 0.64,
    }
    starts, measure = (
        dict(zip(labels[1:], steps[:-1], strict=False)),
        Measure("Ratio, step by step", unit="%"),
    )
    chart = Bars(
        [series],
        Scale("Step"),
        measure,
        height=height,
        layout=layout,
        is_sideways=True,
        is_numbered=True,
        starts=starts,
    )
    words = _in_words(comparison, place, factors)
    return chart.figure(
        id="why",
        title=f"Why {place.name} has a ratio of {steps[-1]:.1f}%",
        subtitle=words,
        summary=f"The ratio goes from {steps[0]:.1f}% ({reference.name}) to {steps[-1]:.1f}% in "
        f"{place.name}. {words}",
        rows=Rows(
            [
                Column("Cause"),
                Column(place.name, ".1f"),
                Column(reference.name, ".1f"),
                Column("Factor on the odds", ".3f"),
            ],
            [*causes, ["Ratio, %", steps[-1], steps[0], parts.odds]],
        ),
        notes=[_METHOD],
        sources=sources,
        width=width,
    )
