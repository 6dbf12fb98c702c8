"""Ratio against rate, and the ranks that each gives. A click on a place picks it in both."""

from collections.abc import Mapping

from components import plots
from components.charts import Scale, Scatter, Series
from components.charts.grey import SYMBOLS
from components.pages.illegitimacy.sources import BirthsShown, group_colours
from components.pages.illegitimacy.tables import RATIO, name_of, place_rows, scope
from components.view import Action, Block, Column, Figure, PlotNote, Rows
from data.analysis.illegitimacy.places import PlaceBirths, PlaceComparison
from estimators.core.measures import Measure
from estimators.core.wording import dashed
from estimators.illegitimacy.measures import FittedLine

HEIGHT = 400
_MOST_RANK_LABELS = 30
_FEW_RANK_LABELS = 8
_MOST_RANK_LINES = 120


def places_scatter(
    births: BirthsShown,
    comparison: PlaceComparison,
    points: Mapping[str, tuple[float, float]],
    line: FittedLine | None,
    picked: str,
    across: Measure,
    up: Measure,
) -> Scatter:
    """A dot for each place of `points`, coloured by its group."""
    series = []
    for group, colour in group_colours(births).items():
        names = [place.name for place in comparison.places if place.group == group and place.name in points]
        heights, clicks = {name: points[name][1] for name in names}, {name: {"place": name} for name in names}
        series.append(Series(group or "No group", heights, plots.Style(colour), clicks=clicks))
    return Scatter(
        series,
        Scale("Place", names={place.name: name_of(place) for place in comparison.places}),
        up,
        height=HEIGHT,
        layout={"xaxis": {"rangemode": "tozero"}},
        across=across,
        positions={name: x for name, (x, _) in points.items()},
        trend=(line.intercept, line.slope) if line else None,
        picked=picked,
        squares={place.name for place in comparison.places if place.workhouse},
    )


def scatter_figure(births: BirthsShown, comparison: PlaceComparison, picked: PlaceBirths) -> Block:
    points, line = comparison.points, comparison.line
    correlation = f"The correlation is {line.correlation:.2f}" if line else "No correlation can be given"
    summary = f"{correlation} across {len(points):,} places."
    rate = Measure(f"Rate: per 1,000 unmarried women {dashed(comparison.ages)}")
    return places_scatter(births, comparison, points, line, picked.name, rate, RATIO).figure(
        id="scatter",
        title="Ratio against rate",
        subtitle=f"{scope(births, comparison)}. {summary}",
        summary=f"Each point is a place's illegitimacy ratio and rate. {summary}",
        rows=place_rows(comparison.places),
        prompt="Click a place to explain it.",
        notes=[PlotNote("A square marks a workhouse.")]
        if any(place.workhouse for place in comparison.places)
        else [],
        sources=births.sources,
        width=4,
    )


def movers(comparison: PlaceComparison) -> list[str]:
    """The places whose two ranks differ most, first."""
    return sorted(
        comparison.ranks, key=lambda name: -abs(comparison.ranks[name][0] - comparison.ranks[name][1])
    )


def ranks_figure(births: BirthsShown, comparison: PlaceComparison, picked: PlaceBirths) -> Figure:
    ranks, colours, by_move = comparison.ranks, group_colours(births), movers(comparison)
    named = set(by_move if len(ranks) <= _MOST_RANK_LABELS else [*by_move[:_FEW_RANK_LABELS], picked.name])
    # Thousands of lines would be a smear, so an even sample of the ranks stands for them.
    drawn = named | set(sorted(ranks, key=ranks.__getitem__)[:: len(ranks) // _MOST_RANK_LINES + 1])
    traces, labels = [], []
    # The picked place is drawn last, and so on top.
    for place in sorted(comparison.places, key=lambda place: place.name == picked.name):
        if place.name in ranks and place.name in drawn:
            (by_rate, by_ratio), is_picked = ranks[place.name], place.name == picked.name
            hover = f"{place.name}\nRank {by_rate} by rate, {by_ratio} by ratio"
            look: plots.Spec = {
                "mode": "lines+markers",
                "opacity": 1 if is_picked else 0.4,
                "width": 3.5 if is_picked else 1.2,
            }
            style, clicks = plots.Style(colours[place.group]), [{"place": place.name}] * 2
            line = plots.line(
                [0, 1], [-by_rate, -by_ratio], place.name, style, hover=[hover] * 2, clicks=clicks, **look
            )
            symbol = SYMBOLS[list(colours).index(place.group) % len(SYMBOLS)]
            traces.append(plots.in_grey(line, marker={"symbol": symbol, "size": 7}))
            if place.name in named:
                labels.append(plots.Label(place.name, 0, -by_rate, plots.INK if is_picked else plots.MUTED))
    y_range = [-len(ranks) - 0.6, -0.4]
    names = plots.direct_labels(labels, y_range, HEIGHT - 30, side="left").annotations
    ticks = sorted({1, *range(0, len(ranks) + 1, max(1, 5 * round(len(ranks) / 30)))} - {0})
    first, key = by_move[0], "A line that rises stands higher by the ratio than by the rate."
    if len(named) < len(ranks):
        some = ", and only some lines are drawn" if len(drawn) < len(ranks) else ""
        key += f" Only the {_FEW_RANK_LABELS} that move most are named{some}."
    return Figure(
        id="ranks",
        title="How each place's rank changes",
        subtitle=f"{scope(births, comparison)}. Rank 1 is the highest.",
        plot=plots.plot(
            traces,
            plots.axis(range=[-0.02, 1.05], tickvals=[0, 1], ticktext=["By rate", "By ratio"])
            | {"zeroline": False},
            plots.axis(range=y_range, tickvals=[-tick for tick in ticks], ticktext=ticks, side="right")
            | {"showgrid": False},
            annotations=[name | {"font": name["font"] | {"size": 11}} for name in names],
            margin={"l": 14 + 7 * max((len(name["text"]) for name in names), default=0)},
        ),
        summary=f"{first} moves most: rank {ranks[first][0]} by rate and {ranks[first][1]} by ratio.",
        rows=Rows(
            [Column("Place"), Column("Rank by rate", "d"), Column("Rank by ratio", "d")],
            [
                [Action(name, {"place": name}), *ranks[name]]
                for name in sorted(ranks, key=lambda name: ranks[name])
            ],
        ),
        notes=[PlotNote(key)],
        sources=births.sources,
        width=4,
        height=HEIGHT,
    )
