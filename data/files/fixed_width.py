"""Fixed-width extracts, as IPUMS delivers them, read by their DDI code book."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from data.files.columnar import ValueLabels, write_text_parquet
from data.files.containers import UnpackedFile
from data.files.limits import MB, Limits, check_columns, size_text
from estimators.errors import InputError


@dataclass(frozen=True)
class Variable:
    name: str
    start: int
    end: int
    is_numeric: bool
    implied_decimals: int


@dataclass(frozen=True)
class CodeBook:
    name: str
    data_file: str
    variables: tuple[Variable, ...]
    value_labels: ValueLabels
    about: dict[str, str]  # Whichever of title, publisher, citation and licence it gives.


def read_code_book(member: UnpackedFile, limits: Limits) -> CodeBook:
    if member.path.stat().st_size > 5 * limits.table_bytes:
        raise InputError(
            f"{member.name} is over the limit of {size_text(5 * limits.table_bytes)} for a code book."
        )
    try:
        root = ElementTree.parse(member.path).getroot()
        elements = root.findall(".//{*}dataDscr/{*}var")
        variables = tuple(_variable(element) for element in elements)
    except (ElementTree.ParseError, KeyError, ValueError, LookupError) as error:
        raise InputError(f"{member.name} is not a whole DDI code book. Download it again.") from error
    if not variables:
        raise InputError(f"{member.name} describes no variables. Download the DDI code book again.")
    if root.find(".//{*}fileStrc[@type='hierarchical']") is not None:
        raise InputError(
            f"{member.name} describes a hierarchical extract. Ask IPUMS for a rectangular one, with a row a "
            "person."
        )
    check_columns(member.name, len(variables), limits)
    labels = {v.name: found for v, e in zip(variables, elements, strict=True) if (found := _labels(e))}
    tags = {"title": "serName", "publisher": "producer", "citation": "citReq", "licence": "conditions"}
    about = {key: text for key, tag in tags.items() if (text := _text(root, tag))}
    return CodeBook(member.name, _text(root, "fileName"), variables, labels, about)


def _text(element: ElementTree.Element, tag: str) -> str:
    return " ".join((element.findtext(f".//{{*}}{tag}") or "").split())


def _variable(element: ElementTree.Element) -> Variable:
    location = element.findall("{*}location")[0].attrib
    start = int(location["StartPos"]) - 1
    end = int(location["EndPos"]) if "EndPos" in location else start + int(location["width"])
    if not 0 <= start < end:
        raise ValueError("a variable has no width")
    is_numeric = element.find("{*}varFormat[@type='character']") is None
    name = element.get("name") or element.attrib["ID"]
    return Variable(name, start, end, is_numeric, int(element.get("dcml") or 0))


def _labels(element: ElementTree.Element) -> dict[str, str]:
    pairs = [
        (_text(category, "catValu"), _text(category, "labl")) for category in element.findall("{*}catgry")
    ]
    return {str(int(code)) if code.isdecimal() else code: label for code, label in pairs}


def convert_fixed_width(
    member: UnpackedFile, book: CodeBook, target: Path, most_rows: int | None
) -> tuple[int, int]:
    """Copy the file to Parquet, and return the numbers of its lines and of the blank ones."""
    import pyarrow as pa

    width = max(variable.end for variable in book.variables)
    # Editors trim trailing spaces, which only a text variable can hold.
    shortest = max((variable.end for variable in book.variables if variable.is_numeric), default=0)

    rows = count = 0

    def chunks() -> Iterator[list[Any]]:
        nonlocal rows, count
        with member.path.open(encoding="latin-1") as file:
            while (most_rows is None or rows < most_rows) and (
                block := file.read(MB if most_rows else 16 * MB)
            ):
                text = (block + file.readline(width + 2)).removeprefix("ï»¿")
                lines = [line for line in text.encode("latin-1").split(b"\n") if line.strip()]
                for row, line in enumerate(lines, start=rows + 1):
                    if len(line) < shortest or line[width:].strip():
                        raise InputError(
                            f"{member.name}, row {row:,}, has {len(line)} characters, but {book.name} "
                            f"describes {width}. Download both files of the same extract again."
                        )
                rows += len(lines)
                count += text.count("\n") + (not text.endswith("\n"))
                array = pa.array(lines, pa.binary())
                yield [_column(array, variable) for variable in book.variables]

    write_text_parquet(target, [variable.name for variable in book.variables], chunks())
    return count, count - rows


def _column(lines: Any, variable: Variable) -> Any:
    import pyarrow as pa
    import pyarrow.compute as pc

    cells = pc.binary_slice(lines, variable.start, variable.end)
    try:
        texts = cells.cast(pa.string())
    except pa.ArrowInvalid:
        texts = pa.array([cell.decode("cp1252", "replace") for cell in cells.to_pylist()])
    texts = pc.utf8_trim_whitespace(texts)
    if not variable.is_numeric:
        return texts
    if places := variable.implied_decimals:
        padded = pc.replace_substring_regex(texts, r"^(-?)(\d+)$", r"\1" + "0" * places + r"\2")
        texts = pc.replace_substring_regex(padded, rf"^(-?\d+)(\d{{{places}}})$", r"\1.\2")
        return pc.replace_substring_regex(texts, r"^(-?)0+(\d)", r"\1\2")
    trimmed = pc.utf8_ltrim(texts, "0")
    return pc.if_else(pc.and_(pc.equal(trimmed, ""), pc.not_equal(texts, "")), "0", trimmed)
