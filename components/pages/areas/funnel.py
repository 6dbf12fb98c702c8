"""Each area's own figure against its size, inside the limits of chance."""

import numpy as np

from components.pages.areas.shown import Shown
from components.plots import INK, MUTED, Style, axis, band, line, note_at, plot
from components.view import Cell, Column, Figure, Rows, Table
from estimators.areas.smoothing import LEAST_SHARE
from estimators.own_children.differences import SIGNIFICANCE
from estimators.own_children.noise import Z_95

_Z_998 = 3.090232


def _outside(shown: Shown) -> int:
    readings = shown.figures.readings
    lower, upper = readings.chance_limits(readings.sizes)
    return int(((readings.values < lower) | (readings.values > upper)).sum())


def funnel_figure(shown: Shown, width: int) -> Figure:
    figures, readings, measure = shown.figures, shown.figures.readings, shown.figures.measure
    drawn = [at for at in figures.known if readings.sizes[at] > 0]
    sizes, values, whole = readings.sizes[drawn], readings.values[drawn], readings.whole.value
    across = np.geomspace(sizes.min() / 1.25, sizes.max() * 1.25, 60)
    inner, outer = (readings.chance_limits(across, deviations) for deviations in (Z_95, _Z_998))
    low, high = min(values.min(), np.median(inner[0])), max(values.max(), np.median(inner[1]))
    room = (high - low) / 12 or 1
    ticks = [
        step * 10.0**power
        for power in range(-2, 10)
        for step in ((1, 2, 5) if across[-1] / across[0] < 300 else (1,))
    ]
    named = (
        {"tickvals": ticks, "ticktext": [f"{tick:,.10g}" for tick in ticks]}
        if across[-1] / across[0] > 5
        else {}
    )
    spec = plot(
        [
            band(across, outer[0], outer[1], MUTED, 0.08),
            band(across, inner[0], inner[1], MUTED, 0.14),
            line(across[[0, -1]], [whole] * 2, "All areas", Style(INK, "dot"), 1, hoverinfo="skip"),
            *shown.area_dots(drawn, readings.sizes, readings.values),
        ],
        axis(measure.size, type="log", range=np.log10(across[[0, -1]]).tolist(), **named),
        axis(measure.axis, range=[low - room, high + room], zeroline=False),
        annotations=[
            note_at(1, whole, f"All\n{measure.text(whole)}", INK, xref="paper", xanchor="left", align="left")
        ],
        margin={"r": 44},
    )
    outside, expected = _outside(shown), len(drawn) / 20
    summary = (
        f"Of {len(drawn):,} areas, {outside:,} lie{'s' * (outside == 1)} outside the inner band. Chance "
        "alone "
        "would " + (f"put about {expected:,.0f} there." if expected >= 1 else "put one area in 20 there.")
    )
    limits = np.array(readings.chance_limits(readings.sizes))
    columns = [
        Column("Area"),
        Column(measure.size, ",.0f"),
        *(Column(t, ".2f") for t in ("Raw", "Lower limit", "Upper limit")),
    ]
    cells = [[figures.areas[at], readings.sizes[at], readings.values[at], *limits[:, at]] for at in drawn]
    return Figure(
        id="funnel",
        title="Small areas stray furthest by chance",
        subtitle=f"{shown.place}, raw figures. {summary}",
        notes=["If all areas were alike, 95% would lie in the inner band and 99.8% in the outer."],
        plot=spec,
        summary=summary,
        rows=Rows(columns, cells),
        basis=shown.basis,
        sources=shown.sources,
        width=width,
        height=380,
    )


def spread_table(shown: Shown, width: int) -> Table:
    figures, readings, spread = shown.figures, shown.figures.readings, shown.figures.spread
    assert spread is not None
    low, high = (pick(figures.known, key=lambda at: readings.values[at]) for pick in (min, max))
    cells: list[list[Cell]] = [
        ["Areas compared", len(figures.known), "", None],
        ["All together", readings.whole.value, "", None],
        ["Highest raw", float(readings.values[high]), figures.areas[high], float(figures.wives[high])],
        ["Lowest raw", float(readings.values[low]), figures.areas[low], float(figures.wives[low])],
        ["Outside the inner band", _outside(shown), "", None],
        ["Spread beyond chance, %", round(100 * spread.share_real), "", None],
        ["Chance of so wide a spread (p)", round(spread.p_value, 3), "", None],
    ]
    columns = [Column("Result"), Column("Figure"), Column("Area"), Column("Wives", ",.0f")]
    return Table(
        id="spread",
        title="The test of chance",
        subtitle=f"{figures.measure.title}: {shown.place}.",
        notes=[
            f"Areas are said to differ if p is under {SIGNIFICANCE} and {LEAST_SHARE:.0%} of the spread is "
            "beyond chance."
            " Real differences can still hide among areas too small to show them."
        ],
        rows=Rows(columns, cells),
        sources=shown.sources,
        width=width,
    )
