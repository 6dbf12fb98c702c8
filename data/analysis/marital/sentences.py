"""Totals in words, as the page and the command line give them."""

from data.analysis.comparison import Series
from estimators.own_children.notes import MOSTLY_MODEL
from estimators.own_children.results import Total


def decimals(total: Total) -> int:
    """A second decimal shows only if the range would mislead without it."""
    return 1 + (total.upper - total.lower < 0.2 or min(abs(total.lower), abs(total.upper)) < 0.05)


def with_range(total: Total, unit: str = "") -> str:
    """Such as "5.9 children (5.8 to 6.1)"."""
    figures = (total.value, total.lower, total.upper)
    value, lower, upper = (f"{figure:z.{decimals(total)}f}".replace("-", "−") for figure in figures)
    return f"{value}{' ' * bool(unit)}{unit} ({lower} to {upper})"


def more_or_fewer(gap: Total, than: str) -> str:
    """Such as "0.6 more children than labourers' (0.2 to 1.1)"."""
    if gap.value >= 0:
        return with_range(gap, f"more children than {than}")
    return with_range(Total(-gap.value, -gap.upper, -gap.lower), f"fewer children than {than}")


def headline(series: Series) -> str:
    """The answer, with its range and what it rests on. It says if it should not be quoted."""
    total, result, estimates = series.total, series.result, series.estimates
    if total.value != total.value:
        by = "" if result.obstacle else f" by {result.variant.label}"
        return f"There is no figure for {estimates.chosen.description}{by}."
    if not result.five_year.births.any():
        return "No child under five is linked to these wives, so their fertility cannot be measured."
    who = "who lived from 15 to 50, married or not," if series.measure == "tfr" else "married from 25 to 50"
    figure, basis = with_range(total, "children"), estimates.basis(series.variant)
    if total.flag:
        return f"The data give {figure} to a woman {who.rstrip(',')}, which is hard to believe. {basis}."
    if result.model_share > MOSTLY_MODEL:
        return f"Too few births to be sure, but a woman {who} might have had {figure}. {basis}."
    return f"A woman {who} would have had about {figure}. {basis}."
