"""The words that go with a figure or a table when it leaves the page."""

from collections.abc import Iterable

from markupsafe import Markup

from components.shell.in_sight import chips_of
from components.view import Block, Figure, PlotNote, View


def sentences(texts: Iterable[str]) -> str:
    """Each once, as text, and with its full stop."""
    ended: dict[str, None] = {}
    for text in texts:
        if plain := text and (text.striptags() if isinstance(text, Markup) else text.strip()):
            ended[plain if plain.rstrip(")]'\"’”").endswith((".", "?", "!")) else f"{plain}."] = None
    return " ".join(ended)


def caption_of(block: Block, view: View) -> dict[str, str]:
    """Its parts, in the order in which they are read. The scripts in assets/print/ set them."""
    chosen = "; ".join(chips_of(view).values())
    basis = block.basis if isinstance(block, Figure) else ""
    notes = [note for note in block.notes if isinstance(note, str) and not isinstance(note, PlotNote)]
    return {
        "title": block.title,
        "subtitle": sentences([block.subtitle]),
        "marks": sentences(block.marks),
        "key": sentences(note for note in block.notes if isinstance(note, PlotNote)),
        "notes": sentences([basis, *notes, chosen and f"Settings: {chosen}"]),
        "cautions": sentences([*block.cautions, *view.cautions]),
        "source": sentences([block.credit and f"Source: {block.credit}", "Made with Fertility Explorer"]),
    }
