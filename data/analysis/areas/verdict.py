"""How much of the spread between areas is beyond chance, in a sentence."""

from data.analysis.areas.results import AreaFigures
from estimators.areas.smoothing import LEAST_SHARE


def verdict(figures: AreaFigures) -> str:
    spread, words, year = figures.spread, figures.measure.words, figures.chosen.year
    areas = f"{len(figures.known):,} areas"
    if not figures.known:
        return f"No area has a figure for {words} in {year}."
    if not figures.chosen.dataset.has_people and len(figures.known) > 1:
        values, text = figures.readings.values[figures.known], figures.measure.text
        return f"In {year}, {words} ran from {text(values.min())} to {text(values.max())} across {areas}."
    if spread is None:
        few = "one area" if len(figures.known) == 1 else areas
        return f"With only {few}, there is too little to tell a pattern in {words} from chance."
    subject = f"the spread in {words} between areas"
    if spread.is_beyond_chance:
        share = "nearly all" if spread.share_real > 0.95 else f"about {spread.share_real:.0%}"
    elif spread.share_real < LEAST_SHARE:
        share = "almost none"
    else:
        return f"In {year}, {subject} could all be chance."
    return f"In {year}, {share} of {subject} is beyond chance."
