"""National child mortality by year, from the Human Mortality Database (CC BY 4.0)."""

import csv
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from data.files.heading_match import squash
from data.files.likeness import close_matches
from data.mortality.life_table_files import EVERYONE, Group, LifeTables, Series
from estimators.errors import InputError
from estimators.mortality.life_tables import MOST_YEARS_BACK, model_life_table

_FIGURES = Path(__file__).parents[1] / "published" / "hmd-child-mortality.csv"
_YEARS_OF_BIRTHS = 5
_FURTHEST_YEARS = 10
# Child mortality had no steep trend before this, so an earlier figure can stand for a much earlier census.
_START_OF_DECLINE = 1880


@dataclass(frozen=True)
class CountryFigure:
    """The mortality that a census takes from its country, or borrows."""

    source: str
    last_year: int
    q5: float  # The mean over the years in which the census's young children were born.
    description: str
    caution: str

    def tables(self, census: int) -> LifeTables:
        """A model table for each year before the census."""
        figures, shift = _figures()[self.source], max(0, self.last_year - census + 1)
        series: Series = {}
        for year in range(census - MOST_YEARS_BACK, census + 1):
            infant, q5 = figures[min(figures, key=lambda known: abs(known - year - shift))]
            series[year] = model_life_table(q5, infant)
        tables: dict[Group, Series] = {EVERYONE: series}
        return LifeTables(self.description, tables, tables)


@cache
def _rules() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("neighbours.toml").read_text(encoding="utf-8"))


def usual_name(country: str) -> str:
    names = {squash(other): name for name, others in _rules()["other_names"].items() for other in others}
    return names.get(squash(country), country)


@cache
def _figures() -> dict[str, dict[int, tuple[float, float]]]:
    """Infant and under-five mortality, by country and year."""
    figures: dict[str, dict[int, tuple[float, float]]] = {}
    with _FIGURES.open(encoding="utf-8", newline="") as file:
        for country, year, infant, q5 in list(csv.reader(file))[1:]:
            figures.setdefault(country, {})[int(year)] = (float(infant), float(q5))
    return {usual_name(country): years for country, years in figures.items()}


def country_names() -> list[str]:
    return sorted({*_figures(), *_rules()["neighbours"]})


def find_country(text: str) -> str:
    names = {squash(name): name for name in country_names()}
    if found := names.get(squash(usual_name(text))):
        return found
    close = close_matches(squash(text), names, 75)
    advice = (
        f"Did you mean {names[close[0]]}?" if close else f"The nearest may be: {', '.join(names.values())}."
    )
    raise InputError(f"There are no figures of child mortality for '{text[:60]}'. {advice}")


def borrowed_from(lender: str, country: str, year: int) -> str:
    return f"Child mortality is borrowed from {lender}, for want of a figure for {country} in {year}."


def country_figure(country: str, year: int) -> CountryFigure | None:
    """The country's own figure, or a neighbour's, or the nearest in time. None if all are too far."""
    country, figures = find_country(country), _figures()
    lenders = [name for name in (country, *_rules()["neighbours"].get(country, ())) if name in figures]

    def years_away(name: str) -> int:
        return min(abs(known - year + 1) for known in figures[name])

    source = min(lenders, key=years_away)
    # The country's own figure of a few years off is nearer the truth than a neighbour's.
    if country in figures and years_away(country) <= _YEARS_OF_BIRTHS:
        source = country
    if years_away(source) > _FURTHEST_YEARS and not year < min(figures[source]) <= _START_OF_DECLINE:
        return None
    years = sorted(sorted(figures[source], key=lambda known: abs(known - year + 3))[:_YEARS_OF_BIRTHS])
    q5 = sum(figures[source][known][1] for known in years) / len(years)
    period = f"{source} in {years[0]}–{years[-1]}"
    description = (
        f"Log-quadratic model, from the Human Mortality Database's figures for {period}, "
        f"when {1000 * q5:.0f} per 1,000 died under five"
    )
    is_borrowed = source != country or years_away(source) > 0
    return CountryFigure(
        source, years[-1], q5, description, borrowed_from(period, country, year) if is_borrowed else ""
    )
