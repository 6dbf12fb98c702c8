"""Several own-children estimates side by side: variants, place types, classes or years, and a pinned one."""

from dataclasses import dataclass

from data.analysis.own_children import Estimates, estimates_for, standard_of
from data.library import Library
from data.selection.resolving import Resolved, resolve
from estimators.errors import InputError
from estimators.own_children.rates import Fertility
from estimators.own_children.variants import DEFAULT_VARIANT, MARITAL_VARIANTS, VARIANTS

MOST_GROUPS = 12


@dataclass(frozen=True)
class Series:
    label: str
    estimates: Estimates
    variant: str

    @property
    def result(self) -> Fertility:
        return self.estimates[self.variant]


@dataclass(frozen=True)
class Comparison:
    by: str
    series: tuple[Series, ...]
    focus: Series  # The one whose working is shown.
    pinned: Series | None
    notices: tuple[str, ...]


def groups_of(chosen: Resolved, by: str) -> tuple[int, ...] | tuple[str, ...]:
    return chosen.dataset.years if by == "year" else chosen.dataset.labels(by, chosen.year)


def compare(library: Library, chosen: Resolved) -> Comparison:
    selection = chosen.selection
    by, notices = (
        selection.compare,
        [f"Standard: {text}" for text in standard_of(library, chosen, True).notices],
    )
    if by != "variant" and not groups_of(chosen, by):
        notices.append(f"This census records no {by.replace('_', ' ')}, so the variants are compared.")
        by = "variant"

    if by == "variant":
        estimates = estimates_for(library, chosen)
        possible = [name for name in MARITAL_VARIANTS if not estimates.obstacle(name)]
        names = selection.variant or possible or ["overall" if not estimates.obstacle("overall") else "C"]
        series = [Series(name, estimates, name) for name in VARIANTS if name in names]
        wanted = estimates.focus
    else:
        groups = groups_of(chosen, by)
        if len(groups) > MOST_GROUPS:
            notices.append(f"Showing the first {MOST_GROUPS} of {len(groups)} groups.")
        each = {
            str(group): estimates_for(library, chosen.but(**{by: group})) for group in groups[:MOST_GROUPS]
        }
        wanted = selection.group if selection.group in each else str(getattr(selection, by))
        variant = common_variant(list(each.values()), selection.focus)
        series = [Series(label, estimates, variant) for label, estimates in each.items()]

    usable = [one for one in series if not one.result.obstacle] or series
    focus = next((one for one in usable if one.label == wanted), usable[0])
    pinned = None
    if pin := selection.pinned_selection():
        try:
            estimates = estimates_for(library, resolve(library, pin))
            pinned = Series("Pinned", estimates, estimates.focus)
        except InputError as error:
            notices.append(f"The pinned selection cannot be shown. {error}")
    return Comparison(by, tuple(series), focus, pinned, tuple(notices))


def common_variant(groups: list[Estimates], wanted: str) -> str:
    """The variant asked for if any group allows it, or else the default."""
    return wanted if wanted and any(not one.obstacle(wanted) for one in groups) else DEFAULT_VARIANT
