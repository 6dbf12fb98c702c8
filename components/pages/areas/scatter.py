"""Any two measures against each other, a dot an area."""

import math

from components.charts import Scale, Scatter
from components.pages.areas.shown import Shown
from components.view import Block, Column, Text
from data.analysis.areas.results import AreaFigures
from estimators.areas.association import Association
from estimators.core.wording import listed, number_text


def _finding(x: AreaFigures, y: AreaFigures, link: Association) -> str:
    of_raw = " of the raw figures" if y.spread is not None else ""
    strength = f" (correlation{of_raw} {number_text(link.correlation, '.2f')})"
    if link.verdict.differs:
        direction = "higher" if link.correlation > 0 else "lower"
        return f"Where {x.measure.words} was higher, {y.measure.words} tended to be {direction}{strength}."
    subject = f"any link between {x.measure.words} and {y.measure.words}"
    return link.verdict.sentence(subject if math.isnan(link.correlation) else subject + strength)


def scatter_block(
    shown: Shown, other: AreaFigures, link: Association, width: int, unshown: AreaFigures | None
) -> Block:
    """`unshown` is one more measure, for downloads only."""
    figures = shown.figures
    title = f"{figures.measure.title} against {other.measure.words}"
    both = sorted(set(figures.known) & set(other.known))
    if not both:
        return Text(id="scatter", title=title, notes=["No area has both figures."], width=width)
    # Smoothed, a measure with no real spread would fall on a line.
    noisy = list(dict.fromkeys(one.measure.words for one in (other, figures) if one.is_chance))
    is_raw = shown.is_raw or bool(noisy) or other.spread is None
    x, y = other.shown(is_raw), figures.shown(is_raw)
    kind = "published" if shown.kind == "published" else "raw" if is_raw else "smoothed"
    finding, cautions = _finding(other, figures, link), [link.caution] if link.caution else []
    if noisy:
        finding += f" The spread in {' and in '.join(noisy)} could be chance."
    if apart := [figures.areas[at] for at in sorted({*figures.exceptions, *other.exceptions})]:
        finding += f" This leaves out what stands out: {listed(apart, 3)}."
    chart = Scatter(
        [shown.series(y, both)],
        Scale("Area"),
        figures.measure,
        table_format=".2f",
        from_zero=False,
        height=360,
        across=other.measure,
        positions=shown.by_area(x, both),
        picked=shown.selection.area,
    )
    rows = chart.rows
    if unshown:
        column = Column(unshown.measure.title, ".2f", is_shown=False)
        rows = rows.with_column(column, unshown.shown(is_raw)[both].tolist())
    return chart.figure(
        rows=rows,
        id="scatter",
        title=title,
        subtitle=f"{shown.place}, {kind} figures. {finding}",
        cautions=cautions,
        summary=finding,
        basis=f"From {len(both):,} areas",
        sources=shown.sources,
        width=width,
    )
