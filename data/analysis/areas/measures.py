"""What can be mapped."""

import math
from dataclasses import dataclass, replace
from typing import Any

from data.analysis.areas.computed import BY_MARRIAGE
from data.geography.stored import is_computed, published_measures
from data.library.dataset import Dataset
from data.mortality.surviving_children import mortality_obstacle
from data.selection.resolving import Resolved
from estimators.core.measures import MEASURES, Measure


@dataclass(frozen=True)
class AreaMeasure(Measure):
    size: str = ""  # What a figure rests on: the funnel plot's axis.
    # The colours span at least this share of the middle value either way, so that small gaps look small.
    least_reach: float = 0.25
    highest: float = math.inf

    @property
    def option(self) -> str:
        """With its abbreviation first, since a narrow list cuts off the end."""
        words, _, short = self.title.partition(" (")
        return f"{short[:-1]}: {words.lower()}" if short and self.unit else self.title


_BIRTHS = "Births expected in five years"
_CHILDREN = "Children under five expected"
_SCALES: dict[str, dict[str, Any]] = {
    "tmfr25": {"size": _BIRTHS},
    "tmfr20": {"size": _BIRTHS},
    "tfr": {"size": _BIRTHS},
    "xtfr": {"size": _CHILDREN},
    "general_rate": {"size": "Births expected"},
    **{name: {"size": _CHILDREN} for name in ("itfr", "xtfr_plus", "itfr_plus")},
    **{
        name: {"size": "Weight of the two counts", "least_reach": 0.15}
        for name in ("xtfr_change", "general_rate_change")
    },
    "children_per_100_births": {"least_reach": 0.1},
    "marriage_age": {"size": "Women aged 15–54", "least_reach": 0.08},
    "age_at_marriage": {"size": "Women aged 15–54", "least_reach": 0.08},
    "share_married": {"size": "Women aged 15–49", "highest": 100},
    "link_rate": {"size": "Children under five", "least_reach": 0.06, "highest": 100},
    "illegitimacy_ratio": {"size": "Registered births", "least_reach": 0.4, "highest": 100},
    "illegitimate_rate": {"size": "Years lived by unmarried women", "least_reach": 0.4},
    "child_mortality": {"size": "Children born", "least_reach": 0.3},
    "marital_rate": {},
    "age_at_marriage_men": {"least_reach": 0.08},
    "infant_mortality": {},
    "early_child_mortality": {},
}
AREA_MEASURES = {name: AreaMeasure(**vars(MEASURES[name]), **scale) for name, scale in _SCALES.items()}
_OF_ALL_WOMEN = "It needs unmarried women and their children, who are in no group that goes by the husband."


def measure_of(dataset: Dataset, name: str) -> AreaMeasure:
    """A computed figure is stored with the births expected, and not with those at risk."""
    measure = measure_named(name)
    return (
        replace(measure, size="Such births expected")
        if name in BY_MARRIAGE and is_computed(dataset)
        else measure
    )


def measure_named(name: str) -> AreaMeasure:
    """A published table may have measures of its own, known only by their headings."""
    return AREA_MEASURES.get(name) or AreaMeasure(name, ",.6g", words=name, name=name)


def _has_births_by_area(dataset: Dataset) -> bool:
    return bool(dataset.query("SELECT count(area) FROM registered_births").fetchall()[0][0])


def obstacles(chosen: Resolved) -> dict[str, str]:
    """The measures to offer, each with the reason why this selection cannot have it, or a blank."""
    dataset = chosen.dataset
    if not dataset.has_people:
        own = published_measures(dataset)
        return dict.fromkeys([*(name for name in AREA_MEASURES if name in own), *own], "")
    of_all_women = _OF_ALL_WOMEN if chosen.is_wives_only else ""
    is_subgroup = chosen.is_wives_only or chosen.selection.where
    of_births = "Registered births are not divided by group." if is_subgroup else ""
    return {
        **dict.fromkeys(("tmfr25", "tmfr20"), ""),
        **dict.fromkeys(
            ("tfr", "marriage_age", "age_at_marriage", "share_married", "link_rate"), of_all_women
        ),
        **dict.fromkeys(
            ("illegitimacy_ratio", "illegitimate_rate"),
            of_births
            if dataset.derived(_has_births_by_area)
            else "It needs registered births by area: attach them under Illegitimacy.",
        ),
        "child_mortality": mortality_obstacle(chosen),
    }
