"""The `import` command."""

import json
import sys
from dataclasses import asdict
from dataclasses import replace as changed
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from data.files.outputs import replacing
from data.importing.settings import ImportSettings
from data.library import Library
from data.library.format import Source
from data.library.groups import column_of, group_name
from estimators.errors import InputError
from fertility_explorer.commands.import_census import options
from fertility_explorer.commands.import_census.options import columns_by_file, option, split, texts_by_field
from fertility_explorer.commands.import_census.printing import progress_bar, report_lines
from fertility_explorer.commands.options import LibraryOption, warn
from fertility_explorer.wildcards import matching_files


class ReportFormat(StrEnum):
    table = "table"
    json = "json"


@options.with_settings
def import_census(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Census files, of any years.")],
    add_to: Annotated[str, option("--add-to", "NAME", "Add a census or more areas to this dataset.")] = "",
    recount: Annotated[
        str, option("--recount", "NAME", "Count this dataset's files again, and keep all else that it has.")
    ] = "",
    settings: Annotated[Path | None, option("--settings", "FILE", "Start from saved settings.")] = None,
    save_settings: Annotated[
        Path | None, option("--save-settings", "FILE", "Save the settings used.")
    ] = None,
    links: Annotated[
        Path | None, option("--links", "OUT.csv", "List each person's mother and spouse.")
    ] = None,
    rejected: Annotated[Path | None, option("--rejected", "OUT.csv", "List the rejected rows.")] = None,
    wives_out: Annotated[
        Path | None, option("--wives-out", "OUT.csv", "List the wives, a row each, without names.")
    ] = None,
    classes_out: Annotated[
        Path | None, option("--classes-out", "OUT.csv", "List each occupation, with its class and count.")
    ] = None,
    replace: options.ReplaceOption = False,
    memory_limit: options.MemoryLimitOption = None,
    output: Annotated[
        ReportFormat, typer.Option("--format", help="How to print the report.")
    ] = ReportFormat.table,
    library: LibraryOption = None,
    **given: Any,
) -> None:
    """Make a dataset from census files, or add them to one."""
    from data.geography.published import Published
    from data.importing.amending.destination import Destination, import_files
    from data.importing.reading.audit import check_writable

    files = matching_files(files)
    to = Destination.named(given["name"] or "", replace, add_to, recount)
    given["name"] = to.name or None
    chosen = _with_options(_read_settings(settings) if settings else ImportSettings(), given)
    if not chosen.name:
        raise InputError("Give the dataset a name, such as --name dublin-1911.")
    check_writable(save_settings, [*files, *map(Path, chosen.life_tables)])
    to, folder = changed(to, name=chosen.name), Library(library).folder
    is_replacing = replace and (folder / to.name).is_dir()
    with progress_bar() as (progress, confirm):
        report = import_files(
            files,
            chosen,
            folder,
            to,
            progress,
            confirm if sys.stdin and sys.stdin.isatty() else None,
            links=links,
            rejected=rejected,
            wives_out=wives_out,
            classes_out=classes_out,
            memory_limit=memory_limit,
        )
    for warning in report.notes if isinstance(report, Published) else report.warnings:
        warn(f"Warning: {warning}")
    if is_replacing:
        warn(
            f"The earlier '{to.name}' was replaced whole: `undo` brings it back. --recount would keep its "
            "description, mortality, map and other censuses."
        )
    if wives_out and (
        isinstance(report, Published) or any(one["layout"] == "crosstab" for one in report.files)
    ):
        warn(f"Warning: only records of persons give a list of wives, so {wives_out} has none from tables.")
    if output is ReportFormat.json:
        print(json.dumps(asdict(report) if isinstance(report, Published) else report.to_dict(), indent=2))
    elif isinstance(report, Published):
        print(report.summary)
    else:
        print("\n".join(report_lines(report, to.action)))
    if save_settings:
        try:
            with replacing(save_settings) as draft:
                draft.write_text(chosen.to_json(save_settings.parent), encoding="utf-8")
        except InputError as error:
            raise InputError(f"The import is done, but its settings were not saved. {error}") from error


def _with_options(saved: ImportSettings, given: dict[str, Any]) -> ImportSettings:
    saved = _with_columns(saved, *(given.pop(name) or [] for name in ("columns", "groups", "husband_groups")))
    meant = texts_by_field(given["meanings"] or [], "--meaning FIELD:TEXT=VALUE")
    lookups = dict(split(text, "=", "--lookup FIELD=FILE") for text in given["lookups"] or [])
    source = given["sources"]
    given |= {
        "meanings": _laid_over(saved.meanings, saved.by_field(meant)),
        "lookups": saved.lookups | lookups,
        "census_dates": tuple(given["census_dates"] or ()) or None,
        "sources": (Source(source),) if source else None,
        "credit": source if given["credit"] is None else given["credit"],
    }
    mortality = options.mortality_settings(
        given.pop("life_tables"),
        given.pop("q5"),
        given.pop("infant_mortality"),
        given.pop("country") or "",
        given.pop("census_mortality"),
    )
    chosen = {name: value for name, value in given.items() if value is not None and value is not False}
    return changed(saved, **chosen, **mortality)


def _read_settings(path: Path) -> ImportSettings:
    try:
        return ImportSettings.from_json(path.read_bytes(), path.parent)
    except OSError as error:
        raise InputError(f"The settings {path} cannot be read: {error.strerror}. Check the name.") from error


def _with_columns(
    saved: ImportSettings, columns: list[str], groups: list[str], husband_groups: list[str]
) -> ImportSettings:
    by_file = columns_by_file(columns, "--map FIELD")
    shared, named, by_husband = by_file.pop("", {}), dict(saved.groups), list(saved.husband_groups)
    for flag, given in (("--group", groups), ("--husband-group", husband_groups)):
        for file, chosen in sorted(columns_by_file(given, f"{flag} GROUP").items(), reverse=True):
            for text, column in chosen.items():
                name = group_name(text)
                if file:
                    by_file.setdefault(file, {})[column_of(name)] = column
                named[name] = named.get(name, column) if file else column
                by_husband = [other for other in by_husband if other != name] + (
                    [name] if flag != "--group" else []
                )
    return changed(
        saved,
        columns=saved.columns | shared,
        file_columns=_laid_over(saved.file_columns, by_file),
        groups=named,
        husband_groups=tuple(by_husband),
    )


def _laid_over(saved: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    return saved | {key: saved.get(key, {}) | values for key, values in given.items()}
