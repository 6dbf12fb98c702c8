"""Places compared on the illegitimacy ratio and the illegitimate fertility rate."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import geometric_mean
from typing import Any

from data.analysis.illegitimacy import windows
from data.published import goose
from data.readers.births.records import DEFAULT_AGES, EVERYWHERE, BirthRecord, BirthRecords
from estimators.core.wording import listed
from estimators.errors import InputError
from estimators.illegitimacy import measures as est

WITHOUT_WORKHOUSES = "Places without a workhouse"
WORKHOUSE_WARNING = (
    "Unmarried women from a whole poor-law union went to its workhouse to give birth, which inflates both "
    "the ratio and the rate of the place that holds it. Basing, in Hampshire, had a ratio of 16.9% in "
    "1841–91, and its four neighbours 4.1–7.8% (Goose 2008). Larger places suffer less, and a whole union "
    "not at all."
)


@dataclass(frozen=True)
class PlaceBirths:
    """A place or a group of places. It has no `counts` if its rates came ready made."""

    name: str
    measures: est.BirthRates
    group: str = ""
    counts: est.BirthCounts | None = None
    workhouse: bool = False


@dataclass(frozen=True)
class PlaceComparison:
    places: tuple[PlaceBirths, ...]
    groups: tuple[PlaceBirths, ...]
    reference: PlaceBirths | None  # What each place is split against.
    period: str = ""
    ages: str = DEFAULT_AGES
    notes: tuple[str, ...] = ()
    births_by_period: dict[range, est.BirthCounts] = field(default_factory=dict)
    withheld_periods: tuple[range, ...] = ()  # On a published site. They are not in `births_by_period`.
    sex_ratios: dict[str, float] = field(default_factory=dict)  # Men per 100 women, where a census gives it.
    ratio_ranks: dict[str, int] = field(default_factory=dict)  # For a dataset's areas that have no rate.

    @cached_property
    def points(self) -> dict[str, tuple[float, float]]:
        """The illegitimate rate and the ratio of each place that has both."""
        pairs = ((p.name, p.measures.illegitimate_rate.value, p.measures.ratio.value) for p in self.places)
        return {name: (rate, ratio) for name, rate, ratio in pairs if math.isfinite(rate + ratio)}

    @cached_property
    def line(self) -> est.FittedLine | None:
        return est.fit_line([rate for rate, _ in self.points.values()], [r for _, r in self.points.values()])

    @cached_property
    def ranks(self) -> dict[str, tuple[int, int]]:
        """Each place's rank by rate and by ratio; 1 is the highest."""
        by_rate, by_ratio = (est.ranks([point[axis] for point in self.points.values()]) for axis in (0, 1))
        return dict(zip(self.points, zip(by_rate, by_ratio, strict=True), strict=True))

    @property
    def warning(self) -> str:
        marked = [place.name for place in self.places if place.workhouse]
        return f"Marked as holding a workhouse: {listed(marked)}. {WORKHOUSE_WARNING}" if marked else ""

    @property
    def cautions(self) -> list[str]:
        """What must go wherever these figures go."""
        marked = [place.name for place in self.places if place.workhouse]
        drew = "they drew unmarried mothers from other places, which inflates the figures."
        return [f"Beware of workhouses ({listed(marked)}): {drew}"] if marked else []

    def place(self, name: str) -> PlaceBirths | None:
        return next((place for place in (*self.places, *self.groups) if place.name == name), None)

    def split(self, place: PlaceBirths) -> est.Split | None:
        return est.split(place.measures, self.reference.measures) if self.reference else None

    def rows(self) -> list[dict[str, object]]:
        """A row for each place, then for each group. docs/illegitimacy.md describes the columns."""
        return [self._row(p, "place") for p in self.places] + [self._row(g, "group") for g in self.groups]

    def _row(self, place: PlaceBirths, level: str) -> dict[str, object]:
        row: dict[str, object] = {"place": place.name, "level": level, "group": place.group}
        row |= {"period": self.period, "ages": self.ages, "workhouse": place.workhouse}
        row |= {kind: getattr(place.counts, kind, None) for kind in ("legitimate", "illegitimate")}
        measures = {
            "illegitimacy_ratio": place.measures.ratio,
            "illegitimate_rate": place.measures.illegitimate_rate,
            "marital_rate": place.measures.marital_rate,
        }
        for name, measure in measures.items():
            row |= {name: measure.value, f"{name}_lower": measure.lower, f"{name}_upper": measure.upper}
        row["unmarried_per_100_married"] = place.measures.unmarried_per_100_married
        ranks = self.ranks.get(place.name) if level == "place" else None
        row["rank_by_rate"], row["rank_by_ratio"] = ranks or (None, self.ratio_ranks.get(place.name))
        parts = self.split(place)
        for part in ("illegitimate_rate", "marital_rate", "share_unmarried"):
            row[f"factor_{part}"] = getattr(parts, part, None)
        note = " ".join(dict.fromkeys(m.note for m in measures.values() if m.note))
        return _tidy(row | {"note": note, "men_per_100_women": self.sex_ratios.get(place.name)})


