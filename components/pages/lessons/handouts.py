"""A lesson on one page: its exercises and recap, a worksheet to print, and the teacher's notes."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from components.pages.lessons.files import ROUTE
from components.pages.lessons.guide import handout_link, step_link
from components.pages.lessons.markdown import Tokens
from components.pages.lessons.quoting import prose_of, script_of
from components.pages.lessons.reading import Lesson
from components.shell.markup import macros
from components.view import Action, Block, Figure, Link, Prose, Rows, Table, Text
from data.library import Library
from data.selection import Selection
from estimators.core.wording import counted

_ALL_LESSONS = Link("All lessons", ROUTE, Selection())


def starts_of(lesson: Lesson) -> list[Link]:
    return [step_link("Start", lesson, 1), step_link("Present", lesson, 1, slide=1)]


def extent_of(lesson: Lesson) -> str:
    """Such as "25 minutes, 6 steps, 3 exercises"."""
    counts = {"minute": lesson.minutes, "step": len(lesson.steps), "exercise": len(lesson.exercises)}
    return ", ".join(counted(count, word) for word, count in counts.items() if count)


def _part(lesson: Lesson, label: str, tokens: Tokens) -> list[Prose]:
    return [macros("lesson.html").part(label, prose_of(lesson, tokens))] if tokens else []


def opening_of(lesson: Lesson) -> list[Prose]:
    return [prose_of(lesson, lesson.introduction), *_part(lesson, "Aims", lesson.aims)]


def _head(lesson: Lesson, handout: str, notes: Sequence[Prose], links: Sequence[Link]) -> Text:
    buttons = macros("lesson.html").buttons(
        [*links, _ALL_LESSONS], f"title-{handout}", handout != "exercises"
    )
    title = f"{handout_link(lesson, handout).label}: {lesson.title}"
    return Text(id=handout, title=title, subtitle=extent_of(lesson), notes=[buttons, *notes], width=12)


def _recap(lesson: Lesson) -> list[Block]:
    recap = Text(id="recap", title="Recap", notes=[prose_of(lesson, lesson.recap)], width=12)
    return [recap] if lesson.recap else []


def _borrowed(block: Figure | Table, prefix: str) -> Block:
    """Away from its own page, nothing in a block can be clicked."""
    cells = [[cell.label if isinstance(cell, Action) else cell for cell in row] for row in block.rows.cells]
    notes = [note for note in block.notes if isinstance(note, str)]
    block = replace(
        block,
        id=f"{prefix}-{block.id}",
        rows=Rows(block.rows.columns, cells),
        notes=notes,
        prompt="",
        width=12,
    )
    if isinstance(block, Table):
        return block
    # A subtitle that the summary repeats is the figure's finding, which may be the answer.
    if block.subtitle in block.summary:
        block = replace(block, subtitle="")
    traces = [trace | {"customdata": None} for trace in block.plot["data"]]
    return replace(block, plot=block.plot | {"data": traces})


def _exercises(library: Library, lesson: Lesson, handout: str) -> list[Block]:
    """Each exercise, and then the figures that it is about. The teacher gets the answer in their place."""
    template = macros("lesson.html")
    blocks: list[Block] = []
    for number, exercise in enumerate(lesson.exercises, 1):
        script, name = script_of(library, lesson, exercise), f"exercise-{number}"
        figures = [] if handout == "notes" else [_borrowed(block, name) for block in script.shown]
        if handout == "notes":
            words = template.words(script, "Question")
        elif handout == "exercises":
            words = template.task(script, template.folded(script.answer))
        elif figures:
            words = template.task(script, "")
            figures.append(Text(id=f"{name}-lines", title="Your answer", notes=[template.ruled()], width=12))
        else:
            words = template.task(script, template.ruled())
        title, sources = f"Exercise {number}. {exercise.title}", () if figures else script.sources
        blocks += [Text(id=name, title=title, notes=[words], sources=sources, width=12), *figures]
    return blocks


def exercises_and_recap(library: Library, lesson: Lesson) -> list[Block]:
    head = _head(lesson, "exercises", [], [step_link("Start the lesson again", lesson, 1)])
    return [head, *_exercises(library, lesson, "exercises"), *_recap(lesson)]


def worksheet(library: Library, lesson: Lesson) -> list[Block]:
    """Every question, with lines to write on and no answer. A step's figures stay on the projector."""
    template = macros("lesson.html")
    notes = [template.name_and_date(), *opening_of(lesson)]
    blocks: list[Block] = [_head(lesson, "worksheet", notes, [handout_link(lesson, "notes")])]
    printed: list[Figure | Table] = []
    for number, step in enumerate(lesson.steps, 1):
        if not step.question:
            continue
        script, name = script_of(library, lesson, step, revealed=False), f"step-{number}"
        shown = [] if step.hides_figures else script.shown
        tables = [block for block in shown if isinstance(block, Table) and block not in printed]
        printed += tables
        blocks += [_borrowed(table, name) for table in tables]
        marked = [source for source in script.sources if source.kind == "simulated"]
        task = template.task(script, template.ruled())
        blocks.append(Text(id=name, title=f"{number}. {step.title}", notes=[task], sources=marked, width=12))
    return [*blocks, *_exercises(library, lesson, "worksheet")]


def teachers_notes(library: Library, lesson: Lesson) -> list[Block]:
    notes = [*opening_of(lesson), *_part(lesson, "For the teacher", lesson.advice)]
    blocks: list[Block] = [
        _head(lesson, "notes", notes, [*starts_of(lesson), handout_link(lesson, "worksheet")])
    ]
    for number, step in enumerate(lesson.steps, 1):
        script = script_of(library, lesson, step)
        notes = [macros("lesson.html").words(script), step_link("Go to this step", lesson, number)]
        title = f"{number}. {step.title}"
        blocks.append(Text(id=f"step-{number}", title=title, notes=notes, sources=script.sources, width=12))
    return [*blocks, *_exercises(library, lesson, "notes"), *_recap(lesson)]


HANDOUTS: dict[str, Callable[[Library, Lesson], list[Block]]] = {
    "exercises": exercises_and_recap,
    "worksheet": worksheet,
    "notes": teachers_notes,
}
