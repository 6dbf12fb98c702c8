"""Blocks as cards: Dash components for the live page, and HTML for any other."""

from functools import lru_cache

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from components.plots import ORANGE, Spec, note_at
from components.sharing.captions import caption_of
from components.shell.grids import grid_parts
from components.shell.html_component import Card, Html
from components.shell.markup import macros
from components.view import Action, Block, Custom, Figure, Grid, Table, View


def finished_plot(figure: Figure) -> Spec:
    """The plot for assets/figures.js to draw, with what must show in a screenshot of it alone."""
    layout = dict(figure.plot["layout"])
    if "Simulated data" in figure.marks:
        corner = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "bottom", "name": "mark"}
        stamp = note_at(1, 1, "SIMULATED", font={"color": ORANGE, "size": 11}, **corner)
        layout["annotations"] = [*layout["annotations"], stamp]
        layout["margin"] = layout["margin"] | {"t": max(layout["margin"]["t"], 18)}
    return {"data": figure.plot["data"], "layout": layout | {"height": figure.height}}


def _class_of(block: Block) -> str:
    return f"card {type(block).__name__.lower()} width-{block.width}"


def _is_plotted(block: Block, view: View) -> bool:
    return isinstance(block, Figure) and block.id not in view.selection.as_table


@lru_cache(maxsize=256)
def _downloads(block: str, is_plotted: bool, live: bool) -> Markup:
    buttons: Markup = macros("blocks.html").downloads(block, is_plotted, live)
    return buttons


def _top_and_foot(block: Block, view: View, live: bool = True) -> tuple[Markup, Markup]:
    blocks, is_plotted = macros("blocks.html"), _is_plotted(block, view)
    top, toggle, caption = blocks.head(block), None, None
    if isinstance(block, Figure):
        others = [name for name in view.selection.as_table if name != block.id]
        toggle = Action("Table" if is_plotted else "Chart", {"as_table": others + [block.id] * is_plotted})
        top += blocks.summary(block, not (is_plotted and live))
    if isinstance(block, Figure | Table):
        caption = caption_of(block, view)
        top += "" if is_plotted else blocks.table(block, live)
    return top, blocks.foot(block, caption, is_plotted, toggle, _downloads(block.id, is_plotted, live), live)


def card_html(block: Block, view: View, live: bool = True) -> Markup:
    """A plot's place is left empty. A card that is not `live` has nothing that changes a setting."""
    top, foot = _top_and_foot(block, view, live)
    card: Markup = macros("blocks.html").card(block, _class_of(block), top, _is_plotted(block, view), foot)
    return card


def render_card(block: Block, view: View) -> Component:
    top, foot = _top_and_foot(block, view)
    if isinstance(block, Grid):
        body = grid_parts(block, is_own=bool(getattr(view.selection, block.setting)))
    elif isinstance(block, Custom):
        body = [block.content]
    else:
        plot = finished_plot(block) if isinstance(block, Figure) and _is_plotted(block, view) else None
        return Card(block.id, _class_of(block), top, foot, plot)
    parts = [Html(top), *body, Html(foot, class_name="after")]
    return html.Section(parts, id=f"block-{block.id}", className=_class_of(block))
