"""The options that `import` shares with `edit` and `merge`, and reading those that have a form."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from estimators.errors import InputError
from fertility_explorer.wildcards import matching_files

Columns = dict[str, str | list[str]]


def option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


NameOption = Annotated[str, option("--name", "NAME", "The new dataset's name.")]
ReplaceOption = Annotated[bool, typer.Option("--replace", help="Replace a dataset of that name.")]
MemoryLimitOption = Annotated[
    str | None,
    option("--memory-limit", "SIZE", "Spill to disk beyond this much memory. The default is 2GB."),
]
LifeTablesOption = Annotated[
    list[Path] | None, option("--life-table", "FILE", "A life table; give any number.")
]
Q5Option = Annotated[
    list[str] | None, option("--q5", "Q", "The share who die before age five: 0.2, or by year, 1901=0.18.")
]
InfantMortalityOption = Annotated[
    float | None, option("--infant-mortality", "Q", "The share who die before age one, such as 0.13.")
]
CountryOption = Annotated[str, option("--country", "C", "Take each census's child mortality from a country.")]
CensusMortalityOption = Annotated[
    bool, typer.Option("--census-mortality", help="Take child mortality from children born and living.")
]
CensusDatesOption = Annotated[
    list[str] | None, option("--census-date", "DATE", "The day of a census, such as 1911-04-02.")
]
TitleOption = Annotated[str | None, option("--title", "TEXT", "The title that pages show.")]
AuthorOption = Annotated[str | None, option("--author", "TEXT", "Who made the dataset.")]
SourceOption = Annotated[str | None, option("--source", "TEXT", "Where the census is from.")]
CreditOption = Annotated[
    str | None, option("--credit", "TEXT", "The line under every figure, if it is not the source.")
]
LicenceOption = Annotated[str | None, option("--licence", "TEXT", "The terms on which the data may be used.")]
CitationOption = Annotated[str | None, option("--citation", "TEXT", "How to cite the data.")]


def split(text: str, mark: str, form: str) -> tuple[str, str]:
    field, found, rest = text.partition(mark)
    if not found:
        raise InputError(f"'{text}' is not understood. Write it as {form}.")
    return field.strip().lower().replace("-", "_"), rest.strip()


def columns_by_file(options: list[str], flag: str) -> dict[str, Columns]:
    """The columns for each field, under the name of the file that they are for, or "" for every file."""
    found: dict[str, Any] = {}
    for text in options:
        file = text.partition("=")[0].rpartition(":")[0]
        field, column = split(text[len(file) :].removeprefix(":"), "=", f"{flag}=COLUMN")
        name = Path(file).name if os.path.isfile(file) else file.strip()  # noqa: PTH113
        found.setdefault(name, {}).setdefault(field, []).append(column)
    return found


def texts_by_field(options: list[str], form: str) -> dict[str, dict[str, str]]:
    """From options such as sex:1=M."""
    found: dict[str, dict[str, str]] = {}
    for given in options:
        field, rest = split(given, ":", form)
        text, mark, value = rest.rpartition("=")
        if not mark:
            raise InputError(f"'{given}' is not understood. Write it as {form}.")
        found.setdefault(field, {})[text] = value.strip()
    return found


def mortality_settings(
    life_tables: list[Path] | None,
    q5: list[str] | None,
    infant_mortality: float | None,
    country: str,
    census_mortality: bool,
) -> dict[str, Any]:
    """The import settings for mortality, or nothing if no option was given."""
    figures = {}
    for text in q5 or ():
        year, _, share = text.rpartition("=")
        try:
            figures[year.strip()] = float(share)
        except ValueError:
            raise InputError(f"'{text}' is not understood. Write it as --q5 0.2 or --q5 1901=0.18.") from None
    if not (life_tables or figures or country or census_mortality or infant_mortality is not None):
        return {}
    return {
        "life_tables": tuple(map(str, matching_files(life_tables or ()))),
        "q5": figures.pop("", None),
        "q5_by_year": figures,
        "infant_mortality": infant_mortality,
        "country": country,
        "census_mortality": census_mortality,
    }
