"""The Lexis diagram of a rate's denominator, which is where the variants differ."""

import math
from itertools import pairwise

from markupsafe import Markup

from components import plots
from components.pages.marital.lexis import (
    HEIGHT,
    Polygon,
    age_axis,
    amount,
    counted_box,
    polygons,
    texts,
    whose,
)
from components.view import Cell, Column, Figure, Provenance, Rows
from data.analysis.comparison import Series
from estimators.own_children.counts import FERTILE_AGES
from estimators.own_children.overcount import Overcount, overcount
from estimators.own_children.rates import Working

_HATCH = {
    "shape": "\\",
    "fgcolor": plots.tint(plots.ORANGE, 0.6),
    "bgcolor": "white",
    "size": 5,
    "solidity": 0.3,
}


# The row that counts is drawn from 0 to 1. The five older ages above it are squeezed, to leave it room.
_EDGES = [0, *(1 + 0.3 * row for row in range(6))]
_MIDDLES = [(low + high) / 2 for low, high in pairwise(_EDGES)]


def _slice(older: int, low: float, high: float) -> Polygon:
    """The part of a cohort's cell between two fractions of the year of age."""

    def edge(height: float, side: int) -> tuple[float, float]:
        return min(max(height - older - side, -5), 0), height

    return [edge(low, 1), edge(low, 0), edge(high, 0), edge(high, 1)]


def _wedding_height(older: int, share_married: float) -> float:
    """Where to cut a cell so that the area above is its married share. The end cells are triangles."""
    if older == 0:
        return 1 - math.sqrt(share_married)
    return math.sqrt(1 - share_married) if older == 5 else 1 - share_married


def _overcount(series: Series, age: int) -> Overcount | None:
    estimates = series.estimates
    if series.result.variant.all_children:
        return None
    judges = ("B.exact", "D", "E.std") if series.variant == "C" else (series.variant,)
    judge = next((name for name in judges if not estimates.obstacle(name)), None)
    return overcount(estimates["C"], estimates[judge], age) if judge else None


def _division(series: Series, age: int, single_ages: bool) -> Markup:
    single, grouped, row = series.result.single_year, series.result.five_year, age - FERTILE_AGES[0]
    if single.value[row] != single.value[row]:
        return Markup.escape(single.notes[row])
    text = Markup("<b>{} births ÷ {} years = {:.0f} per 1,000</b> at age {}.").format(
        amount(single.births[row]), amount(single.exposure[row]), single.value[row], age
    )
    group = row // 5
    if not single_ages and grouped.value[group] == grouped.value[group]:
        figures = (amount(grouped.births[group]), amount(grouped.exposure[group]), grouped.value[group])
        text += " The curve pools ages {}: {} ÷ {} = {:.0f}.".format(
            grouped.ages[group].replace("-", "–"), *figures
        )
    return text


def _lesson(series: Series, excess: Overcount | None) -> tuple[str, str]:
    """What the hatching means, on the diagram and under it."""
    if excess is None or excess.share_before_wedding < 0.02:
        return "", ""
    share = f"{excess.share_before_wedding:.0%}"
    if series.variant == "C":
        return (
            "Hatched: not yet married,\nbut C counts these years",
            f" By {excess.judged_by}, {share} of C's years came before the wedding, so C is too low.",
        )
    return (
        "Hatched: not yet married,\nso these years are left out",
        f" C counts the hatched years too, {amount(excess.uncorrected_years)} in all, and gets only "
        f"{excess.uncorrected_rate:.0f}.",
    )


def exposure_figure(series: Series, working: Working, age: int, single_ages: bool) -> Figure:
    row, variant = age - FERTILE_AGES[0], series.result.variant
    adults, weights, years = (
        cells[row].tolist() for cells in (working.adults, working.adult_weights, working.exposure)
    )
    who = variant.counted.capitalize()
    excess, cohorts = _overcount(series, age), range(6)
    cuts = [_wedding_height(n, excess.share_married[n]) if excess else 0 for n in cohorts]
    paths = [[(-n, 1), (1 - n, 1), (0, _EDGES[n]), (0, _EDGES[n + 1])] for n in cohorts[1:]]
    products = [
        f"{amount(count)} × {weight:.3f} = {amount(total)}" if weight == weight else amount(total)
        for count, weight, total in zip(adults, weights, years, strict=True)
    ]
    hover = [f"{who} aged {age + n}: {products[n]} years\nWeight: {variant.weight_formula}" for n in cohorts]
    centres = [(-0.3, 0.35), *((0.3 - n, 0.8) for n in range(1, 5)), (-4.62, 0.8)]
    key, lesson = _lesson(series, excess)
    beside: plots.Spec = {"xanchor": "left", "xshift": 6}
    annotations = [plots.note_at(0, _MIDDLES[n], products[n], plots.INK, **beside) for n in cohorts]
    heading = f"{who} × weight = years"
    annotations.append(plots.note_at(0, _EDGES[-1], heading, yanchor="bottom", **beside))
    annotations.append(
        plots.note_at(-5, _EDGES[-1], key, plots.ORANGE, xanchor="left", yanchor="top", align="left")
    )
    rows: list[list[Cell]] = [[str(age + n), adults[n], weights[n], years[n]] for n in cohorts]
    columns = [Column("Age at the census"), Column(who, ",.0f")]
    division = _division(series, age, single_ages)
    return Figure(
        id="lexis-exposure",
        title=f"Step 2: years at risk at age {age}",
        subtitle=f"{whose(series)}. {variant.sentence}",
        plot=plots.plot(
            [
                polygons(paths, "#eef1f4"),
                polygons([_slice(n, 0, cuts[n]) for n in cohorts], "white", fillpattern=_HATCH),
                polygons(
                    [_slice(n, cuts[n], 1) for n in cohorts],
                    plots.tint(
                        plots.VARIANT_STYLES["D" if variant.name == "C" else variant.name].colour, 0.3
                    ),
                ),
                texts(centres, [f"<b>{amount(total)}</b>" for total in years], hover=hover),
            ],
            plots.axis(
                "Years before the census",
                range=[-5.03, 0.03],
                zeroline=False,
                tickvals=list(range(-5, 1)),
                ticktext=[*"54321", "census"],
            ),
            age_axis("Age", age, _EDGES),
            annotations=annotations,
            shapes=[counted_box(0)],
            margin={"r": 14 + round(6.2 * max(len(heading), *map(len, products))), "t": 18, "l": 46, "b": 44},
        ),
        summary=f"{division.striptags()}{lesson}",
        rows=Rows(
            [*columns, Column("Weight", ".3f"), Column("Years at risk", ",.1f")],
            [*rows, ["Sum", sum(adults), None, sum(years)]],
        ),
        notes=[division + lesson],
        sources=[Provenance.of(series.estimates.chosen.dataset)],
        height=HEIGHT,
    )
