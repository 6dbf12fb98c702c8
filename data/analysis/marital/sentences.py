"""Totals in words, as the page and the command line give them. A total is what a woman would have had."""

import re

from data.analysis.comparison import Compared
from data.library.dataset import Dataset
from estimators.core.estimate import Estimate
from estimators.core.verdict import MOSTLY_MODEL, Pair
from estimators.core.wording import estimate_text, fitting_format, joined
from estimators.own_children.rates import FIRST_AGES


def a_woman(measure: str) -> str:
    """Whom a total stands for."""
    return (
        "a woman who lived from 15 to 50"
        if measure == "tfr"
        else f"a woman married from {FIRST_AGES[measure]} to 50"
    )


def more_or_fewer(gap: Estimate, than: str = "") -> str:
    """Such as "0.6 more children in Town than in Country (0.2 to 1.1)", where `than` follows "children"."""
    size, way = (gap, "more") if gap.value >= 0 else (gap.scaled(-1), "fewer")
    format = ".3f" if size.value < 0.005 else fitting_format(size)
    return estimate_text(size, format, f"{way} children {than}" if than else way)


def gap_in_words(dataset: Dataset, by: str, pair: Pair, measure: str) -> str:
    """A clause: that a woman would have had so many more children in one group than in the other."""
    first, second = pair.first, pair.second
    if by in ("area", "year"):
        than = f"in {first} than in {second}"
    elif by == "place_type":
        than = f"in “{first}” places than in “{second}”"
    elif by == "social_class" and _is_plural(first) and _is_plural(second):
        than = f"among {first.lower()} than among {second.lower()}"
    else:
        than = f"with {dataset.group_title(by).lower()} “{first}” than with “{second}”"
    return f"{a_woman(measure)} would have had {more_or_fewer(pair.gap, than)}"


def _is_plural(label: str) -> bool:
    """Such as "Farmers" or "Labourers and servants", but not "3 Miners" or "Business"."""
    return bool(re.fullmatch(r"[A-Z][a-z -]*[a-rt-z]s", label))


def would_have_had(total: Estimate, measure: str) -> str:
    """A known total as a sentence, which says if it should not be quoted."""
    who, figure = a_woman(measure), estimate_text(total, unit="children")
    if total.flag:
        return f"The data give {figure} to {who}, which is hard to believe."
    if total.basis and total.basis.model_share > MOSTLY_MODEL:
        return f"Too few births to be sure, but {who} might have had {figure}."
    return (
        f"{who.capitalize()}{', married or not,' if measure == 'tfr' else ''} would have had about {figure}."
    )


def headline(series: Compared) -> str:
    """The answer, with its range and what it rests on."""
    total, result, estimates = series.total, series.result, series.estimates
    if total.is_known:
        return joined(would_have_had(total, series.measure), f"{estimates.basis(series.variant)}.")
    if result.totals[series.measure].is_known:
        return total.note
    by = "" if result.obstacle else f" by {result.variant.label}"
    return f"There is no figure for {estimates.chosen.description}{by}."
