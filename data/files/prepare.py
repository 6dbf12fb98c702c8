"""Turning census files of any format into tables that DuckDB scans directly."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from data.files.columnar import convert_labelled, read_parquet_rows
from data.files.containers import UnpackedFile, Unpacker, kind_of, scratch_file, unknown_format
from data.files.delimited import grids_of, pass_through, rewrite_text, write_grid
from data.files.fixed_width import CodeBook, convert_fixed_width, read_code_book
from data.files.grid import BLANK, EmptyGridError, count_expected, unique_names
from data.files.limits import LIMITS, Limits
from data.files.numbers import find_decimal_mark
from data.files.options import ReadOptions
from data.files.paths import reachable
from data.files.prepared import SAMPLE_ROWS, PreparedTable
from data.files.workbooks import read_sheets
from estimators.errors import InputError

_DETECT = ReadOptions()
# A sheet or a zipped file with fewer known headings than this, beside one with more, is not a census.
_FEWEST_HEADINGS = 3


def prepare(
    paths: Path | Sequence[Path],
    workdir: Path,
    expected: Collection[str] = (),
    limits: Limits = LIMITS,
    options: ReadOptions = _DETECT,
    most_rows: int | None = None,
) -> list[PreparedTable]:
    """One table for each file, zipped file and sheet that holds a census.

    Give all of an import's files at once, so that fixed-width data meet their code book. Any copies go into
    `workdir`, which the caller deletes. `expected` headings help to find the table. With `most_rows`,
    for a preview, copying stops after about so many rows.
    """
    given = _with_companions([reachable(path) for path in ([paths] if isinstance(paths, Path) else paths)])
    unpacker = Unpacker(workdir, limits)
    groups = [(path.name, unpacker.members(path, path.name)) for path in given]
    members = [member for _, group in groups for member in group]
    books = [read_code_book(member, limits) for member in members if member.kind == "ddi"]
    if books and all(member.kind == "ddi" for member in members):
        raise InputError(
            f"{books[0].name} is only a code book. Give its data file too, "
            f"{books[0].data_file or '.dat'}(.gz)."
        )
    reader = _Reader(workdir, expected, limits, options, most_rows, books)
    tables = []
    for name, group in groups:
        if [member.kind for member in group] != ["ddi"]:
            tables += reader.read_group(name, [member for member in group if member.kind != "ddi"])
    return tables


def repair(
    table: PreparedTable,
    workdir: Path,
    expected: Collection[str] = (),
    limits: Limits = LIMITS,
    options: ReadOptions = _DETECT,
) -> PreparedTable:
    """A clean copy of a table that is not `is_checked`. Call it when DuckDB refuses the scan, and scan again.

    It mends bytes that are not UTF-8, mixed line endings, stray quotation marks and ragged rows.
    """
    [copy] = rewrite_text(
        UnpackedFile(table.name, table.path, "text"), workdir, expected, limits, options, None
    )
    return replace(copy, notes=table.notes + copy.notes)


def _stem(name: str) -> str:
    return re.sub(r"(\.(dat|xml|gz))+$", "", name.rpartition("/")[2].casefold())


def _with_companions(paths: list[Path]) -> list[Path]:
    """Add the code book that lies beside a fixed-width file, or the reverse."""
    stems = [_stem(path.name) for path in paths]
    companions = []
    for path in paths:
        name = path.name.casefold()
        if stems.count(_stem(name)) > 1 or not path.is_file():
            continue
        base = path.name[: len(_stem(name))]
        if name.endswith((".dat", ".dat.gz")):
            beside = [path.with_name(base + ".xml")]
            companions += [book for book in beside if book.is_file() and kind_of(book, book.name) == "ddi"]
        elif name.endswith(".xml") and len(paths) == 1:
            beside = [path.with_name(base + suffix) for suffix in (".dat", ".dat.gz")]
            companions += [data for data in beside if data.is_file()][:1]
    return paths + companions


@dataclass(frozen=True)
class _Reader:
    workdir: Path
    expected: Collection[str]
    limits: Limits
    options: ReadOptions
    most_rows: int | None
    books: list[CodeBook]

    def read_group(self, name: str, members: list[UnpackedFile]) -> list[PreparedTable]:
        """The census tables in one of the user's files, with a note of what else it held."""
        documents = [m for m in members if m.kind == "other" or (m.is_from_zip and m.is_document)]
        tables = [table for member in members if member not in documents for table in self._read(member)]
        if not tables:
            raise unknown_format(name) if documents else InputError(f"{name} is empty. Give a census table.")
        scores = [count_expected(table.columns, self.expected) if table.sample else -1 for table in tables]
        if max(scores) < 0:
            raise InputError(f"{name} has no rows under its headings. Give a table with one row a person.")
        needed = min(max(scores), _FEWEST_HEADINGS)
        widest = max(len(table.columns) for table in tables)
        kept = [
            table
            for table, score in zip(tables, scores, strict=True)
            if score >= needed and (score > 0 or len(table.columns) >= min(widest, _FEWEST_HEADINGS))
        ] or [tables[scores.index(max(scores))]]
        names = [table.name for table in kept]
        others = [m.name for m in documents] + [table.name for table in tables if table.name not in names]
        if others:
            note = f"Passed over, as holding no census: {'; '.join(others)}."
            kept[0] = replace(kept[0], notes=(*kept[0].notes, note))
        return kept

    def _read(self, member: UnpackedFile) -> list[PreparedTable]:
        if member.kind == "workbook":
            return self._read_workbook(member)
        if member.kind == "parquet":
            return [self._parquet(member.name, member.path)]
        if member.kind in ("stata", "spss"):
            target = scratch_file(self.workdir, ".parquet")
            labels = convert_labelled(member, target, self.limits, self.most_rows)
            return [replace(self._parquet(member.name, target), value_labels=labels)]
        if member.is_from_zip and not member.path.stat().st_size:
            return []
        if book := self._code_book(member):
            target = scratch_file(self.workdir, ".parquet")
            lines, blank = convert_fixed_width(member, book, target, self.most_rows)
            copy = replace(
                self._parquet(member.name, target), value_labels=book.value_labels, about=book.about
            )
            return [replace(copy, lines=lines, skipped_counts={BLANK: blank} if blank else {})]
        if table := pass_through(member, self.expected, self.limits, self.options):
            return [table]
        return rewrite_text(member, self.workdir, self.expected, self.limits, self.options, self.most_rows)

    def _code_book(self, member: UnpackedFile) -> CodeBook | None:
        """The code book of a file with no headings, or None if it is delimited text."""
        with member.path.open("rb") as file:
            start = file.read(12)
        if not re.fullmatch(rb"(\xef\xbb\xbf[\d ]{9}|[HP\d ][\d ]{11})", start) or not start.strip():
            is_named = any(_stem(book.data_file) == _stem(member.name) for book in self.books)
            if not (is_named and re.search(r"\.dat(\.gz)?$", member.name, re.IGNORECASE)):
                return None
        named = [
            book for book in self.books if _stem(member.name) in (_stem(book.data_file), _stem(book.name))
        ]
        if not named and len(self.books) != 1:
            raise InputError(
                f"{member.name} is fixed-width, with no headings. Give its DDI code book too: the .xml file "
                "of the same name, from the extract's download page."
            )
        return (named or self.books)[0]

    def _read_workbook(self, member: UnpackedFile) -> list[PreparedTable]:
        tables = []
        for sheet in read_sheets(member, self.limits, self.options.sheet):
            try:
                grids = grids_of(
                    sheet.rows, f"{member.name}, sheet '{sheet.name}'", self.expected, self.limits
                )
            except EmptyGridError:
                continue
            for grid in grids:
                table = write_grid(grid, self.workdir, self.most_rows)
                decimal = self.options.decimal or find_decimal_mark(table.sample, ",")
                tables.append(
                    replace(table, decimal=decimal, sheet=sheet.name, notes=sheet.notes + table.notes)
                )
        return [replace(tables[0], name=member.name)] if len(tables) == 1 else tables

    def _parquet(self, name: str, path: Path) -> PreparedTable:
        headings, sample, count = read_parquet_rows(path, name, self.limits, SAMPLE_ROWS)
        return PreparedTable(name, path, "parquet", unique_names(headings), sample, lines=count)
