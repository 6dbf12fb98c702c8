"""The `import` command."""

import json
from dataclasses import asdict
from dataclasses import replace as changed
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from data.files.outputs import replacing
from data.library import Library
from data.library.format import Source
from data.library.groups import column_of, group_name
from estimators.errors import InputError
from fertility_explorer.commands.import_census import options
from fertility_explorer.commands.import_census.options import columns_by_file, option, split, texts_by_field
from fertility_explorer.commands.import_census.printing import progress_bar, report_lines
from fertility_explorer.commands.options import LibraryOption, warn
from fertility_explorer.wildcards import matching_files

if TYPE_CHECKING:
    from data.importing.settings import ImportSettings


class ReportFormat(StrEnum):
    table = "table"
    json = "json"


def import_census(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Census files, of any years.")],
    name: options.NameOption = "",
    add_to: Annotated[str, option("--add-to", "NAME", "Add a census or more areas to this dataset.")] = "",
    year: Annotated[int | None, option("--year", "Y", "The census year, for files that give none.")] = None,
    layout: Annotated[
        str | None,
        option(
            "--layout",
            "LAYOUT",
            "auto, plain, aarhus, icem, ipums, dhs, transcription, crosstab or published.",
        ),
    ] = None,
    columns: Annotated[
        list[str] | None,
        option(
            "--map",
            "FIELD=COLUMN",
            "Read a field from a column. FIELD= leaves it out; FILE:FIELD= is for one file.",
        ),
    ] = None,
    groups: Annotated[
        list[str] | None,
        option("--group", "GROUP=COLUMN", "A group to compare by. A couple takes the wife's."),
    ] = None,
    husband_groups: Annotated[
        list[str] | None,
        option("--husband-group", "GROUP=COLUMN", "The same, but a couple takes the husband's."),
    ] = None,
    meanings: Annotated[
        list[str] | None,
        option("--meaning", "FIELD:TEXT=VALUE", "What a text or code means, as in sex:1=M."),
    ] = None,
    lookups: Annotated[
        list[str] | None,
        option("--lookup", "FIELD=FILE", "A look-up table for area, place_type, social_class or a group."),
    ] = None,
    class_rules: Annotated[
        Path | None, option("--class-rules", "FILE", "Your own rules from occupations to classes.")
    ] = None,
    farmers_apart: Annotated[bool, typer.Option("--farmers-apart", help="Make farmers a class.")] = False,
    ignore_pointers: Annotated[
        bool, typer.Option("--ignore-pointers", help="Link by relationship, though the file has pointers.")
    ] = False,
    age_shift: Annotated[
        int | None, option("--age-shift", "N", "Add to every age: -1 if a newborn is 1.")
    ] = None,
    language: Annotated[
        str | None, option("--language", "NAME", "Of the relationships: english or danish.")
    ] = None,
    encoding: Annotated[str | None, option("--encoding", "NAME", "Of text files, such as cp1252.")] = None,
    decimal: Annotated[str | None, option("--decimal", "MARK", "The decimal mark: . or ,")] = None,
    sheet: Annotated[str | None, option("--sheet", "NAME", "Read only this sheet of a workbook.")] = None,
    life_tables: options.LifeTablesOption = None,
    q5: options.Q5Option = None,
    infant_mortality: options.InfantMortalityOption = None,
    country: options.CountryOption = "",
    census_mortality: options.CensusMortalityOption = False,
    census_dates: options.CensusDatesOption = None,
    title: options.TitleOption = None,
    author: options.AuthorOption = None,
    source: options.SourceOption = None,
    credit: options.CreditOption = None,
    licence: options.LicenceOption = None,
    citation: options.CitationOption = None,
    settings: Annotated[Path | None, option("--settings", "FILE", "Start from saved settings.")] = None,
    save_settings: Annotated[
        Path | None, option("--save-settings", "FILE", "Save the settings used.")
    ] = None,
    links: Annotated[
        Path | None, option("--links", "OUT.csv", "List each person's mother and spouse.")
    ] = None,
    rejected: Annotated[Path | None, option("--rejected", "OUT.csv", "List the rejected rows.")] = None,
    replace: options.ReplaceOption = False,
    memory_limit: options.MemoryLimitOption = None,
    output: Annotated[
        ReportFormat, typer.Option("--format", help="How to print the report.")
    ] = ReportFormat.table,
    library: LibraryOption = None,
) -> None:
    """Make a dataset from census files, or add them to one."""
    from data.geography.published import Published
    from data.importing.amending.destination import import_files, target_name
    from data.importing.reading.audit import check_writable
    from data.importing.settings import ImportSettings

    files = matching_files(files)
    saved = _read_settings(settings) if settings else ImportSettings("")
    saved = _with_columns(saved, columns or [], groups or [], husband_groups or [])
    meant = texts_by_field(meanings or [], "--meaning FIELD:TEXT=VALUE")
    given: dict[str, Any] = {
        "name": target_name(name, add_to, replace) or None,
        "year": year,
        "layout": layout,
        "meanings": _laid_over(saved.meanings, saved.by_field(meant)),
        "lookups": saved.lookups | dict(split(text, "=", "--lookup FIELD=FILE") for text in lookups or []),
        "class_rules": class_rules and str(class_rules),
        "farmers_apart": farmers_apart or None,
        "ignore_pointers": ignore_pointers or None,
        "age_shift": age_shift,
        "language": language,
        "encoding": encoding,
        "decimal": decimal,
        "sheet": sheet,
        "census_dates": tuple(census_dates or ()) or None,
        "title": title,
        "author": author,
        "sources": (Source(source),) if source else None,
        "credit": source if credit is None else credit,
        "licence": licence,
        "citation": citation,
    }
    chosen = changed(
        saved,
        **{key: value for key, value in given.items() if value is not None},
        **options.mortality_settings(life_tables, q5, infant_mortality, country, census_mortality),
    )
    if not chosen.name:
        raise InputError("Give the dataset a name, such as --name dublin-1911.")
    check_writable(save_settings, [*files, *map(Path, chosen.life_tables)])
    with progress_bar() as progress:
        report = import_files(
            files,
            chosen,
            Library(library).folder,
            progress,
            is_added=bool(add_to),
            replace=replace,
            links=links,
            rejected=rejected,
            memory_limit=memory_limit,
        )
    for warning in report.notes if isinstance(report, Published) else report.warnings:
        warn(f"Warning: {warning}")
    if output is ReportFormat.json:
        print(json.dumps(asdict(report), indent=2))
    elif isinstance(report, Published):
        print(report.summary)
    else:
        print("\n".join(report_lines(report, bool(add_to))))
    if save_settings:
        try:
            with replacing(save_settings) as draft:
                draft.write_text(chosen.to_json(save_settings.parent), encoding="utf-8")
        except InputError as error:
            raise InputError(f"The import is done, but its settings were not saved. {error}") from error


