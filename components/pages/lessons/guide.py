"""A lesson laid over a real page: its banner, and the figures that the step shows."""

from dataclasses import replace
from typing import TYPE_CHECKING

from markupsafe import Markup

from components.pages.lessons.files import ROUTE, lesson_files
from components.pages.lessons.quoting import prose_of, script_of
from components.pages.lessons.reading import Lesson, can_be_step, read_lesson
from components.shell.markup import macros
from components.view import Action, Block, Figure, Link, Notice, Table, Text, View
from data.library import Library
from data.selection import SETTINGS, Selection
from data.selection.settings.lessons import OUT_OF_LESSON
from estimators.errors import InputError

if TYPE_CHECKING:
    from components.shell.address import Address

_COVER = Text(id="cover", title="Predict first", notes=["The figures appear with the answer."], width=12)
_WIDTHS = {1: 12, 2: 6}
_LEAST_HEIGHT = 340


def open_lesson(library: Library, name: str) -> Lesson:
    files = lesson_files(library)
    if name not in files:
        raise InputError(
            f"There is no lesson named '{name[:60]}' here. Ask whoever sent the link for its file, and put "
            "it in your library folder."
        )
    return read_lesson(name, files[name])


def step_link(
    label: str, lesson: Lesson, number: int, revealed: bool = False, slide: int | None = None
) -> Link:
    address = lesson.steps[number - 1].scene(revealed).address
    selection = address.selection.but(lesson=lesson.name, step=number, revealed=revealed, slide=slide)
    return Link(label, address.page.route, selection)


def stops_of(lesson: Lesson) -> list[tuple[int, bool]]:
    """Each step's number, without its answer and then, if it has one, with it."""
    return [
        (number, revealed)
        for number, step in enumerate(lesson.steps, 1)
        for revealed in (False, True)[: 1 + bool(step.question)]
    ]


def handout_link(lesson: Lesson, handout: str, slide: int | None = None) -> Link:
    label = (SETTINGS["handout"].choices or {})[handout]
    return Link(label, ROUTE, Selection(lesson=lesson.name, handout=handout, slide=slide))


def _back_and_next(lesson: Lesson, address: "Address", slides: int) -> tuple[Link | None, Link]:
    """A presentation goes through a view's figures before the lesson moves on."""
    here, stops = address.selection, stops_of(lesson)
    place = stops.index((here.step, here.revealed))
    slide, first_slide = min(here.slide or 1, slides), here.slide and 1

    back = step_link("Back", lesson, *stops[place - 1], first_slide) if place else None
    if slide > 1:
        back = Link("Back", address.page.route, here.but(slide=slide - 1))
    if here.slide and slide < slides:
        return back, Link(f"Figure {slide + 1} of {slides}", address.page.route, here.but(slide=slide + 1))
    if place + 1 == len(stops):
        if lesson.exercises or lesson.recap:
            return back, handout_link(lesson, "exercises", first_slide)
        return back, Link("Finish", ROUTE, Selection())
    number, revealed = stops[place + 1]
    return back, step_link("Reveal the answer" if revealed else "Next", lesson, number, revealed, first_slide)


def _chosen_blocks(view: View, names: tuple[str, ...]) -> list[Block]:
    """The blocks named, in the room that the others leave. All, if the user has moved to another tab."""
    by_name = {block.id: block for block in view.blocks}
    if set(names) - by_name.keys():
        by_name = {block.id: block for block in view.unshown()} | by_name
    chosen = [by_name[name] for name in names if name in by_name]
    widened = [replace(block, width=_WIDTHS.get(len(chosen), block.width)) for block in chosen]
    return [
        replace(block, height=max(block.height, _LEAST_HEIGHT)) if isinstance(block, Figure) else block
        for block in widened
    ] or list(view.blocks)


def _has_strayed(address: "Address", own: Link) -> bool:
    def essence(selection: Selection) -> Selection:
        return selection.but(show=None, as_table=None, slide=None)

    return (address.page.route, essence(address.selection)) != (own.route, essence(own.selection))


def _guided(library: Library, address: "Address", view: View) -> tuple[View, Markup]:
    here = address.selection
    lesson = open_lesson(library, here.lesson)
    number = min(here.step, len(lesson.steps))
    step = lesson.steps[number - 1]
    here = here.but(step=number, revealed=here.revealed and bool(step.question))
    address = replace(address, selection=here)

    script = script_of(library, lesson, step, here.revealed)
    is_covered = step.hides_figures and not here.revealed
    blocks = [_COVER] if is_covered else _chosen_blocks(view, here.show)
    back, onward = _back_and_next(lesson, address, sum(isinstance(block, Figure | Table) for block in blocks))
    own = step_link("Return to this step's view", lesson, number, here.revealed, here.slide)
    asides: list[Link | Action] = [own] if _has_strayed(address, own) else []
    # Before the reveal, the rest of the page may hold the answer.
    has_more = len(blocks) < len(view.blocks) and address.page.route != ROUTE
    if has_more and (here.revealed or not step.question) and not here.slide:
        asides.append(Action("Show the whole page", {"show": None}))
    banner = macros("lesson.html").banner(
        lesson,
        number,
        script,
        prose_of(lesson, lesson.aims) if (number, here.revealed) == (1, False) else "",
        back,
        onward,
        asides,
        Action("Leave the lesson", OUT_OF_LESSON),
        bool(here.slide),
    )
    return replace(view, blocks=blocks), banner


def guide(library: Library, address: "Address", view: View) -> tuple[View, Markup]:
    """The view as the lesson shows it, and the banner. Outside a lesson: the view itself, and nothing."""
    if not address.selection.lesson or not can_be_step(address):
        return view, Markup()
    try:
        return _guided(library, address, view)
    except InputError as error:
        return replace(view, notices=[Notice(str(error)), *view.notices]), Markup()
