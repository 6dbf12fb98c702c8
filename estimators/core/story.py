"""A series told from first to last, with any turn."""

from collections.abc import Mapping
from dataclasses import dataclass

from estimators.core.estimate import Estimate
from estimators.core.verdict import Contrasts, Pair, contrast
from estimators.core.wording import estimate_text, finer, fitting_format, joined, with_and


@dataclass(frozen=True)
class Story:
    course: str  # To follow its subject: "fell from 5.1 in 1801 to 4.6 in 1845".
    remark: str  # The verdict, in a sentence or two. Empty for one figure alone.
    contrasts: Contrasts
    changes: tuple[Pair, ...] = ()  # Those that it says are more than chance.


def story(
    by_date: Mapping[str, Estimate], format: str = ".1f", unit: str = "", chance: float | None = None
) -> Story:
    """The dates are in order, and at least one has a figure. It rose or fell only if that is beyond chance.

    >>> aarhus = {"1787": 4.6, "1801": 5.1, "1845": 4.64}
    >>> story({year: Estimate(tfr, tfr - 0.15, tfr + 0.15) for year, tfr in aarhus.items()}).course
    'was 4.6 in both 1787 and 1845, and 5.1 in 1801'
    """
    found = contrast(by_date, in_order=True, chance=chance)
    dates = (
        found.judged if found.verdict.is_judged else [date for date, one in by_date.items() if one.is_known]
    )
    first, last = dates[0], dates[-1]
    ends = found.pair(first, last)
    if ends is None:
        return Story(f"was {estimate_text(by_date[last], format, unit)} in {last}", "", found)

    def figure(date: str, with_unit: bool = False) -> str:
        sign = "%" if unit.startswith("%") else ""
        return estimate_text(Estimate(by_date[date].value), format, unit if with_unit else sign)

    if ends.verdict.differs and figure(first) == figure(last):
        format = finer(format)
    opening, turn = figure(first, with_unit=True), _turn(found, first, last)
    if ends.verdict.differs:
        verb = "rose" if ends.gap.value > 0 else "fell"
        course = f"{verb} from {opening} in {first} to {figure(last)} in {last}"
        course += f", by way of {figure(turn)} in {turn}" if turn else ""
    else:
        is_level = figure(first) == figure(last)
        course = f"was {opening} in " + (
            f"both {first} and {last}" if is_level else f"{first} and {figure(last)} in {last}"
        )
        course += f", {'and' if is_level else 'but'} {figure(turn)} in {turn}" if turn else ""

    if not found.verdict.differs:
        return Story(course, found.sentence("change"), found)
    size = estimate_text(ends.gap, "+" + fitting_format(ends.gap))
    remark = ends.verdict.sentence(f"the change from {first} to {last}, {size},")
    legs = [leg for end in (first, last) if turn and (leg := found.pair(turn, end)) and leg.verdict.differs]
    changes = (ends, *legs) if ends.verdict.differs else tuple(legs)
    return Story(course, joined(remark, _of_legs(legs), found.not_judged), found, changes)


def _turn(found: Contrasts, first: str, last: str) -> str:
    """The date between that lies furthest outside both ends, if it differs from the ends as a turn must."""
    low, high = sorted(found.estimates[end].value for end in (first, last))
    beyond = {}
    for date in found.judged[1:-1]:
        value = found.estimates[date].value
        differs = [bool((pair := found.pair(date, end)) and pair.verdict.differs) for end in (first, last)]
        ends = found.pair(first, last)
        is_clear = all(differs) if ends and ends.verdict.differs else any(differs)
        if is_clear and not low <= value <= high:
            beyond[date] = max(low - value, value - high)
    return max(beyond, key=beyond.__getitem__, default="")


def _of_legs(legs: list[Pair]) -> str:
    moves = [
        f"the {'rise' if leg.gap.value > 0 else 'fall'} from {leg.second} to {leg.first}" for leg in legs
    ]
    return legs[0].verdict.sentence(with_and(moves), is_plural=len(legs) > 1) if legs else ""
