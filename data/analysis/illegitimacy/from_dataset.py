"""Illegitimacy from a dataset: registered births against the census's women, or the census alone."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from data.analysis.illegitimacy.places import PlaceComparison, compare
from data.analysis.illegitimacy.published import published_comparison
from data.analysis.illegitimacy.sexes import Adults, adults_by_place, sex_ratio, withheld_places
from data.analysis.illegitimacy.windows import DEFAULT_WINDOW
from data.analysis.trends.annual import year_of_infants
from data.analysis.withholding import FEW_PEOPLE, few_people
from data.geography.stored import published_measures
from data.library.dataset import Dataset
from data.readers.births.records import DEFAULT_AGES, EVERYWHERE, BirthRecord, BirthRecords
from data.selection.resolving import Resolved, group_filter
from estimators.core.wording import listed
from estimators.errors import InputError
from estimators.illegitimacy import measures as est

AGE_RANGES = {"15-44": 44, "15-49": 49}
# Reid and colleagues' Figure 3, over the counties of England and Wales in 1911.
PUBLISHED_R_SQUARED = 0.78
BOUNDS_NOTE = (
    "These are bounds, not estimates. The lower counts only children living with a never-married mother. The "
    "upper adds those of widowed and divorced mothers and all who are linked to no mother, orphans and "
    "visitors included. Even that can be too low: mothers married later or said that they had, and "
    "illegitimate children died more often."
)


@dataclass(frozen=True)
class Children:
    """A place's children under five, by what the census shows of their mothers."""

    place: str
    total: float
    of_wives: float
    of_single_mothers: float
    unlinked: float

    @property
    def bounds(self) -> tuple[float, float]:
        return est.census_bounds(self.total, self.of_single_mothers, self.of_wives)

    @property
    def head_counts(self) -> list[float]:
        """All that its shares give away."""
        return [self.total, self.total - self.of_wives, self.of_single_mothers, self.unlinked]

    @property
    def percent_unlinked(self) -> float:
        return 100 * self.unlinked / self.total


@dataclass(frozen=True)
class UnlinkedAgainstRatio:
    points: dict[str, tuple[float, float]]  # Each place's ratio, and its per cent of under-fives unlinked.
    line: est.FittedLine | None


def has_births(dataset: Dataset) -> bool:
    """Whether it gives the ratio: from registered births, or as someone else has computed it."""
    return (
        "registered_births" in dataset.tables
        if dataset.has_people
        else "illegitimacy_ratio" in published_measures(dataset)
    )


