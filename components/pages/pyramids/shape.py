"""The pyramid itself."""

from collections.abc import Sequence

from components import plots
from components.view import Column, Figure, PlotNote, Provenance, Rows, Text
from data.readers.pyramids.records import Bar, PyramidRecord

UNUSED = "#c9ced4"
HEIGHT = 240
_GREYS = {plots.ORANGE: "#222222", plots.BLUE: "#777777", UNUSED: UNUSED}


def _ages(bar: Bar) -> str:
    return f"{bar.first}+" if bar.is_open else f"{bar.first}–{bar.end - 1}"


def _side(bars: Sequence[Bar], sex: str, counts: Sequence[float | None], sign: int) -> plots.Spec:
    known = [(bar, count) for bar, count in zip(bars, counts, strict=True) if count is not None]
    spans = [5 if bar.is_open else bar.end - bar.first for bar, _ in known]

    def colour(bar: Bar) -> str:
        is_fertile = sign > 0 and bar.first >= 15 and bar.end <= 50
        return plots.ORANGE if bar.end <= 5 else plots.BLUE if is_fertile else UNUSED

    side = plots.bars(
        [sign * count * 5 / span for (_, count), span in zip(known, spans, strict=True)],
        [bar.first + span / 2 for (bar, _), span in zip(known, spans, strict=True)],
        sex,
        [colour(bar) for bar, _ in known],
        orientation="h",
        width=[span - 0.6 for span in spans],
        hover=[f"{sex} aged {_ages(bar)}: {count:,.0f}" for bar, count in known],
    )
    return plots.in_grey(side, marker={"color": [_GREYS[colour(bar)] for bar, _ in known]})


def _short(count: float) -> str:
    size, letter = next(
        ((s, letter) for s, letter in ((1e9, "bn"), (1e6, "m"), (1e3, "k")) if count >= s), (1, "")
    )
    return f"{count / size:g}{letter}"


def pyramid_figure(record: PyramidRecord, sources: Sequence[Provenance]) -> Figure | Text:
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
    key = "The darker bars are the counts that are used."
    if not record.bars:
        key = "Only these counts are given; the children are drawn as half of each sex."
    return Figure(
        id="pyramid",
        title=title,
        subtitle=f"{children:,.0f} children under 5 and {women:,.0f} women aged 15–49 "
        "are all that the estimates use.",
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
        summary=f"There are {children / women:.3f} children under 5 for each woman aged 15–49.",
        rows=Rows(
            [Column("Age"), Column("Males", ",.0f"), Column("Females", ",.0f")],
            [[_ages(bar), bar.males, bar.females] for bar in bars],
        ),
        notes=[PlotNote(key)],
        people=[count or 0 for bar in record.bars for count in (bar.males, bar.females)],
        sources=sources,
        width=4,
        height=HEIGHT,
    )
