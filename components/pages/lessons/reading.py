"""A lesson's file, read as steps. docs/teaching.md describes the format."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from components.pages.lessons.files import HOUSEHOLD_TAB, ROUTE, lesson_text
from components.pages.lessons.markdown import Tokens, blocks_of, line_of
from data.selection.settings.lessons import MOST_STEPS, OUT_OF_LESSON
from estimators.errors import InputError

if TYPE_CHECKING:
    from markdown_it.token import Token

    from components.shell.address import Address

_BARE_ADDRESS = re.compile(r"(https?://|\.?/)\S*")
_LINK_WITH_SPACE = re.compile(r"(\[[^\]]*\]\()?(https?://[^/ ]*)?\.?/[\w/]*\?\S*=\S* [^\"\n]*")
_THIS_COMPUTER = ("localhost", "127.0.0.1", "::1")
_LENGTH = re.compile(r"length:\s*(?:about\s+)?(\d{1,3})\s*min\w*\.?", re.IGNORECASE)
# Under these headings, a section that has no view is not a step.
_AIMS, _EXERCISES, _RECAP, _ADVICE = _SECTIONS = ("aims", "exercises", "recap", "for the teacher")


def fault(file_name: str, line: int, cause: str) -> InputError:
    return InputError(f"{file_name}, line {line}: {cause}")


@dataclass(frozen=True)
class Scene:
    """A view that a step shows."""

    address: "Address"
    line: int


@dataclass
class Step:
    """A step, or an exercise, which need have no view."""

    title: str
    line: int
    text: list["Token"] = field(default_factory=list)
    question: list["Token"] = field(default_factory=list)
    answer: list["Token"] = field(default_factory=list)
    before: Scene | None = None
    after: Scene | None = None

    def scene(self, revealed: bool) -> Scene:
        scene = (self.after or self.before) if revealed else (self.before or self.after)
        assert scene is not None
        return scene

    @property
    def has_view(self) -> bool:
        return bool(self.before or self.after)

    @property
    def hides_figures(self) -> bool:
        """A question with no view of its own would be asked in front of its answer."""
        return bool(self.question) and self.scene(False).address == self.scene(True).address


@dataclass(frozen=True)
class Lesson:
    name: str
    file_name: str
    title: str
    introduction: Tokens
    steps: list[Step]
    minutes: int | None
    aims: Tokens
    exercises: list[Step]
    recap: Tokens
    advice: Tokens  # For the teacher.


def can_be_step(address: "Address") -> bool:
    return (
        address.selection.tab == HOUSEHOLD_TAB
        if address.page.route == ROUTE
        else address.page.route != "/data"
    )


def _lone_link(block: Tokens) -> str:
    """The address of a paragraph that is nothing but one link."""
    if block[0].type != "paragraph_open":
        return ""
    content, children = block[1].content, block[1].children or []
    if _BARE_ADDRESS.fullmatch(content):
        return content
    links = [child for child in children if child.type == "link_open"]
    is_alone = len(links) == 1 and children[0] is links[0] and children[-1].type == "link_close"
    return str(links[0].attrs["href"]) if is_alone else ""


def _is_broken_by_space(paragraph: "Token") -> bool:
    has_link = any(child.type == "link_open" for child in paragraph.children or ())
    return not has_link and bool(_LINK_WITH_SPACE.fullmatch(paragraph.content))


def _scene(block: Tokens, file_name: str) -> Scene | None:
    """The view that a paragraph links to, unless it is prose or a link to another site."""
    # The pages, this one among them, are imported before addresses can be.
    from components.shell.address import Address

    url, line = _lone_link(block), line_of(block)
    if not url:
        if block[0].type == "paragraph_open" and _is_broken_by_space(block[1]):
            raise fault(file_name, line, "a link cannot hold a space. Write %20 in its place.")
        return None
    try:
        parts = urlsplit(url)
    except ValueError:
        raise fault(file_name, line, "this link is not a valid address. Copy it again.") from None
    address = Address.parse(url)
    is_elsewhere = parts.scheme and parts.hostname not in _THIS_COMPUTER
    if (
        is_elsewhere
        and address.page.route == "/"
        and not (address.selection.changed() and parts.path[-1:] == "/")
    ):
        return None
    if address.notices:
        problems = re.sub(
            r" (The default is used|This is the main page)\.|, and are ignored", "", " ".join(address.notices)
        )
        raise fault(file_name, line, problems)
    if not can_be_step(address):
        raise fault(file_name, line, f"a step cannot show {address.page.route}. Link to a page of figures.")
    selection = address.selection.but(**OUT_OF_LESSON | {"show": address.selection.show, "slide": None})
    return Scene(Address(address.page, selection), line)


def _add(step: Step, block: Tokens, file_name: str) -> None:
    if block[0].type == "blockquote_open":
        if step.question:
            raise fault(file_name, line_of(block), "a step has one question. Start a new step with ##.")
        step.question += block[1:-1]
    elif scene := _scene(block, file_name):
        side = "after" if step.question else "before"
        if getattr(step, side):
            cause = "a step has one link before its question and one after. Start a new step with ##."
            raise fault(file_name, scene.line, cause)
        setattr(step, side, scene)
    else:
        (step.answer if step.question else step.text).extend(block)


def _heading(block: Tokens, file_name: str) -> str:
    children = block[1].children or []
    if any(child.type == "placeholder" for child in children):
        raise fault(file_name, line_of(block), "a heading cannot quote a number. Move it into the text.")
    return "".join(child.content or (" " if child.type == "softbreak" else "") for child in children)


def _section(step: Step) -> str:
    name = step.title.strip(" :.").casefold()
    return name if name in _SECTIONS and not step.has_view else ""


def read_lesson(name: str, path: Path) -> Lesson:
    return _parsed(name, path.name, lesson_text(path))


@lru_cache(maxsize=32)
def _parsed(name: str, file_name: str, text: str) -> Lesson:
    title, minutes = "", None
    parts: list[Step] = []
    exercises: list[Step] = []
    introduction: list[Token] = []
    current: Step | None = None
    for block in blocks_of(text):
        if block[0].tag == "h2":
            parts.append(current := Step(_heading(block, file_name), line_of(block)))
        elif block[0].tag == "h3" and parts and _section(parts[-1]) == _EXERCISES:
            exercises.append(current := Step(_heading(block, file_name), line_of(block)))
        elif block[0].tag == "h1":
            if title or parts:
                raise fault(
                    file_name, line_of(block), "only the title starts with one #. A step starts with ##."
                )
            title = _heading(block, file_name)
        elif current:
            _add(current, block, file_name)
        elif block[0].type == "paragraph_open" and (length := _LENGTH.fullmatch(block[1].content)):
            minutes = int(length[1])
        else:
            introduction += block

    steps = [part for part in parts if not _section(part)]
    _check(file_name, parts, steps, exercises)

    def words(section: str) -> Tokens:
        found = [part for part in parts if _section(part) == section]
        return [token for part in found for token in (*part.text, *part.question, *part.answer)]

    return Lesson(
        name,
        file_name,
        title or name,
        introduction,
        steps,
        minutes,
        words(_AIMS),
        exercises,
        words(_RECAP),
        words(_ADVICE),
    )


def _check(file_name: str, parts: list[Step], steps: list[Step], exercises: list[Step]) -> None:
    if not steps:
        raise fault(file_name, 1, "there are no steps. Start each with ##, a space and its title.")
    for kind, found in (("steps", steps), ("exercises", exercises)):
        if len(found) > MOST_STEPS:
            raise fault(
                file_name, found[MOST_STEPS].line, f"a lesson has at most {MOST_STEPS} {kind}. Split it."
            )
    for part in parts:
        if _section(part) == _EXERCISES and (part.text or part.question):
            raise fault(file_name, part.line, "start each exercise with ###, a space and its title.")
        if not (part.has_view or _section(part)):
            cause = "this step has no view. Paste one from Copy link, on a line of its own."
            raise fault(file_name, part.line, cause)
    for exercise in exercises:
        if not (exercise.question and exercise.answer):
            cause = "an exercise needs a question, on a line that starts with >, and then its answer."
            raise fault(file_name, exercise.line, cause)
