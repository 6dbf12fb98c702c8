"""Every group by every variant."""

from dataclasses import replace

from components import plots
from components.pages.trends import common
from components.view import Block, Cell, Column, Control, Figure, Provenance, Rows, Table, Text, View
from data.analysis.marital.printed import PRINTED_YEAR, printed_tmfr
from data.analysis.own_children import Estimates
from data.analysis.trends.results import each_group
from data.analysis.truth import true_fertility
from data.library import Library
from data.published.papers import PAPERS
from data.selection.resolving import Resolved
from data.selection.settings.trends import GROUPINGS
from estimators.own_children.rates import FIRST_AGES, Total
from estimators.own_children.variants import MARITAL_VARIANTS, VARIANTS

_PAPER = Provenance("Reid and others, Tables 3–5", "published", PAPERS["reid"].text)
# Plotly's name for each variant's marker, and the character that stands for it in the key.
_SYMBOLS = {
    "A": ("diamond", "◆"),
    "B": ("square", "■"),
    "B.exact": ("star", "★"),
    "C": ("x", "<b>×</b>"),
    "D": ("circle", "●"),
    "E": ("triangle-up", "▲"),
    "E.std": ("triangle-down", "▼"),
}
Grid = dict[str, dict[str, Total]]  # By group, then variant.


def variants_view(library: Library, chosen: Resolved) -> View:
    column, measure = common.grouping(chosen), chosen.selection.measure
    groups = {
        label or common.EVERYONE[column]: one for label, one in each_group(library, chosen, column).items()
    }
    variants = [name for name in MARITAL_VARIANTS if any(not one.obstacle(name) for one in groups.values())]
    grid = {
        label: {name: common.total_of(one, name, measure) for name in variants}
        for label, one in groups.items()
    }
    truths = {label: total for label, one in groups.items() if (total := _true_total(one, measure)) > 0}
    everyone = next(iter(groups.values()))
    lacking: dict[str, list[str]] = {}
    for name in MARITAL_VARIANTS:
        if name not in variants:
            lacking.setdefault(everyone.obstacle(name), []).append(name)
    reasons = [f"No {' or '.join(names)}. {reason}" for reason, names in lacking.items()]

    subtitle = f"{common.scope(chosen, [column])}Births {common.MEASURES[measure]}."
    cells: list[list[Cell]] = [
        [label, *totals.values(), *[truths.get(label)] * bool(truths)] for label, totals in grid.items()
    ]
    rows = Rows(
        [
            Column(GROUPINGS[column]),
            *(Column(name, ".2f") for name in [*variants, *["Truth"] * bool(truths)]),
        ],
        cells,
    )
    table = Table(
        id="variants",
        title="Every group by every variant",
        subtitle=f"{subtitle} With 95% intervals, for chance alone.",
        rows=rows,
        notes=reasons,
        sources=[Provenance.of(chosen.dataset)],
        width=12,
    )
    dots = _dot_plot(chosen, grid, truths, subtitle, rows)
    blocks: list[Block] = [
        replace(dots, notes=[*dots.notes, *common.cautions_of(groups.values(), "E")]),
        _key(variants),
        table,
        *_printed(groups, column, measure),
    ]
    in_view, folded = common.area_choices(chosen)
    controls = common.census_controls(library, chosen, **{column: "All are compared."})
    method = " ".join(f"Variant {name}: {VARIANTS[name].sentence}" for name in variants)
    return View(
        selection=chosen.selection,
        blocks=blocks
        if variants
        else [Text(id="problem", title=f"No estimate for {chosen.description}", notes=reasons)],
        controls=[*controls, common.grouping_control(chosen), Control("measure", "radio"), *in_view],
        more_controls=folded,
        notices=common.notices_of(chosen, groups.values(), column),
        methods=common.methods_paragraph(method, groups.values()),
    )


def _true_total(estimates: Estimates, measure: str) -> float:
    truth = true_fertility(estimates.chosen)
    return (
        truth.total(FIRST_AGES[measure], 1 if estimates.chosen.selection.single_year_totals else 5)
        if truth
        else 0
    )


def _key(variants: list[str]) -> Text:
    notes = [f"{name}: {VARIANTS[name].sentence}" for name in variants]
    return Text(id="key", title="The variants", notes=notes, width=4)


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


def _dot_plot(chosen: Resolved, grid: Grid, truths: dict[str, float], subtitle: str, rows: Rows) -> Block:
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
            plots.axis(f"Children per marriage ({measure})", showgrid=True),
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
        sources=[Provenance.of(chosen.dataset)],
        width=8,
        height=max(200, 95 + 26 * len(labels)),
    )


def _printed(groups: dict[str, Estimates], column: str, measure: str) -> list[Table]:
    """The paper's own table, beside the dataset that imitates its census."""
    found = {
        label: {name: printed_tmfr(one.chosen, name) for name in MARITAL_VARIANTS}
        for label, one in groups.items()
    }
    variants = [name for name in MARITAL_VARIANTS if any(row[name] for row in found.values())]
    cells: list[list[Cell]] = [
        [label, *(Total(getattr(p, measure), note=p.note) if (p := row[name]) else None for name in variants)]
        for label, row in found.items()
        if any(row.values())
    ]
    table = Table(
        id="printed",
        title=f"The real {PRINTED_YEAR}, as the paper prints it",
        subtitle=f"{measure.upper()}. The simulation was fitted to variant B, so agreement proves nothing.",
        rows=Rows([Column(GROUPINGS[column]), *(Column(name, ".2f") for name in variants)], cells),
        sources=[_PAPER],
        width=12,
    )
    return [table] if cells else []