def hertfordshire(
    straw: str = "", urban_rural: str = "", workhouses: Collection[str] = ()
) -> PlaceComparison:
    """Goose's Table 1. `straw` is Yes or No, and `urban_rural` U or R; blank keeps both."""

    def printed(row: dict[str, str]) -> est.BirthRates:
        rates = (float(row[name]) for name in ("illegitimacy_ratio", "illegitimate_rate", "marital_rate"))
        return est.measures_from_rates(*rates)

    marked = {*goose.HERTFORDSHIRE_WORKHOUSES, *workhouses}
    places = tuple(
        PlaceBirths(
            row["sub_district"],
            printed(row),
            goose.STRAW_GROUPS[row["straw"]],
            workhouse=row["sub_district"] in marked,
        )
        for row in goose.sub_districts()
        if straw in ("", row["straw"]) and urban_rural in ("", row["urban_rural"])
    )
    groups = tuple(PlaceBirths(row["group"], printed(row)) for row in goose.group_rows())
    return PlaceComparison(places, groups, groups[0], "1847–1855", sex_ratios=goose.SEX_RATIOS)


def compare(
    table: BirthRecords,
    year: int | None = None,
    window: int = windows.DEFAULT_WINDOW,
    workhouses: Collection[str] = (),
) -> PlaceComparison:
    """Compare a table's places over `window` years centred on `year`.

    With no `year`, the centre is the table's latest census; failing that, all its years are summed.
    """
    est.check_window(window)
    records, notes = _in_window(table, year, window)
    by_place = defaultdict(list)
    for record in records:
        by_place[record.place].append(record)
    marked = {record.place for record in table.records if record.workhouse} | set(workhouses)
    group_of = {record.place: record.group for record in table.records if record.group}
    places = tuple(
        replace(_place(name, own), group=group_of.get(name, ""), workhouse=name in marked)
        for name, own in by_place.items()
        if any(record.births or record.rates for record in own)
    )
    years = {year for record in records if record.births or record.rates for year in record.period}
    if places[0].counts:
        groups = _pooled_groups(places)
        reference = _pooled_reference(places)
        notes += _totals_among(places)
    else:
        groups, reference = (), typical_place(places)
        notes.append("Rates without counts cannot be pooled, so places are set against their geometric mean.")
    return PlaceComparison(
        places,
        groups,
        reference,
        windows.period_label(min(years), max(years)) if years else "",
        table.ages,
        (*table.notes, *notes),
        windows.births_by_period(table.records),
    )


def ratio_by_year(comparison: PlaceComparison, window: int = windows.DEFAULT_WINDOW) -> list[dict[str, Any]]:
    """The ratio of all places together in each year or period, and over a moving window of years."""
    rows: list[dict[str, object]] = []
    for period, counts in comparison.births_by_period.items():
        ratio = est.measures_from_counts(counts).ratio
        summed = windows.moving_window(comparison.births_by_period, period[0], window)
        rows.append(
            {"first_year": period[0], "last_year": period[-1]}
            | {"legitimate": counts.legitimate, "illegitimate": counts.illegitimate}
            | {"illegitimacy_ratio": ratio.value}
            | {"illegitimacy_ratio_lower": ratio.lower, "illegitimacy_ratio_upper": ratio.upper}
            | {"ratio_over_window": est.measures_from_counts(summed).ratio.value if summed else None}
        )
    return list(map(_tidy, rows))


