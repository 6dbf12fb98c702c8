"""The list of lessons, a lesson's notes for the teacher, the methods and the glossary."""

from components.glossary import terms
from components.pages.lessons.files import BUNDLED, ROUTE, lesson_files
from components.pages.lessons.guide import open_lesson, step_link
from components.pages.lessons.methods import FAMILIES, method_blocks
from components.pages.lessons.quoting import introduction_of, script_of
from components.pages.lessons.reading import Lesson
from components.shell.markup import macros
from components.view import Block, Link, Notice, Page, Text, View, current_tab
from data.library import Library
from data.selection import Selection
from estimators.errors import InputError

_TABS = {
    "lessons": "Lessons",
    **{family: f"Method: {name.lower()}" for family, (name, _) in FAMILIES.items()},
    "glossary": "Glossary",
}


def _starts(lesson: Lesson) -> list[Link]:
    return [step_link("Start", lesson, 1), step_link("Present", lesson, 1, slide=1)]


def _card(library: Library, name: str, is_own: bool, block_id: str) -> Text:
    try:
        lesson = open_lesson(library, name)
        introduction = introduction_of(lesson)
        # A teacher should meet a mistake here, and not in front of the class.
        for step in lesson.steps * is_own:
            script_of(library, lesson, step)
    except InputError as error:
        return Text(id=block_id, title=f"'{name}' needs mending", notes=[str(error)], width=4)
    links = [*_starts(lesson), Link("Teacher's notes", ROUTE, Selection(lesson=name))]
    steps = f"{len(lesson.steps)} step{'s' * (len(lesson.steps) > 1)}"
    return Text(
        id=block_id,
        title=lesson.title,
        subtitle=f"{steps}, from {lesson.file_name} in the library" if is_own else steps,
        notes=[introduction, macros("lesson.html").buttons(links, f"title-{block_id}")],
        width=4,
    )


def _catalogue(library: Library) -> list[Block]:
    cards = [
        _card(library, name, path not in BUNDLED.values(), f"lesson-{number}")
        for number, (name, path) in enumerate(lesson_files(library).items(), 1)
    ]
    # A public server does not tell its visitors where its files are.
    advice = macros("lesson.html").how_to_write("" if library.read_only else library.folder)
    return [*cards, Text(id="write", title="Write your own", notes=[advice], width=4)]


def _teachers_notes(library: Library, lesson: Lesson) -> list[Block]:
    template = macros("lesson.html")
    links = [*_starts(lesson), Link("All lessons", ROUTE, Selection())]
    blocks: list[Block] = [
        Text(
            id="notes",
            title=f"Teacher's notes: {lesson.title}",
            notes=[introduction_of(lesson), template.buttons(links, "title-notes")],
            width=12,
        )
    ]
    for number, step in enumerate(lesson.steps, 1):
        script = script_of(library, lesson, step)
        notes = [template.words(script), step_link("Go to this step", lesson, number)]
        blocks.append(
            Text(id=f"step-{number}", title=f"{number}. {step.title}", notes=notes, sources=script.sources)
        )
    return blocks


def view(library: Library, selection: Selection) -> View:
    tab, notices = current_tab(selection, _TABS), []
    if tab in FAMILIES:
        return View(selection=selection, blocks=method_blocks(tab), tabs=_TABS, papers=FAMILIES[tab][1])
    if tab == "glossary":
        subtitle = "On any page, point at a word with a dotted line under it, tap it, or reach it with Tab."
        entries = macros("lesson.html").glossary(terms())
        glossary = Text(id="glossary", title="Glossary", subtitle=subtitle, notes=[entries], width=12)
        return View(selection=selection, blocks=[glossary], tabs=_TABS)
    if selection.lesson:
        try:
            blocks = _teachers_notes(library, open_lesson(library, selection.lesson))
            return View(selection=selection, blocks=blocks, tabs=_TABS)
        except InputError as error:
            notices.append(Notice(str(error)))
    return View(selection=selection, blocks=_catalogue(library), tabs=_TABS, notices=notices)


PAGE = Page(route=ROUTE, name="Lessons", question="How does it all work?", view=view)
