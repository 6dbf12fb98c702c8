"""The Lexis diagram of a rate's denominator, which is where the variants differ."""

import math

import numpy as np
from markupsafe import Markup

from components import plots
from components.pages.marital.lexis import (
    HEIGHT,
    Polygon,
    age_axis,
    amount,
    counted_box,
    people_shown,
    polygons,
    texts,
    whose,
)
from components.view import Cell, Column, Figure, PlotNote, Provenance, Rows
from data.analysis.comparison import Compared
from data.analysis.withholding import FEW_PEOPLE, without_few
from estimators.core.arrays import Floats, filled
from estimators.own_children.counts import FERTILE_AGES, YEARS_AT_AGE
from estimators.own_children.overcount import Overcount, overcount
from estimators.own_children.results import Working

_FILLING = "Each cell is filled in proportion to its years."
_HATCH = {"shape": "\\", "fgcolor": plots.tint(plots.ORANGE, 0.6), "size": 5, "solidity": 0.3}
_CLEAR = "rgba(0,0,0,0)"
_COHORTS = range(6)


def _part(age: int, older: int, start: float, end: float) -> Polygon:
    """The part of a cohort's cell between two shares of its area, counted from the top."""

    def height(share: float) -> float:
        # The first and last cells are triangles.
        if older == 0:
            return 1 - math.sqrt(share)
        return math.sqrt(1 - share) if older == 5 else 1 - share

    def edge(share: float, side: int) -> tuple[float, float]:
        return min(max(height(share) - older - side, -5), 0), age + height(share)

    return [edge(end, 1), edge(end, 0), edge(start, 0), edge(start, 1)]


def _areas(series: Compared, age: int, years: Floats, excess: Overcount | None) -> list[plots.Spec]:
    """Each cell is filled in proportion to its years, on a scale at which the fullest is just full."""
    counted = filled(years)
    # What C would count, and how much of that was lived married.
    married, lived = (excess.married, excess.uncorrected) if excess else (counted, counted)
    married, lived = (np.where(np.isnan(years), 0, cells) for cells in (married, np.maximum(married, lived)))
    full = (np.maximum(counted, lived) / YEARS_AT_AGE).max() * YEARS_AT_AGE

    def parts(start: Floats, end: Floats) -> list[Polygon]:
        cells = zip(_COHORTS, start.tolist(), end.tolist(), full.tolist(), strict=True)
        return [_part(age, n, low / top, min(high / top, 1)) for n, low, high, top in cells if high > low]

    colour = plots.tint(plots.VARIANT_STYLES[series.variant].colour, 0.3)
    return [
        polygons([_part(age, n, 0, 1) for n in _COHORTS], "white", "#ccd2d9"),
        polygons(parts(0 * counted, counted), colour, name="Years at risk"),
        polygons(
            parts(married, lived), _CLEAR, fillpattern=_HATCH | {"bgcolor": _CLEAR}, name="Not yet married"
        ),
    ]


def _overcount(series: Compared, age: int) -> Overcount | None:
    estimates = series.estimates
    if series.result.variant.all_children:
        return None
    judges = ("B.exact", "D", "F") if series.variant == "C" else (series.variant,)
    judge = next((name for name in judges if not estimates.obstacle(name)), None)
    return overcount(estimates.population, estimates[judge], age) if judge else None


def _division(series: Compared, age: int) -> Markup:
    single, row = series.result.single_year, age - FERTILE_AGES[0]
    if math.isnan(single.value[row]):
        return Markup.escape(single.notes[row])
    return Markup("<b>{} births ÷ {} years = {:,.0f} per 1,000</b> at age {}.").format(
        amount(single.births[row]), amount(single.exposure[row]), single.value[row], age
    )


def _lesson(series: Compared, excess: Overcount | None) -> str:
    """What the hatching means."""
    if excess is None or excess.share_before_wedding < 0.005:
        return ""
    if series.variant == "C":
        return (
            f"Hatched: not yet married, but counted. By variant {excess.judged_by}, "
            f"{excess.share_before_wedding:.0%} of these years came before the wedding, so the rate is too "
            f"low."
        )
    return (
        "Hatched: not yet married, so left out. With no correction, variant C counts those years too, "
        f"{amount(excess.uncorrected.sum())} in all, and gets only {excess.uncorrected_rate:.0f}."
    )


