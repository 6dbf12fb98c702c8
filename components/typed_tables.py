"""What the pages that take a typed table say of it."""

from components.view import Control, Provenance
from data.selection import Selection
from estimators.core.wording import joined, shortened
from estimators.errors import InputError

SOURCE_CONTROL = Control("table_source", "text", inside="table")


def own_source(selection: Selection) -> Provenance:
    named = selection.table_source.strip()
    return Provenance(named or "Your own table", "user", named)


def own_name(selection: Selection, unnamed: str = "Your table") -> str:
    return shortened(selection.table_source.strip(), 60) or unnamed


def problem_of(error: InputError) -> str:
    """With the page's way of naming columns in place of the command line's."""
    remedies = (
        f"{remedy.words}, below the table." if remedy.option == "map" else f"{remedy.words}."
        for remedy in error.remedies
    )
    return joined(error.message, *remedies)
