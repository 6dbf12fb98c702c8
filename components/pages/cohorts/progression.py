"""Parity progression: did couples go on to another child, or stop?"""

from collections.abc import Mapping, Sequence

from components import plots
from components.charts import Lines, Scale, Series
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure

Ratios = Mapping[str, Sequence[Estimate]]  # For each line, the share going on from 0, 1, 2... children.
MEANING = "Of the couples with at least so many children, the share who had another (parity progression)."


def progression_chart(ratios: Ratios, main: str, styles: Mapping[str, plots.Style], heading: str) -> Lines:
    """The line `main` is heavy and has its interval. A line with no style is faint."""
    nobody = Estimate.missing("Too few couples had so many children.")
    series = [
        Series(
            name,
            {step: share if share.is_known else nobody for step, share in enumerate(shares)},
            styles.get(name, plots.Style(plots.GREY)),
            role="main" if name == main else "usual" if name in styles else "faint",
            shows_interval=name == main,
        )
        for name, shares in ratios.items()
    ]
    scale = Scale(
        "Children", names={step: f"{step} to {step + 1}" for step in range(max(map(len, ratios.values())))}
    )
    measure = Measure("Share who had another", ".0%")
    return Lines(series, scale, measure, "rows", heading, ".3f", reach=[0.97], height=360, names_at="key")


def in_words(totals: Sequence[Estimate]) -> str:
    """Such as "79% had a first child, 63% of those a second, and 38% of those a third"."""
    clauses = zip(totals, ("had a first child", "of those a second", "of those a third"), strict=False)
    *most, last = [f"{total.value:.0%} {words}" for total, words in clauses if total.is_known]
    return f"{', '.join(most)}, and {last}" if most else last
