"""What `import` prints while it works, and when it has finished."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

from data.library.groups import OWN_PREFIX, column_of
from estimators.core.wording import counted
from estimators.errors import InputError, InputWarning
from fertility_explorer.commands.options import warn

if TYPE_CHECKING:
    from data.importing.report import ImportReport, Specimen

_WORDS_SHOWN = 10
_SECONDS_BETWEEN_LINES = 5


@contextmanager
def progress_bar() -> Iterator[tuple[Callable[[float, str], None], Callable[[InputWarning], None] | None]]:
    """A bar on a terminal, and a way to ask there about a slip. In a log, a line every few seconds."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def log(share: float, step: str) -> None:
            nonlocal last
            if time.monotonic() - last > _SECONDS_BETWEEN_LINES:
                last = time.monotonic()
                warn(f"{share:4.0%} {step}")

        yield log, None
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

        def confirm(slip: InputWarning) -> None:
            bar.stop()
            if not typer.confirm(f"{slip.message} Go on?", err=True):
                raise InputError("Cancelled, nothing changed.", *slip.remedies)
            bar.start()

        yield lambda share, step: bar.update(task, completed=share, description=step), confirm


def report_lines(report: "ImportReport", action: str) -> Iterator[str]:
    done = {"add": "Added to", "recount": "Counted again in"}.get(action, "Imported")
    yield f"{done} '{report.name}': {report.persons:,} persons" + (
        f" in {counted(report.households, 'household')}." if report.households else "."
    )
    for file in report.files:
        yield f"\n{file['name']}: {file['rows']:,} rows, {file['layout']} layout"
        for field, columns in file["columns"].items():
            yield f"  {field.removeprefix(OWN_PREFIX):<16} {' + '.join(columns)}"
        for group in file.get("likely_groups", ()):
            if column_of(group["name"]) not in file["columns"]:
                yield f'  To compare by {group["name"]}, add: --group "{group["name"]}={group["column"]}"'
    has_q5 = any("q5" in counts for counts in report.years.values())
    deaths = "  Deaths under five, per 1,000" if has_q5 else ""
    yield f"\n{'Year':<6}{'Persons':>12}{'Under five':>12}{'Linked to a mother':>22}{deaths}"
    for year, counts in report.years.items():
        children, linked = counts["children_under_5"], counts["linked_under_5"]
        share = f"{linked:,} ({linked / children:.1%})" if children else ""
        deaths = f"{1000 * counts['q5']:>30.0f}" if "q5" in counts else ""
        yield f"{year:<6}{counts['persons']:>12,}{children:>12,}{share:>22}{deaths}"
    if husbands := report.husbands_classed.get("husbands"):
        share = f"{report.husbands_classed['classed'] / husbands:.1%}"
        yield f"\nHusbands classed by occupation: {share} of {husbands:,}. The classes are model-labelled."
    classed = {
        f"{row['occupation']}: {row['class']}": row["husbands"]
        for row in report.occupations
        if row["class"] and row["husbands"]
    }
    sections = {
        "Husbands' commonest occupations (list them all with --classes-out)": _commonest(classed),
        "Husbands left unclassed (assign with --meaning social_class:TEXT=CLASS)": _commonest(
            report.unclassed_occupations
        ),
        "Children under five": _in_words(report.links_under_5),
        "Children under five, by rule": report.rules_under_5,
        "Wives": _in_words(report.wives),
        "Rejected rows (list them with --rejected)": report.rejections,
        "Other rows passed over": report.skipped_rows,
        "Pointers not used": report.unused_pointers,
    } | {f"Unrecognised {field}": _commonest(texts) for field, texts in report.unrecognised.items()}
    for heading, tallies in sections.items():
        if tallies:
            yield f"\n{heading}"
            yield from (f"{count:>12,}  {_printable(text)}" for text, count in tallies.items())
    if report.specimens:
        yield "\nSome households as they were read. They are shown this once, and are not stored."
    for specimen in report.specimens:
        yield from _household_lines(specimen)


def _household_lines(specimen: "Specimen") -> Iterator[str]:
    yield f"\n{specimen.file}: {specimen.doubt or 'Drawn at random'}"
    for member in specimen.members:
        ties = {"wife of": member.husband, "child of": member.mother}
        tied = [f"{tie} row {specimen.members[at].row}" for tie, at in ties.items() if at is not None]
        name, relationship = (_printable(text)[:24] for text in (member.name, member.relationship))
        age = "" if member.age is None else member.age
        line = f"{member.row:>8}  {name:<25}{relationship:<25}{member.sex:<2}{age:>3}  {member.status:<14}"
        yield (line + ", ".join(tied)).rstrip()
    if specimen.unshown:
        yield f"{'':>10}and {specimen.unshown:,} more"


def _commonest(counts: dict[str, int]) -> dict[str, int]:
    return dict(list(counts.items())[:_WORDS_SHOWN])


def _in_words(counts: dict[str, int]) -> dict[str, int]:
    return {key.replace("_", " "): count for key, count in counts.items()}


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text[:100])
