"""Each area's own figure against its size, inside the limits of chance."""

import numpy as np

from components.charts import Guide, Scale, Scatter
from components.pages.areas.shown import Shown
from components.plots import INK, MUTED, band
from components.view import Block, Cell, Column, Rows, Table
from estimators.areas.smoothing import LEAST_SHARE
from estimators.core.differences import SIGNIFICANCE
from estimators.core.intervals import Z_95
from estimators.core.measures import Measure
from estimators.core.wording import listed, plural

_Z_998 = 3.090232


def _outside(shown: Shown) -> int:
    readings = shown.figures.readings
    lower, upper = readings.chance_limits(readings.sizes)
    return int(((readings.values < lower) | (readings.values > upper)).sum())


def funnel_figure(shown: Shown, width: int) -> Block:
    figures, readings, measure = shown.figures, shown.figures.readings, shown.figures.measure
    drawn = [at for at in figures.known if readings.sizes[at] > 0]
    sizes, centre = readings.sizes[drawn], readings.centre
    across = np.geomspace(sizes.min() / 1.25, sizes.max() * 1.25, 60)
    inner, outer = (readings.chance_limits(across, deviations) for deviations in (Z_95, _Z_998))
    chart = Scatter(
        [shown.series(readings.values, drawn)],
        Scale("Area"),
        measure,
        from_zero=False,
        reach=np.median(inner, axis=1).tolist(),
        guides=[
            Guide(
                centre, f"{'The rest' if figures.exceptions else 'All'}: {measure.text(centre)}", colour=INK
            )
        ],
        height=380,
        across=Measure(measure.size, ",.0f"),
        positions=shown.by_area(readings.sizes, drawn),
        is_logarithmic=True,
        picked=shown.selection.area,
        hovers=shown.hovers,
        behind=[band(across, *outer, MUTED, 0.08), band(across, *inner, MUTED, 0.14)],
    )
    outside, expected = _outside(shown), len(drawn) / 20
    by_chance = f"about {expected:,.0f}" if expected >= 1 else "one area in 20"
    summary = (
        f"Of {len(drawn):,} areas, {outside:,} {plural(outside, 'lies', 'lie')} outside the inner band. "
        f"Chance alone would put {by_chance} there."
    )
    limits = np.array(readings.chance_limits(readings.sizes))
    columns = [
        Column("Area"),
        Column(measure.size, ",.0f"),
        *(Column(t, ".2f") for t in ("Raw", "Lower limit", "Upper limit")),
    ]
    cells = [[figures.areas[at], readings.sizes[at], readings.values[at], *limits[:, at]] for at in drawn]
    return chart.figure(
        id="funnel",
        title="Each area against its size",
        subtitle=f"{shown.place}, raw figures. {summary}",
        notes=["If all areas were alike, 95% would lie in the inner band and 99.8% in the outer."],
        summary=summary,
        rows=Rows(columns, cells),
        basis=shown.basis,
        sources=shown.sources,
        width=width,
    )


def spread_table(shown: Shown, width: int) -> Table:
    figures, readings, spread = shown.figures, shown.figures.readings, shown.figures.spread
    assert spread is not None
    low, high = (pick(figures.known, key=lambda at: readings.values[at]) for pick in (min, max))
    cells: list[list[Cell]] = [
        ["Areas compared", figures.tested, "", None],
        ["All together", readings.whole.value, "", None],
        ["Highest raw", float(readings.values[high]), figures.areas[high], float(figures.wives[high])],
        ["Lowest raw", float(readings.values[low]), figures.areas[low], float(figures.wives[low])],
        ["Outside the inner band", _outside(shown), "", None],
        ["Spread beyond chance, %", round(100 * spread.share_real), "", None],
        ["Chance of so wide a spread (p)", round(spread.p_value, 3), "", None],
    ]
    apart = listed([figures.areas[at] for at in figures.exceptions], 5)
    columns = [Column("Result"), Column("Figure"), Column("Area"), Column("Wives", ",.0f")]
    if not figures.chosen.dataset.has_people:
        columns, cells = columns[:-1], [row[:-1] for row in cells]
    return Table(
        id="spread",
        title="The test of chance",
        subtitle=f"{figures.measure.title}: {shown.place}.",
        cautions=[f"The spread and its p leave out what stands out: {apart}."] if apart else [],
        notes=[
            f"Areas are said to differ if p is under {SIGNIFICANCE} and {LEAST_SHARE:.0%} of the spread is "
            "beyond chance. Real differences can still hide among areas too small to show them."
        ],
        rows=Rows(columns, cells),
        sources=shown.sources,
        width=width,
    )
