"""Everything that the Families page says of one group at one census."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from data.analysis import cautions
from data.analysis.families.marriage import age_at_marriage, share_never_married
from data.analysis.families.measures import LONG_MARRIED, OF_CHILDREN, OF_SPACING, REPORTING_AGE
from data.analysis.own_children import Estimates
from data.analysis.withholding import FEW_PEOPLE, few_people, small_group_reason, small_groups
from data.library.dataset import Dataset
from data.selection.resolving import Resolved, group_filter
from estimators.core.arrays import Floats
from estimators.core.estimate import Estimate
from estimators.families.answers import Answers
from estimators.families.spacing import BIRTH_AGES, FOLLOWED_AGES, GAPS, Spacing, estimate_spacing
from estimators.own_children.counts import Weighted

NOT_ASKED = "No wife here gave her years married and children ever born."
_NO_LIFE_TABLE = "There is no life table, so children who died look like births that never came."
_FEW_LINKED = "Many children are not linked to their mothers, so siblings are missed."
_NO_ZEROS = "No wife in this census is recorded as childless: their answers may have been left blank."
_ONLY_COUPLES = "Only wives whose husbands were alive and at home are counted."
_FEW = "Few people, so chance matters: quote the interval with the figure."
_WHOLE = 1 - 1e-6


def rests_on_few(figure: Estimate) -> bool:
    return bool(figure.basis and figure.basis.count < cautions.FEW_WIVES)


def _not_counted(what: str, share: float) -> str:
    return (
        f"{what} were {'counted for only part of these people' if share else 'not counted for this census'}. "
        "An earlier release did not store them, and a table of counts has none. Importing the list of people "
        "again would add them."
    )


def _years_with_zeros(dataset: Dataset) -> set[int]:
    found = dataset.query("SELECT DISTINCT year FROM families WHERE children_born = 0").fetchall()
    return {year for (year,) in found}


def _fetch_cells(estimates: Estimates, table: str, keys: str, condition: str) -> Floats:
    """A row for each key, then one for the sums of weights and one for those of their squares."""
    where, values = group_filter(estimates.chosen)
    sql = f"""SELECT {keys}, sum(n), sum(n2) FROM {table}
        WHERE {where} AND n > 0 AND {condition} GROUP BY ALL ORDER BY ALL"""
    columns = estimates.chosen.dataset.query(sql, values).fetchnumpy().values()
    return np.array([np.ma.array(column, dtype=float).filled(np.nan) for column in columns])


@dataclass(frozen=True)
class FamilyGroup:
    estimates: Estimates

    @property
    def chosen(self) -> Resolved:
        return self.estimates.chosen

    def _cells(self, table: str, keys: str, condition: str = "true") -> Floats:
        return self.estimates.kept(_fetch_cells, table, keys, condition)

    @cached_property
    def spacing(self) -> Spacing:
        if self.estimates.withheld:
            return Spacing.missing(self.estimates.withheld)
        birth_age, age, gap, *sums = self._cells("sibling_gaps", "birth_age_from, child_age, gap")
        ((children,), _) = self._cells(
            "children",
            "0",
            f"mother_status = 'married' AND child_age BETWEEN {FOLLOWED_AGES[0]} AND {FOLLOWED_AGES[-1]} "
            f"AND mother_age - child_age BETWEEN {BIRTH_AGES[0]} AND {BIRTH_AGES[-1] + 4}",
        )[1:].sum(axis=1, keepdims=True)
        if sums[0].sum() < _WHOLE * children:
            return Spacing.missing(_not_counted("The gaps between siblings", sums[0].sum() / children))

        # Each cell is matched to its place, so a twin's gap of 0 has none.
        places = (
            birth_age[:, None] == BIRTH_AGES,
            age[:, None] == FOLLOWED_AGES,
            np.column_stack([gap[:, None] == GAPS, np.isnan(gap)]),
        )
        births = Weighted(*(np.einsum("c,cm,ca,cg->mag", weights, *places) for weights in sums))
        if few_people(self.chosen.dataset, [births.n[..., :-1].sum(), births.n[..., -1].sum()]).any():
            return Spacing.missing(FEW_PEOPLE)
        mortality = self.estimates.mortality
        found = estimate_spacing(births, mortality.survival.children)
        flag = _FEW_LINKED if self.estimates.place.link_rate < cautions.LEAST_LINKED else ""
        flag = flag if mortality.is_adjusted else _NO_LIFE_TABLE
        return Spacing(*(one.flagged(flag) if one.is_known else one for one in (found.going_on, found.gap)))

    @cached_property
    def born(self) -> Answers:
        return Answers(*self._cells("families", "marriage_age, years_married, children_born, 1"))

    @cached_property
    def _deaths(self) -> Answers:
        keys = "marriage_age_from, years_married_from, children_dead, children_born"
        return Answers(*self._cells("child_deaths", keys))

    @cached_property
    def dead(self) -> Answers:
        return self._deaths.where(np.isfinite(self._deaths.events) & (self._deaths.trials > 0))

    def answers(self, name: str) -> Answers:
        """Those behind one of the measures of children."""
        if name == "childless":
            return self.born.married_for(LONG_MARRIED).with_no_events
        return self.born if name == "children_born" else self.dead

    def figure_from(self, name: str, answers: Answers) -> Estimate:
        """A measure of children, from all of its answers or from some."""
        dataset, events = self.chosen.dataset, answers.n @ answers.events
        if self.estimates.withheld or not self.born.n.any():
            return Estimate.missing(self.estimates.withheld or NOT_ASKED)
        if name == "children_dead" and (share := self._deaths.n.sum() / self.born.n.sum()) < _WHOLE:
            return Estimate.missing(_not_counted("The children who had died", share))
        if not answers.n.any():
            return Estimate.missing("None of these wives gave the answers that it needs.")
        if small_groups(dataset, answers.n.sum(), answers.squares.sum()):
            return Estimate.missing(small_group_reason(dataset))
        if (
            name != "children_born"
            and few_people(dataset, [events, answers.n @ answers.trials - events]).any()
        ):
            return Estimate.missing(FEW_PEOPLE)
        found = answers.mean() if name == "children_born" else answers.percent()
        if name == "children_dead" or self.chosen.year in dataset.derived(_years_with_zeros):
            return found
        return found.flagged(_NO_ZEROS) if name == "childless" else found.noting(_NO_ZEROS)

    @property
    def _reported_age(self) -> Estimate:
        keys, older = "0, 0, age - years_married, 1", f"age >= {REPORTING_AGE} AND years_married IS NOT NULL"
        wives = Answers(*self._cells("wives", keys, f"sample = 'kept' AND {older}"))
        if self.estimates.withheld or small_groups(self.chosen.dataset, wives.n.sum(), wives.squares.sum()):
            return Estimate.missing(small_group_reason(self.chosen.dataset))
        if not wives.n.any():
            return Estimate.missing(f"No wife here aged {REPORTING_AGE} or over gave her years married.")
        return wives.mean().noting("Age less years married: weddings of long ago, second ones included.")

    @cached_property
    def figures(self) -> dict[str, Estimate]:
        return {
            "age_at_marriage": age_at_marriage(self.estimates, "women"),
            "age_at_marriage_men": age_at_marriage(self.estimates, "men"),
            "reported_age_at_marriage": self._reported_age,
            "never_married_women": share_never_married(self.estimates, "women"),
            "never_married_men": share_never_married(self.estimates, "men"),
            "going_on": self.spacing.going_on,
            "birth_gap": self.spacing.gap,
        } | {name: self.figure_from(name, self.answers(name)) for name in OF_CHILDREN}

    def cautions(self, name: str) -> list[str]:
        """What must be said wherever this measure's figure goes."""
        dataset, figure = self.chosen.dataset, self.figures[name]
        found = [cautions.SIMULATED] if dataset.is_simulated else []
        if figure.is_missing:
            return found
        if rests_on_few(figure):
            found.append(_FEW)
        found += [figure.flag, *dataset.manifest.cautions.get(str(self.chosen.year), ())]
        if name in OF_SPACING:
            found += self.estimates.mortality.cautions
        if name in OF_CHILDREN:
            on_blanks = f"In {self.chosen.year} no wife has 0"
            found += [_ONLY_COUPLES, *(note for note in dataset.manifest.notes if note.startswith(on_blanks))]
        return [caution for caution in found if caution]
