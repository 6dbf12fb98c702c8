"""Blocks as Dash components."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.plots import MUTED, ORANGE, Spec, note_at
from components.shell.grids import grid_parts
from components.shell.html_component import Html
from components.shell.markup import macros
from components.view import Action, Block, Custom, Figure, Grid, Table, without_prompts
from data.selection import Selection

GRAPH_CONFIG: Any = {"displayModeBar": False, "responsive": True, "showTips": False, "doubleClick": False}
_TABLE_FORMATS = {"csv": "Numbers as CSV", "xlsx": "Numbers for Excel"}
_IMAGE_FORMATS = {"png": "Image as PNG", "svg": "Image as SVG"}
_SLIDE_FONT_SIZE = 19


def finished_plot(figure: Figure, is_slide: bool = False) -> Spec:
    """The plot, with what must travel with it in a screenshot or a download."""
    layout = dict(figure.plot["layout"])
    marks = list(dict.fromkeys(filter(None, (source.mark for source in figure.sources))))
    if "Simulated data" in marks:
        corner = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "bottom", "name": "mark"}
        stamp = note_at(1, 1, "SIMULATED", font={"color": ORANGE, "size": 10}, **corner)
        layout["annotations"] = [*layout["annotations"], stamp]
        layout["margin"] = layout["margin"] | {"t": max(layout["margin"]["t"], 16)}
    if is_slide:
        scale = _SLIDE_FONT_SIZE / layout["font"]["size"]
        layout["font"] = layout["font"] | {"size": _SLIDE_FONT_SIZE}
        for name in [name for name in layout if name.startswith(("xaxis", "yaxis"))]:
            title = layout[name].get("title", {}) | {"font": {"color": MUTED, "size": _SLIDE_FONT_SIZE}}
            layout[name] = layout[name] | {"title": title, "tickfont": {"size": _SLIDE_FONT_SIZE}}
            layout[name]["ticklen"] = layout[name].get("ticklen", 5) * scale
        layout["margin"] = {side: round(size * scale) for side, size in layout["margin"].items()}
    credit = "; ".join(dict.fromkeys(source.credit for source in figure.sources))
    caption = {
        "title": figure.title,
        "subtitle": without_prompts(figure.subtitle),
        "source": credit,
        "marks": marks,
    }
    return {"data": figure.plot["data"], "layout": layout | {"meta": caption}}


def render_card(block: Block, selection: Selection) -> Component:
    blocks = macros("blocks.html")
    body: list[Component] = []
    toggle, formats = None, {}
    if isinstance(block, Figure):
        as_table = block.id in selection.as_table
        others = [name for name in selection.as_table if name != block.id]
        toggle = Action(
            "Chart" if as_table else "Table", {"as_table": others if as_table else [*others, block.id]}
        )
        formats = _TABLE_FORMATS if as_table else _IMAGE_FORMATS | _TABLE_FORMATS
        body = [Html(blocks.summary(block, as_table), blocks.table(block) if as_table else "")]
        if not as_table:
            body.append(_graph(block, is_slide=selection.slide is not None))
    elif isinstance(block, Table):
        formats, body = _TABLE_FORMATS, [Html(blocks.table(block))]
    elif isinstance(block, Grid):
        body = grid_parts(block, is_own=bool(getattr(selection, block.setting)))
    elif isinstance(block, Custom):
        body = [block.content]
    return html.Section(
        [Html(blocks.head(block)), *body, Html(blocks.foot(block, toggle, formats), class_name="after")],
        id=f"block-{block.id}",
        className=f"card {type(block).__name__.lower()} width-{block.width}",
    )


def _graph(figure: Figure, is_slide: bool) -> Component:
    return dcc.Graph(
        id={"graph": figure.id},
        figure=finished_plot(figure, is_slide),
        config=GRAPH_CONFIG,
        responsive=True,
        className="graph",
        style={"height": "max(60vh, 300px)" if is_slide else f"{figure.height}px"},
    )
