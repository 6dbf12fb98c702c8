"""Several own-children estimates side by side: variants, years or groups, and a pinned one."""

from collections.abc import Sequence
from dataclasses import dataclass

from data.analysis.own_children import Estimates, estimates_for, standard_of
from data.library import Library
from data.library.groups import group_name
from data.selection import Selection
from data.selection.resolving import Resolved, resolve
from estimators.core.estimate import Estimate
from estimators.errors import InputError
from estimators.own_children.results import Fertility
from estimators.own_children.variants import DEFAULT_VARIANT, MARITAL_VARIANTS, VARIANTS

MOST_GROUPS = 12
_SUPPORTS_ALL = 1000  # With so many wives, a variant that fails is a finding about the data.
_BEST_FIRST = (DEFAULT_VARIANT, "D", "B.exact", "B", "E.std", "E", "A", "C", "overall")


@dataclass(frozen=True)
class Compared:
    label: str
    estimates: Estimates
    variant: str

    @property
    def result(self) -> Fertility:
        return self.estimates[self.variant]

    @property
    def measure(self) -> str:
        """The total to lead with. TMFR20 is fragile wherever few marry young."""
        return "tfr" if self.variant == "overall" else "tmfr25"

    @property
    def total(self) -> Estimate:
        return self.estimates.total(self.variant, self.measure)


@dataclass(frozen=True)
class Comparison:
    by: str
    series: tuple[Compared, ...]
    focus: Compared  # The one whose working is shown.
    pinned: Compared | None
    notices: tuple[str, ...]
    omissions: tuple[str, ...] = ()  # Which groups are not shown, and why.

    @property
    def unsupported(self) -> list[Compared]:
        """The variants, not asked for by name, that this place is too small to support."""
        estimates = self.focus.estimates
        if (
            self.by != "variant"
            or estimates.chosen.selection.variant
            or estimates.counted("A") >= _SUPPORTS_ALL
        ):
            return []
        return [
            one for one in self.series if one is not self.focus and (one.total.is_missing or one.total.flag)
        ]

    @property
    def population(self) -> str:
        """What the series have in common, such as "Aarhus region: Town, 1801"."""
        chosen = self.focus.estimates.chosen
        common = [chosen.dataset.describe(*pair) for pair in chosen.groups.items() if pair[0] != self.by]
        years = [self.series[0].label, self.series[-1].label] if self.by == "year" else [str(chosen.year)]
        title = chosen.dataset.manifest.title
        return title + (": " if common else ", ") + ", ".join([*common, "–".join(dict.fromkeys(years))])


def groups_of(chosen: Resolved, by: str) -> tuple[int, ...] | tuple[str, ...]:
    return chosen.dataset.years if by == "year" else chosen.dataset.labels(by, chosen.year)


def why_not_by(chosen: Resolved, by: str) -> str:
    """Why years, or a group, cannot be compared; or nothing if they can."""
    dataset = chosen.dataset
    if by != "year" and by not in dataset.groups:
        return dataset.lacks_group(by)
    return "" if groups_of(chosen, by) else f"This census records no {dataset.group_title(by).lower()}."


def compare(library: Library, chosen: Resolved) -> Comparison:
    selection = chosen.selection
    by = group_name(selection.compare) or "variant"
    notices = [f"Standard: {text}" for text in standard_of(library, chosen, True).notices]
    if by != "variant" and (reason := why_not_by(chosen, by)):
        notices.append(f"{reason} The variants are compared.")
        by = "variant"

    omissions: list[str] = []
    if by == "variant":
        series = _by_variant(estimates_for(library, chosen))
        focus = _first_of(series, [selection.focus, *_BEST_FIRST])
    else:
        series = _by_group(library, chosen, by, notices)
        if usable := [one for one in series if not one.result.obstacle]:
            series, omissions = usable, _omissions(chosen, by, series)
        focus = _first_of(series, [selection.group, str(chosen.year) if by == "year" else chosen.group(by)])

    pinned = None
    if pin := selection.pinned_selection():
        try:
            estimates = estimates_for(library, resolve(library, pin))
            pinned = Compared("Pinned", estimates, estimates.focus)
        except InputError as error:
            notices.append(f"The pinned selection cannot be shown. {error}")
    return Comparison(by, tuple(series), focus, pinned, tuple(notices), tuple(omissions))


def leading(estimates: Estimates) -> Compared:
    """The best of the variants that are selected."""
    return _first_of(_by_variant(estimates), _BEST_FIRST)


def _first_of(series: list[Compared], labels: Sequence[str]) -> Compared:
    usable = [one for one in series if not one.result.obstacle] or series
    return next((one for label in labels for one in usable if one.label == label), usable[0])


def _by_variant(estimates: Estimates) -> list[Compared]:
    selection = estimates.chosen.selection
    possible = [name for name in estimates.possible_variants if name in (*MARITAL_VARIANTS, selection.focus)]
    names = selection.variant or possible or estimates.possible_variants or [DEFAULT_VARIANT]
    return [Compared(name, estimates, name) for name in VARIANTS if name in names]


def _by_group(library: Library, chosen: Resolved, by: str, notices: list[str]) -> list[Compared]:
    every = groups_of(chosen, by)
    if by == "year":
        asked = [year for year in every if str(year) in chosen.selection.among]
        shown = (asked or every)[-MOST_GROUPS:]
    else:
        shown = chosen.compared(by, MOST_GROUPS)[:MOST_GROUPS] or every[:MOST_GROUPS]
    each = {str(group): estimates_for(library, chosen.within(by, group)) for group in shown}
    wanted = _asked_for(chosen.selection)
    variant = common_variant(list(each.values()), wanted)
    if wanted not in ("", variant):
        notices.append(
            f"{VARIANTS[wanted].label} gives these groups no total, so {VARIANTS[variant].label} is shown."
        )
    return [Compared(label, estimates, variant) for label, estimates in each.items()]


def _omissions(chosen: Resolved, by: str, series: list[Compared]) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for one in series:
        if one.result.obstacle:
            by_reason.setdefault(one.result.obstacle, []).append(one.label)
    found = [f"Not shown: {', '.join(labels)}. {reason}" for reason, labels in by_reason.items()]
    if len(series) < (every := len(groups_of(chosen, by))):
        which = (
            "the largest "
            if len(series) == MOST_GROUPS and by != "year" and not chosen.selection.among
            else ""
        )
        found.append(f"Showing {which}{len(series)} of {every:,} groups.")
    return found


def _asked_for(selection: Selection) -> str:
    return selection.focus or next((name for name in _BEST_FIRST if name in selection.variant), "")


def common_variant(groups: list[Estimates], wanted: str) -> str:
    """One variant for all the groups: the one asked for if it gives any a total, or else the default."""
    totals = (total for one in groups if wanted for total in one[wanted].totals.values())
    return wanted if any(total.is_known for total in totals) else DEFAULT_VARIANT
