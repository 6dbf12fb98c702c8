"""Each area's measures from its pyramids and births, and those of the areas together."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from data.geography.counts import AreaCounts
from data.readers.births.records import BirthRecord
from data.readers.pyramids.records import PyramidRecord
from estimators.core.estimate import Estimate
from estimators.core.intervals import Z_95, gamma_interval
from estimators.core.wording import listed
from estimators.illegitimacy.measures import illegitimacy_ratio, window_years
from estimators.pyramids.closed_forms import CHILD_YEARS, METHODS, estimate_pyramid, xtfr

GENERAL_WINDOW, ILLEGITIMACY_WINDOW = 5, 9  # Years, centred on the census.
_CLOSED_FORMS = [name for name in METHODS if name != "btfr"]
_FOLLOWED = ("xtfr", "general_rate")  # From each census to the next.
_HIGHEST_KNOWN_TFR = 12
_OTHER_GROUND = (
    "Every census has more children here than were registered, so the census and the register probably "
    "cover different ground."
)


@dataclass(frozen=True)
class Tally:
    """A figure as the events that were counted, over a base that chance leaves alone."""

    events: float
    base: float
    years: frozenset[int] = frozenset()  # Those of the births.
    flag: str = ""

    @property
    def value(self) -> float:
        return self.events / self.base


Tallies = dict[str, Tally | str]  # By measure. A text says why there is none.


def census_years(areas: Mapping[str, AreaCounts]) -> list[int]:
    """Those with a count of people. Failing any, the middles of the periods, or of each nine single years."""
    records = [record for area in areas.values() for record in (*area.births, *area.by_marriage)]
    counted = {year for area in areas.values() for year in area.pyramids}
    with_women = {_middle(record) for record in records if record.has_women}
    middles = sorted({_middle(record) for record in records})
    if counted or with_women or any(record.years > 1 for record in records):
        return sorted(counted or with_women or middles)
    first, last = middles[0], middles[-1]
    if last - first < ILLEGITIMACY_WINDOW:
        return [(first + last) // 2]
    starts = {year - (year - first) % ILLEGITIMACY_WINDOW for year in middles}
    return sorted(start + ILLEGITIMACY_WINDOW // 2 for start in starts)


def _middle(record: BirthRecord) -> int:
    return record.period[record.years // 2]


def _births_in(records: Sequence[BirthRecord], window: range) -> tuple[list[float], frozenset[int]]:
    """Legitimate and illegitimate, and their years. Periods are taken whole: those centred in the window, or
    failing any, those that reach into it."""
    reaching = [
        r for r in records if r.births and r.period.start < window.stop and r.period.stop > window.start
    ]
    taken = [record for record in reaching if _middle(record) in window] or reaching
    births = [sum(r.births[kind] for r in taken if r.births) for kind in (0, 1)]
    return births, frozenset(year for record in taken for year in record.period)


def _span(years: frozenset[int] | range) -> str:
    return f"{min(years)}–{max(years)}" if len(years) > 1 else str(min(years))


def _from_pyramid(record: PyramidRecord | None) -> Tallies:
    if not (record and record.pyramid):
        return dict.fromkeys(_CLOSED_FORMS, record.lacks if record else "No count by age is given.")
    children = record.pyramid.children
    of_one_child = estimate_pyramid(replace(record.pyramid, children=1), skip_btfr="Not needed.")
    is_implausible = children * of_one_child.values["itfr"] > _HIGHEST_KNOWN_TFR
    flag = "No population has had so many children per woman." if is_implausible else ""
    return {
        name: of_one_child.missing.get(name) or Tally(children, 1 / of_one_child.values[name], flag=flag)
        for name in _CLOSED_FORMS
    }


def _from_all_births(area: AreaCounts, year: int) -> Tallies:
    record = area.pyramids.get(year)
    if not (record and record.pyramid and record.pyramid.has_usual_ages):
        why = "It needs a count of children under five and women aged 15–49."
        return {"general_rate": why, "children_per_100_births": why}
    children, women = record.counts
    around, before = window_years(year, GENERAL_WINDOW), range(year - CHILD_YEARS, year)
    found: Tallies = {
        "general_rate": f"No births are given for {_span(around)}.",
        "children_per_100_births": f"It needs the births of just the years {_span(before)}.",
    }
    births, years = _births_in(area.births, around)
    if years:
        found["general_rate"] = Tally(sum(births), women * len(years) / 1000, years)
    births, years = _births_in(area.births, before)
    if years == set(before) and any(births):
        found["children_per_100_births"] = Tally(children, sum(births) / 100, years)
    return found


def _from_births_by_marriage(records: Sequence[BirthRecord], year: int) -> Tallies:
    window = window_years(year, ILLEGITIMACY_WINDOW)
    (legitimate, illegitimate), years = _births_in(records, window)
    if not legitimate + illegitimate:
        why = f"No births inside and outside marriage are given for {_span(window)}."
        return dict.fromkeys(("illegitimacy_ratio", "illegitimate_rate", "marital_rate"), why)
    counted = next((record for record in records if record.has_women and year in record.period), None)

    def rate(births: float, women: float | None) -> Tally | str:
        return (
            Tally(births, women * len(years) / 1000, years) if women else "The women at risk are not given."
        )

    return {
        "illegitimacy_ratio": Tally(illegitimate, (legitimate + illegitimate) / 100, years),
        "illegitimate_rate": rate(illegitimate, counted.unmarried if counted else None),
        "marital_rate": rate(legitimate, counted.married if counted else None),
    }


def _tallies(area: AreaCounts, years: Sequence[int]) -> dict[int, Tallies]:
    by_year = {
        year: _from_pyramid(area.pyramids.get(year))
        | _from_all_births(area, year)
        | _from_births_by_marriage(area.by_marriage, year)
        for year in years
        if year in area.pyramids or not area.pyramids
    }
    ratios = [one for at in by_year.values() if isinstance(one := at["children_per_100_births"], Tally)]
    if len(ratios) > 1 and all(one.value > 100 for one in ratios):
        for tallies in by_year.values():
            for name in ("general_rate", "children_per_100_births"):
                if isinstance(tally := tallies[name], Tally):
                    tallies[name] = replace(tally, flag=_OTHER_GROUND)
    return by_year


def _estimate(measure: str, tally: Tally) -> Estimate:
    if measure == "illegitimacy_ratio":
        found = illegitimacy_ratio(tally.events, round(100 * tally.base, 6))
    elif measure == "children_per_100_births":
        # The children are mostly the births themselves, so the two do not vary apart as counts would.
        found = Estimate(tally.value)
    else:
        value, one_event = np.array(tally.value), np.array(1 / tally.base)
        lower, upper = gamma_interval(value, value * one_event, one_event)
        found = Estimate(tally.value, float(lower), float(upper))
    return found.flagged(tally.flag)


def _change(now: Tally, before: Tally) -> Estimate:
    """As a per cent of the earlier figure."""
    value, reach = 100 * now.value / before.value, Z_95 * math.sqrt(1 / now.events + 1 / before.events)
    return Estimate(value, value * math.exp(-reach), value * math.exp(reach)).flagged(now.flag or before.flag)


class AreaCalculation:
    """The rows of `area_measures` and `area_estimates`. One with no area is for the areas together."""

    def __init__(self, areas: Mapping[str, AreaCounts]) -> None:
        self._areas, self._years = areas, census_years(areas)
        self._tallies = {name: _tallies(area, self._years) for name, area in areas.items()}

    def rows(self) -> list[dict[str, Any]]:
        measures = dict.fromkeys(
            measure
            for by_year in self._tallies.values()
            for tallies in by_year.values()
            for measure, tally in tallies.items()
            if isinstance(tally, Tally)
        )
        rows = [row for year in self._years for name in measures for row in self._levels(name, year)]
        for name in _FOLLOWED:
            if name in measures and len(self._years) > 1:
                for before, year in zip([None, *self._years], self._years, strict=False):
                    rows += self._changes(name, before, year)
        return rows

    @property
    def notes(self) -> list[str]:
        """A county typed under its own parishes would be pooled with them."""
        totals = set()
        for year in self._years:
            for measure in ("itfr", "illegitimacy_ratio"):
                bases = {name: tally.base for name, tally in self._known(measure, year).items()}
                half = sum(bases.values()) / 2
                totals |= {
                    name for name, base in bases.items() if len(bases) > 2 and math.isclose(base, half)
                }
        advice = "as large as all the other areas together. If that is their total, remove it."
        return [f"{listed(sorted(totals))}: {advice}"] if totals else []

    def _in_year(self, measure: str, year: int | None) -> dict[str, Tally | str]:
        return {name: by_year[year][measure] for name, by_year in self._tallies.items() if year in by_year}

    def _known(self, measure: str, year: int | None) -> dict[str, Tally]:
        return {name: one for name, one in self._in_year(measure, year).items() if isinstance(one, Tally)}

    def _groups(self, names: Sequence[str]) -> dict[str, list[str]]:
        """All the areas, under "", and those of each place type."""
        groups = defaultdict(list)
        for name in names:
            for place_type in {"", self._areas[name].place_type}:
                groups[place_type].append(name)
        return groups

    def _pooled(self, measure: str, year: int, names: Sequence[str]) -> Tally:
        known = self._known(measure, year)
        events, base = sum(known[name].events for name in names), sum(known[name].base for name in names)
        if measure == "xtfr":
            # Its multiplier goes by the ages of all the women.
            pyramids = (self._areas[name].pyramids[year].pyramid for name in names)
            women = np.sum([one.women_by_age for one in pyramids if one and one.women_by_age], axis=0)
            base = 1 / xtfr(1, tuple(women.tolist()))
        return Tally(events, base, frozenset().union(*(known[name].years for name in names)))

    def _row(
        self, key: tuple[str, int], area: str, estimate: Estimate, expected: float = math.nan
    ) -> dict[str, Any]:
        """`key` is the measure and the census. An empty `area` is the areas together."""
        numbers = {"value": estimate.value, "lower": estimate.lower, "upper": estimate.upper}
        numbers["expected"] = expected if estimate.has_interval else math.nan
        place_type = self._areas[area].place_type if area else ""
        return (
            {"measure": key[0], "year": key[1], "area": area or None, "place_type": place_type or None}
            | {name: None if math.isnan(number) else number for name, number in numbers.items()}
            | {"note": estimate.note, "flag": estimate.flag, "period": ""}
        )

    def _levels(self, measure: str, year: int) -> Iterator[dict[str, Any]]:
        key, groups = (measure, year), self._groups(list(self._known(measure, year)))
        wholes = {place_type: self._pooled(measure, year, names) for place_type, names in groups.items()}
        for place_type, whole in wholes.items():
            about = {"place_type": place_type or None, "period": _span(whole.years) if whole.years else ""}
            yield self._row(key, "", _estimate(measure, whole)) | about
        for name, tally in self._in_year(measure, year).items():
            if isinstance(tally, str):
                yield self._row(key, name, Estimate.missing(tally))
                continue
            whole = wholes[""]
            fewer = f"It has the births of {len(tally.years)} of the {len(whole.years)} years."
            estimate = _estimate(measure, tally).noting(fewer if tally.years != whole.years else "")
            yield self._row(key, name, estimate, whole.value * tally.base)

    def _changes(self, measure: str, before: int | None, year: int) -> Iterator[dict[str, Any]]:
        key, now, then = (f"{measure}_change", year), self._known(measure, year), self._known(measure, before)
        both = [area for area in now if area in then and now[area].events and then[area].events]
        why = "It needs a figure above zero at this census, and at one before it."
        for area in self._in_year(measure, year).keys() - both:
            yield self._row(key, area, Estimate.missing(why))
        if not (before and both):
            return
        wholes = {
            place_type: (self._pooled(measure, year, areas), self._pooled(measure, before, areas))
            for place_type, areas in self._groups(both).items()
        }
        for place_type, pair in wholes.items():
            about = {"place_type": place_type or None, "period": f"{year} against {before}"}
            yield self._row(key, "", _change(*pair)) | about
        whole_now, whole_then = wholes[""]
        for area in both:
            # A ratio of two counts is as sure as one count of half their harmonic mean.
            expected = 1 / (1 / (whole_now.value * now[area].base) + 1 / (whole_then.value * then[area].base))
            yield self._row(key, area, _change(now[area], then[area]), expected)
