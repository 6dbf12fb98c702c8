"""What `import` prints while it works, and when it has finished."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from data.library.groups import OWN_PREFIX, column_of
from fertility_explorer.commands.options import warn

if TYPE_CHECKING:
    from data.importing.report import ImportReport

_WORDS_SHOWN = 10
_SECONDS_BETWEEN_LINES = 5


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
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


def report_lines(report: "ImportReport", is_added: bool) -> Iterator[str]:
    yield f"{'Added to' if is_added else 'Imported'} '{report.name}': {report.persons:,} persons" + (
        f" in {report.households:,} household{'s' * (report.households > 1)}." if report.households else "."
    )
    for file in report.files:
        yield f"\n{file['name']}: {file['rows']:,} rows, {file['layout']} layout"
        for field, columns in file["columns"].items():
            yield f"  {field.removeprefix(OWN_PREFIX):<16} {' + '.join(columns)}"
        for group in file.get("likely_groups", ()):
            if column_of(group["name"]) not in file["columns"]:
                yield f'  To compare by {group["name"]}, add: --group "{group["name"]}={group["column"]}"'
    has_q5 = any("q5" in counts for counts in report.years.values())
    deaths = "  Deaths under five, per 1,000" * has_q5
    yield f"\n{'Year':<6}{'Persons':>12}{'Under five':>12}{'Linked to a mother':>22}{deaths}"
    for year, counts in report.years.items():
        children, linked = counts["children_under_5"], counts["linked_under_5"]
        share = f"{linked:,} ({linked / children:.1%})" if children else ""
        deaths = f"{1000 * counts['q5']:>30.0f}" if "q5" in counts else ""
        yield f"{year:<6}{counts['persons']:>12,}{children:>12,}{share:>22}{deaths}"
    if husbands := report.husbands_classed.get("husbands"):
        share = f"{report.husbands_classed['classed'] / husbands:.1%}"
        yield f"\nHusbands classed by occupation: {share} of {husbands:,}. The classes are model-labelled."
    sections = {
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
    for heading, counted in sections.items():
        if counted:
            yield f"\n{heading}"
            yield from (f"{count:>12,}  {_printable(text)}" for text, count in counted.items())


def _commonest(counts: dict[str, int]) -> dict[str, int]:
    return dict(list(counts.items())[:_WORDS_SHOWN])


def _in_words(counts: dict[str, int]) -> dict[str, int]:
    return {key.replace("_", " "): count for key, count in counts.items()}


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text[:100])
