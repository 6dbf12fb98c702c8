"""The options that `import` shares with `edit` and `merge`, and reading those that have a form."""

import os
from collections.abc import Callable
from dataclasses import Field, fields
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, get_origin

import typer

from data.importing.settings import FLAGS, ImportSettings
from estimators.errors import InputError
from fertility_explorer.wildcards import matching_files

Columns = dict[str, str | list[str]]


def option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar or None, help=text, show_default=False)


def declared(setting: str) -> Any:
    flag = FLAGS[setting]
    return option(f"--{flag.name}", flag.metavar, flag.help)


NameOption = Annotated[str, declared("name")]
ReplaceOption = Annotated[bool, typer.Option("--replace", help="Replace a dataset of that name.")]
MemoryLimitOption = Annotated[
    str | None,
    option("--memory-limit", "SIZE", "Spill to disk beyond this much memory. The default is 2GB."),
]
LifeTablesOption = Annotated[list[Path] | None, declared("life_tables")]
Q5Option = Annotated[list[str] | None, declared("q5")]
InfantMortalityOption = Annotated[float | None, declared("infant_mortality")]
CountryOption = Annotated[str, declared("country")]
CensusMortalityOption = Annotated[bool, declared("census_mortality")]
CensusDatesOption = Annotated[list[str] | None, declared("census_dates")]
TitleOption = Annotated[str | None, declared("title")]
AuthorOption = Annotated[str | None, declared("author")]
SourceOption = Annotated[str | None, declared("sources")]
CreditOption = Annotated[str | None, declared("credit")]
LicenceOption = Annotated[str | None, declared("licence")]
CitationOption = Annotated[str | None, declared("citation")]


def with_settings(command: Callable[..., None]) -> Callable[..., None]:
    """Add an option for each import setting, after its first argument. They go to its `**given`."""
    first, *own, _ = signature(command).parameters.values()
    added = []
    for setting in fields(ImportSettings):
        if setting.name in FLAGS:
            kind = _option_type(setting)
            annotation = Annotated[kind, declared(setting.name)]  # type: ignore[valid-type]
            default = False if kind is bool else None
            added.append(Parameter(setting.name, first.kind, default=default, annotation=annotation))
    command.__signature__ = Signature([first, *added, *own])  # type: ignore[attr-defined]
    return command


def _option_type(setting: Field[Any]) -> Any:
    if setting.name == "sources":
        return str | None
    if setting.name == "q5" or get_origin(setting.type) in (dict, tuple):
        return list[str] | None
    return setting.type if setting.type in (bool, int | None, float | None) else str | None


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
