"""Own-children estimates for a selection."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Literal, TypeVar

import numpy as np

from data.analysis import cautions
from data.analysis.fetching import fetch_counts, has_fair_sample
from data.analysis.places import Place, Settings, place_of, whole_census
from data.analysis.withholding import withheld_because
from data.library import Library
from data.library.dataset import Dataset
from data.mortality.choice import UNADJUSTED, ChosenSurvival, choose_survival
from data.selection import DEFAULTS, Selection
from data.selection.resolving import Resolved, resolve
from data.selection.settings.estimate import ESTIMATE_SETTINGS
from estimators.core.estimate import Basis, Estimate
from estimators.own_children.counts import WITH_SPOUSE, Assumptions, Counts, Kind
from estimators.own_children.nuptiality import MarriagePattern, marriage_pattern
from estimators.own_children.population import Population
from estimators.own_children.rates import estimate_annual_fertility, estimate_fertility, without_figures
from estimators.own_children.results import Fertility
from estimators.own_children.variants import DEFAULT_VARIANT, VARIANTS

T = TypeVar("T")
_DECIDING = ("dataset", *(name for name in ESTIMATE_SETTINGS if name not in ("variant", "single_ages")))
_ESTIMATES_KEPT = 256
_NO_CHILDREN = "No child under five is linked to these wives, so their fertility cannot be measured."
_NO_SINGLE_WOMEN = "Unmarried women have no class, or other group that goes by the husband."


@dataclass(frozen=True)
class Estimates:
    """One group at one census. Each variant is computed when it is first asked for."""

    chosen: Resolved
    population: Population
    mortality: ChosenSurvival
    place: Place
    withheld: str = ""  # Why nothing may be shown of so small a group.
    _kept: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def kept(self, make: Callable[..., T], *arguments: Hashable) -> T:
        """`make(self, *arguments)`, made once. It may read only the settings that decide the rates."""
        if (key := (make, *arguments)) not in self._kept:
            self._kept[key] = make(self, *arguments)
        return self._kept[key]

    def __getitem__(self, variant: str) -> Fertility:
        return self.kept(Estimates._result, variant)

    def _result(self, variant: str) -> Fertility:
        if self.withheld:
            return without_figures(VARIANTS[variant], self.withheld)
        return estimate_fertility(self.population, variant)

    def total(self, variant: str, measure: str) -> Estimate:
        """With what it rests on, and in its note whatever must be said of its variant."""
        return self.kept(Estimates._total, variant, measure)

    def _total(self, variant: str, measure: str) -> Estimate:
        result = self[variant]
        if result.totals[measure].is_known and not result.five_year.births.any():
            return Estimate.missing(_NO_CHILDREN)
        one, many = ("woman", "women") if variant == "overall" else ("wife", "wives")
        basis = Basis(self.counted(variant), one, many, result.model_share)
        return replace(result.totals[measure], basis=basis).noting(result.variant.caution, *result.warnings)

    def obstacle(self, variant: str) -> str:
        return self.kept(Estimates._obstacle, variant)

    def _obstacle(self, variant: str) -> str:
        return self.withheld or VARIANTS[variant].obstacle(self.population)

    @property
    def possible_variants(self) -> list[str]:
        return [name for name in VARIANTS if not self.obstacle(name)]

    @property
    def focus(self) -> str:
        """The variant to use where only one is shown."""
        wanted = self.chosen.selection.focus
        return wanted if wanted and not self.obstacle(wanted) else DEFAULT_VARIANT

    def annual(self) -> list[Fertility]:
        """Overall fertility in each of the 15 years before the census, the last year first."""
        years = estimate_annual_fertility(self.population)
        return [self["overall"]] * len(years) if self.withheld else years

    def marriage_obstacle(self, sex: Literal["women", "men"]) -> str:
        """Why neither a mean age at marriage nor a share never married can be given, if they cannot."""
        lacks_the_single = sex == "women" and not self.population.counts.all_women
        return self.withheld or (_NO_SINGLE_WOMEN if lacks_the_single else "")

    def marriage(self, sex: Literal["women", "men"]) -> MarriagePattern:
        """The shares married, and the singulate mean age at marriage unless it would mislead."""
        counts = self.population.counts
        pattern = marriage_pattern(getattr(counts, sex).n, getattr(self.place.counts, sex).n)
        reason = self.marriage_obstacle(sex)
        return replace(pattern, mean_age_at_marriage=np.nan, note=reason) if reason else pattern

    @property
    def wives_and_left_out(self) -> tuple[float, float]:
        """Wives aged 15-54 with their husbands, and how many of them variants B to E leave out."""
        women = self.population.counts.women.n[:, 15:55].sum(axis=1)
        left_out = women[Kind.MARRIED_LEFT_OUT] if self.population.assumptions.consistent_only else 0
        return float(women[WITH_SPOUSE].sum()), float(left_out)

    def counted(self, variant: str) -> float:
        """The wives aged 15-49 behind a variant, or for `overall` the women. Of a survey, those sampled."""
        return self.kept(Estimates._counted, variant)

    def _counted(self, variant: str) -> float:
        population = self.population
        women = population.women_by_kind
        if variant != "overall":
            is_sampled = not VARIANTS[variant].all_children and VARIANTS[variant].consistent_only
            women = women[population.kinds_counted(is_sampled)]
        return float(women.sum())

    def basis(self, variant: str) -> str:
        """Such as "From 5,063 wives"."""
        number = self.counted(variant)
        people = f"{number:,.0f} women" if variant == "overall" else cautions.wives_in_words(number)
        if not round(number):
            return "" if self.obstacle(variant) else "From women now aged 50–54 only"
        return f"From {people}" if self.population.mean_weight == 1 else f"From a sample worth {people}"

    def biases(self, variant: str) -> list[str]:
        """The faults of the data that put this variant's figures out, and so any difference from them."""
        chosen, all_children = self.chosen, VARIANTS[variant].all_children
        census = place_of(whole_census(chosen))
        found = cautions.low_link_rate(self.place.link_rate, census.link_rate, all_children)
        if not self.mortality.is_adjusted:
            found.append(UNADJUSTED)
        elif all_children and not self.mortality.women_adjusted:
            found.append(cautions.NO_WOMENS_TABLE)
        return [*found, *chosen.dataset.manifest.cautions.get(str(chosen.year), ())]

    def cautions(self, variant: str) -> list[str]:
        """What must be said wherever this variant's figures go, the gravest first."""
        return list(self.kept(Estimates._cautions, variant))

    def _cautions(self, variant: str) -> list[str]:
        result, found = self[variant], ([cautions.SIMULATED] if self.chosen.dataset.is_simulated else [])
        if result.obstacle:
            return found
        found += [*filter(None, [result.variant.caution]), *result.warnings, *self.biases(variant)]
        everyone = self.counted("A")
        kept = everyone if result.variant.all_children else self.counted(variant)
        found += cautions.few_wives(kept)
        if kept < everyone:
            found.append(f"Leaves out {1 - kept / everyone:.1%} of wives, for missing or faulty answers.")
        return [*found, *self.mortality.cautions]


