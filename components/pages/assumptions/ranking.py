"""The chart that ranks the sensitivity tests, and the tests that cannot apply."""

import textwrap

from components import plots
from components.view import (
    Action,
    Answer,
    Block,
    Cell,
    Column,
    Figure,
    Missing,
    Provenance,
    Rows,
    Table,
)
from data.analysis.assumptions.sensitivity import Outcome, Sensitivity
from data.analysis.marital.sentences import with_range
from data.analysis.own_children import Estimates
from estimators.own_children.results import Total
from estimators.own_children.variants import VARIANTS

_ROW_HEIGHT = 28
_LONGEST_NAME = 29


def _percent(change: float) -> str:
    """A change too small for one decimal place is not shown as none."""
    return format(change, "+.1%" if abs(change) >= 0.0005 else "+.2%").replace("-", "−")


def _rows(estimates: Estimates, result: Sensitivity) -> Rows:
    current = estimates[result.variant].totals
    others = [measure for measure in current if measure != result.measure]

    def cells(outcome: Outcome) -> list[Cell]:
        trial, total = outcome.trial, outcome.total
        if not outcome.applies:
            return [trial.label, *[Missing(total.note)] * (2 + len(others))]
        figure = Total(total.value, note=total.flag, flag=total.flag)
        return [
            Action(trial.label, trial.changes),
            figure,
            outcome.change,
            *(outcome.totals[m].value for m in others),
        ]

    columns = [Column("Test"), Column(result.measure.upper(), ".2f"), Column("Change", "+.1%")]
    return Rows(
        [*columns, *(Column(measure.upper(), ".2f", is_shown=False) for measure in others)],
        [
            ["Current estimate", result.current, None, *(current[m] for m in others)],
            *map(cells, result.outcomes),
        ],
    )


def _plot(result: Sensitivity, tried: list[Outcome]) -> plots.Spec:
    current, places = result.current, list(range(len(tried)))
    changes = [outcome.change for outcome in tried]
    interval = [current.lower / current.value - 1, current.upper / current.value - 1]
    low, high = min(*changes, interval[0]), max(*changes, interval[1])
    room = (high - low) * 0.3
    hover = [
        f"{o.trial.label}\n{result.measure.upper()} {o.total.value:.2f} ({_percent(o.change)})" for o in tried
    ]
    bars = plots.bars(
        changes,
        places,
        "Change",
        [plots.BLUE if change > 0 else plots.ORANGE for change in changes],
        hover=hover,
        clicks=[outcome.trial.changes for outcome in tried],
        orientation="h",
        width=0.62,
        text=list(map(_percent, changes)),
        # On a phone, the label of a long bar would run into the names.
        textposition=["inside" if abs(change) > (high - low) / 2 else "outside" for change in changes],
        constraintext="none",
        cliponaxis=False,
    )
    names = [plots.plain(textwrap.shorten(o.trial.label, _LONGEST_NAME, placeholder="…")) for o in tried]
    band = {"type": "rect", "x0": interval[0], "x1": interval[1], "yref": "paper", "y0": 0, "y1": 1}
    return plots.plot(
        [bars],
        plots.axis(
            f"Change in {result.measure.upper()}",
            range=[low - room, high + room],
            tickformat="~%",
            nticks=5,
            zerolinecolor=plots.INK,
        ),
        plots.axis(
            tickvals=places, ticktext=names, range=[len(tried) - 0.5, -0.5], zeroline=False, showgrid=False
        ),
        shapes=[band | {"fillcolor": plots.tint(plots.GREY, 0.12), "line": {"width": 0}, "layer": "below"}],
        # The whole row answers a click, since the smallest bars are too thin to hit.
        hovermode="y",
    )


def ranking_blocks(estimates: Estimates, result: Sensitivity) -> list[Block]:
    current, measure = result.current, result.measure.upper()
    chosen = estimates.chosen
    population = f"{chosen.dataset.manifest.title}: {chosen.description}, {VARIANTS[result.variant].label}"
    tried = [outcome for outcome in result.outcomes if outcome.applies]
    if not tried:
        reason = current.note or "No assumption can be varied for this group."
        return [
            Answer(id="problem", title=f"There is nothing to test for {chosen.description}.", notes=[reason])
        ]

    sources = [Provenance.of(chosen.dataset)]
    beyond = [outcome for outcome in tried if not current.lower <= outcome.total.value <= current.upper]
    largest = tried[0]
    figure = Figure(
        id="sensitivity",
        title="How far each assumption moves the estimate",
        subtitle=f"{population}. {measure} is {current.value:.2f}. The band is its 95% interval, "
        f"{current.lower:.2f} to {current.upper:.2f}.",
        prompt="Click a bar to apply that test. It follows you to the other pages, until you remove it "
        "under the heading.",
        basis=estimates.basis(result.variant),
        plot=_plot(result, tried),
        summary=f"The test that moves {measure} furthest is “{largest.trial.label}”, from "
        f"{current.value:.2f} to {largest.total.value:.2f} ({_percent(largest.change)}).",
        rows=_rows(estimates, result),
        notes=[
            "Each test changes one assumption and keeps the rest. The percentages tried are examples, not "
            "measured errors: set your own with the controls.",
        ],
        sources=sources,
        width=8,
        height=max(60 + _ROW_HEIGHT * len(tried), 360),
    )
    untried = [outcome for outcome in result.outcomes if not outcome.applies]
    table = Table(
        id="untested",
        title="Tests that cannot apply here",
        subtitle="Another variant, group or census may be able to use them.",
        rows=Rows([Column("Test"), Column("Why not")], [[o.trial.label, o.total.note] for o in untried]),
        sources=sources,
        width=4,
    )
    unit = "woman" if result.variant == "overall" else "marriage"
    answer = Answer(
        title=f"The estimate is {with_range(current, f'children per {unit}')}. "
        f"The test that moves it most makes it {largest.total.value:.1f}.",
        subtitle=f"That test is “{largest.trial.label}”. Of the {len(tried)} tried, {len(beyond) or 'none'} "
        f"move{'s' * (len(beyond) < 2)} it further than chance could.",
        cautions=[*filter(None, [current.note]), *estimates.cautions(result.variant)],
        sources=sources,
    )
    return [answer, figure, table]
