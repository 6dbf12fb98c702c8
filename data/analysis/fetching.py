"""From a selection to the arrays of counts that the estimators take."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from data.library.dataset import Dataset
from data.library.groups import column_of
from data.mortality.choice import Labels
from data.selection.resolving import Resolved, common_areas, group_filter
from estimators.core.arrays import Floats, sum_into
from estimators.own_children.counts import AGES, CHILD_AGES, DURATIONS, Counts, Kind, Weighted

# Every array lies end to end in one vector, so a single query fetches a whole selection.
_SHAPES = {
    "women": (len(Kind), AGES),
    "men": (len(Kind), AGES),
    "children": (len(Kind), CHILD_AGES, AGES),
    "unlinked": (CHILD_AGES,),
    "servants": (AGES,),
    "durations": (AGES, DURATIONS),
    "years_married": (AGES, DURATIONS),
    "before_marriage": (5, AGES),
    "age_gap": (2,),
}
_ENDS = np.cumsum([math.prod(shape) for shape in _SHAPES.values()]).tolist()
_START = dict(zip(_SHAPES, [0, *_ENDS], strict=False))
# Under this share of wives with usable answers, those who have them are no fair sample for C, D and E.
LEAST_SHARE_KEPT = 0.5
_FEW_PARTS = 1000  # With more, adding up their rows in the query saves too few to be worth its time.


def _kind(status: str, sample: str = "NULL") -> str:
    cases = " ".join(f"WHEN '{kind.name.lower()}' THEN {kind.value}" for kind in Kind)
    is_asked = "year IN (SELECT year FROM years_with_durations)"
    left_out = f"{status} = 'married' AND {sample} <> 'kept' AND {is_asked}"
    return (
        f"CASE WHEN {left_out} THEN {Kind.MARRIED_LEFT_OUT.value} "
        f"ELSE CASE {status} {cases} ELSE {Kind.UNKNOWN.value} END END"
    )


def _cells(array: str, table: str, index: str, condition: str, measures: str = "n, n2") -> str:
    slot = f"({_START[array]} + {index})::INTEGER AS slot"
    return f"SELECT {{groups}}, {slot}, {measures} FROM {table} WHERE {condition}"


def _in_range(column: str, size: int = AGES) -> str:
    return f"{column} BETWEEN 0 AND {size - 1}"


_AGE_KNOWN, _CHILD = _in_range("age"), _in_range("child_age", CHILD_AGES)
_BY_STATUS = f"({_kind('status')}) * {AGES} + age"
_WIFE_KIND = _kind("'married'", "sample")
_BY_DURATION = f"age::INTEGER * {DURATIONS} + least(years_married, {DURATIONS - 1})"
_IS_DATED = f"years_married >= 0 AND {_AGE_KNOWN}"
_CELLS = " UNION ALL ".join(
    [
        _cells(
            "women", "people", _BY_STATUS, f"sex = 'F' AND status IS DISTINCT FROM 'married' AND {_AGE_KNOWN}"
        ),
        _cells("women", "wives", f"({_WIFE_KIND}) * {AGES} + age", _AGE_KNOWN),
        _cells("men", "people", _BY_STATUS, f"sex = 'M' AND {_AGE_KNOWN}"),
        _cells(
            "children",
            "children",
            f"(({_kind('mother_status', 'mother_sample')}) * {CHILD_AGES} + child_age) * {AGES} + mother_age",
            f"link = 'linked' AND {_CHILD} AND {_in_range('mother_age')}",
        ),
        _cells("unlinked", "children", "child_age::INTEGER", f"link <> 'linked' AND {_CHILD}"),
        _cells("servants", "people", "age::INTEGER", f"servant AND {_AGE_KNOWN}"),
        _cells("durations", "wives", _BY_DURATION, f"sample = 'kept' AND {_IS_DATED}"),
        _cells(
            "years_married",
            "wives",
            _BY_DURATION,
            f"sample IN ('kept', 'children_inconsistent') AND {_IS_DATED}",
        ),
        _cells(
            "before_marriage",
            "children_before_marriage",
            f"child_age::INTEGER * {AGES} + mother_age",
            f"{_in_range('child_age', 5)} AND {_in_range('mother_age')}",
        ),
        _cells("age_gap", "wives", "0", "age BETWEEN 15 AND 49", "gap_sum, 0"),
        _cells("age_gap", "wives", "1", "age BETWEEN 15 AND 49", "gap_n, 0"),
    ]
)


@dataclass(frozen=True)
class Index:
    """Where a selection's rows lie: in `totals`, or for a single area in the table `cells`."""

    totals: Mapping[str, Any]  # Columns. A query would take longer to plan than these do to slice.
    rows: dict[tuple[int, str, str], slice]  # By year, place type and class.
    groups: dict[tuple[int, str], list[tuple[int, str, str]]]  # By year and area: id, place type and class.
    share_kept: dict[int, float]  # For the years that have years married.


