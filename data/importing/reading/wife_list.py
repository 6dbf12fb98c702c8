"""A row for each wife, for questions that the cross-tabs cannot answer. It never goes into the dataset."""

from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from data.files.spreadsheets import as_text
from data.importing.reading.arrays import MISSING, Columns, to_arrow
from data.importing.reading.database import quoted
from data.importing.reading.labels import Spellings
from data.library.format import SAMPLES
from data.library.groups import OWN_PREFIX

_COLUMNS = {
    **dict.fromkeys(("age", "husband_age", "years_married", "children_born", "children_living"), "SMALLINT"),
    "answers": "VARCHAR",
    "children_under_5": "SMALLINT",
    "child_ages": "SMALLINT[]",
    "weight": "DOUBLE",
}


class WifeList:
    """Those who live with their husbands. No identifier is kept, since it might be a name or an address."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, labels: Spellings) -> None:
        self._connection, self._labels = connection, labels
        columns = dict.fromkeys(("year", *labels.names), "SMALLINT") | _COLUMNS
        connection.execute(f"CREATE TEMP TABLE wife_list ({', '.join(map(' '.join, columns.items()))})")

    def add_batch(self, wives: Columns, children: Columns) -> None:
        import pyarrow as pa

        count = len(wives["age"])
        linked = np.flatnonzero(children["wife"] != MISSING)
        linked = linked[np.lexsort((children["child_age"][linked], children["wife"][linked]))]
        mothers, ages = children["wife"][linked], children["child_age"][linked]
        columns: dict[str, Any] = {
            name: to_arrow(wives[name]) for name in ("year", *self._labels.names, "age", "years_married")
        }
        for name in ("children_born", "children_living"):
            columns[name] = to_arrow(np.where(wives["is_blank"], MISSING, wives[name]))
        columns |= {
            "husband_age": to_arrow(np.where(wives["has_gap"], wives["age"] + wives["gap"], MISSING)),
            "answers": to_arrow(wives["sample"], SAMPLES),
            "children_under_5": np.bincount(mothers[ages < 5], minlength=count),
            "child_ages": pa.ListArray.from_arrays(np.searchsorted(mothers, np.arange(count + 1)), ages),
            "weight": wives.get("weight", np.ones(count)),
        }
        self._connection.register("batch_of_wives", pa.table(columns))
        self._connection.execute("INSERT INTO wife_list BY NAME FROM batch_of_wives")

    def write(self, path: Path, is_simulated: bool) -> None:
        shown = ["year"]
        for column in self._labels.names:
            name = column.removeprefix(OWN_PREFIX)
            heading = column if name in (*_COLUMNS, "simulated") else name
            shown.append(f'{self._labels.sql(self._connection, column, as_text)} AS "{heading}"')
        spelled = "nullif(array_to_string(child_ages, ' '), '') AS child_ages"
        shown += [spelled if name == "child_ages" else name for name in _COLUMNS]
        if is_simulated:
            shown.append("true AS simulated")
        self._connection.execute(
            f"COPY (SELECT {', '.join(shown)} FROM wife_list) TO {quoted(path)} (FORMAT csv)"
        )
