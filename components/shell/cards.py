"""Blocks as cards: Dash components for the live page, and HTML for any other."""

from functools import lru_cache

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from components.plots import ORANGE, Spec, note_at
from components.sharing.captions import caption_of
from components.shell.controls import described
from components.shell.grids import grid_parts
from components.shell.html_component import Card, FormControls, Html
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


def card_top(block: Block, is_plotted: bool, live: bool = True) -> Markup:
    """What stands above a plot; or without one, everything down to the end of the table."""
    blocks = macros("blocks.html")
    top: Markup = blocks.head(block)
    if isinstance(block, Figure):
        top += blocks.summary(block, not (is_plotted and live))
    if isinstance(block, Figure | Table) and not is_plotted:
        top += blocks.table(block, live)
    return top


def _top_and_foot(block: Block, view: View, live: bool = True) -> tuple[Markup, Markup]:
    is_plotted, toggle = _is_plotted(block, view), None
    if isinstance(block, Figure):
        others = [name for name in view.selection.as_table if name != block.id]
        toggle = Action(
            "Table" if is_plotted else "Chart", {"as_table": others + ([block.id] if is_plotted else [])}
        )
    caption = caption_of(block, view) if isinstance(block, Figure | Table) else None
    downloads = _downloads(block.id, is_plotted, live)
    foot = macros("blocks.html").foot(block, caption, is_plotted, toggle, downloads, live)
    return card_top(block, is_plotted, live), foot


def card_html(block: Block, view: View, live: bool = True) -> Markup:
    """A plot's place is left empty. A card that is not `live` has nothing that changes a setting."""
    top, foot = _top_and_foot(block, view, live)
    card: Markup = macros("blocks.html").card(block, _class_of(block), top, _is_plotted(block, view), foot)
    return card


def render_card(block: Block, view: View) -> Component:
    top, foot = _top_and_foot(block, view)
    controls = [described(one, view.selection) for one in view.controls if one.inside == block.id]
    if isinstance(block, Grid):
        body = grid_parts(block, is_own=bool(getattr(view.selection, block.setting)))
    elif isinstance(block, Custom):
        body = [block.content]
    else:
        plot = finished_plot(block) if isinstance(block, Figure) and _is_plotted(block, view) else None
        return Card(block.id, _class_of(block), top, foot, plot, controls)
    parts = [Html(top), FormControls(controls, ""), *body, Html(foot, class_name="after")]
    return html.Section(parts, id=f"block-{block.id}", className=_class_of(block))
