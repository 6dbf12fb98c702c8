"""Options and output formats that the commands share."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    import pandas as pd


class OutputFormat(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


LibraryOption = Annotated[
    Path | None, typer.Option("--library", metavar="DIR", help="The folder that holds your datasets.")
]
FormatOption = Annotated[OutputFormat, typer.Option("--format", help="How to print the result.")]


def warn(message: str) -> None:
    print(message, file=sys.stderr)


def print_frame(frame: "pd.DataFrame", output: OutputFormat) -> None:
    """Print a tidy result. CSV and JSON are unrounded, and a missing figure is empty or null."""
    import orjson

    from data.spreadsheets import csv_text

    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    columns = [str(column) for column in frame.columns]
    if output is OutputFormat.csv:
        sys.stdout.write(csv_text([columns, *rows]))
    elif output is OutputFormat.json:
        records = [dict(zip(columns, row, strict=True)) for row in rows]
        print(orjson.dumps(records, option=orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY).decode())
    else:
        print(frame.to_string(index=False, na_rep="", float_format=lambda value: f"{value:.3f}"))
