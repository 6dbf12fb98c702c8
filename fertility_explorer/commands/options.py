"""Options and output formats that the commands share."""

import sys
from collections import Counter
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import orjson
import typer
from typer.core import TyperGroup, TyperOption

from data.files.spreadsheets import csv_text
from data.library import Library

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


class Commands(TyperGroup):
    """Refuses two values for an option that takes one, of which Typer would keep the last, and clears up."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        name, command, rest = super().resolve_command(ctx, args)
        if command:
            lenient = command.context_class(command, parent=ctx, resilient_parsing=True)
            values, _, given = command.make_parser(lenient).parse_args(list(rest))
            for option, times in Counter(given).items():
                if times > 1 and isinstance(option, TyperOption) and not (option.multiple or option.is_flag):
                    flag = option.opts[0]
                    ctx.fail(f"{flag} takes one value, and was given {times}. Give it once.")
            if not values.get("read_only"):
                _clear_up(Library(values.get("library")).folder)
        return name, command, rest


def _clear_up(library_folder: Path) -> None:
    """Delete the person records that a killed import left. Looking first saves loading the importer."""
    if any(library_folder.glob(".fertility-*")):
        from data.importing.jobs.running import sweep

        sweep(library_folder)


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