def _read_settings(path: Path) -> "ImportSettings":
    from data.importing.settings import ImportSettings

    try:
        return ImportSettings.from_json(path.read_bytes(), path.parent)
    except OSError as error:
        raise InputError(f"The settings {path} cannot be read: {error.strerror}. Check the name.") from error


def _with_columns(
    saved: "ImportSettings", columns: list[str], groups: list[str], husband_groups: list[str]
) -> "ImportSettings":
    by_file = columns_by_file(columns, "--map FIELD")
    shared, named, by_husband = by_file.pop("", {}), dict(saved.groups), list(saved.husband_groups)
    for flag, given in (("--group", groups), ("--husband-group", husband_groups)):
        for file, chosen in sorted(columns_by_file(given, f"{flag} GROUP").items(), reverse=True):
            for text, column in chosen.items():
                name = group_name(text)
                if file:
                    by_file.setdefault(file, {})[column_of(name)] = column
                named[name] = named.get(name, column) if file else column
                by_husband = [other for other in by_husband if other != name] + [name] * (flag != "--group")
    return changed(
        saved,
        columns=saved.columns | shared,
        file_columns=_laid_over(saved.file_columns, by_file),
        groups=named,
        husband_groups=tuple(by_husband),
    )


def _laid_over(saved: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    return saved | {key: saved.get(key, {}) | values for key, values in given.items()}
