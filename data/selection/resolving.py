"""Matching a selection to the years and groups that a dataset has."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property

from data.library import Library
from data.library.dataset import GROUP_COLUMNS, Dataset
from data.library.groups import column_of, group_name
from data.selection import Selection
from data.selection.settings.population import DEFAULT_DATASET
from estimators.errors import InputError

Complain = Callable[[str, str], None]  # Takes the problem, and what is done about it.
_LABELS_LISTED = 12
COMMON_AREAS_SQL = (
    "SELECT area FROM people WHERE area IS NOT NULL GROUP BY area "
    "HAVING count(DISTINCT year) = (SELECT count(DISTINCT year) FROM people)"
)


@dataclass(frozen=True)
class Resolved:
    """A selection whose year is set and whose labels are the dataset's own."""

    dataset: Dataset
    selection: Selection
    notices: tuple[str, ...] = ()

    @property
    def year(self) -> int:
        assert self.selection.year is not None
        return self.selection.year

    @cached_property
    def groups(self) -> dict[str, str]:
        """The label of each group that is chosen, the area included."""
        own = dict(pair.partition("=")[::2] for pair in self.selection.where)
        labels = {name: getattr(self.selection, name) for name in GROUP_COLUMNS} | own
        return {name: labels[name] for name in self.dataset.groups if labels.get(name)}

    def group(self, name: str) -> str:
        return self.groups.get(name, "")

    @property
    def is_wives_only(self) -> bool:
        """Whether a group goes by the husband, so that unmarried women are not in it."""
        return any(self.dataset.groups[name].taken_from == "husband" for name in self.groups)

    @property
    def description(self) -> str:
        """Such as "Town, Artisans, 1801"."""
        return ", ".join([*(self.dataset.describe(*pair) for pair in self.groups.items()), str(self.year)])

    def but(self, **changes: object) -> "Resolved":
        """Another year, group or assumption of the same dataset. The changes are not checked against it."""
        return Resolved(self.dataset, self.selection.but(**changes))

    def within(self, name: str, label: str | int) -> "Resolved":
        """The same in another year, or with a group set to `label`; "" is all of them."""
        return self.but(year=label) if name == "year" else self._among(self.groups | {name: str(label)})

    def place(self) -> "Resolved":
        """The same without the groups that go by the husband, so that it holds unmarried women too."""
        kinds = self.dataset.groups
        return self._among({n: label for n, label in self.groups.items() if kinds[n].taken_from == "wife"})

    def compared(self, name: str, most: int) -> tuple[str, ...]:
        """The labels that a comparison shows: those asked for, or the dataset's choice, or the largest."""
        labels = self.dataset.labels(name, self.year)
        for wanted in (self.selection.among, self.dataset.manifest.compared.get(name, ())):
            if shown := {_matching(text, labels) for text in wanted} - {""}:
                break
        else:
            shown = set(self.dataset.largest(name, self.year)[:most])
        return tuple(label for label in labels if label in shown)

    def _among(self, groups: dict[str, str]) -> "Resolved":
        return self.but(**_as_settings(self.dataset, groups))


def _as_settings(dataset: Dataset, groups: dict[str, str]) -> dict[str, object]:
    where = tuple(f"{name}={groups[name]}" for name in dataset.manifest.groups if groups.get(name))
    return {name: groups.get(name, "") for name in GROUP_COLUMNS} | {"where": where}


def _matching(text: str, labels: Collection[str]) -> str:
    if text in labels:
        return text
    return next((label for label in labels if label.casefold() == text.strip().casefold()), "")


