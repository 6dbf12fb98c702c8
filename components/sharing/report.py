"""A view as one HTML file that needs no server and no network, for a reader who has not seen the page."""

import csv
import io
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from importlib.resources import files
from pathlib import Path

import orjson
from markupsafe import Markup, escape

from components.glossary import terms
from components.sharing.captions import sentences
from components.sharing.text import Sharing, address_of, references, settings_in_words
from components.shell.cards import card_html, finished_plot
from components.shell.markup import render
from components.view import Block, Column, Figure, Page, Rows, Table, Text, View, current_tab
from data.selection import SETTINGS

_ASSETS = Path(__file__).parents[2] / "assets"
# What a page needs of assets/ to draw cards without Dash.
STYLES = ("base.css", "cards.css", "glossary.css", "lessons.css")
SCRIPTS = (
    *("figures.js", "fitting.js", "glossary.js", "sharing.js"),
    *("print/grey.js", "print/image.js", "print/panel.js", "print/pdf.js", "print/word.js"),
)


def _assets(*names: str) -> Markup:
    return Markup("".join((_ASSETS / name).read_text(encoding="utf-8") for name in names))


def _on_paper(block: Block) -> Block:
    """A figure loses any note that its summary, now in view, repeats."""
    if not isinstance(block, Figure):
        return block
    notes = [n for n in block.notes if not (isinstance(n, str) and sentences([n]) in block.summary)]
    return replace(block, notes=notes)


def _typed_tables(view: View) -> Iterator[Table]:
    for name, text in view.selection.changed(lambda declared: declared.table).items():
        try:
            lines = [line for line in csv.reader(io.StringIO(text, newline="")) if line]
        except csv.Error:
            lines = [[line] for line in text.splitlines()]
        width = max(map(len, lines), default=0)
        header, *rows = [[*line, *[""] * (width - len(line))] for line in lines] or [[]]
        title = f"{SETTINGS[name].label}, as entered"
        yield Table(id=name, title=title, rows=Rows([Column(title) for title in header], rows))


def _assumptions(view: View) -> list[str]:
    return [
        declared.describe(value)
        for name, declared in SETTINGS.items()
        if view.uses_census
        and declared.assumption
        and (value := getattr(view.selection, name)) not in ("", None)
    ]


def title_of(page: Page, view: View) -> str:
    section = view.tabs[current_tab(view.selection, view.tabs)] if view.tabs else ""
    return view.title or ": ".join(filter(None, [page.name, section]))


def report_html(page: Page, view: View, author: str = "", title: str = "") -> str:
    view = replace(view, selection=view.selection.but(as_table=None))
    blocks = [_on_paper(block) for block in view.blocks if isinstance(block, Figure | Table | Text)]
    cards = Markup().join(card_html(block, view, live=False) for block in blocks)
    # The cautions have a section of their own.
    answer = card_html(replace(view.answer, cautions=()), view, live=False) if view.answer else Markup()
    plots = {block.id: finished_plot(block) for block in blocks if isinstance(block, Figure)}
    plots_json = orjson.dumps(plots, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    assumptions, words = _assumptions(view), answer + cards
    return render(
        "report.html",
        view=view,
        title=title.strip() or title_of(page, view),
        author=author.strip(),
        today=date.today(),
        answer=answer,
        cards=cards,
        typed=list(_typed_tables(view)),
        terms=[term for term in terms() if escape(term.meaning) in words],
        settings=[text for text in settings_in_words(view) if text not in assumptions],
        assumptions=assumptions,
        references=references(view),
        address=address_of(page, view) if any(isinstance(b, Figure | Table) for b in blocks) else "",
        command=Sharing.of(page, view).command,
        # No label can close the script element once "<" is written as an escape.
        plots=Markup(plots_json.replace("<", "\\u003c")),
        plotly=Markup((files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")),
        styles=_assets(*STYLES, "report.css"),
        scripts=_assets(*SCRIPTS),
    )
