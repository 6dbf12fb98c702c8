"""Reading the description that an earlier release stored. The files on disk are left as they are."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from data.library.dates import known_dates

Record = dict[str, Any]


def _to_version_2(record: Record) -> Record:
    """Version 2 adds only tables and keys that may be absent. The dates can be worked out."""
    dates = {}
    # A dataset from elsewhere may hold anything as its import report.
    with suppress(TypeError, AttributeError):
        dates = known_dates(
            record.get("kind", ""), record.get("import_settings", {}), record.get("import_report", {})
        )
    return record | {"format_version": 2, "census_dates": dates}


def _to_version_3(record: Record) -> Record:
    """Version 3 adds tables that may be absent, and that only the person records could give."""
    return record | {"format_version": 3}


_STEPS: dict[int, Callable[[Record], Record]] = {1: _to_version_2, 2: _to_version_3}


def migrated(record: Record) -> Record:
    while record["format_version"] in _STEPS:
        record = _STEPS[record["format_version"]](record)
    return record
