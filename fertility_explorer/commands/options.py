"""Options and output formats that the commands share."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import orjson
import typer

from data.files.spreadsheets import csv_text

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


def records_of(frame: "pd.DataFrame") -> list[dict[Any, Any]]:
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def print_json(content: object) -> None:
    options = orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS
    print(orjson.dumps(content, option=options).decode())


def print_frame(frame: "pd.DataFrame", output: OutputFormat) -> None:
    """Print a tidy result. CSV and JSON are unrounded, and a missing figure is empty or null."""
    if output is OutputFormat.csv:
        rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        sys.stdout.write(csv_text([list(frame.columns), *rows]))
    elif output is OutputFormat.json:
        print_json(records_of(frame))
    else:
        text = frame.to_string(index=False, na_rep="", float_format=lambda value: f"{value:.3f}")
        print("\n".join(line.rstrip() for line in text.splitlines()))