def _tidy(row: dict[str, Any]) -> dict[str, Any]:
    return {
        name: None if isinstance(cell, float) and math.isnan(cell) else cell for name, cell in row.items()
    }


def two_parishes(first: est.BirthCounts, second: est.BirthCounts) -> PlaceComparison:
    """The sandbox of Goose's note 11. The first parish is the reference."""
    one, two = _counted("Parish one", first), _counted("Parish two", second)
    return PlaceComparison((one, two), (), one)


def _in_window(table: BirthRecords, year: int | None, window: int) -> tuple[list[BirthRecord], list[str]]:
    centre = year or windows.census_year(table.records)
    if centre is None or not any(record.period and record.births for record in table.records):
        undated = [f"{table.name} has no births by year, so it has no window around {year}."] if year else []
        return list(table.records), undated
    records, years = windows.within(table.records, centre, window), est.window_years(centre, window)
    label = windows.period_label(years[0], years[-1])
    covered: dict[str, int] = dict.fromkeys((record.place for record in table.records), 0)
    for record in records:
        covered[record.place] += record.years if record.births else 0
    if not any(covered.values()):
        known = [year for record in table.records if record.births for year in record.period]
        raise InputError(
            f"{table.name} has no births centred in {label}: it covers "
            f"{windows.period_label(min(known), max(known))}. Choose another year or a wider window."
        )
    notes = []
    if absent := [place for place, count in covered.items() if not count]:
        notes.append(f"Left out, with no births listed in {label}: {listed(absent)}.")
    if short := [place for place, count in covered.items() if 0 < count < window]:
        who = "The places" if len(short) == len(covered) > 1 else listed(short)
        notes.append(f"{who}: births are listed for only part of {label}, and are averaged over that part.")
    return records, notes


def _place(name: str, records: Sequence[BirthRecord]) -> PlaceBirths:
    if records[0].rates:
        return PlaceBirths(name, est.measures_from_rates(*records[0].rates))
    return _counted(name, windows.counts_of(records))


def _counted(name: str, counts: est.BirthCounts) -> PlaceBirths:
    return PlaceBirths(name, est.measures_from_counts(counts), counts=counts)


def _pooled(name: str, places: Sequence[PlaceBirths]) -> PlaceBirths:
    return _counted(name, est.pool([place.counts for place in places if place.counts]))


def _pooled_groups(places: Sequence[PlaceBirths]) -> tuple[PlaceBirths, ...]:
    members = {EVERYWHERE: list(places)} if len(places) > 1 else {}
    for group in dict.fromkeys(place.group for place in places if place.group):
        members.setdefault(group, [place for place in places if place.group == group])
    others = [place for place in places if not place.workhouse]
    if 0 < len(others) < len(places):
        members[WITHOUT_WORKHOUSES] = others
    return tuple(_pooled(name, own) for name, own in members.items())


def _totals_among(places: Sequence[PlaceBirths]) -> list[str]:
    """A county typed under its own parishes would be pooled with them."""
    births = {
        place.name: (place.counts.legitimate, place.counts.illegitimate) for place in places if place.counts
    }
    half = tuple(sum(kind) / 2 for kind in zip(*births.values(), strict=True))
    return [
        f"{name} has as many births as all the others together. If it is their total, remove it."
        for name, own in births.items()
        if own == half and len(births) > 2
    ]


def _pooled_reference(places: Sequence[PlaceBirths]) -> PlaceBirths | None:
    counted = [place for place in places if math.isfinite(place.measures.unmarried_per_100_married)]
    if len(counted) < 2:
        return None
    return _pooled(EVERYWHERE if len(counted) == len(places) else f"{EVERYWHERE} with women counted", counted)


def typical_place(places: Sequence[PlaceBirths]) -> PlaceBirths | None:
    """Geometric means of the odds and of both rates, since these keep the identity exact."""
    rates = (
        (m.ratio.value, m.illegitimate_rate.value, m.marital_rate.value) for m in (p.measures for p in places)
    )
    usable = [(r / (100 - r), i, m) for r, i, m in rates if 0 < r < 100 and i > 0 and m > 0]
    if len(usable) < 2:
        return None
    odds, illegitimate, marital = map(geometric_mean, zip(*usable, strict=True))
    return PlaceBirths(
        "The typical place", est.measures_from_rates(100 * odds / (1 + odds), illegitimate, marital)
    )
