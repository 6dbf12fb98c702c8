"""The Markdown of a lesson: no HTML, no images, only harmless links, and placeholders for numbers."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from markupsafe import Markup, escape

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_inline import StateInline
    from markdown_it.token import Token

Tokens = Sequence["Token"]
_PLACEHOLDER = re.compile(r"\{\{([^{}]*)\}\}")
_STANDS_ALONE = re.compile(r"<?(https?://|\.?/)\S*|\[[^\]]*\]\([^)]*\)|[Ll]ength:.{,20}min\w*\.?")
_HARMLESS_LINK = re.compile(r"https?://|mailto:|\.?/(?![/\\])|\?", re.IGNORECASE)


def _placeholder(state: "StateInline", silent: bool) -> bool:
    if not state.src.startswith("{{", state.pos):
        return False
    found = _PLACEHOLDER.match(state.src, state.pos, state.posMax)
    if not silent:
        token = state.push("placeholder", "", 0)
        token.content = found[1] if found else ""
        token.meta = {"lines_down": state.src.count("\n", 0, state.pos)}
    state.pos = found.end() if found else state.pos + 2
    return True


def _render_placeholder(_: Any, tokens: Tokens, index: int, options: Any, env: dict[str, Any]) -> str:
    token = tokens[index]
    return f'<b class="quoted">{escape(env["quote"](token.content, token.meta["line"]))}</b>'


def _render_link(renderer: Any, tokens: Tokens, index: int, options: Any, env: dict[str, Any]) -> str:
    href = str(tokens[index].attrs["href"])
    # Relative, so that a link into the app works under any sub-path.
    href = {"/": ".", "?": "./"}.get(href[0], "") + href if href else "./"
    return f'<a href="{escape(href)}">'


@cache
def parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark", {"html": False}).disable(["image", "code"])
    markdown.validateLink = lambda url: bool(_HARMLESS_LINK.match(url))  # type: ignore[method-assign]
    markdown.inline.ruler.before("emphasis", "placeholder", _placeholder)
    markdown.add_render_rule("placeholder", _render_placeholder)
    markdown.add_render_rule("link_open", _render_link)
    return markdown


def _spaced(text: str) -> tuple[str, list[int]]:
    """The text with links, questions and the length set apart, and each line's number in the original.

    Markdown would run these into their neighbours, which nobody who is new to it expects.
    """
    lines: list[tuple[str, int]] = []
    previous = ""
    for number, line in enumerate(text.split("\n"), 1):
        ends_question = previous.startswith(">") and not line.lstrip().startswith(">")
        if ends_question or _STANDS_ALONE.fullmatch(line.strip()) or _STANDS_ALONE.fullmatch(previous):
            lines.append(("", number))
        lines.append((line, number))
        previous = line.strip()
    return "\n".join(line for line, _ in lines), [number for _, number in lines]


def blocks_of(text: str) -> Iterator[list["Token"]]:
    """The tokens of each paragraph, heading, list or quotation in turn."""
    spaced, numbers = _spaced(text)
    block: list[Token] = []
    for token in parser().parse(spaced):
        start = token.map[0] if token.map else 0
        token.meta["line"] = numbers[start]
        for child in token.children or ():
            if child.type == "placeholder":
                child.meta["line"] = numbers[start + child.meta["lines_down"]]
        block.append(token)
        if token.level == 0 and token.nesting <= 0:
            yield block
            block = []


def line_of(block: Tokens) -> int:
    return int(block[0].meta["line"])


def to_html(tokens: Tokens, quote: Callable[[str, int], str]) -> Markup:
    """`quote` is given each placeholder's content and line, and returns the text to put in its place."""
    return Markup(parser().renderer.render(tokens, parser().options, {"quote": quote}))