def compare_areas(
    chosen: Resolved, window: int = DEFAULT_WINDOW, ages: str = DEFAULT_AGES, workhouses: Collection[str] = ()
) -> PlaceComparison:
    """Registered births in a window around a census, against the women whom it counted."""
    dataset, year, place_type = chosen.dataset, chosen.year, chosen.selection.place_type
    if ages not in AGE_RANGES:
        raise InputError(f"The women's ages must be {' or '.join(AGE_RANGES)}, not '{ages}'.")
    if not dataset.has_people:
        return published_comparison(chosen)
    if not has_births(dataset):
        raise InputError(f"The dataset '{dataset.name}' has no registered births. Attach a table of them.")
    births = dataset.derived(_births)
    unit = dataset.derived(_unit)
    if place_type and not unit:
        raise InputError(f"The births of '{dataset.name}' are not divided by place. Choose all places.")
    # Births belong to whole areas, so an area is taken whole, under the type that most of its women have.
    where, values = group_filter(chosen.but(area=""), ("year", "area"))
    women = dataset.query(
        f"""SELECT coalesce({unit or "NULL"}, ?) AS place, arg_max(place_type, (women, place_type)),
                   sum(married), sum(unmarried), sum(women - married - unmarried)
            FROM (SELECT area, place_type, sum(n) AS women,
                         sum(if(status IN ('married', 'spouse_absent'), n, 0)) AS married,
                         sum(if(status IN ('single', 'widowed', 'divorced'), n, 0)) AS unmarried
                  FROM people WHERE {where} AND sex = 'F' AND age BETWEEN 15 AND ? GROUP BY ALL)
            GROUP BY 1 ORDER BY 1""",
        [EVERYWHERE, *values, AGE_RANGES[ages]],
    ).fetchall()
    shown = births.keys() - (withheld_places(chosen, unit) if unit else set())
    kept = [row for row in women if row[0] in shown and place_type in ("", row[1])]
    if not kept:
        raise InputError(f"None of these places has both registered births and women counted in {year}.")
    order = {label: rank for rank, label in enumerate(dataset.labels("place_type"))}
    records: list[BirthRecord] = []
    for place, group, married, unmarried, _ in sorted(kept, key=lambda row: order.get(row[1], len(order))):
        group = (group or "") if unit == "area" else ""
        records += [BirthRecord(place, group, year, married=married, unmarried=unmarried), *births[place]]
    notes = []
    if uncounted := sorted(births.keys() - {row[0] for row in women}):
        notes.append(f"Left out, with no women counted in {year}: {listed(uncounted)}.")
    if (unknown := sum(row[4] for row in kept)) >= 0.5:
        notes.append(f"{unknown:,.0f} women of unknown marital status are in neither rate.")
    table = BirthRecords(f"The dataset '{dataset.name}'", tuple(records), {}, ages, tuple(notes))
    comparison = _without_few_births(dataset, table, year, window, workhouses)
    if unit:
        adults = adults_by_place(chosen.but(place_type=""), unit, AGE_RANGES[ages])
        comparison = replace(comparison, sex_ratios=_sex_ratios(comparison, adults))
    if short := [p.name for p in comparison.places if p.measures.marital_rate.value > 1000]:
        warning = f"More births a year than wives in {listed(short)}: is the census complete there?"
        return replace(comparison, notes=(*comparison.notes, warning))
    return comparison


def _without_few_births(
    dataset: Dataset, table: BirthRecords, year: int, window: int, workhouses: Collection[str]
) -> PlaceComparison:
    """For a published site. A place that is withheld is in no total either, which would give it away."""

    def are_few(counts: est.BirthCounts | None) -> bool:
        return bool(counts and few_people(dataset, [counts.legitimate, counts.illegitimate]).any())

    women = {one.place: [one.married or 0, one.unmarried or 0] for one in table.records if not one.births}
    comparison = compare(table, year, window, workhouses)
    if withheld := [
        place.name
        for place in comparison.places
        if are_few(place.counts) or few_people(dataset, women[place.name]).any()
    ]:
        if len(withheld) == len(comparison.places):
            raise InputError(f"No place's births can be shown. {FEW_PEOPLE}")
        records = tuple(record for record in table.records if record.place not in withheld)
        notes = (*table.notes, f"Left out of every figure: {listed(withheld)}. {FEW_PEOPLE}")
        comparison = compare(replace(table, records=records, notes=notes), year, window, workhouses)
    periods = comparison.births_by_period
    shown = {period: counts for period, counts in periods.items() if not are_few(counts)}
    return replace(comparison, births_by_period=shown, withheld_periods=tuple(periods.keys() - shown.keys()))


def _sex_ratios(comparison: PlaceComparison, adults: dict[str, Adults]) -> dict[str, float]:
    members: dict[str, list[Adults]] = {}
    for place in comparison.places:
        if place.name in adults:
            for name in {place.name, place.group, EVERYWHERE} - {""}:
                members.setdefault(name, []).append(adults[place.name])
    return {name: ratio for name, own in members.items() if (ratio := sex_ratio(own))}


