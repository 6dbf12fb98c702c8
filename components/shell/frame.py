"""A whole page as Dash components: menu, controls, heading and cards."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from components.pages import PAGES
from components.pages.lessons.files import ROUTE as LESSONS
from components.sharing.report import title_of
from components.sharing.text import Sharing
from components.shell.cards import render_card
from components.shell.controls import chosen_in_words, render_controls
from components.shell.html_component import Html
from components.shell.in_sight import carried_on, chips_of
from components.shell.markup import macros
from components.shell.slides import slides_of
from components.view import Action, Page, View, current_tab
from data.selection import DEFAULTS, Selection


def _tabs(view: View) -> list[Action]:
    return [
        Action(
            label, {"tab": tab if index else None}, is_current=tab == current_tab(view.selection, view.tabs)
        )
        for index, (tab, label) in enumerate(view.tabs.items())
    ]


def _sidebar(view: View) -> Component:
    folded = [html.Summary("More options"), render_controls(view.more_controls, view.selection)]
    drawn = {block.id for block in view.blocks}
    controls = [control for control in view.controls if control.inside not in drawn]
    has_controls = bool(controls or view.more_controls)
    return html.Aside(
        [
            Html(macros("frame.html").fold(chosen_in_words(controls, view.selection)), class_name="fold"),
            render_controls(controls, view.selection),
            html.Details(folded, id="more-options", hidden=not view.more_controls),
        ],
        id="sidebar",
        className="" if has_controls else "is-empty",
        # Kept even when empty on a page with tabs, which would otherwise jump from under the pointer.
        hidden=not (has_controls or view.tabs),
        **{"aria-label": "Controls"},  # type: ignore[arg-type]
    )


def render_page(
    page: Page, view: View, banner: str = "", asked: Selection = DEFAULTS
) -> tuple[Component, dict[str, object]]:
    """The page, and the state that the browser's scripts need. A lesson's `banner` has its own buttons."""
    frame, selection = macros("frame.html"), view.selection
    blocks, slide_bar = view.blocks, ""
    is_handout = page.route == LESSONS and bool(selection.lesson) and not (banner or view.tabs)
    slides = [] if selection.slide is None else slides_of(view, is_handout)
    if selection.slide is not None and slides:
        slide = min(selection.slide, len(slides))
        blocks, slide_bar = slides[slide - 1], "" if banner else frame.slide_bar(slide, len(slides))

    sharing = None if slides else Sharing.of(page, view)
    chips = [Action(words, {name: None}) for name, words in chips_of(view).items()]
    title = title_of(page, view)
    heading = Html(
        frame.heading(page, view, title, chips, _tabs(view), sharing, slide_bar), class_name="heading"
    )
    cards = html.Div([render_card(block, view) for block in blocks], className="cards")
    announced: Any = {"aria-label": "Lesson", "aria-live": "polite"}
    lesson = [html.Section(Html(banner), className="lesson", **announced)] if banner else []
    # Styles could ask with :has(), but the browser would then ask again at each change within a plot.
    states = {
        "presenting": slides,
        "in-lesson": banner,
        "has-answer": view.answer,
        f"on-{page.route[1:]}": True,
    }
    layout = html.Div(
        [
            Html(frame.menu(PAGES.values(), carried_on(view, asked).to_query(), page.route), tag="header"),
            _sidebar(view),
            html.Main([heading, *lesson, cards], id="main", tabIndex=-1),
        ],
        className=" ".join(["frame", *(name for name, holds in states.items() if holds)]),
    )
    return layout, {"title": f"{page.name} · Fertility Explorer"}