def build_index(dataset: Dataset) -> Index:
    """Sum over areas once, so that a selection reads a few thousand rows however large the census."""
    dataset.derived(common_areas)
    columns = ("year", *dataset.group_columns)
    keys = ", ".join(columns)
    dataset.query(
        """
        CREATE TABLE years_with_durations AS
        SELECT year, sum(n) FILTER (sample = 'kept' AND years_married IS NOT NULL) / sum(n) AS share_kept
        FROM wives WHERE age BETWEEN 15 AND 54 GROUP BY year HAVING share_kept > 0
        """
    )
    dataset.query(
        f"""
        CREATE TABLE cell_groups AS
        SELECT (row_number() OVER (ORDER BY {keys}))::INTEGER AS id, {keys}
        FROM (
            SELECT {keys} FROM people UNION SELECT {keys} FROM wives UNION SELECT {keys} FROM children
        )
        """
    )
    is_same = " AND ".join(f"c.{column} IS NOT DISTINCT FROM g.{column}" for column in columns)
    dataset.query(
        f"""
        CREATE TABLE cells AS
        SELECT id, slot, n, n2 FROM ({_CELLS.format(groups=keys)}) c JOIN cell_groups g ON {is_same}
        ORDER BY id
        """
    )
    dataset.query(
        """
        CREATE TABLE totals AS
        WITH summed AS MATERIALIZED (
            SELECT year, place_type, social_class, slot, sum(n) AS n, sum(n2) AS n2,
                coalesce(area IN (SELECT area FROM common_areas), false) AS is_common
            FROM cells JOIN cell_groups USING (id) GROUP BY ALL
        )
        SELECT year, coalesce(place_type, '') AS place, coalesce(social_class, '') AS class, is_common, slot,
            sum(n) AS n, sum(n2) AS n2
        FROM summed GROUP BY year, is_common, slot, CUBE (place_type, social_class)
        HAVING (grouping(place_type) = 1 OR place_type <> '')
            AND (grouping(social_class) = 1 OR social_class <> '')
        ORDER BY year, place, class
        """
    )
    spans = dataset.query(
        "SELECT year, place, class, min(rowid), max(rowid) FROM totals GROUP BY ALL"
    ).fetchall()
    totals = dataset.query("SELECT slot, n, n2, is_common FROM totals ORDER BY rowid").fetchnumpy()
    dataset.query("DROP TABLE totals")
    groups: dict[tuple[int, str], list[tuple[int, str, str]]] = {}
    listed = dataset.query("SELECT id, year, area, place_type, social_class FROM cell_groups ORDER BY id")
    for number, year, area, place, social_class in listed.fetchall():
        groups.setdefault((year, area), []).append((number, place, social_class))
    return Index(
        totals,
        {(year, place, label): slice(first, last + 1) for year, place, label, first, last in spans},
        groups,
        dict(dataset.query("SELECT year, share_kept FROM years_with_durations").fetchall()),
    )


