"""A view as one HTML file that needs no server and no network."""

from dataclasses import replace
from datetime import date
from importlib.resources import files
from pathlib import Path

import orjson
from markupsafe import Markup

from components.sharing.text import Sharing, address_of, references, settings_in_words
from components.shell.cards import GRAPH_CONFIG, finished_plot
from components.shell.markup import render
from components.view import Answer, Block, Figure, Page, Table, Text, View, current_tab, without_prompts
from data.selection import SETTINGS

_ASSETS = Path(__file__).parents[2] / "assets"


def _asset(name: str) -> Markup:
    return Markup((_ASSETS / name).read_text(encoding="utf-8"))


def _on_paper(block: Block) -> Block:
    """A figure loses its prompts to click, and any note that its summary, now in view, repeats."""
    if not isinstance(block, Figure):
        return block
    notes = [without_prompts(note) if type(note) is str else note for note in block.notes]
    notes = [note for note in notes if not (isinstance(note, Markup) and note.striptags() == block.summary)]
    return replace(block, subtitle=without_prompts(block.subtitle), notes=list(filter(None, notes)))


def report_html(page: Page, view: View) -> str:
    blocks = [_on_paper(block) for block in view.blocks if isinstance(block, Answer | Figure | Table | Text)]
    plots = {
        block.id: finished_plot(block) | {"config": GRAPH_CONFIG}
        for block in blocks
        if isinstance(block, Figure)
    }
    plots_json = orjson.dumps(plots, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    assumptions = [
        declared.describe(value)
        for name, declared in SETTINGS.items()
        if view.uses_census
        and declared.assumption
        and (value := getattr(view.selection, name)) not in ("", None)
    ]
    return render(
        "report.html",
        page=page,
        view=view,
        section=view.tabs[current_tab(view.selection, view.tabs)] if view.tabs else "",
        cards=[(block, type(block).__name__.lower()) for block in blocks],
        settings=[text for text in settings_in_words(view) if text not in assumptions],
        assumptions=assumptions,
        references=references(view),
        sharing=Sharing.of(page, view),
        address=address_of(page, view),
        today=date.today(),
        # No label can close the script element once "<" is written as an escape.
        plots=Markup(plots_json.replace("<", "\\u003c")),
        plotly=Markup((files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")),
        asset=_asset,
    )
