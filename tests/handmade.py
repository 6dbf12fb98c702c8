"""Datasets of a few invented rows, whose answers can be worked out on paper."""

import duckdb

from data.library.format import CROSS_TABS, Manifest, write_manifest


def write_dataset(folder, **tables):
    """Each table is a list of rows, as dicts. Columns left out are NULL, and `n2` defaults to `n`."""
    folder.mkdir(parents=True)
    with duckdb.connect() as database:
        for name, table in CROSS_TABS.items():
            if name in tables or table.required:
                database.execute(f"CREATE TABLE {name} ({', '.join(map(' '.join, table.columns.items()))})")
                if rows := [{"n2": row.get("n")} | row for row in tables.get(name, ())]:
                    lists = ", ".join(f"unnest(?::{kind}[])" for kind in table.columns.values())
                    columns = [[row.get(column) for row in rows] for column in table.columns]
                    database.execute(f"INSERT INTO {name} SELECT {lists}", columns)
                database.table(name).write_parquet(str(folder / f"{name}.parquet"))
    write_manifest(folder, Manifest(folder.name, folder.name.title(), credit="Invented for a test"))
