"""A lesson's file, read as steps. docs/teaching.md describes the format."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from components.pages.lessons.files import ROUTE, lesson_text
from components.pages.lessons.markdown import Tokens, blocks_of, line_of
from data.selection.settings.lessons import MOST_STEPS, OUT_OF_LESSON
from estimators.errors import InputError

if TYPE_CHECKING:
    from markdown_it.token import Token

    from components.shell.address import Address

_BARE_ADDRESS = re.compile(r"(https?://|\.?/)\S*")
_LINK_WITH_SPACE = re.compile(r"(\[[^\]]*\]\()?(https?://[^/ ]*)?\.?/[\w/]*\?\S*=\S* [^\"\n]*")
_THIS_COMPUTER = ("localhost", "127.0.0.1", "::1")
_NOT_FOR_STEPS = (ROUTE, "/data")


def fault(file_name: str, line: int, cause: str) -> InputError:
    return InputError(f"{file_name}, line {line}: {cause}")


@dataclass(frozen=True)
class Scene:
    """A view that a step shows."""

    address: "Address"
    line: int


@dataclass
class Step:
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
    if address.page.route in _NOT_FOR_STEPS:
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
    return "".join(child.content or " " * (child.type == "softbreak") for child in children)


def read_lesson(name: str, path: Path) -> Lesson:
    title = ""
    steps: list[Step] = []
    introduction: list[Token] = []
    for block in blocks_of(lesson_text(path)):
        if block[0].tag == "h2":
            if len(steps) == MOST_STEPS:
                raise fault(path.name, line_of(block), f"a lesson has at most {MOST_STEPS} steps. Split it.")
            steps.append(Step(_heading(block, path.name), line_of(block)))
        elif block[0].tag == "h1":
            if title or steps:
                raise fault(
                    path.name, line_of(block), "only the title starts with one #. A step starts with ##."
                )
            title = _heading(block, path.name)
        elif steps:
            _add(steps[-1], block, path.name)
        else:
            introduction += block
    if not steps:
        raise fault(path.name, 1, "there are no steps. Start each with ##, a space and its title.")
    for step in steps:
        if not (step.before or step.after):
            cause = "this step has no view. Paste one from Copy link, on a line of its own."
            raise fault(path.name, step.line, cause)
    return Lesson(name, path.name, title or name, introduction, steps)
