"""The list of lessons, their handouts, the methods and the glossary."""

from collections.abc import Collection

from components.glossary import terms
from components.pages.lessons.files import BUNDLED, HOUSEHOLD_TAB, ROUTE, lesson_files
from components.pages.lessons.guide import handout_link, open_lesson
from components.pages.lessons.handouts import HANDOUTS, extent_of, opening_of, starts_of, teachers_notes
from components.pages.lessons.household import household_view
from components.pages.lessons.methods import FAMILIES, method_blocks
from components.shell.markup import macros
from components.view import Block, Notice, Page, Text, View, current_tab
from data.library import Library
from data.selection import Selection
from estimators.errors import InputError

_TABS = {
    "lessons": "Lessons",
    **{family: f"Method: {name.lower()}" for family, (name, _) in FAMILIES.items()},
    "glossary": "Glossary",
}


def _card(library: Library, name: str, is_own: bool, block_id: str) -> Text:
    try:
        lesson = open_lesson(library, name)
        opening = opening_of(lesson)
        # A teacher should meet a mistake here, and not in front of the class.
        if is_own:
            teachers_notes(library, lesson)
    except InputError as error:
        return Text(id=block_id, title=f"'{name}' needs mending", notes=[str(error)], width=4)
    links = [*starts_of(lesson), handout_link(lesson, "worksheet"), handout_link(lesson, "notes")]
    return Text(
        id=block_id,
        title=lesson.title,
        subtitle=extent_of(lesson) + (f", from {lesson.file_name} in the library" if is_own else ""),
        notes=[*opening, macros("lesson.html").buttons(links, f"title-{block_id}")],
        width=4,
    )


def _catalogue(library: Library, only: Collection[str] | None) -> list[Block]:
    cards: list[Block] = [
        _card(library, name, path not in BUNDLED.values(), f"lesson-{number}")
        for number, (name, path) in enumerate(lesson_files(library).items(), 1)
        if only is None or name in only
    ]
    if only is not None:
        return cards
    # A public server does not tell its visitors where its files are.
    advice = macros("lesson.html").how_to_write("" if library.read_only else library.folder)
    return [*cards, Text(id="write", title="Write your own", notes=[advice], width=12)]


def view(library: Library, selection: Selection, only: Collection[str] | None = None) -> View:
    """`only` names the lessons of a published site, which has no library for a teacher to add to."""
    if selection.tab == HOUSEHOLD_TAB:
        return household_view(selection)
    tab, notices = current_tab(selection, _TABS), []
    if tab in FAMILIES:
        name, papers = FAMILIES[tab]
        title = f"Methods: {name.lower()}"
        return View(selection=selection, title=title, blocks=method_blocks(tab), tabs=_TABS, papers=papers)
    if tab == "glossary":
        subtitle = "On any page, point at a word with a dotted line under it, tap it, or reach it with Tab."
        entries = macros("lesson.html").glossary(terms())
        glossary = Text(id="glossary", title="Glossary", subtitle=subtitle, notes=[entries], width=12)
        return View(selection=selection, title="Glossary", blocks=[glossary], tabs=_TABS)
    if selection.lesson:
        try:
            blocks = HANDOUTS[selection.handout](library, open_lesson(library, selection.lesson))
            return View(selection=selection, title=blocks[0].title, blocks=blocks)
        except InputError as error:
            notices.append(Notice(str(error)))
    blocks = _catalogue(library, only)
    return View(selection=selection, title="Lessons", blocks=blocks, tabs=_TABS, notices=notices)


PAGE = Page(route=ROUTE, name="Lessons", question="How does it all work?", view=view)
