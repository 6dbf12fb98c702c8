"""The library's datasets as a table."""

from typing import TYPE_CHECKING

from data.library import Library
from estimators.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def catalogue_frame(library: Library) -> "pd.DataFrame":
    """Opens each dataset, so that damage to a cross-tab shows too."""
    import pandas as pd

    rows = []
    for name in library.names():
        try:
            dataset = library.open(name)
        except InputError as error:
            rows.append((name, "unreadable", "", "", "", str(error)))
        else:
            manifest, years = dataset.manifest, " ".join(map(str, dataset.years))
            rows.append((name, manifest.kind, years, manifest.title, manifest.licence, ""))
    return pd.DataFrame(rows, columns=["name", "kind", "years", "title", "licence", "problem"])
