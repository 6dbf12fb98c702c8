"""The methods, from Markdown with LaTeX formulas. They become MathML, which a browser sets with no script."""

from functools import cache
from pathlib import Path

from markupsafe import Markup

from components.pages.lessons.markdown import Tokens, blocks_of, parser
from components.view import Text

FAMILIES = {
    "own-children": ("Own children", ["reid"]),
    "chance": ("Chance", []),
    "illegitimacy": ("Illegitimacy", ["goose"]),
    "pyramids": ("Pyramids", ["hauer"]),
    "cohorts": ("Cohorts", ["taylor"]),
}
# A formula too wide for a phone scrolls, which a keyboard can do only if it takes the focus.
_FORMULA = '<div class="formula" tabindex="0" role="group" aria-label="Formula">{}</div>'


def _html(block: Tokens) -> str:
    from latex2mathml.converter import convert

    if block[0].info == "math":
        return _FORMULA.format(
            "".join(convert(line, display="block") for line in block[0].content.splitlines())
        )
    return str(parser().renderer.render(block, parser().options, {}))


@cache
def method_blocks(family: str) -> tuple[Text, ...]:
    """A card for each heading of the family's file."""
    sections: list[tuple[str, list[str]]] = []
    for block in blocks_of(
        (Path(__file__).with_name("methods") / f"{family}.md").read_text(encoding="utf-8")
    ):
        if block[0].tag == "h2":
            sections.append((block[1].content, []))
        else:
            sections[-1][1].append(_html(block))
    return tuple(
        Text(id=f"method-{number}", title=title, notes=[Markup("".join(parts))])
        for number, (title, parts) in enumerate(sections, 1)
    )