def _assumptions(chosen: Resolved) -> Assumptions:
    selection: Any = chosen.selection
    return Assumptions(
        wives=selection.wives,
        consistent_only=selection.sample == "consistent"
        and selection.wives == "present"
        and has_fair_sample(chosen),
        smooth_child_ages=selection.smooth_child_ages,
        missed_infants=selection.missed_infants / 100,
        missed_children=selection.missed_children / 100,
        unlinked_to_single=selection.unlinked == "like_single",
        legitimate_share=selection.legitimate_share / 100,
        without_servants=selection.without_servants,
        smooth_men=selection.smooth_men,
        ignore_years_married=selection.ignore_years_married,
        single_year_totals=selection.single_year_totals,
    )


def standard_of(library: Library, chosen: Resolved, forgiving: bool = False) -> Resolved:
    """The population whose marriage pattern E.std borrows."""
    selection = chosen.selection
    if not (selection.standard_dataset or selection.standard_place_type) and selection.standard_year is None:
        return whole_census(chosen)
    name = selection.standard_dataset or selection.dataset
    own_year = chosen.year if name == selection.dataset else None
    year = own_year if selection.standard_year is None else selection.standard_year
    wanted = Selection(dataset=name, year=year, place_type=selection.standard_place_type)
    return resolve(library, wanted, forgiving)


def _recent(dataset: Dataset) -> Callable[[Settings, Place], Estimates]:
    @lru_cache(_ESTIMATES_KEPT)
    def compute(settings: Settings, standard: Place) -> Estimates:
        chosen = Resolved(dataset, DEFAULTS.but(**dict(settings)))
        place = place_of(chosen)
        counts = fetch_counts(chosen) if chosen.is_wives_only else place.counts
        return estimates_from(chosen, counts, place, standard.counts, choose_survival(chosen))

    return compute


def estimates_for(library: Library, chosen: Resolved) -> Estimates:
    """The one way from a resolved selection to own-children results. Most clicks can reuse recent ones."""
    standard = place_of(standard_of(library, chosen, forgiving=True))
    settings = tuple((name, getattr(chosen.selection, name)) for name in _DECIDING)
    return replace(chosen.dataset.derived(_recent)(settings, standard), chosen=chosen)


def estimates_from(
    chosen: Resolved, counts: Counts, place: Place, standard: Counts | None, mortality: ChosenSurvival
) -> Estimates:
    """Also for counts that no selection names, such as the rest of a whole."""
    if withheld := withheld_because(chosen.dataset, counts):
        counts = counts.without(counts)
    curve = None if withheld else lambda: place.curve
    population = Population(counts, mortality.survival, _assumptions(chosen), standard, curve)
    return Estimates(chosen, population, mortality, place, withheld)


def estimate(library: Library, selection: Selection) -> Estimates:
    """As `estimates_for`, but a year, group or standard that the library lacks raises InputError."""
    chosen = resolve(library, selection)
    standard_of(library, chosen)
    return estimates_for(library, chosen)
