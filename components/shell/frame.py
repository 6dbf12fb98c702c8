"""A whole page as Dash components: menu, controls, heading and cards."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from components.pages import PAGES
from components.sharing.text import Sharing
from components.shell.cards import render_card
from components.shell.controls import render_controls
from components.shell.html_component import Html
from components.shell.markup import macros
from components.view import Action, Block, Figure, Link, Page, Table, Text, View, current_tab
from data.selection import SETTINGS


def _chips(view: View) -> list[Action]:
    if not view.uses_census:
        return []
    changed = view.selection.changed(lambda declared: declared.assumption)
    return [Action(SETTINGS[name].describe(value), {name: None}) for name, value in changed.items()]


def _tabs(view: View) -> list[Action]:
    return [
        Action(
            label, {"tab": tab if index else None}, is_current=tab == current_tab(view.selection, view.tabs)
        )
        for index, (tab, label) in enumerate(view.tabs.items())
    ]


def _sidebar(view: View) -> Component:
    folded = [html.Summary("More options"), render_controls(view.more_controls, view.selection)]
    return html.Aside(
        [
            render_controls(view.controls, view.selection),
            html.Details(folded, id="more-options", hidden=not view.more_controls),
        ],
        id="sidebar",
        # Kept even when empty on a page with tabs, which would otherwise jump from under the pointer.
        hidden=not (view.controls or view.more_controls or view.tabs),
        **{"aria-label": "Controls"},  # type: ignore[arg-type]
    )


def render_page(page: Page, view: View, banner: str = "") -> tuple[Component, dict[str, object]]:
    """The page, and the state that the browser's scripts need. A lesson's `banner` has its own buttons."""
    frame, selection = macros("frame.html"), view.selection
    blocks, slide_bar = view.blocks, ""
    slides: list[Block] = [block for block in blocks if isinstance(block, Figure | Table)]
    slides = slides or [block for block in blocks if isinstance(block, Text)]
    is_presenting = selection.slide is not None and bool(slides)
    if selection.slide is not None and slides:
        slide = min(selection.slide, len(slides))
        blocks, slide_bar = [slides[slide - 1]], "" if banner else frame.slide_bar(slide, len(slides))

    shared = selection.shared()
    links = [Link(other.name, other.route, shared) for other in PAGES.values()]
    sharing = None if is_presenting else Sharing.of(page, view)
    heading = Html(
        frame.heading(page, view, _chips(view), _tabs(view), sharing), slide_bar, class_name="heading"
    )
    cards = html.Div([render_card(block, selection) for block in blocks], className="cards")
    announced: Any = {"aria-label": "Lesson", "aria-live": "polite"}
    lesson = [html.Section(Html(banner), className="lesson", **announced)] if banner else []
    layout = html.Div(
        [
            Html(frame.menu(links, page.route), tag="header"),
            _sidebar(view),
            html.Main([heading, *lesson, cards], id="main", tabIndex=-1),
        ],
        className="frame presenting" if is_presenting else "frame",
    )
    return layout, {"title": f"{page.name} · Fertility Explorer"}
