"""An import's warnings as the user gets them: each kind once, and the grave ones first."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from estimators.errors import InputWarning

_MOST_NAMED = 3


def merged(notices: Iterable[InputWarning], tables: Sequence[str]) -> list[InputWarning]:
    """Warnings that differ only in their table, figures and examples are given for the first table alone."""
    longest_first = sorted(tables, key=len, reverse=True)
    kinds: dict[object, dict[str, InputWarning]] = {}
    for notice in notices:
        table = next((name for name in longest_first if name in notice.message), "")
        kind = (_gist(notice.message.replace(table, "")), notice.is_grave) if table else notice
        if table in kinds.get(kind, ()):
            kind = notice  # It says something else of the same table.
        kinds.setdefault(kind, {})[table] = notice
    return sorted(map(_as_one, kinds.values()), key=lambda notice: not notice.is_grave)


def _gist(message: str) -> str:
    return re.sub(r"(rows? )?\d([\d,. %-]*\d)?( and others)?", "", message)


def _as_one(by_table: dict[str, InputWarning]) -> InputWarning:
    (_, first), *others = by_table.items()
    if not others:
        return first
    named = "; ".join(table for table, _ in others[:_MOST_NAMED])
    more = f" and {len(others) - _MOST_NAMED} more" if len(others) > _MOST_NAMED else ""
    return replace(first, message=f"{first.message} Likewise in {named}{more}.")
