"""The options of every command that reads a small table."""

from typing import Annotated

import typer

from estimators.errors import InputError

MapOption = Annotated[
    list[str] | None,
    typer.Option("--map", metavar="FIELD=COLUMN", help="Read a field from a column; FIELD= leaves it out."),
]
SheetOption = Annotated[str | None, typer.Option("--sheet", help="The one sheet of a workbook to read.")]


def choices_of(options: list[str] | None) -> dict[str, str]:
    choices: dict[str, str] = {}
    for option in options or ():
        field, mark, column = (part.strip() for part in option.partition("="))
        if not mark:
            raise InputError(f"'{option}' is not understood. Write it as --map FIELD=COLUMN.")
        if choices.setdefault(field, column) != column:
            raise InputError(f"--map gives two columns for {field}. Give one.")
    return choices