def resolve(
    library: Library, selection: Selection, forgiving: bool = False, needs_people: bool = True
) -> Resolved:
    """Check a selection. If `forgiving`, what the library lacks gives way to the default, with a notice."""
    notices: list[str] = []

    def complain(problem: str, fallback: str) -> None:
        if not forgiving:
            raise InputError(problem)
        notices.append(f"{problem} {fallback}")

    dataset = None
    try:
        dataset = library.open(selection.dataset)
    except InputError as error:
        complain(
            str(error),
            f"Ask whoever sent the link for it, and add it under Data. Showing '{DEFAULT_DATASET}'.",
        )
    if dataset and needs_people and not dataset.has_people:
        complain(
            f"'{dataset.name}' holds {dataset.manifest.kind} figures and no census of persons, which this "
            "needs. See them under Areas, or choose a dataset with person records, such as "
            f"'{DEFAULT_DATASET}'.",
            f"Showing '{DEFAULT_DATASET}'.",
        )
        dataset = None
    if dataset is None:
        dataset = library.open(DEFAULT_DATASET)
        selection = selection.but(dataset=DEFAULT_DATASET, year=None, **_as_settings(dataset, {}))

    year = selection.year
    if year not in dataset.years:
        if year is not None:
            years = ", ".join(map(str, dataset.years))
            complain(f"'{dataset.name}' has no census of {year}; it has {years}.", "Showing the latest.")
        year = dataset.years[-1]
    groups = {
        name: _label(dataset, name, text, complain)
        for name, text in _wanted_groups(dataset, selection, complain).items()
    }
    return Resolved(dataset, selection.but(year=year, **_as_settings(dataset, groups)), tuple(notices))


def _wanted_groups(dataset: Dataset, selection: Selection, complain: Complain) -> dict[str, str]:
    wanted = {name: getattr(selection, name) for name in GROUP_COLUMNS if getattr(selection, name)}
    for pair in selection.where:
        given, _, text = pair.partition("=")
        name = group_name(given)
        if not text.strip():
            complain(f"'{pair[:60]}' is not understood. Write it as GROUP=VALUE.", "It is ignored.")
        elif name not in dataset.groups:
            complain(dataset.lacks_group(given), "Showing all.")
        elif wanted.setdefault(name, text) != text:
            complain(f"Only one value of {name} can be chosen at a time.", "Showing the first.")
    return wanted


def _label(dataset: Dataset, name: str, text: str, complain: Complain) -> str:
    """The dataset's own spelling. A link made before a label was merged or renamed leads to the new one."""
    labels, renamed = dataset.labels(name), dataset.manifest.relabelled.get(name, {})
    label = _matching(text, labels) or renamed.get(_matching(text, renamed), "")
    if not label:
        shown = labels if len(labels) <= _LABELS_LISTED else dataset.largest(name) or labels
        listed = ", ".join(shown[:_LABELS_LISTED]) + (", …" if len(labels) > _LABELS_LISTED else "")
        kind = dataset.group_title(name).lower()
        complain(f"'{dataset.name}' has no {kind} '{text[:60]}'; it has {listed or 'none'}.", "Showing all.")
    return label


def group_filter(chosen: Resolved, columns: tuple[str, ...] | None = None) -> tuple[str, list[object]]:
    """A WHERE condition and its parameters that pick the selection's rows from a cross-tab.

    `columns` is for a table that lacks some of the groups' columns: only those that it names are used.
    """
    values = {"year": chosen.year} | {column_of(name): label for name, label in chosen.groups.items()}
    values = {column: value for column, value in values.items() if columns is None or column in columns}
    conditions = [f"{column} = ?" for column in values]
    if chosen.selection.common_areas and (columns is None or "area" in columns):
        chosen.dataset.derived(common_areas)
        conditions.append("area IN (SELECT area FROM common_areas)")
    return " AND ".join(conditions) or "true", list(values.values())


def common_areas(dataset: Dataset) -> frozenset[str]:
    """The areas that every census covers. Call it through `Dataset.derived`: it makes a table."""
    dataset.query(f"CREATE TABLE common_areas AS {COMMON_AREAS_SQL}")
    return frozenset(area for (area,) in dataset.query("SELECT area FROM common_areas").fetchall())
