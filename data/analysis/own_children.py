"""Own-children estimates for a selection."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from data.analysis.fetching import fetch_counts, has_fair_sample
from data.library import Library
from data.mortality.choice import UNADJUSTED, ChosenSurvival, choose_survival
from data.selection import Selection
from data.selection.resolving import Resolved, resolve
from estimators.own_children.counts import WITH_SPOUSE, Assumptions, Counts, Kind
from estimators.own_children.population import Population
from estimators.own_children.rates import Fertility, estimate_annual_fertility, estimate_fertility
from estimators.own_children.variants import VARIANTS

if TYPE_CHECKING:
    import pandas as pd

TIDY_COLUMNS = (
    *("dataset", "year", "place_type", "social_class", "variant"),
    *("measure", "age_group", "value", "lower", "upper", "note"),
)
SIMULATED = "Simulated data: not evidence about the past."
_NO_WOMENS_TABLE = "The life table has no adult ages, so women who died are not added back."


@dataclass(frozen=True)
class Estimates:
    """One group at one census. Each variant is computed when it is first asked for."""

    chosen: Resolved
    population: Population
    mortality: ChosenSurvival
    _results: dict[str, Fertility] = field(default_factory=dict, repr=False)

    def __getitem__(self, variant: str) -> Fertility:
        if variant not in self._results:
            self._results[variant] = estimate_fertility(self.population, variant)
        return self._results[variant]

    def obstacle(self, variant: str) -> str:
        return VARIANTS[variant].obstacle(self.population)

    @property
    def possible_variants(self) -> list[str]:
        return [name for name in VARIANTS if not self.obstacle(name)]

    @property
    def focus(self) -> str:
        """The variant to use where only one is shown."""
        selection = self.chosen.selection
        if selection.focus and not self.obstacle(selection.focus):
            return selection.focus
        if not selection.social_class:
            return "D"
        return "E.std" if self.obstacle("E") or self["E"].warnings else "E"

    def annual(self) -> list[Fertility]:
        """Overall fertility in each of the 15 years before the census, the last year first."""
        return estimate_annual_fertility(self.population)

    @property
    def wives_and_left_out(self) -> tuple[float, float]:
        """Wives aged 15-54 with their husbands, and how many of them variants B to E leave out."""
        women = self.population.counts.women.n[:, 15:55].sum(axis=1)
        left_out = women[Kind.MARRIED_LEFT_OUT] if self.population.assumptions.consistent_only else 0
        return float(women[WITH_SPOUSE].sum()), float(left_out)

    def cautions(self, variant: str) -> list[str]:
        """What must be said wherever this variant's figures go."""
        result, (wives, left_out) = self[variant], self.wives_and_left_out
        cautions = [SIMULATED] * self.chosen.dataset.is_simulated
        if result.obstacle:
            return cautions
        if not self.mortality.is_adjusted:
            cautions.append(UNADJUSTED)
        elif result.variant.all_children and not self.mortality.women_adjusted:
            cautions.append(_NO_WOMENS_TABLE)
        if left_out and not result.variant.all_children:
            cautions.append(f"Leaves out {left_out / wives:.1%} of wives, for missing or faulty answers.")
        return [*cautions, *filter(None, [result.variant.caution]), *result.warnings]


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
        single_year_totals=selection.single_year_totals,
    )


def standard_of(library: Library, chosen: Resolved, forgiving: bool = False) -> Resolved:
    """The population whose marriage pattern E.std borrows."""
    selection = chosen.selection
    name = selection.standard_dataset or selection.dataset
    own_year = chosen.year if name == selection.dataset else None
    year = own_year if selection.standard_year is None else selection.standard_year
    wanted = Selection(dataset=name, year=year, place_type=selection.standard_place_type)
    return resolve(library, wanted, forgiving)


def _standards(_: object) -> dict[tuple[int, str], Counts]:
    return {}


def estimates_for(library: Library, chosen: Resolved) -> Estimates:
    """The one way from a resolved selection to own-children results."""
    standard = standard_of(library, chosen, forgiving=True)
    # The groups of a comparison share a standard, and a dataset has few: one for each year and place type.
    known, key = standard.dataset.derived(_standards), (standard.year, standard.selection.place_type)
    if key not in known:
        known[key] = fetch_counts(standard)
    mortality = choose_survival(chosen)
    population = Population(fetch_counts(chosen), mortality.survival, _assumptions(chosen), known[key])
    return Estimates(chosen, population, mortality)


def estimate(library: Library, selection: Selection) -> Estimates:
    """As `estimates_for`, but a year, group or standard that the library lacks raises InputError."""
    chosen = resolve(library, selection)
    standard_of(library, chosen)
    return estimates_for(library, chosen)


def tidy(estimates: Estimates) -> "pd.DataFrame":
    """One row for each rate and total, of the selected variants or of all that the data allow."""
    import pandas as pd

    selection = estimates.chosen.selection
    group = (selection.dataset, selection.year, selection.place_type, selection.social_class)
    rows: list[tuple[object, ...]] = []
    for name in selection.variant or estimates.possible_variants or VARIANTS:
        result, cautions = estimates[name], estimates.cautions(name)
        rates = result.single_year if selection.single_ages else result.five_year
        measure = "asfr" if name == "overall" else "asmfr"
        figures = [
            (measure, *cells)
            for cells in zip(rates.ages, rates.value, rates.lower, rates.upper, rates.notes, strict=True)
        ]
        figures += [
            (key, "", total.value, total.lower, total.upper, total.note)
            for key, total in result.totals.items()
        ]
        rows += [
            (*group, name, *cells, " ".join(filter(None, [note, *cautions]))) for *cells, note in figures
        ]
    return pd.DataFrame(rows, columns=list(TIDY_COLUMNS))
