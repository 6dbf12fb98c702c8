"""Is the difference real? The gaps between compared groups, and the sentences that sum them up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from data.analysis.cautions import coverage_changes
from data.analysis.comparison import Compared, Comparison, compare, groups_of, why_not_by
from data.analysis.marital.sentences import a_woman, gap_in_words
from data.analysis.own_children import Estimates, standard_of
from data.analysis.withholding import few_people
from data.library import Library
from data.library.groups import column_of, group_name
from data.selection import Selection
from data.selection.resolving import group_filter, resolve
from estimators.core.measures import MEASURES
from estimators.core.story import Story, story
from estimators.core.verdict import Contrasts, Unstated, contrast
from estimators.core.wording import capitalised, joined
from estimators.errors import InputError
from estimators.own_children.rates import Fertilities

if TYPE_CHECKING:
    import pandas as pd

COMPARE_COLUMNS = (
    *("dataset", "year", "by", "variant", "measure", "group", "other", "value", "other_value"),
    *("difference", "lower", "upper", "is_real", "p_any", "finding", "note", "verdict"),
)
_MUCH_OF_A_GAP = 0.4


@dataclass(frozen=True)
class Differences:
    """Between groups with no one in common, or between censuses, all by one variant."""

    by: str
    measure: str
    groups: dict[str, Compared]

    @cached_property
    def contrasts(self) -> Contrasts:
        totals = {label: one.estimates.total(one.variant, self.measure) for label, one in self.groups.items()}
        return contrast(totals, in_order=self.by == "year")

    @cached_property
    def unstated(self) -> Unstated:
        return next(iter(self.groups.values())).estimates.kept(wives_unstated, self.by)

    @property
    def headline(self) -> str:
        return self.unstated.around(self._told[0])[0]

    @cached_property
    def remarks(self) -> str:
        """What must be said under the headline."""
        clearest = list(filter(None, [self.contrasts.clearest]))
        pairs = self._story.changes if self.by == "year" and clearest else clearest
        of_tables = joined(
            *(
                from_life_tables(self.groups[one.first], self.groups[one.second], self.measure)
                for one in pairs
            )
        )
        return joined(self._told[1], of_tables, self.unstated.around("")[1])

    @property
    def cautions(self) -> list[str]:
        return cautions_of([one for one in self.groups.values() if not one.result.obstacle], self.measure)

    @cached_property
    def _story(self) -> Story:
        return story(
            self.contrasts.estimates, unit="children per woman" if self.measure == "tfr" else "children"
        )

    @cached_property
    def _told(self) -> tuple[str, str]:
        """The finding, and the rest of the verdict."""
        found, measure = self.contrasts, MEASURES[self.measure]
        if not found.pairs:
            known = [label for label, total in found.estimates.items() if total.is_known]
            only = f"only {known[0]} has a figure" if known else "no group has a figure"
            return f"There is nothing to compare: {only}.", ""
        if not found.verdict.is_judged:
            return found.sentence("change" if self.by == "year" else "difference"), ""
        if self.by == "year":
            told = self._story
            subject = "Fertility" if self.measure == "tfr" else f"The total for {a_woman(self.measure)}"
            finding = f"{subject} {told.course}."
            return (finding, told.remark) if found.verdict.differs else (joined(finding, told.remark), "")
        ranked = sorted(found.judged, key=lambda label: found.estimates[label].value)
        low, high = (
            f"{measure.text(found.estimates[label].value)} ({label})" for label in (ranked[0], ranked[-1])
        )
        if found.clearest:
            extent = f"The totals run from {low} to {high}."
            dataset = self.groups[ranked[0]].estimates.chosen.dataset
            claim = gap_in_words(dataset, self.by, found.clearest, self.measure)
            return f"{capitalised(claim)}.", joined(extent, found.evidence, found.not_judged)
        verdict = found.verdict.sentence(
            "the differences" if len(ranked) > 2 else "the difference", len(ranked) > 2
        )
        no_pair = "No one pair stands out." if found.verdict.differs else ""
        extent = f"{a_woman(self.measure).capitalize()} would have had from {low} to {high} children."
        return joined(extent, verdict), joined(no_pair, found.evidence, found.not_judged)


def differences(series: Sequence[Compared], by: str, measure: str = "") -> Differences:
    """The measure is TMFR25, or TFR, by default."""
    measure = measure if measure in series[0].result.totals else series[0].measure
    return Differences(by, measure, {one.label: one for one in series})


def wives_unstated(one_group: Estimates, by: str) -> Unstated:
    """The wives aged 15-49 who have no value for the group `by`, among those whom it divides."""
    dataset = one_group.chosen.dataset
    if by == "year" or not dataset.has_unstated(by):
        return Unstated(0, 0, by)
    condition, parameters = group_filter(one_group.chosen.within(by, ""))
    sql = f"""
        SELECT coalesce(sum(n) FILTER (coalesce({column_of(by)}, '') = ''), 0), sum(n), sum(n2) / sum(n)
        FROM wives WHERE {condition} AND age BETWEEN 15 AND 49"""
    unstated, wives, weight = dataset.query(sql, parameters).fetchall()[0]
    if not unstated or few_people(dataset, unstated):
        return Unstated(0, 0, by)
    return Unstated(unstated / weight, wives / weight, dataset.group_title(by).lower())


def from_life_tables(first: Compared, second: Compared, measure: str) -> str:
    """A sentence, if much of the gap between these two would go were the same life table used for both."""
    own, other = first.estimates.population, second.estimates.population
    if own.survival is other.survival:
        return ""
    gap = first.result.totals[measure].value - second.result.totals[measure].value
    # Each is given the other's table in turn, so that neither table is favoured.
    swapped = [
        Fertilities(replace(population, survival=survival), one.result.variant).total(measure, ()).value
        for one, population, survival in ((first, own, other.survival), (second, other, own.survival))
    ]
    share = (gap - (swapped[0] - swapped[1])) / (2 * gap)
    if not share >= _MUCH_OF_A_GAP:
        return ""
    part = "All" if share > 0.975 else f"About {round(20 * share) / 20:.0%}"
    return f"{part} of the gap between {second.label} and {first.label} comes from their life tables."


def compare_groups(library: Library, selection: Selection) -> tuple[Comparison, Differences]:
    """For the command line and the API: what cannot be compared as it was asked for raises InputError."""
    chosen, by = resolve(library, selection), group_name(selection.compare)
    standard_of(library, chosen)
    if reason := why_not_by(chosen, by):
        raise InputError(f"{reason} To compare censuses, give 'year'.")
    if len(selection.variant) > 1:
        raise InputError("Groups are compared by one variant at a time. Name one, or none for F.")
    labels = [str(label) for label in groups_of(chosen, by)]
    known = {label.casefold() for label in labels}
    if unknown := [text for text in selection.among if text.strip().casefold() not in known]:
        raise InputError(f"There is no '{unknown[0][:60]}' to compare; there are {', '.join(labels[:20])}.")
    comparison = compare(library, chosen)
    if selection.variant not in ((), (comparison.focus.variant,)):
        (name,) = selection.variant
        reason = replace(comparison.focus, variant=name).total.note
        raise InputError(f"Variant {name} gives no total for these groups. {reason} Leave it out, to use F.")
    found = differences(comparison.series, by, selection.measure)
    if not found.contrasts.pairs:
        raise InputError(joined(found.headline, *comparison.omissions))
    return comparison, found


def cautions_of(series: Sequence[Compared], measure: str = "") -> list[str]:
    """Each once: those that hold for all, then the others after the names of their groups."""
    names: dict[str, list[str]] = {}
    for one in series:
        flag = one.result.totals.get(measure, one.total).flag
        for text in filter(None, [flag, *one.estimates.cautions(one.variant)]):
            names.setdefault(text, []).append(one.label)
    common = [text for text, of in names.items() if len(of) == len(series)]
    own = [f"{', '.join(of)}: {text}" for text, of in names.items() if text not in common]
    censuses = {(one.estimates.chosen.dataset.name, one.estimates.chosen.year) for one in series}
    spans_censuses = len(censuses) > len({name for name, _ in censuses})
    return [*common, *own, *(coverage_changes(series[0].estimates.chosen) if spans_censuses else [])]


def tidy_differences(comparison: Comparison, found: Differences, warning: str = "") -> "pd.DataFrame":
    """One row for each pair of groups."""
    import pandas as pd

    chosen, by, contrasts = comparison.focus.estimates.chosen, comparison.by, found.contrasts
    common = (chosen.dataset.name, None if by == "year" else chosen.year, by, comparison.focus.variant)
    of_all = (contrasts.verdict.chance, joined(found.headline, warning, found.remarks))
    rows = []
    for pair in contrasts.pairs:
        labels = (pair.first, pair.second)
        values = [contrasts.estimates[label].value for label in labels]
        figures = (*values, pair.gap.value, pair.gap.lower, pair.gap.upper, pair.verdict.differs)
        note = " ".join(cautions_of([found.groups[label] for label in labels], found.measure))
        rows.append((*common, found.measure, *labels, *figures, *of_all, note, pair.verdict.label))
    return pd.DataFrame(rows, columns=list(COMPARE_COLUMNS))
