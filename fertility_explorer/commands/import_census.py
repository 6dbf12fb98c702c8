"""The `import` command."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace as changed
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from data.library import Library
from estimators.errors import InputError
from fertility_explorer.commands.options import LibraryOption, warn

if TYPE_CHECKING:
    from data.importing.report import ImportReport
    from data.importing.settings import ImportSettings


class ReportFormat(StrEnum):
    table = "table"
    json = "json"


def _option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


NameOption = Annotated[str, _option("--name", "NAME", "The new dataset's name.")]
ReplaceOption = Annotated[bool, typer.Option("--replace", help="Replace a dataset of that name.")]
MemoryLimitOption = Annotated[
    str | None,
    _option("--memory-limit", "SIZE", "Spill to disk beyond this much memory. The default is 2GB."),
]
_WORDS_SHOWN = 10
_SECONDS_BETWEEN_LINES = 5


def import_census(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Census files, of any years.")],
    name: NameOption = "",
    year: Annotated[int | None, _option("--year", "Y", "The census year, for files that give none.")] = None,
    layout: Annotated[
        str | None,
        _option("--layout", "LAYOUT", "auto, plain, aarhus, icem, ipums, transcription or crosstab."),
    ] = None,
    columns: Annotated[
        list[str] | None,
        _option("--map", "FIELD=COLUMN", "Read a field from a column; FIELD= leaves it out."),
    ] = None,
    meanings: Annotated[
        list[str] | None,
        _option("--meaning", "FIELD:TEXT=VALUE", "What a text or code means, as in sex:1=M."),
    ] = None,
    lookups: Annotated[
        list[str] | None,
        _option("--lookup", "FIELD=FILE", "A look-up table for area, place_type or social_class."),
    ] = None,
    ignore_pointers: Annotated[
        bool, typer.Option("--ignore-pointers", help="Link by relationship, though the file has pointers.")
    ] = False,
    age_shift: Annotated[
        int | None, _option("--age-shift", "N", "Add to every age: -1 if a newborn is 1.")
    ] = None,
    language: Annotated[
        str | None, _option("--language", "NAME", "Of the relationships: english or danish.")
    ] = None,
    encoding: Annotated[str | None, _option("--encoding", "NAME", "Of text files, such as cp1252.")] = None,
    decimal: Annotated[str | None, _option("--decimal", "MARK", "The decimal mark: . or ,")] = None,
    sheet: Annotated[str | None, _option("--sheet", "NAME", "Read only this sheet of a workbook.")] = None,
    life_tables: Annotated[
        list[Path] | None, _option("--life-table", "FILE", "A life table; give any number.")
    ] = None,
    q5: Annotated[
        float | None, _option("--q5", "Q", "The share who die before age five, such as 0.2.")
    ] = None,
    infant_mortality: Annotated[
        float | None, _option("--infant-mortality", "Q", "The share who die before age one, such as 0.13.")
    ] = None,
    title: Annotated[str | None, _option("--title", "TEXT", "The title that pages show.")] = None,
    credit: Annotated[str | None, _option("--credit", "TEXT", "The source line under every figure.")] = None,
    licence: Annotated[
        str | None, _option("--licence", "TEXT", "The terms on which the data may be used.")
    ] = None,
    citation: Annotated[str | None, _option("--citation", "TEXT", "How to cite the data.")] = None,
    settings: Annotated[Path | None, _option("--settings", "FILE", "Start from saved settings.")] = None,
    save_settings: Annotated[
        Path | None, _option("--save-settings", "FILE", "Save the settings used.")
    ] = None,
    links: Annotated[
        Path | None, _option("--links", "OUT.csv", "List each person's mother and spouse.")
    ] = None,
    rejected: Annotated[Path | None, _option("--rejected", "OUT.csv", "List the rejected rows.")] = None,
    replace: ReplaceOption = False,
    memory_limit: MemoryLimitOption = None,
    output: Annotated[
        ReportFormat, typer.Option("--format", help="How to print the report.")
    ] = ReportFormat.table,
    library: LibraryOption = None,
) -> None:
    """Make a dataset from census files."""
    from data.importing import run
    from data.importing.reading.audit import check_writable
    from data.importing.settings import ImportSettings

    saved = _read_settings(settings) if settings else ImportSettings("")
    given: dict[str, Any] = {
        "name": name or None,
        "year": year,
        "layout": layout,
        "columns": saved.columns | _columns(columns or []),
        "meanings": _meanings(meanings or [], saved.meanings),
        "lookups": saved.lookups | dict(_split(text, "=", "--lookup FIELD=FILE") for text in lookups or []),
        "ignore_pointers": ignore_pointers or None,
        "age_shift": age_shift,
        "language": language,
        "encoding": encoding,
        "decimal": decimal,
        "sheet": sheet,
        "title": title,
        "credit": credit,
        "licence": licence,
        "citation": citation,
    }
    chosen = changed(saved, **{key: value for key, value in given.items() if value is not None})
    if life_tables or q5 is not None or infant_mortality is not None:
        tables = tuple(map(str, life_tables or ()))
        chosen = changed(chosen, life_tables=tables, q5=q5, infant_mortality=infant_mortality)
    if not chosen.name:
        raise InputError("Give the dataset a name, such as --name dublin-1911.")
    check_writable(save_settings, [*files, *(life_tables or ())])
    with _progress_bar() as progress:
        report = run.import_census(
            files,
            chosen,
            Library(library).folder,
            progress,
            replace=replace,
            links=links,
            rejected=rejected,
            memory_limit=memory_limit,
        )
    for warning in report.warnings:
        warn(f"Warning: {warning}")
    print(
        json.dumps(report.to_dict(), indent=2) if output is ReportFormat.json else "\n".join(_lines(report))
    )
    if save_settings:
        try:
            save_settings.write_text(chosen.to_json(save_settings.parent), encoding="utf-8")
        except OSError as error:
            raise InputError(
                f"The import is done, but {save_settings} cannot be written: {error.strerror}."
            ) from error


def _read_settings(path: Path) -> "ImportSettings":
    from data.importing.settings import ImportSettings

    try:
        return ImportSettings.from_json(path.read_bytes(), path.parent)
    except OSError as error:
        raise InputError(f"The settings {path} cannot be read: {error.strerror}. Check the name.") from error


def _split(text: str, mark: str, form: str) -> tuple[str, str]:
    field, found, rest = text.partition(mark)
    if not found:
        raise InputError(f"'{text}' is not understood. Write it as {form}.")
    return field.strip().lower().replace("-", "_"), rest.strip()


def _columns(options: list[str]) -> dict[str, str | list[str]]:
    pairs = [_split(text, "=", "--map FIELD=COLUMN") for text in options]
    return {field: [column for other, column in pairs if other == field] for field, _ in pairs}


def _meanings(options: list[str], saved: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
    meanings = {field: dict(texts) for field, texts in saved.items()}
    for option in options:
        field, rest = _split(option, ":", "--meaning FIELD:TEXT=VALUE")
        text, found, value = rest.rpartition("=")
        if not found:
            raise InputError(f"'{option}' is not understood. Write it as --meaning FIELD:TEXT=VALUE.")
        meanings.setdefault(field, {})[text] = value.strip()
    return meanings


@contextmanager
def _progress_bar() -> Iterator[Callable[[float, str], None]]:
    """A bar on a terminal. In a log, a line every few seconds."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def log(share: float, step: str) -> None:
            nonlocal last
            if time.monotonic() - last > _SECONDS_BETWEEN_LINES:
                last = time.monotonic()
                warn(f"{share:4.0%} {step}")

        yield log
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    parts = (
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(*parts, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda share, step: bar.update(task, completed=share, description=step)


def _lines(report: "ImportReport") -> Iterator[str]:
    yield f"Imported '{report.name}': {report.persons:,} persons" + (
        f" in {report.households:,} household{'s' * (report.households > 1)}." if report.households else "."
    )
    for file in report.files:
        yield f"\n{file['name']}: {file['rows']:,} rows, {file['layout']} layout"
        for field, columns in file["columns"].items():
            yield f"  {field:<16} {' + '.join(columns)}"
    yield f"\n{'Year':<6}{'Persons':>12}{'Under five':>12}{'Linked to a mother':>22}"
    for year, counts in report.years.items():
        children, linked = counts["children_under_5"], counts["linked_under_5"]
        share = f"{linked:,} ({linked / children:.1%})" if children else ""
        yield f"{year:<6}{counts['persons']:>12,}{children:>12,}{share:>22}"
    sections = {
        "Children under five": _in_words(report.links_under_5),
        "Children under five, by rule": report.rules_under_5,
        "Wives": _in_words(report.wives),
        "Rejected rows (list them with --rejected)": report.rejections,
        "Other rows passed over": report.skipped_rows,
        "Pointers not used": report.unused_pointers,
    } | {
        f"Unrecognised {field}": dict(list(texts.items())[:_WORDS_SHOWN])
        for field, texts in report.unrecognised.items()
    }
    for heading, counted in sections.items():
        if counted:
            yield f"\n{heading}"
            yield from (f"{count:>12,}  {_printable(text)}" for text, count in counted.items())


def _in_words(counts: dict[str, int]) -> dict[str, int]:
    return {key.replace("_", " "): count for key, count in counts.items()}


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text[:100])
