"""The counts of whole places, which many estimates draw on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from data.analysis import cautions
from data.analysis.fetching import fetch_counts
from data.library.dataset import Dataset
from data.selection import DEFAULTS
from data.selection.resolving import Resolved
from estimators.own_children.counts import Counts
from estimators.own_children.marriage_curve import MarriageCurve, fit_marriage_curve

Settings = tuple[tuple[str, Any], ...]
_PLACES_KEPT = 128


@dataclass(frozen=True, eq=False)
class Place:
    """Everyone in some place at one census: what its groups borrow, and what E.std takes as a standard."""

    counts: Counts

    @cached_property
    def curve(self) -> MarriageCurve:
        return fit_marriage_curve(self.counts.women)

    @cached_property
    def link_rate(self) -> float:
        return cautions.link_rate(self.counts)


def _places(dataset: Dataset) -> Callable[[Settings], Place]:
    @lru_cache(_PLACES_KEPT)
    def fetch(settings: Settings) -> Place:
        return Place(fetch_counts(Resolved(dataset, DEFAULTS.but(**dict(settings)))))

    return fetch


def place_of(chosen: Resolved) -> Place:
    """The selection's place. It is kept, since the groups of a comparison and a run of clicks share it."""
    selection = (chosen.place() if chosen.is_wives_only else chosen).selection
    names = ("year", "area", "place_type", "where", "common_areas")
    return chosen.dataset.derived(_places)(tuple((name, getattr(selection, name)) for name in names))


def whole_census(chosen: Resolved) -> Resolved:
    return Resolved(chosen.dataset, DEFAULTS.but(dataset=chosen.selection.dataset, year=chosen.year))
