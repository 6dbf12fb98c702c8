"""The labels of areas, types of place, classes and own groups, which are numbered while the work lasts."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping

import duckdb

from data.files.limits import LIMITS
from data.importing.planning.layout import GROUPS
from data.importing.planning.mapping import spoken
from data.importing.planning.values import QUALIFIER, label_key
from data.importing.reading.database import set_list
from data.library.groups import MOST_VALUES
from estimators.errors import InputError, Remedy

MOST_LABELS = {"area": LIMITS.areas, "place_type": LIMITS.place_types, "social_class": LIMITS.social_classes}
_PLURALS = {"area": "areas", "place_type": "types of place", "social_class": "social classes"}


def check_label_count(name: str, count: int) -> None:
    limit = MOST_LABELS.get(name, MOST_VALUES)
    if count <= limit:
        return
    option = "map" if name in GROUPS else "group"
    remedies = [
        Remedy("Choose a coarser column", option, spoken(name), placeholder="COLUMN"),
        Remedy("Or group them with a look-up table", "lookup", spoken(name), placeholder="FILE"),
    ]
    if name in GROUPS:
        remedies.append(Remedy.column("Or do without", name, ""))
    things = _PLURALS.get(name, f"values of {spoken(name)}")
    raise InputError(f"There are {count:,} different {things}, and the limit is {limit:,}.", *remedies)


class Spellings:
    """Spellings that differ only in case or a final full stop are one label, written in the commonest way."""

    def __init__(self, own: Iterable[str] = ()) -> None:
        self.names = (*GROUPS, *own)
        self._codes: dict[str, dict[str, int]] = {name: {} for name in self.names}
        self._spellings: dict[str, Counter[str]] = {name: Counter() for name in self.names}

    def coder(self, name: str, rows: Mapping[str, int]) -> Callable[[str], int]:
        """Take in labels with their frequencies, and return what gives each its number, from 1."""
        codes = self._codes[name]
        self._spellings[name].update(rows)
        for label in rows:
            codes.setdefault(label_key(label), len(codes) + 1)
        check_label_count(name, len(codes))
        return lambda label: codes[label_key(label)]

    def commonest(self, name: str) -> dict[str, str]:
        """The spelling of each label, by its key."""
        ranked = sorted(self._spellings[name].items(), key=lambda item: (-item[1], item[0]))
        return {label_key(label): label for label, _ in reversed(ranked)}

    def sql(
        self, connection: duckdb.DuckDBPyConnection, name: str, written: Callable[[str], object] = str
    ) -> str:
        """SQL for the label of the numbered column `name`, as it is to be `written`."""
        commonest = self.commonest(name)
        parts = [commonest[key].partition(f" {QUALIFIER}") for key in self._codes[name]]
        uses = Counter(label_key(label) for label, _, _ in parts)
        labels = [
            f"{label} {within}".strip() if uses[label_key(label)] > 1 else label for label, _, within in parts
        ]
        listed = set_list(connection, list(map(written, labels)), "VARCHAR")
        return f"{listed}[{name}]"
