"""Shares of some people, stacked by cause."""

from collections.abc import Mapping, Sequence

from components import plots
from components.charts import Bars, Key, Scale, Series
from components.view import Column, Rows
from estimators.core.arrays import Floats, ratio
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure


def stacked_shares(
    causes: Mapping[str, Floats], people: Floats, keys: Sequence[Key], scale: Scale, who: str
) -> tuple[Bars, Rows]:
    """The chart, and its table with the number of `who` at each key."""
    nobody = f"Some ages have no {who}."
    series = [
        Series.of(
            cause,
            keys,
            [Estimate.of(share, nobody) for share in 100 * ratio(n, people)],
            plots.Style(colour),
            heading=f"{cause}, %",
        )
        for (cause, n), colour in zip(causes.items(), plots.PALETTE, strict=False)
    ]
    chart = Bars(series, scale, Measure(f"Share of {who}", unit="%"), height=340, arranged="stack")
    return chart, chart.rows.with_column(Column(who.capitalize(), ",.0f"), people.tolist(), at=1)
