"""How to cite a view, how to reproduce it, and its settings in words."""

import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass

from components.shell.in_sight import settings_shown
from components.view import Link, Page, Provenance, Reproduction, View, current_tab
from data.published.papers import PAPERS, Reference, software_reference
from data.selection.settings.lessons import OUT_OF_LESSON
from estimators.core.wording import joined

_DISPLAY_ONLY = {"slide": None, "as_table": ()}


def sources_of(view: View) -> list[Provenance]:
    return list(dict.fromkeys(source for block in view.blocks for source in block.sources))


def address_of(page: Page, view: View) -> str:
    # A lesson is the subject of its own page, but only a banner on any other.
    banner = {} if page.route == "/lessons" else OUT_OF_LESSON
    return Link("", page.route, view.selection.but(**_DISPLAY_ONLY | banner)).href.removeprefix(".")


def settings_in_words(view: View) -> list[str]:
    """Those that bear on the view, and none that only passes through it on its way to another page."""
    section = [f"Section: {view.tabs[current_tab(view.selection, view.tabs)]}"] if view.tabs else []
    return list(dict.fromkeys([*section, *settings_shown(view)]))


def references(view: View) -> list[Reference]:
    """The data, the method's papers and the software."""
    papers = [PAPERS[key] for key in view.papers]
    cited = dict.fromkeys(
        joined(source.citation or source.credit, "[Simulated data.]" if source.kind == "simulated" else "")
        for source in sources_of(view)
        if source.kind != "user" or source.citation
    )
    texts = [text for text in cited if text not in {paper.text for paper in papers}]
    data = [
        Reference(f"data{number}", "misc", {"howpublished": text}) for number, text in enumerate(texts, 1)
    ]
    return [*data, *papers, software_reference()]


@dataclass(frozen=True)
class Sharing:
    citation: str
    bibtex: str
    command: str
    python: str

    @classmethod
    def of(cls, page: Page, view: View) -> "Sharing":
        cited = references(view)
        reproduction = view.reproduction or _by_address(address_of(page, view))
        return cls(
            "\n\n".join(reference.text for reference in cited),
            "\n\n".join(reference.bibtex for reference in cited),
            reproduction.command,
            reproduction.python,
        )


def command_line(words: Iterable[str]) -> str:
    """In double quotes where it can be, since Windows's command prompt knows no others."""

    def quoted(word: str) -> str:
        if re.fullmatch(r"[\w./:=+-]+", word):
            return word
        return shlex.quote(word) if re.search(r'["$`\\!]', word) else f'"{word}"'

    return " ".join(map(quoted, words))


def _by_address(address: str) -> Reproduction:
    return Reproduction(
        command_line(["fertility-explorer", "tables", address, "--format", "csv"]),
        f"import fertility_explorer as fe\n\nresult = fe.tables({address!r})",
    )