def _rows_of(chosen: Resolved) -> Mapping[str, Any]:
    dataset, selection = chosen.dataset, chosen.selection
    index = dataset.derived(build_index)
    if selection.where:
        condition, parameters = group_filter(chosen)
        sql = f"""
            SELECT slot, sum(n) AS n, sum(n2) AS n2 FROM cells
            WHERE id IN (SELECT id FROM cell_groups WHERE {condition}) GROUP BY slot"""
        return dataset.query(sql, parameters).fetchnumpy()
    if selection.area:
        return dataset.query(f"SELECT slot, n, n2 FROM cells WHERE {_in_area(chosen, index)}").fetchnumpy()
    span = index.rows.get((chosen.year, selection.place_type, selection.social_class), slice(0))
    kept = index.totals["is_common"][span] if selection.common_areas else slice(None)
    return {name: column[span][kept] for name, column in index.totals.items()}


def _in_area(chosen: Resolved, index: Index) -> str:
    selection = chosen.selection
    ids = [
        number
        for number, place, social_class in index.groups.get((chosen.year, selection.area), ())
        if selection.place_type in ("", place) and selection.social_class in ("", social_class)
    ]
    if not ids or (selection.common_areas and selection.area not in chosen.dataset.derived(common_areas)):
        return "false"
    return f"id BETWEEN {ids[0]} AND {ids[-1]} AND id IN ({', '.join(map(str, ids))})"


def fetch_counts(chosen: Resolved) -> Counts:
    return _counts(chosen, _rows_of(chosen), ())


@dataclass(frozen=True)
class Partition:
    """A selection divided by some of its dataset's groups, such as class and type of place."""

    chosen: Resolved
    names: tuple[str, ...]

    @cached_property
    def _ids(self) -> dict[Labels, list[int]]:
        dataset = self.chosen.dataset
        dataset.derived(build_index)
        condition, parameters = group_filter(self.chosen)
        columns = ", ".join(["id", *map(column_of, self.names)])
        ids: dict[Labels, list[int]] = {}
        sql = f"SELECT {columns} FROM cell_groups WHERE {condition} ORDER BY id"
        for row in dataset.query(sql, parameters).fetchall():
            ids.setdefault(row[1:], []).append(row[0])
        return ids

    @property
    def labels(self) -> list[Labels]:
        """Of every part that has anyone in it."""
        return list(self._ids)

    def counts(self, parts: Sequence[Labels]) -> Counts:
        """With a leading axis, of these parts. Each takes up to 200 kB, so ask for a batch at a time."""
        ids = [number for labels in parts for number in self._ids.get(labels, ())]
        starts = [at * _ENDS[-1] for at, labels in enumerate(parts) for _ in self._ids.get(labels, ())]
        # The lists go as text, which DuckDB reads many times as fast as it does Python's lists.
        sql = """
            SELECT start + slot AS slot, sum(n) AS n, sum(n2) AS n2
            FROM cells JOIN (SELECT unnest(?::INTEGER[]) AS id, unnest(?::BIGINT[]) AS start) USING (id)
            WHERE id BETWEEN ? AND ? GROUP BY ALL"""
        parameters = [str(ids), str(starts), min(ids, default=0), max(ids, default=0)]
        dataset = self.chosen.dataset
        counts = _counts(self.chosen, dataset.query(sql, parameters).fetchnumpy(), (len(parts),))
        goes_by_husband = any(dataset.groups[name].taken_from == "husband" for name in self.names)
        return replace(counts, all_women=False) if goes_by_husband else counts


@dataclass(frozen=True)
class SparseCounts:
    """The counts of many parts, a row for each that is not zero."""

    labels: list[Labels]
    part: NDArray[np.int_]  # Each row's place in `labels`.
    slot: NDArray[np.int_]
    n: Floats
    squares: Floats

    def summed(self, name: str, shape: tuple[int, ...], kinds: Sequence[Kind] = ()) -> Floats:
        """[part, *shape]: a corner of one array of `Counts`. Its first axis is summed over any `kinds`."""
        place_of_slot, corner = np.full(_ENDS[-1], -1), np.arange(math.prod(shape)).reshape(shape)
        own = place_of_slot[_START[name] : _START[name] + math.prod(_SHAPES[name])].reshape(_SHAPES[name])
        for array in [own[kind] for kind in kinds] or [own]:
            array[tuple(map(slice, shape))] = corner
        rows = np.flatnonzero((place_of_slot >= 0)[self.slot])
        places = self.part[rows] * corner.size + place_of_slot[self.slot[rows]]
        return sum_into(places, self.n[rows], len(self.labels) * corner.size).reshape(-1, *shape)

    def weighted(self, name: str, shape: tuple[int, ...], kinds: Sequence[Kind] = ()) -> Weighted:
        """As `summed`, with the squared weights too."""
        squares = replace(self, n=self.squares)
        return Weighted(self.summed(name, shape, kinds), squares.summed(name, shape, kinds))


