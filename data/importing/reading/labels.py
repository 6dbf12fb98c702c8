"""The labels of areas, types of place and classes, which are numbered while the work lasts."""

from collections import Counter
from collections.abc import Callable, Mapping

import duckdb

from data.files.limits import LIMITS
from data.importing.planning.layout import GROUPS
from data.importing.planning.values import label_key
from data.importing.reading.database import set_list
from estimators.errors import InputError

MOST_LABELS = {"area": LIMITS.areas, "place_type": LIMITS.place_types, "social_class": LIMITS.social_classes}
_PLURALS = {"area": "areas", "place_type": "types of place", "social_class": "social classes"}


class Labels:
    """Spellings that differ only in case or a final full stop are one label, written in the commonest way."""

    def __init__(self) -> None:
        self._codes: dict[str, dict[str, int]] = {name: {} for name in GROUPS}
        self._spellings: dict[str, Counter[str]] = {name: Counter() for name in GROUPS}

    def coder(self, name: str, rows: Mapping[str, int]) -> Callable[[str], int]:
        """Take in labels with their frequencies, and return what gives each its number, from 1."""
        codes = self._codes[name]
        self._spellings[name].update(rows)
        for label in rows:
            codes.setdefault(label_key(label), len(codes) + 1)
        if len(codes) > MOST_LABELS[name]:
            raise InputError(
                f"There are {len(codes):,} different {_PLURALS[name]}, and the limit is "
                f"{MOST_LABELS[name]:,}. Choose a coarser column (--map {name}=COLUMN), group them with a "
                f"look-up table (--lookup {name}=FILE), or do without (--map {name}=)."
            )
        return lambda label: codes[label_key(label)]

    def commonest(self, name: str) -> dict[str, str]:
        """The spelling of each label, by its key."""
        ranked = sorted(self._spellings[name].items(), key=lambda item: (-item[1], item[0]))
        return {label_key(label): label for label, _ in reversed(ranked)}

    def sql(self, connection: duckdb.DuckDBPyConnection, name: str) -> str:
        """SQL for the label of the numbered column `name`."""
        commonest = self.commonest(name)
        listed = set_list(connection, [commonest[key] for key in self._codes[name]], "VARCHAR")
        return f"{listed}[{name}]"
