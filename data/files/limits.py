"""The largest input that is accepted. docs/library.md explains each figure."""

from dataclasses import dataclass

from estimators.errors import InputError

MB = 1_000_000
GB = 1000 * MB


@dataclass(frozen=True)
class Limits:
    upload_bytes: int = 500 * MB
    unpacked_bytes: int = 50 * GB
    workbook_bytes: int = 1 * GB  # Unpacked; a workbook is read into memory.
    workbook_cells: int = 50_000_000
    table_bytes: int = 20 * MB  # Life tables, look-up tables and the like.
    dataset_bytes: int = 1 * GB
    dataset_rows: int = 50_000_000
    line_characters: int = 1_000_000
    columns: int = 2000
    zip_entries: int = 1000
    areas: int = 20_000  # Distinct labels in one dataset.
    place_types: int = 100
    social_classes: int = 100


LIMITS = Limits()


def size_text(size: float) -> str:
    for unit, name in ((GB, "GB"), (MB, "MB"), (1000, "kB")):
        if size >= unit:
            return f"{round(size / unit, 1):g} {name}"
    return f"{size:.0f} bytes"


def check_columns(name: str, count: int, limits: Limits) -> None:
    if count > limits.columns:
        raise InputError(
            f"{name} has {count:,} columns, and the limit is {limits.columns:,}. "
            "Save a copy with only the columns that you need."
        )
