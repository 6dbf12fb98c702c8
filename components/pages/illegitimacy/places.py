"""Ratio against rate, and the ranks that each gives. A click on a place picks it in both."""

from components import plots
from components.pages.illegitimacy.sources import Births, group_colours
from components.pages.illegitimacy.tables import RATIO_AXIS, name_of, place_rows, scope, shortened
from components.view import Action, Column, Figure, Rows
from data.analysis.illegitimacy.places import Comparison, Place
from estimators.illegitimacy.measures import Line

HEIGHT = 400
_MOST_RANK_LABELS = 30
_FEW_RANK_LABELS = 8
_MOST_RANK_LINES = 120


def fitted_line(line: Line | None, x: list[float]) -> list[plots.Spec]:
    if not line:
        return []
    ends, style = [min(x), max(x)], plots.Style(plots.MUTED, "dot")
    heights = [line.intercept + line.slope * end for end in ends]
    return [plots.line(ends, heights, "", style, width=1, hoverinfo="skip", showlegend=False)]


def scatter_traces(
    births: Births, comparison: Comparison, points: dict[str, tuple[float, float]], hover: str, picked: str
) -> list[plots.Spec]:
    """A trace for each group. `hover` is a format for a point's two values."""
    traces = []
    for group, colour in group_colours(births).items():
        own = [place for place in comparison.places if place.group == group and place.name in points]
        marker = {
            "color": colour,
            "size": [
                13 if place.name == picked else 8 if len(own) <= _MOST_RANK_LINES else 4 for place in own
            ],
            "symbol": ["square" if place.workhouse else "circle" for place in own],
            "line": {
                "color": [plots.INK if place.name == picked else "white" for place in own],
                "width": 0.5,
            },
            "opacity": 0.9,
        }
        traces.append(
            plots.dots(
                [points[place.name][0] for place in own],
                [points[place.name][1] for place in own],
                group or "No group",
                colour,
                hover=[f"{name_of(place)}\n{hover.format(*points[place.name])}" for place in own],
                clicks=[{"place": place.name} for place in own],
                marker=marker,
            )
        )
    return traces


def legend_of(births: Births) -> plots.Spec:
    """Layout settings: a key under the plot, when colours stand for groups."""
    colours = group_colours(births)
    key = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "x": 0}
    return {"showlegend": len(set(colours.values())) > 1, "legend": key | {"itemsizing": "constant"}}


def point_labels(name: str, points: dict[str, tuple[float, float]], line: Line | None) -> list[plots.Spec]:
    """The picked place's name, on a leader that points away from the crowd along the line."""
    if name not in points:
        return []
    x, y = points[name]
    is_below = line is not None and y < line.intercept + line.slope * x
    side = "right" if x > 0.7 * max(other for other, _ in points.values()) else "left"
    leader = {
        "showarrow": True,
        "arrowhead": 0,
        "arrowwidth": 1,
        "standoff": 7,
        "ax": 12 if side == "right" else -12,
    }
    place = {"ay": 28 if is_below else -24, "xanchor": side, "bgcolor": "rgba(255,255,255,0.8)"}
    return [plots.note_at(x, y, shortened(name), plots.INK, **leader, **place)]


def scatter_figure(births: Births, comparison: Comparison, picked: Place) -> Figure:
    points, line = comparison.points, comparison.line
    rates, ratios = ([point[axis] for point in points.values()] for axis in (0, 1))
    x_range, y_range = plots.from_zero(rates), plots.from_zero(ratios, headroom=1.12)
    correlation = f"The correlation is {line.correlation:.2f}" if line else "No correlation can be given"
    hover = "Rate {:.1f} per 1,000\nRatio {:.1f}%"
    summary = f"{correlation} across {len(points):,} places."
    return Figure(
        id="scatter",
        title="Ratio against rate",
        subtitle=f"{scope(births, comparison)}. {summary}",
        plot=plots.plot(
            [*fitted_line(line, rates), *scatter_traces(births, comparison, points, hover, picked.name)],
            plots.axis(f"Rate: per 1,000 unmarried women {comparison.ages.replace('-', '–')}", range=x_range),
            plots.axis(RATIO_AXIS, range=y_range, ticksuffix="%"),
            annotations=point_labels(picked.name, points, line),
            **legend_of(births),
        ),
        summary=f"Each point is a place's illegitimacy ratio and rate. {summary}",
        rows=place_rows(comparison.places),
        prompt="Click a place to explain it.",
        notes=["A square marks a workhouse."] * any(p.workhouse for p in comparison.places),
        sources=births.sources,
        width=4,
        height=HEIGHT,
    )


def movers(comparison: Comparison) -> list[str]:
    """The places whose two ranks differ most, first."""
    return sorted(
        comparison.ranks, key=lambda name: -abs(comparison.ranks[name][0] - comparison.ranks[name][1])
    )


def ranks_figure(births: Births, comparison: Comparison, picked: Place) -> Figure:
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
            traces.append(
                plots.line(
                    [0, 1], [-by_rate, -by_ratio], place.name, style, hover=[hover] * 2, clicks=clicks, **look
                )
            )
            if place.name in named:
                labels.append(plots.Label(place.name, 0, -by_rate, plots.INK if is_picked else plots.MUTED))
    y_range = [-len(ranks) - 0.6, -0.4]
    names = plots.direct_labels(labels, y_range, HEIGHT - 30, side="left").annotations
    ticks = sorted({1, *range(0, len(ranks) + 1, max(1, 5 * round(len(ranks) / 30)))} - {0})
    first = by_move[0]
    return Figure(
        id="ranks",
        title="How each place's rank changes",
        subtitle=f"{scope(births, comparison)}. Rank 1 is the highest. A line that rises stands higher by "
        "the ratio than by the rate.",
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
        notes=[
            f"Only the {_FEW_RANK_LABELS} that move most are named"
            + ", and only some lines are drawn" * (len(drawn) < len(ranks))
            + "."
        ]
        if len(named) < len(ranks)
        else [],
        sources=births.sources,
        width=4,
        height=HEIGHT,
    )
