"""One total for several groups: as lines across the censuses, or as ranked dots at one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from components import plots
from components.pages.trends import common
from components.view import Block, Cell, Column, Figure, Provenance, Rows, Text
from data.analysis.marital.differences import Differences
from data.analysis.own_children import Estimates
from data.selection.resolving import Resolved
from estimators.own_children.results import Total

_HEIGHT = 340
_MOST_BANDS, _MOST_COLOURED = 2, 4
_IN_THE_CROWD = plots.Style("#aab3bc")


@dataclass(frozen=True)
class Lines:
    chosen: Resolved
    name: str  # Of the grouping.
    totals: dict[str, dict[int, Total]]  # By label, with "" for everyone, and then by census.
    quantity: str  # What is drawn, as the subject of a sentence.
    axis: str
    format: str = ".2f"
    unit: str = ""
    reach: Sequence[float] = ()  # More values that the axis must hold.

    @classmethod
    def of_fertility(
        cls, chosen: Resolved, name: str, totals: dict[str, dict[int, Total]], measure: str
    ) -> "Lines":
        return cls(chosen, name, totals, measure.upper(), common.axis_words(measure))

    @property
    def years(self) -> list[int]:
        return list(self.totals[""])

    @property
    def known(self) -> list[float]:
        return [t.value for totals in self.totals.values() for t in totals.values() if t.value == t.value]

    def at(self, year: int) -> dict[str, Total]:
        return {label: totals[year] for label, totals in self.totals.items()}

    def rows(self, with_intervals: bool = True) -> Rows:
        cells: list[list[Cell]] = [
            [
                label or common.everyone(self.name),
                *(t if with_intervals else Total(t.value, note=t.note, flag=t.flag) for t in totals.values()),
            ]
            for label, totals in self.totals.items()
        ]
        return Rows(
            [
                Column(common.heading(self.chosen, self.name)),
                *(Column(str(y), self.format) for y in self.years),
            ],
            cells,
        )


def _known(totals: dict[str, Total]) -> list[str]:
    """The groups that have a figure, the lowest first."""
    return sorted(
        (label for label, t in totals.items() if label and t.value == t.value), key=lambda k: totals[k].value
    )


def _summary(lines: Lines) -> str:
    year = next(y for y in reversed(lines.years) if any(t.value == t.value for t in lines.at(y).values()))
    totals, measure = lines.at(year), lines.quantity
    ranked = _known(totals) or [""]
    low, high = (
        common.figure_of(totals[label].value, lines.format) + lines.unit for label in (ranked[0], ranked[-1])
    )
    words = f"was {low}" if low == high else f"ran from {low} ({ranked[0]}) to {high} ({ranked[-1]})"
    return f"In {year}, {measure} {words}." + " Some figures are implausible." * any(
        t.flag for t in totals.values()
    )


def _dots(lines: Lines) -> dict[str, Any]:
    totals = lines.at(lines.years[0])
    dots = [
        plots.Ranked(
            label or common.everyone(lines.name),
            t.value,
            t.lower,
            t.upper,
            plots.BLUE if label else plots.INK,
            is_hollow=bool(t.note),
        )
        for label, t in totals.items()
    ]
    return {"plot": plots.ranked_dots(dots, lines.axis), "height": plots.ranked_height(len(dots))}


def _across_censuses(lines: Lines) -> dict[str, Any]:
    years, groups = lines.years, len(lines.totals) - 1
    ranked = _known(lines.at(years[-1]))
    coloured = {"", *(lines.totals if groups <= _MOST_COLOURED else ranked[:1] + ranked[-1:])}
    traces: list[plots.Spec] = []
    labels, known = [], [*lines.known, *lines.reach]
    for label, by_year in sorted(lines.totals.items(), key=lambda pair: pair[0] in coloured):
        totals, text = list(by_year.values()), label or common.everyone(lines.name)
        style = common.style_of(lines.chosen, lines.name, label) if label in coloured else _IN_THE_CROWD
        y = [total.value for total in totals]
        if groups <= _MOST_BANDS and (label or not groups):
            traces.insert(
                0, plots.band(years, [t.lower for t in totals], [t.upper for t in totals], style.colour, 0.1)
            )
            known += [end for t in totals if not t.flag for end in (t.lower, t.upper) if end == end]
        hover = [f"{text}, {year}: {common.in_words(total, lines.format)}" for year, total in by_year.items()]
        fills = ["white" if total.note else style.colour for total in totals]
        marker = {"color": fills, "size": 6, "line": {"color": style.colour, "width": 1}}
        traces.append(
            plots.line(
                years, y, text, style, 1.7 if label else 3, mode="lines+markers", marker=marker, hover=hover
            )
        )
        end = plots.label_at_end(years, y, text, style.colour if label in coloured else plots.MUTED)
        labels.append(plots.Label(text, years[-1], end.y, end.colour))
    pad = max(0.08 * (max(known) - min(known)), 0.2)
    y_range = [min(known) - pad if min(known) < 0 else max(min(known) - pad, 0), max(known) + pad]
    names = plots.direct_labels(labels, y_range, _HEIGHT - 65)
    return {
        "plot": plots.plot(traces, common.year_axis(years), plots.axis(lines.axis, range=y_range), names),
        "height": _HEIGHT,
    }


def group_figure(lines: Lines, subtitle: str, **words: Any) -> Block:
    """`words` are the figure's id, title and so on."""
    known = [
        total for totals in lines.totals.values() for total in totals.values() if total.value == total.value
    ]
    if not known:
        return Text(id=words["id"], title=words["title"], notes=[lines.totals[""][lines.years[-1]].note])
    has_room = len(lines.totals) - 1 <= _MOST_BANDS or len(lines.years) == 1
    is_banded = has_room and any(total.lower == total.lower for total in known)
    return Figure(
        subtitle=subtitle
        + " With 95% intervals." * is_banded
        + " Hollow points have a note in the table." * any(total.note for total in known),
        summary=_summary(lines),
        rows=lines.rows(),
        sources=[Provenance.of(lines.chosen.dataset)],
        **(_across_censuses(lines) if len(lines.years) > 1 else _dots(lines)),
        **words,
    )


def ranked_figure(
    chosen: Resolved, name: str, groups: dict[str, Estimates], variant: str, found: Differences
) -> Block:
    totals = {
        label: {chosen.year: common.total_of(one, variant, found.measure)} for label, one in groups.items()
    }
    return group_figure(
        Lines.of_fertility(chosen, name, totals, found.measure),
        id="ranked",
        title=f"The groups ranked, in {chosen.year}",
        subtitle=f"{common.scope(chosen, [name])}Children {common.measure_words(found.measure)}.",
        basis=groups[""].basis(variant),
    )
