"""The `edit` command."""

import re
from collections.abc import Iterator
from typing import Annotated, Any

import typer

from data.library import Library
from data.library.labels import stored_labels
from data.library.spellings import suggest_merges
from estimators.errors import InputError
from fertility_explorer import importing
from fertility_explorer.commands.import_census import options
from fertility_explorer.commands.import_census.options import option, split, texts_by_field
from fertility_explorer.commands.library import NameArgument
from fertility_explorer.commands.options import LibraryOption, warn

_LABELS_SHOWN = 8


def edit(
    name: NameArgument,
    title: options.TitleOption = None,
    author: options.AuthorOption = None,
    source: options.SourceOption = None,
    credit: options.CreditOption = None,
    licence: options.LicenceOption = None,
    citation: options.CitationOption = None,
    description: Annotated[str | None, option("--description", "TEXT", "What the dataset holds.")] = None,
    remove_years: Annotated[
        list[int] | None, option("--remove-year", "Y", "Take that census out of the dataset.")
    ] = None,
    move_years: Annotated[
        list[str] | None, option("--move-year", "OLD=NEW", "Correct a census's year.")
    ] = None,
    labels: Annotated[
        list[str] | None,
        option("--label", "GROUP:OLD=NEW", "Rename a label, or merge it into another. OLD= leaves it out."),
    ] = None,
    compared: Annotated[
        list[str] | None,
        option("--compare", "GROUP=LABEL", "A label that comparisons show. GROUP= restores the largest."),
    ] = None,
    group_titles: Annotated[
        list[str] | None, option("--group-title", "GROUP=TITLE", "What pages call a group.")
    ] = None,
    life_tables: options.LifeTablesOption = None,
    q5: options.Q5Option = None,
    infant_mortality: options.InfantMortalityOption = None,
    country: options.CountryOption = "",
    census_mortality: options.CensusMortalityOption = False,
    no_mortality: Annotated[
        bool, typer.Option("--no-mortality", help="Make no allowance for children who died.")
    ] = False,
    census_dates: options.CensusDatesOption = None,
    save_as: Annotated[str | None, option("--name", "NAME", "Change a copy, under this name.")] = None,
    library: LibraryOption = None,
) -> None:
    """Change a dataset's description, censuses, labels or mortality. With no option, show them."""
    shown: dict[str, list[str]] = {}
    for group, label in (split(text, "=", "--compare GROUP=LABEL") for text in compared or ()):
        shown.setdefault(group, []).append(label)
    changes: dict[str, Any] = {
        "title": title,
        "author": author,
        "source": source,
        "credit": credit,
        "licence": licence,
        "citation": citation,
        "description": description,
        "remove_years": remove_years,
        "move_years": _moves(move_years or []) or None,
        "census_dates": census_dates,
        "labels": texts_by_field(labels or [], "--label GROUP:OLD=NEW") or None,
        "compared": shown or None,
        "group_titles": dict(split(text, "=", "--group-title GROUP=TITLE") for text in group_titles or ())
        or None,
        "no_mortality": no_mortality or None,
        "save_as": save_as,
    } | options.mortality_settings(life_tables, q5, infant_mortality, country, census_mortality)
    if given := {key: value for key, value in changes.items() if value is not None}:
        for warning in importing.edit(name, library=library, **given):
            warn(f"Warning: {warning}")
        warn(f"Saved '{save_as or name}'.")
    print("\n".join(_lines(Library(library), save_as or name)))


def _moves(texts: list[str]) -> dict[int, int]:
    moves: dict[int, int] = {}
    for text in texts:
        if not (found := re.fullmatch(r"\s*([0-9]{1,4})\s*=\s*([0-9]{1,4})\s*", text)):
            raise InputError(f"'{text[:40]}' is not two years. Write it as in --move-year 1819=1891.")
        if moves.setdefault(int(found[1]), int(found[2])) != int(found[2]):
            raise InputError(f"The census of {found[1]} is given two new years. Give it one.")
    return moves


def _lines(library: Library, name: str) -> Iterator[str]:
    dataset = library.open(name)
    about = dataset.manifest
    facts = {"Title": about.title, "Author": about.author, "Source": about.credit, "Licence": about.licence}
    for heading, text in (facts | {"Citation": about.citation}).items():
        yield f"{heading:<10}{text or 'not stated'}"
    for year in map(str, dataset.years if dataset.has_people else ()):
        day = about.census_dates.get(year, "taken to fall at mid-year")
        yield f"\nCensus of {year}: {day}\n  Mortality: {about.mortality.get(year, 'no allowance')}"
    for group in filter(dataset.labels, dataset.group_names):
        labels = dataset.largest(group) or dataset.labels(group)
        more = f" and {len(labels) - _LABELS_SHOWN} more" if len(labels) > _LABELS_SHOWN else ""
        yield f"\n{dataset.group_title(group)} ({group}): {', '.join(labels[:_LABELS_SHOWN])}{more}"
        for kept, others in suggest_merges(stored_labels(dataset.folder, about, group)).items():
            yield "  Perhaps one: " + " ".join(f'--label "{group}:{other}={kept}"' for other in others)