def _plot(
    series: Compared, age: int, adults: Floats, weights: Floats, years: Floats, excess: Overcount | None
) -> plots.Spec:
    variant = series.result.variant
    cohorts = list(zip(_COHORTS, map(amount, adults.tolist()), years.tolist(), strict=True))
    times = ["" if math.isnan(weight) else f"× {weight:.3f}" for weight in weights.tolist()]
    hover = [
        f"{count} {variant.counted} aged {age + n} {times[n]} = {amount(total)} years\n"
        f"Weight: {variant.weight_formula}"
        for n, count, total in cohorts
    ]
    # Each cohort goes on ageing, up and to the right, until the census.
    onward = [
        [(-n, age + 1), (1 - n, age + 1), (min(2 - n, 0), age + 1 + (n > 1)), (1 - n, age + 2)]
        for n in _COHORTS[1:]
    ]
    centres = [(-0.27, age + 0.45), *((0.37 - n, age + 0.87) for n in range(1, 5)), (-4.6, age + 0.87)]
    top = {"yanchor": "top"}
    return plots.plot(
        [
            polygons(onward, "#eef1f4"),
            *_areas(series, age, years, excess),
            texts(centres, [f"<b>{amount(total)}</b>" for *_, total in cohorts], hover=hover),
        ],
        plots.axis(
            f"{variant.counted.capitalize()} by age at the census, and weight",
            range=[-5.25, 0.25],
            zeroline=False,
            tickangle=0,
            tickvals=[-0.2, -1.1, -2.05, -2.95, -3.9, -4.8],
            ticktext=[f"age {age + n}<br>{count}<br><b>{times[n]}</b>" for n, count, _ in cohorts],
        ),
        age_axis("Age at the time", range(age, age + 2)),
        annotations=[
            plots.note_at(-5, age + 2, "5 years\nbefore", xanchor="left", **top),
            plots.note_at(0, age + 2, "Census", xanchor="right", **top),
        ],
        shapes=[counted_box(age)],
        margin={"l": 50, "b": 84},
    )


def _rows(series: Compared, age: int, adults: Floats, weights: Floats, years: Floats) -> tuple[Rows, Floats]:
    """The table, and every head count in it."""
    who, population = series.result.variant.counted.capitalize(), series.estimates.population
    columns = {
        Column(who, ",.0f"): adults,
        Column("Weight", ".3f"): weights,
        Column("Years at risk", ",.1f"): years,
    }
    women = np.zeros(0)
    if series.result.variant.is_modelled and population.counts.all_women:
        # The curve behind the weights is fitted to all women.
        women = without_few(series.estimates.chosen.dataset, population.women.n[age : age + 6])
        columns[Column("Women", ",.0f", is_shown=False)] = women
    rows: list[list[Cell]] = [
        [str(age + n), *(float(cells[n]) for cells in columns.values())] for n in _COHORTS
    ]
    rows.append(["Sum", *(None if cells is weights else float(cells.sum()) for cells in columns.values())])
    return Rows([Column("Age at the census"), *columns], rows), np.concatenate([adults, women])


def exposure_figure(series: Compared, working: Working, age: int) -> Figure:
    row = age - FERTILE_AGES[0]
    children, adults = people_shown(series, working, age)
    is_withheld = bool(np.isnan(adults).any() or np.isnan(children).any())
    weights, years = working.adult_weights[row], np.where(np.isnan(adults), np.nan, working.exposure[row])
    excess = None if is_withheld else _overcount(series, age)
    division = Markup.escape(FEW_PEOPLE) if is_withheld else _division(series, age)
    rows, people = _rows(series, age, adults, weights, years)
    return Figure(
        id="lexis-exposure",
        title=f"Step 2: years at risk at age {age}",
        subtitle=f"{whose(series)}. A Lexis diagram of the years at risk.",
        plot=_plot(series, age, adults, weights, years, excess),
        summary=f"{division.striptags()} {_lesson(series, excess)}".strip(),
        rows=rows,
        notes=[division, *map(PlotNote, filter(None, [_FILLING, _lesson(series, excess)]))],
        cautions=[] if is_withheld else list(filter(None, [series.result.single_year.flags[row]])),
        people=people,
        sources=[Provenance.of(series.estimates.chosen.dataset)],
        height=HEIGHT,
    )
