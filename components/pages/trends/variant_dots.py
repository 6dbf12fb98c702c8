"""A row for each group, and a mark on it for each variant."""

from components import plots
from components.pages.trends import common
from components.view import Block, Figure, Provenance, Rows, Text
from data.selection.resolving import Resolved
from estimators.own_children.results import Total
from estimators.own_children.variants import VARIANTS

# Plotly's name for each variant's marker, and the character that stands for it in the key.
_SYMBOLS = {
    "F": ("hexagon", "⬢"),
    "A": ("diamond", "◆"),
    "B": ("square", "■"),
    "B.exact": ("star", "★"),
    "C": ("x", "<b>×</b>"),
    "D": ("circle", "●"),
    "E": ("triangle-up", "▲"),
    "E.std": ("triangle-down", "▼"),
}
Grid = dict[str, dict[str, Total]]  # By group, then variant.


def _legend(variants: list[str], has_truth: bool) -> plots.Spec:
    """Plotly's own legend would stack up on a phone and squash the plot."""
    keys = [
        f'<span style="color:{plots.VARIANT_STYLES[name].colour}">{_SYMBOLS[name][1]} {name}'
        f"{' (too low)' * bool(VARIANTS[name].caution)}</span>"
        for name in variants
    ] + ["<b>|</b> Truth"] * has_truth
    lines = [keys] if len(keys) <= 5 else [keys[:4], keys[4:]]
    corner = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "bottom", "align": "right"}
    text = "<br>".join("\N{EM SPACE}".join(line) for line in lines)
    return plots.note_at(1, 1, "", plots.INK, yshift=14, **corner) | {"text": text}


def dot_plot(
    chosen: Resolved, grid: Grid, truths: dict[str, float], subtitle: str, rows: Rows, basis: str
) -> Block:
    title, labels = "Does the variant change how the groups rank?", list(grid)
    known = [
        total.value for totals in grid.values() for total in totals.values() if total.value == total.value
    ]
    if not known:
        return Text(id="dots", title=title, notes=["No group has enough wives for a total."], width=8)
    variants, traces = list(grid[labels[0]]), []
    for at, name in enumerate(variants):
        totals = [grid[label][name] for label in labels]
        # Variants often agree closely, so each has its own height within the row.
        heights = [row + 0.5 * ((at + 0.5) / len(variants) - 0.5) for row in range(len(labels))]
        marker = {
            "color": plots.VARIANT_STYLES[name].colour,
            "symbol": _SYMBOLS[name][0],
            "size": 9,
            "opacity": 0.85,
        }
        hover = [
            f"{label}, {name}: {common.in_words(total)}" for label, total in zip(labels, totals, strict=True)
        ]
        traces.append(
            plots.dots(
                [t.value for t in totals],
                heights,
                name,
                "",
                marker=marker,
                hover=hover,
            )
        )
    if truths:
        marker = {"symbol": "line-ns", "size": 15, "line": {"color": plots.TRUTH_STYLE.colour, "width": 2}}
        hover = [f"{label}, truth: {total:.2f}" for label, total in truths.items()]
        traces.append(
            plots.dots(
                list(truths.values()),
                [labels.index(label) for label in truths],
                "Truth",
                "",
                marker=marker,
                hover=hover,
            )
        )
    stripes = [
        {
            "type": "rect",
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "y0": row - 0.5,
            "y1": row + 0.5,
            "layer": "below",
        }
        | {"fillcolor": plots.tint(plots.MUTED, 0.07), "line": {"width": 0}}
        for row in range(0, len(labels), 2)
    ]
    measure = chosen.selection.measure.upper()
    return Figure(
        id="dots",
        title=title,
        subtitle=subtitle,
        plot=plots.plot(
            traces,
            plots.axis(common.axis_words(chosen.selection.measure), showgrid=True),
            plots.axis(
                tickvals=list(range(len(labels))),
                ticktext=[plots.plain(label[:28]) for label in labels],
                range=[len(labels) - 0.5, -0.5],
                showgrid=False,
                zeroline=False,
                ticklabelstandoff=4,
            ),
            annotations=[_legend(variants, bool(truths))],
            margin={"t": 50},
            shapes=stripes,
        ),
        summary=f"Across groups and variants, {measure} runs from {min(known):.2f} to {max(known):.2f}.",
        rows=rows,
        basis=basis,
        sources=[Provenance.of(chosen.dataset)],
        width=8,
        height=max(200, 95 + 26 * len(labels)),
    )
