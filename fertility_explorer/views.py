"""Any view of the dashboard, by its address, without a server."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from data.files.outputs import replacing
from data.library import shared_library

if TYPE_CHECKING:
    import pandas as pd

    from components.view import View


def tables(address: str, *, library: Path | str | None = None) -> dict[str, "pd.DataFrame"]:
    """The unrounded numbers behind each figure and table of a view, by name.

    `address` is a link copied from the dashboard, a route with a query such as "/trends?year=1801", or a bare
    query for the main page. Each frame's `attrs` hold its `title`, `sources` and `remarks`. The Lexis
    diagrams' tables are for age 22, unless the address gives an `age`.
    """
    from components.sharing.tables import frames_of

    return frames_of(view_for_tables(address, library))


def view_for_tables(address: str, library: Path | str | None) -> "View":
    from components.pages.marital.lexis import USUAL_AGE
    from components.shell.address import Address

    parsed = Address.parse(address)
    if parsed.page.route == "/" and parsed.selection.age is None:
        # On screen the working opens at an age that has births. A program needs the same age every time.
        parsed = replace(parsed, selection=parsed.selection.but(age=USUAL_AGE))
    return parsed.strict_view(shared_library(library))


def report(
    address: str, out: Path | str, *, author: str = "", title: str = "", library: Path | str | None = None
) -> None:
    """Write a view as one HTML file that opens with no server and no network.

    Its title names the place and year, unless `title` is given. A failure leaves any file at `out` as it was.
    """
    from components.sharing.report import report_html
    from components.shell.address import Address

    parsed = Address.parse(address)
    text = report_html(parsed.page, parsed.strict_view(shared_library(library)), author, title)
    with replacing(out) as draft:
        # A shell that is not in UTF-8 can pass on half a character.
        draft.write_text(text, encoding="utf-8", errors="replace")
