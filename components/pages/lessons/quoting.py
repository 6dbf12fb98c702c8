"""Filling a step's placeholders with the cells of its view."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from markupsafe import Markup

from components.pages.lessons.markdown import Tokens, to_html
from components.pages.lessons.reading import Lesson, Scene, Step, fault
from components.publishing.guarding import without_single_people
from components.sharing.tables import tabular_blocks
from components.sharing.text import sources_of
from components.shell.markup import cell_text
from components.view import Action, Cell, Column, Figure, Provenance, Table, View
from data.library import Library
from estimators.core.estimate import Estimate
from estimators.core.wording import listed
from estimators.errors import InputError

if TYPE_CHECKING:
    from components.shell.address import Address

_MOST_LISTED = 20
_VIEWS_KEPT = 16  # A lesson's: each step, slide and handout quotes from them again.
_EARLIER_TITLES = {"children per marriage": "totals"}  # By which teachers' lessons may name a table.


def _key(text: str) -> str:
    """Nobody should have to type the page's own dashes and apostrophes."""
    return " ".join(re.sub("[–—−]", "-", text).replace("’", "'").casefold().split())


def _text(cell: Cell, column: Column) -> str:
    match cell:
        case None:
            return ""
        case str():
            return cell
        case Action():
            return cell.label
        case Estimate():
            return _text(cell.value, column)
    return "" if math.isnan(cell) else cell_text(cell, column)


def _places(name: str, labels: Sequence[str]) -> list[int]:
    """Where `name` is among the labels; or failing that, where its variant's letter ends one in brackets."""
    keys, wanted = [_key(label) for label in labels], _key(name)
    letter = wanted.rpartition("(")[2].removesuffix(")")
    return [place for place, key in enumerate(keys) if key == wanted] or [
        place for place, key in enumerate(keys) if key.endswith(f"({letter})")
    ]


def _row(block: Figure | Table, names: list[str]) -> Sequence[Cell]:
    """The one row whose first cells are `names`."""
    rows = block.rows.cells
    if len(names) >= len(block.rows.columns):
        raise InputError(f"'{block.id}' has only {len(block.rows.columns)} columns.")
    for index, (name, column) in enumerate(zip(names, block.rows.columns, strict=False)):
        labels = [_text(row[index], column) for row in rows]
        rows = [rows[place] for place in _places(name, labels)]
        if not rows:
            choices = listed(list(dict.fromkeys(labels)), _MOST_LISTED)
            raise InputError(f"'{block.id}' has no row '{name}'. It has: {choices}.")
    if len(rows) > 1:
        then = block.rows.columns[len(names)].title
        raise InputError(f"{len(rows)} rows of '{block.id}' are '{names[-1]}'. Give the '{then}' after it.")
    return rows[0]


def _named(name: str, blocks: Sequence[Figure | Table]) -> Figure | Table | None:
    names = (_key(name), _EARLIER_TITLES.get(_key(name)))
    return next((one for wanted in names for one in blocks if wanted in (one.id, _key(one.title))), None)


def quote(view: View, placeholder: str) -> str:
    """The cell that "table | row | column" names, as the page prints it."""
    parts = [part.strip() for part in placeholder.split("|")]
    if len(parts) < 3:
        raise InputError("write a number as {{ table | row | column }}.")
    table, *row_names, title = parts
    tables = list(tabular_blocks(view).values())
    block = _named(table, tables) or _named(table, view.unshown())
    if block is None:
        names = listed([f"{block.id} ({block.title})" for block in tables], _MOST_LISTED)
        raise InputError(f"this view has no table '{table}'. It has: {names or 'none'}.")
    row, titles = _row(block, row_names), [column.title for column in block.rows.columns]
    keys = [column.key for column in block.rows.columns]
    index = next(iter(_places(title, titles) or _places(title, keys)), None)
    if index is None:
        raise InputError(f"'{block.id}' has no column '{title}'. It has: {' | '.join(titles)}.")
    cell = row[index]
    if not (text := _text(cell, block.rows.columns[index])):
        reason = cell.note if isinstance(cell, Estimate) else ""
        raise InputError(f"that cell of '{block.id}' has no value. {reason}".strip())
    return text


@dataclass(frozen=True)
class Script:
    """A step's words, with its numbers filled in."""

    text: Markup
    question: Markup
    answer: Markup
    sources: list[Provenance]
    shown: list[Figure | Table]  # What its first link shows before the answer.


@lru_cache(_VIEWS_KEPT)
def _quoted_view(library: Library, _fingerprint: str, address: "Address") -> View:
    return without_single_people(library, address.strict_view(library))


def _view(library: Library, lesson: Lesson, scene: Scene) -> View:
    try:
        view = _quoted_view(library, library.fingerprint(), scene.address)
        names = [block.id for block in view.blocks]
        unknown = [name for name in scene.address.selection.show if name not in names]
        if unknown := [name for name in unknown if not _named(name, view.unshown())]:
            raise InputError(f"this view has no '{unknown[0]}' to show. It has: {', '.join(names)}.")
    except InputError as error:
        raise fault(lesson.file_name, scene.line, str(error)) from error
    return view


def _filled(lesson: Lesson, tokens: Tokens, view: View | None) -> Markup:
    def fill(placeholder: str, line: int) -> str:
        if view is None:
            raise fault(
                lesson.file_name,
                line,
                "a number can be quoted only from a view. Move it to a step that has one.",
            )
        try:
            return quote(view, placeholder)
        except InputError as error:
            raise fault(lesson.file_name, line, str(error)) from error

    return to_html(tokens, fill)


def prose_of(lesson: Lesson, tokens: Tokens) -> Markup:
    """A part of the lesson that has no view, such as its introduction."""
    return _filled(lesson, tokens, None)


def script_of(library: Library, lesson: Lesson, step: Step, revealed: bool = True) -> Script:
    """The text and the question quote the first view, and the answer the second."""
    first = last = _view(library, lesson, step.scene(False)) if step.has_view else None
    if revealed and step.before and step.after:
        last = _view(library, lesson, step.after)
    blocks = tabular_blocks(first) if first else {}
    names = step.before.address.selection.show or blocks if step.before else ()
    return Script(
        _filled(lesson, step.text, first),
        _filled(lesson, step.question, first),
        _filled(lesson, step.answer if revealed else [], last),
        list(dict.fromkeys(source for view in (first, last) if view for source in sources_of(view))),
        [blocks[name] for name in names if name in blocks],
    )
