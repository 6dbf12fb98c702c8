"""The families of a selection, and of its groups or censuses side by side."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from data.analysis.cautions import coverage_changes
from data.analysis.comparison import MOST_GROUPS, groups_of, why_not_by
from data.analysis.families.group import FamilyGroup, rests_on_few
from data.analysis.families.measures import FAMILY_MEASURES, OF_CHILDREN, OF_SPACING, REPORTING_AGE
from data.analysis.own_children import estimates_for
from data.analysis.withholding import few_people
from data.library import Library
from data.library.groups import column_of
from data.selection.resolving import Resolved, group_filter
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.core.story import story
from estimators.core.verdict import Contrasts, Unstated, contrast, doubt_about
from estimators.core.wording import capitalised, estimate_text, finer, joined, listed, plural
from estimators.errors import InputError
from estimators.families.answers import held_equal
from estimators.families.marriage import compare_shares
from estimators.families.spacing import Habit, habit_of

EVERYONE = "All"
HELD_EQUAL = "At equal years married and age at marriage."
_MORTALITY_MATTERS = (
    "More deaths than the life table allows would look like fewer going on and longer gaps: about 2 points "
    "and 0.06 years for every 50 more per 1,000 births."
)
_HABITS = {
    Habit.NATURAL: "That is like natural fertility: there is no sign that many couples stopped or spaced.",
    Habit.STOPPING: "Fewer went on than under natural fertility, and longer gaps cannot explain it all: a "
    "sign of stopping.",
    Habit.SPACING: "The gaps are longer than under natural fertility: spacing, by choice or through longer "
    "breastfeeding. We cannot tell whether couples also stopped.",
    Habit.EITHER: "Fewer went on than under natural fertility. We cannot tell if they stopped or spaced.",
    Habit.UNCLEAR: "We cannot tell whether couples stopped or spaced, because {}.",
}


def _quoted(figure: Estimate, format: str, unit: str = "") -> str:
    """For a headline, which has room for the interval only where it is wide."""
    return estimate_text(figure if rests_on_few(figure) else Estimate(figure.value), format, unit)


@dataclass(frozen=True)
class Finding:
    """One measure in each group."""

    contrasts: Contrasts
    headline: str  # With the verdict.
    remark: str


@dataclass(frozen=True)
class Families:
    whole: FamilyGroup
    by: str  # Empty if nothing is compared.
    groups: dict[str, FamilyGroup]

    @cached_property
    def findings(self) -> dict[str, Finding]:
        """For each measure that any group has."""
        groups = self.groups.values()
        known = [name for name in FAMILY_MEASURES if any(one.figures[name].is_known for one in groups)]
        return {name: self._finding(name) for name in known}

    def figures(self, name: str) -> dict[str, Estimate]:
        """Of each group. Those of children are held equal."""
        if name in self.findings:
            return dict(self.findings[name].contrasts.estimates)
        return {label: one.figures[name] for label, one in self.groups.items()}

    def _held_equal(self, name: str, figures: dict[str, Estimate]) -> Contrasts:
        answers = {label: one.answers(name) for label, one in self.groups.items() if figures[label].is_known}
        adjusted, chance = held_equal(answers, is_percent=name != "children_born")
        for label, one in adjusted.items():
            own = figures[label]
            figures[label] = one.flagged(own.flag) if own.flag else one.noting(own.note)
        return contrast(figures, self.by == "year", chance)

    def _finding(self, name: str) -> Finding:
        measure = FAMILY_MEASURES[name]
        figures = {label: one.figures[name] for label, one in self.groups.items()}
        if name in OF_CHILDREN:
            found = self._held_equal(name, figures)
            return self._of_groups(found, measure, f"{measure.words} {HELD_EQUAL[:-1].lower()}")
        if self.by == "year":
            told = story(figures, measure.format, measure.unit)
            course = f"{capitalised(measure.words)} {told.course}."
            if told.contrasts.verdict.differs:
                return Finding(told.contrasts, course, told.remark)
            return Finding(told.contrasts, joined(course, told.remark), "")
        found = compare_shares(figures) if name.startswith("never_married") else contrast(figures)
        return self._of_groups(found, measure, measure.words)

    def _of_groups(self, found: Contrasts, measure: Measure, words: str) -> Finding:
        """The verdict, with the lowest and the highest of those that it judged."""
        values = {label: one.value for label, one in found.estimates.items() if label in found.judged}
        is_plural, span = len(values if found.verdict.is_judged else found.estimates) > 2, ""
        if found.verdict.is_judged:
            low, *_, high = sorted(values, key=values.__getitem__)
            if measure.text(values[low]) == measure.text(values[high]):
                measure = replace(measure, format=finer(measure.format))
            least, most = (self.whole.chosen.dataset.describe(self.by, end) for end in (low, high))
            span = f", from {measure.text(values[low])} ({least}) "
            span += f"to {measure.with_unit(values[high])} ({most}),"
        subject = f"the difference{'s' if is_plural else ''} in {words}{span}"
        return Finding(found, found.verdict.sentence(subject, is_plural), found.not_judged)

    def habit(self, group: FamilyGroup) -> Habit:
        return habit_of(group.spacing, 1 if group is self.whole else len(self.groups))

    @property
    def marriage_sentence(self) -> str:
        names = ("age_at_marriage", "reported_age_at_marriage", "never_married_women")
        age, reported, never = (self.whole.figures[name] for name in names)
        if age.is_missing:
            older = f"Wives now aged {REPORTING_AGE} or over had married at age {_quoted(reported, '.1f')}"
            return f"{older} on average." if reported.is_known else ""
        unwed = "" if doubt_about("", never) else f", and {_quoted(never, '.0f', '%')} never married"
        return f"Women married at age {_quoted(age, '.1f')} on average{unwed}."

    @property
    def spacing_sentence(self) -> str:
        going_on, gap = self.whole.spacing.going_on, self.whole.spacing.gap
        if gap.is_missing:
            return ""
        wives = _quoted(going_on.scaled(0.1), ".0f", f"{plural(going_on.value / 10, 'wife', 'wives')} in 10")
        wives = wives.replace("10 wives in 10", "nearly 10 wives in 10")
        had = "another living child" if going_on.flag else "another"
        after = f"after {_quoted(gap, '.1f', 'years')} on average"
        return f"After a birth at 25–39, {wives} had {had} within five years, {after}."

    @property
    def habit_sentence(self) -> str:
        spacing = self.whole.spacing
        if spacing.gap.is_missing:
            return f"We cannot tell whether couples stopped or spaced. {spacing.gap.note}"
        if spacing.gap.flag:
            return _HABITS[Habit.UNCLEAR].format("children are missing from the count")
        return _HABITS[self.habit(self.whole)].format(
            "the figures fit both natural fertility and some control"
        )

    @cached_property
    def unstated(self) -> Unstated | None:
        chosen = self.whole.chosen
        if self.by in ("", "year"):
            return None
        where, values = group_filter(chosen)
        ((lacking, wives),) = chosen.dataset.query(
            f"""SELECT coalesce(sum(n) FILTER ({column_of(self.by)} IS NULL), 0), coalesce(sum(n), 0)
                FROM wives WHERE {where}""",
            values,
        ).fetchall()
        if few_people(chosen.dataset, [lacking, wives - lacking]).any() or self.whole.estimates.withheld:
            return None
        return Unstated(lacking, wives, chosen.dataset.group_title(self.by).lower())

    def cautions(self, names: Iterable[str], group: FamilyGroup | None = None) -> list[str]:
        """What must be said wherever these measures go: of one group, or else of all that are shown."""
        names = list(names)
        groups = {EVERYONE: group or self.whole} if group or not self.by else self.groups
        said = {
            label: [text for name in names for text in one.cautions(name)] for label, one in groups.items()
        }
        found = []
        for text in dict.fromkeys(text for texts in said.values() for text in texts):
            labels = [label for label, texts in said.items() if text in texts]
            found.append(text if len(labels) == len(groups) else f"{listed(labels, 4)}: {text}")
        if self.by and group is not self.whole:
            if any(name in OF_SPACING and name in self.findings for name in names):
                found.append(_MORTALITY_MATTERS)
            found += self._of_comparison
        return found

    @cached_property
    def _of_comparison(self) -> list[str]:
        chosen = self.whole.chosen
        found = coverage_changes(chosen) if self.by == "year" else []
        if len(self.groups) < (every := len(groups_of(chosen, self.by))):
            found.append(f"Showing {len(self.groups)} of {every:,} groups.")
        if self.unstated and self.unstated.sentence:
            found.append(self.unstated.sentence)
        return found

    def rows(self) -> list[dict[str, object]]:
        """Tidy: everyone first, and then each group. The verdict is on whether any of the groups differ."""
        found = []
        for label, group in [(EVERYONE, self.whole), *self.groups.items()]:
            for name in FAMILY_MEASURES:
                is_part = group is not self.whole
                one = self.figures(name)[label] if is_part else group.figures[name]
                finding = self.findings.get(name) if is_part else None
                held = HELD_EQUAL if finding and name in OF_CHILDREN and one.is_known else ""
                remarks = [text for text in self.cautions([name], group) if text not in one.note]
                found.append(
                    {"measure": name, "value": one.value, "lower": one.lower, "upper": one.upper}
                    | {"note": joined(one.note, held, *remarks), "group": label, "year": group.chosen.year}
                    | {"verdict": finding.contrasts.verdict.label if finding else ""}
                )
        return found


def families_of(library: Library, chosen: Resolved, by: str = "") -> Families:
    """`by` is "year", one of the dataset's groups, or empty."""

    def group(part: Resolved) -> FamilyGroup:
        return FamilyGroup(estimates_for(library, part))

    if not by:
        return Families(group(chosen), "", {})
    if reason := why_not_by(chosen, by):
        raise InputError(reason)
    every = groups_of(chosen, by)
    if by == "year":
        shown = ([year for year in every if str(year) in chosen.selection.among] or every)[-MOST_GROUPS:]
    else:
        shown, chosen = (chosen.compared(by, MOST_GROUPS) or every)[:MOST_GROUPS], chosen.within(by, "")
    return Families(group(chosen), by, {str(label): group(chosen.within(by, label)) for label in shown})
