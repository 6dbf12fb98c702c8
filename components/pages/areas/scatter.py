"""Any two measures against each other, a dot an area."""

from components.pages.areas.shown import Shown
from components.plots import axis, plot
from components.view import Block, Column, Figure, Rows, Text
from data.analysis.areas.results import AreaFigures
from estimators.areas.association import association


def _finding(x: AreaFigures, y: AreaFigures, both: list[int]) -> tuple[str, list[str]]:
    """And its cautions. It is from the raw figures: smoothing would make a link look surer than it is."""
    found = association(x.readings.values[both], y.readings.values[both])
    if found is None:
        return "There is too little here to show whether they go together.", []
    of_raw = " of the raw figures" * (y.spread is not None)
    strength = f"correlation{of_raw} {found.correlation:.2f}".replace("-", "−")
    if not found.is_beyond_chance:
        return (
            f"No link between {x.measure.words} and {y.measure.words} shows beyond chance ({strength}).",
            [],
        )
    direction = "higher" if found.correlation > 0 else "lower"
    is_noisy = any(one.spread and one.spread.share_real < 0.5 for one in (x, y))
    return (
        f"Where {x.measure.words} was higher, {y.measure.words} tended to be {direction} ({strength}).",
        ["Both come from the same few people, so chance can move them together."] * is_noisy,
    )


def scatter_block(shown: Shown, other: AreaFigures, width: int) -> Block:
    figures = shown.figures
    title = f"{figures.measure.title} against {other.measure.words}"
    both = sorted(set(figures.known) & set(other.known))
    if not both:
        return Text(id="scatter", title=title, notes=["No area has both figures."], width=width)
    # Smoothed, a measure with no real spread would fall on a line.
    noisy = list(dict.fromkeys(one.measure.words for one in (other, figures) if one.is_chance))
    is_raw = shown.is_raw or bool(noisy) or other.spread is None
    x, y = other.shown(is_raw), figures.shown(is_raw)
    hovers = [
        f"{area}\n{figures.measure.title}: {figures.measure.text(up)}\n{other.measure.title}: "
        f"{other.measure.text(across)}"
        for area, across, up in zip(figures.areas, x, y, strict=True)
    ]
    kind = "published" if shown.kind == "published" else "raw" if is_raw else "smoothed"
    finding, cautions = _finding(other, figures, both)
    if noisy:
        finding += f" The spread in {' and in '.join(noisy)} could be chance."
    across = other.measure.title + f", {other.measure.unit}" * (other.measure.axis != other.measure.title)
    columns = [Column("Area"), Column(other.measure.title, ".2f"), Column(figures.measure.title, ".2f")]
    return Figure(
        id="scatter",
        title=title,
        subtitle=f"{shown.place}, {kind} figures. {finding}",
        cautions=cautions,
        plot=plot(
            shown.area_dots(both, x, y, hovers),
            axis(across, showgrid=True, zeroline=False),
            axis(figures.measure.axis, zeroline=False),
        ),
        summary=finding,
        rows=Rows(columns, [[figures.areas[at], x[at], y[at]] for at in both]),
        basis=f"From {len(both):,} areas",
        sources=shown.sources,
        width=width,
        height=360,
    )