def fetch_sparse(chosen: Resolved, names: Sequence[str], mothers: Sequence[Kind]) -> SparseCounts:
    """What variant F reads, for every crossing of the groups `names`, in one query however many they are."""
    dataset = chosen.dataset
    dataset.derived(build_index)
    condition, parameters = group_filter(chosen)
    columns = ", ".join(map(column_of, names))
    parts = f"FROM cell_groups WHERE {condition}"
    labels = dataset.query(f"SELECT DISTINCT {columns} {parts} ORDER BY {columns}", parameters).fetchall()
    infants = [_START["children"] + kind * CHILD_AGES * AGES for kind in mothers]
    spans = [(0, _START["men"]), (_START["years_married"], _START["age_gap"])]
    spans += [(start, start + 5 * AGES) for start in infants]
    sql = f"""
        SELECT part, slot, n, n2 FROM cells
        JOIN (SELECT id, (dense_rank() OVER (ORDER BY {columns}) - 1)::INTEGER AS part {parts}) USING (id)
        WHERE {" OR ".join(f"slot BETWEEN {start} AND {end - 1}" for start, end in spans)}"""
    if len(labels) < _FEW_PARTS:
        sql = f"SELECT part, slot, sum(n) AS n, sum(n2) AS n2 FROM ({sql}) GROUP BY ALL"
    rows = dataset.query(sql, parameters).fetchnumpy()
    weights = (np.ma.filled(rows[measure], 0) for measure in ("n", "n2"))
    return SparseCounts(labels, np.asarray(rows["part"], dtype=int), np.asarray(rows["slot"]), *weights)


def _counts(chosen: Resolved, rows: Mapping[str, Any], axes: tuple[int, ...]) -> Counts:
    slots = np.asarray(rows["slot"])
    weights, squared_weights = (np.ma.filled(rows[measure], 0) for measure in ("n", "n2"))

    def arrays(values: Floats) -> dict[str, Floats]:
        vector = sum_into(slots, values, math.prod(axes) * _ENDS[-1]).reshape(*axes, -1)
        return {
            name: vector[..., _START[name] : end].reshape(*axes, *shape)
            for (name, shape), end in zip(_SHAPES.items(), _ENDS, strict=True)
        }

    n = squares = arrays(weights)
    # In a full count the two are equal, but for the age gap, and many selections are kept.
    if (slots[weights != squared_weights] % _ENDS[-1] < _START["age_gap"]).any():
        squares = arrays(squared_weights)
    gap_sum, couples = np.moveaxis(n["age_gap"], -1, 0)
    has_durations = chosen.year in chosen.dataset.derived(build_index).share_kept
    return Counts(
        women=Weighted(n["women"], squares["women"]),
        men=Weighted(n["men"], squares["men"]),
        children=Weighted(n["children"], squares["children"]),
        unlinked=n["unlinked"],
        servants=n["servants"],
        durations=n["durations"] if has_durations else None,
        age_gap=gap_sum / np.where(couples, couples, np.nan),
        all_women=not chosen.is_wives_only,
        years_married=n["years_married"] if has_durations else None,
        before_marriage=Weighted(n["before_marriage"], squares["before_marriage"]),
    )


def has_fair_sample(chosen: Resolved) -> bool:
    return chosen.dataset.derived(build_index).share_kept.get(chosen.year, 1) >= LEAST_SHARE_KEPT
