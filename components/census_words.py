"""The words that every page uses of a census and its groups."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from components import plots
from components.charts import Scale
from components.view import Action, Notice, Prose
from data.analysis.cautions import FEW_WIVES
from data.analysis.comparison import MOST_GROUPS, Compared
from data.analysis.marital import differences
from data.analysis.own_children import Estimates
from data.analysis.trends.results import MOST_YEARS, coverage_differs
from data.library.groups import group_name
from data.selection.resolving import Resolved, common_areas
from estimators.core.estimate import Estimate
from estimators.own_children.counts import AGE_GROUPS
from estimators.own_children.rates import FIRST_AGES
from estimators.own_children.variants import VARIANTS

NO_CLASS = "This needs unmarried women, who have no class."
PER_WOMAN = "Children per woman"
_EVERYONE = {"place_type": "All places", "social_class": "All classes"}


def everyone(name: str) -> str:
    return _EVERYONE.get(name, "All")


def heading(chosen: Resolved, name: str) -> str:
    """The title of a table's column of groups."""
    return "Class" if name == "social_class" else chosen.dataset.group_title(name)


def census_scale(years: Iterable[int]) -> Scale:
    return Scale("Census", names={year: str(year) for year in years})


def age_scale(title: str, ages: Sequence[str] = AGE_GROUPS) -> Scale:
    """For rates by five-year group, each at its middle age, or by single age."""
    names = {int(age[:2]) + (2 if "-" in age else 0): age for age in ages}
    return Scale(title, "Age", names, "age", step=5)


def measure_words(measure: str) -> str:
    return f"if married from {FIRST_AGES[measure]} to 50 ({measure.upper()})"


def variant_sentence(variant: str) -> str:
    return f"Variant: {VARIANTS[variant].label}."


def _group_words(chosen: Resolved, without: Collection[str]) -> list[str]:
    groups = [chosen.dataset.describe(*pair) for pair in chosen.groups.items() if pair[0] not in without]
    return groups + (
        ["areas in every census"] if chosen.selection.common_areas and coverage_differs(chosen) else []
    )


def place_words(chosen: Resolved, without: Collection[str] = ()) -> str:
    """Such as "Aarhus region: Town, 1801". A figure travels alone, so it names its dataset."""
    words = [*_group_words(chosen, without), *([str(chosen.year)] if "year" not in without else [])]
    return ": ".join(filter(None, [chosen.dataset.manifest.title, ", ".join(words)]))


def scope(chosen: Resolved, without: Collection[str] = ("year",)) -> str:
    """To begin a subtitle."""
    return f"{place_words(chosen, without)}. "


def report_title(subject: str, chosen: Resolved, years: Collection[int] = ()) -> str:
    """Such as "Fertility: Aarhus region, Town, 1787–1845"."""
    ends = dict.fromkeys(pick(years or [chosen.year]) for pick in (min, max))
    words = [chosen.dataset.manifest.title, *_group_words(chosen, ()), "–".join(map(str, ends))]
    return f"{subject}: {', '.join(words)}"


def style_of(chosen: Resolved, name: str, label: str) -> plots.Style:
    return plots.group_style(chosen.dataset.labels(name).index(label)) if label else plots.Style(plots.INK)


def total_of(estimates: Estimates, variant: str, measure: str) -> Estimate:
    """For a table or chart of many groups, in which a small one must be marked as such."""
    is_small = estimates.counted("A" if estimates[variant].variant.all_children else variant) < FEW_WIVES
    return estimates.total(variant, measure).noting(f"Under {FEW_WIVES} wives." if is_small else "")


def cautions_of(shown: Mapping[str, Estimates], variant: str, measure: str = "") -> list[str]:
    """Every caution and flag of several estimates. One that is not true of all begins with their labels."""
    series = [Compared(label, one, variant) for label, one in shown.items() if not one.obstacle(variant)]
    return differences.cautions_of(series, measure)


def census_cautions(censuses: Mapping[int, Estimates], variant: str, measure: str = "") -> list[str]:
    return cautions_of({str(year): one for year, one in censuses.items()}, variant, measure)


def beyond(cautions: Iterable[str], said: Collection[str]) -> list[str]:
    """The cautions that the answer has not already given."""
    return [text for text in cautions if not any(text.endswith(one) or one.endswith(text) for one in said)]


def basis_of(censuses: Mapping[int, Estimates], variant: str) -> str:
    """Such as "From 4,100 wives in 1787, and 5,063 wives in 1845"."""
    known = [f"{one.basis(variant)} in {year}" for year, one in censuses.items() if one.basis(variant)]
    return f"{known[0]}, and {known[-1].removeprefix('From ')}" if len(known) > 1 else "".join(known)


def coverage_notes(chosen: Resolved) -> list[Prose]:
    """Which areas a comparison of censuses covers, and the way to the other choice."""
    if not coverage_differs(chosen):
        return []
    if not chosen.selection.common_areas:
        return [Action("Keep only the areas in every census", {"every_area": None, "common_areas": None})]
    dataset = chosen.dataset
    return [
        f"Like for like: only the {len(dataset.derived(common_areas)):,} areas that are in every census, of "
        f"{len(dataset.labels('area')):,}. Other pages count every area, so their figures can differ."
    ]


def notices_of(chosen: Resolved, shown: Iterable[Estimates], name: str = "") -> list[Notice]:
    """Faults in the link, and whatever is left off the page."""
    every, dataset = list(shown), chosen.dataset
    notices = [Notice(text) for text in dict.fromkeys(chosen.notices)]
    if len({one.chosen.year for one in every}) == MOST_YEARS < len(dataset.years):
        notices.append(
            Notice(f"Showing the {MOST_YEARS} censuses nearest to {chosen.year}, of {len(dataset.years)}.")
        )
    if name and group_name(chosen.selection.group_by) not in ("", *dataset.group_names):
        notices.append(Notice(dataset.lacks_group(chosen.selection.group_by)))
    if name and (count := len(dataset.labels(name, chosen.year))) > (
        drawn := len(chosen.compared(name, MOST_GROUPS))
    ):
        notices.append(
            Notice(f"Showing {drawn} of the {count} groups: those chosen, or else the largest.", "info")
        )
    return notices


def methods_paragraph(own: str, shown: Iterable[Estimates]) -> str:
    every = list(shown)
    sentences = [
        "Fertility was estimated by the own-children method (Reid and others): children were linked to their "
        "mothers, survived back to birth, and divided by the years that the women spent at risk.",
        own,
        *{estimates.chosen.year: estimates.mortality.description for estimates in every[::-1]}.values(),
        *(note for estimates in every for note in estimates.chosen.dataset.manifest.notes),
    ]
    return " ".join(dict.fromkeys(sentences))
