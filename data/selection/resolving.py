"""Matching a selection to the years and groups that a dataset has."""

from dataclasses import dataclass

from data.library import Library
from data.library.dataset import GROUP_COLUMNS, Dataset
from data.selection import SETTINGS, Selection
from data.selection.settings.census import DEFAULT_DATASET
from estimators.errors import InputError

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

    @property
    def description(self) -> str:
        """Such as "Town, Artisans, 1801"."""
        selection = self.selection
        groups = [getattr(selection, column) for column in GROUP_COLUMNS]
        return ", ".join([*filter(None, groups), str(self.year)])

    def but(self, **changes: object) -> "Resolved":
        """Another year, group or assumption of the same dataset. The changes are not checked against it."""
        return Resolved(self.dataset, self.selection.but(**changes))


def resolve(library: Library, selection: Selection, forgiving: bool = False) -> Resolved:
    """Check a selection. If `forgiving`, what the library lacks gives way to the default, with a notice."""
    notices: list[str] = []

    def complain(problem: str, fallback: str) -> None:
        if not forgiving:
            raise InputError(problem)
        notices.append(f"{problem} {fallback}")

    try:
        dataset = library.open(selection.dataset)
    except InputError as error:
        complain(
            str(error),
            f"Ask whoever sent the link for it, and add it under Data. Showing '{DEFAULT_DATASET}'.",
        )
        dataset = library.open(DEFAULT_DATASET)
        selection = selection.but(dataset=DEFAULT_DATASET, year=None, **dict.fromkeys(GROUP_COLUMNS, ""))

    changes: dict[str, object] = {}
    if selection.year not in dataset.years:
        if selection.year is not None:
            years = ", ".join(map(str, dataset.years))
            complain(
                f"'{dataset.name}' has no census of {selection.year}; it has {years}.", "Showing the latest."
            )
        changes["year"] = dataset.years[-1]
    for column in GROUP_COLUMNS:
        wanted, labels = getattr(selection, column), dataset.labels(column)
        if wanted and wanted not in labels:
            changes[column] = next(
                (label for label in labels if label.casefold() == wanted.strip().casefold()), ""
            )
            if not changes[column]:
                listed = ", ".join(labels[:_LABELS_LISTED]) + ", …" * (len(labels) > _LABELS_LISTED)
                kind = SETTINGS[column].label.lower()
                complain(
                    f"'{dataset.name}' has no {kind} '{wanted[:60]}'; it has {listed or 'none'}.",
                    "Showing all.",
                )
    return Resolved(dataset, selection.but(**changes), tuple(notices))


def group_filter(
    chosen: Resolved, columns: tuple[str, ...] = ("year", *GROUP_COLUMNS)
) -> tuple[str, list[object]]:
    """A WHERE condition and its parameters that pick the selection's rows from a cross-tab with `columns`."""
    selection = chosen.selection
    values = {column: getattr(selection, column) for column in columns if getattr(selection, column) != ""}
    conditions = [f"{column} = ?" for column in values]
    if selection.common_areas and "area" in columns:
        chosen.dataset.derived(common_areas)
        conditions.append("area IN (SELECT area FROM common_areas)")
    return " AND ".join(conditions) or "true", list(values.values())


def common_areas(dataset: Dataset) -> frozenset[str]:
    """The areas that every census covers. Call it through `Dataset.derived`: it makes a table."""
    dataset.query(f"CREATE TABLE common_areas AS {COMMON_AREAS_SQL}")
    return frozenset(area for (area,) in dataset.query("SELECT area FROM common_areas").fetchall())