def children_by_place(chosen: Resolved, by: str = "area") -> list[Children]:
    """Under-fives in each area or place type, or everywhere together if `by` is blank."""
    where, values = group_filter(chosen.but(area=""), ("year", "area", "place_type"))
    column = {"area": "area", "place_type": "place_type"}.get(by, "''")
    rows = chosen.dataset.query(
        f"""SELECT {column}, sum(n),
                   sum(if(mother_status IN ('married', 'spouse_absent'), n, 0)),
                   sum(if(mother_status = 'single', n, 0)), sum(if(link != 'linked', n, 0))
            FROM children WHERE {where} AND child_age < 5
            GROUP BY 1 HAVING sum(n) > 0""",
        values,
    ).fetchall()
    found = {place: Children(place or EVERYWHERE, *counts) for place, *counts in rows}
    if not by:
        return list(found.values())
    withheld = withheld_places(chosen, column)
    shown = (found[place] for place in chosen.dataset.labels(by) if place in found and place not in withheld)
    return [place for place in shown if not few_people(chosen.dataset, place.head_counts).any()]


def bound_rows(chosen: Resolved) -> list[dict[str, object]]:
    """Each area, each place type and the whole, in per cent of children under five."""
    return [
        {"place": place.place, "level": level, "children_under_5": place.total}
        | {"percent_unlinked": place.percent_unlinked}
        | dict(zip(("ratio_lower_bound", "ratio_upper_bound"), place.bounds, strict=True))
        for level, by in (("place", "area"), ("group", "place_type"), ("group", ""))
        for place in children_by_place(chosen, by)
    ]


def unlinked_against_ratio(chosen: Resolved, comparison: PlaceComparison) -> UnlinkedAgainstRatio:
    """Figure 3 of Reid and colleagues, for the places of a comparison from `compare_areas`."""
    children = children_by_place(chosen.but(place_type=""), chosen.dataset.derived(_unit))
    unlinked = {place.place: place.percent_unlinked for place in children}
    points = {
        place.name: (place.measures.ratio.value, unlinked[place.name])
        for place in comparison.places
        if place.name in unlinked and place.measures.ratio.is_known
    }
    line = est.fit_line([ratio for ratio, _ in points.values()], [share for _, share in points.values()])
    return UnlinkedAgainstRatio(points, line)


def registered_share(chosen: Resolved) -> float | None:
    """The share of births outside marriage in the five years before the census, if they were registered."""
    dataset, day = chosen.dataset, chosen.dataset.census_date(chosen.year)
    unit = dataset.derived(_unit)
    if not has_births(dataset) or chosen.groups.keys() - ({unit, "place_type"} if unit else set()):
        return None
    where, values = group_filter(chosen)
    places = f"{unit} IN (SELECT {unit} FROM people WHERE {where})" if unit else "true"
    last = year_of_infants(day)
    ((within, outside),) = dataset.query(
        f"""SELECT coalesce(sum(legitimate), 0), coalesce(sum(illegitimate), 0) FROM registered_births
            WHERE year BETWEEN {last - 4} AND {last} AND {places}""",
        values if unit else [],
    ).fetchall()
    if not within + outside or few_people(dataset, [within, outside]).any():
        return None
    return float(outside / (within + outside))


def _unit(dataset: Dataset) -> str:
    """The column that divides the births most finely; blank if they are undivided."""
    areas, types = dataset.query("SELECT count(area), count(place_type) FROM registered_births").fetchall()[0]
    return "area" if areas else "place_type" if types else ""


def _births(dataset: Dataset) -> dict[str, list[BirthRecord]]:
    unit = dataset.derived(_unit)
    rows = dataset.query(
        f"""SELECT coalesce({unit or "NULL"}, ?), year, sum(legitimate), sum(illegitimate)
            FROM registered_births GROUP BY 1, 2 ORDER BY 1, 2""",
        [EVERYWHERE],
    ).fetchall()
    births: dict[str, list[BirthRecord]] = {}
    for place, year, legitimate, illegitimate in rows:
        births.setdefault(place, []).append(
            BirthRecord(place, first_year=year, births=(legitimate, illegitimate))
        )
    return births
