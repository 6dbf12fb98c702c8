"""Writing one of a dataset's tables."""

from pathlib import Path

import duckdb

from data.library.format import CrossTab


def added_up(table: CrossTab, source: str) -> str:
    sums = [f"sum({measure}) AS {measure}" for measure in table.measures]
    return f"SELECT {', '.join([*table.keys, *sums])} FROM {source} GROUP BY ALL"


def write_cross_tab(
    connection: duckdb.DuckDBPyConnection,
    table: CrossTab,
    select: str,
    path: Path,
    shown: dict[str, str] | None = None,
) -> None:
    """`shown` has SQL to write in place of some columns. Sorting makes the file small and repeatable."""
    columns = [
        f"{(shown or {}).get(column, column)}::{kind} AS {column}" for column, kind in table.columns.items()
    ]
    target = str(path).replace("'", "''")
    connection.execute(f"""
        COPY (SELECT {", ".join(columns)} FROM ({select} ORDER BY {", ".join(table.keys)}))
        TO '{target}' (FORMAT parquet, COMPRESSION zstd, WRITE_BLOOM_FILTER false)""")
