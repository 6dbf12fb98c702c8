"""Parity progression: did couples go on to another child, or stop?"""

from collections.abc import Mapping, Sequence

from components import plots
from components.view import Cell, Column, Missing, Rows
from estimators.own_children.rates import Total

Ratios = Mapping[str, Sequence[Total]]  # For each line, the share going on from 0, 1, 2... children.
MEANING = "Of the couples with at least so many children, the share who had another (parity progression)."


def step_name(children: int) -> str:
    return f"{children} to {children + 1}"


def progression_plot(ratios: Ratios, main: str, styles: Mapping[str, plots.Style]) -> plots.Spec:
    """The line `main` is heavy and has its interval. A line with no style is grey, and not in the key."""
    steps, traces = list(range(len(ratios[main]))), []
    for name in sorted(ratios, key=lambda name: name == main):
        totals, style = ratios[name], styles.get(name, plots.Style("#aab3bc"))
        if name == main:
            traces.append(
                plots.band(steps, [t.lower for t in totals], [t.upper for t in totals], style.colour)
            )
        hover = [f"{name}, {step_name(step)}: {totals[step].value:.0%}" for step in steps]
        look: plots.Spec = {"mode": "lines+markers", "hover": hover, "showlegend": name in styles}
        traces.append(
            plots.line(steps, [t.value for t in totals], name, style, 3 if name == main else 1.3, **look)
        )
    return plots.plot(
        traces,
        plots.axis("Children", tickvals=steps, ticktext=list(map(step_name, steps)), zeroline=False),
        plots.axis("Share who had another", range=[0, 1.03], tickformat=".0%"),
        showlegend=True,
    )


def progression_rows(ratios: Ratios, heading: str) -> Rows:
    nobody, steps = Missing("Too few couples had so many."), range(max(map(len, ratios.values())))
    cells: list[list[Cell]] = [
        [name, *(total if total.value == total.value else nobody for total in totals)]
        for name, totals in ratios.items()
    ]
    return Rows([Column(heading), *(Column(step_name(step), ".3f") for step in steps)], cells)


def in_words(totals: Sequence[Total]) -> str:
    """Such as "79% had a first child, 63% of those a second, and 38% of those a third"."""
    clauses = zip(totals, ("had a first child", "of those a second", "of those a third"), strict=False)
    *most, last = [f"{total.value:.0%} {words}" for total, words in clauses if total.value == total.value]
    return f"{', '.join(most)}, and {last}" if most else last
