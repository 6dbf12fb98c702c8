"""The words that go with a figure or a table when it leaves the page."""

from collections.abc import Iterable

from markupsafe import Markup

from components.sharing.text import changed_assumptions
from components.view import Block, Figure, View


def sentences(texts: Iterable[str]) -> str:
    """Each once, as text, and with its full stop."""
    plain = (text.striptags() if isinstance(text, Markup) else text.strip() for text in texts)
    ended = (
        text if text.rstrip(")]'\"’”").endswith((".", "?", "!")) else f"{text}." for text in plain if text
    )
    return " ".join(dict.fromkeys(ended))


def marks_of(block: Block) -> list[str]:
    return list(dict.fromkeys(source.mark for source in block.sources if source.mark))


def caption_of(block: Block, view: View) -> dict[str, str]:
    """Its parts, in the order in which they are read. The scripts in assets/print/ set them."""
    credit = "; ".join(dict.fromkeys(source.credit for source in block.sources))
    assumed = "; ".join(changed_assumptions(view).values())
    basis = block.basis if isinstance(block, Figure) else ""
    notes = [note for note in block.notes if isinstance(note, str)]
    return {
        "title": block.title,
        "subtitle": sentences([block.subtitle]),
        "marks": sentences(marks_of(block)),
        "notes": sentences([basis, *notes, assumed and f"Assumed: {assumed}"]),
        "cautions": sentences([*block.cautions, *view.cautions]),
        "source": sentences([credit and f"Source: {credit}", "Made with Fertility Explorer"]),
    }
