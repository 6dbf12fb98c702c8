"""Whether the areas differ, and which stand out, in sentences."""

from data.analysis.areas.results import AreaFigures
from estimators.core.wording import counted, joined, listed, plural, with_and

_MOST_NAMED = 3


def standing_out(figures: AreaFigures) -> list[int]:
    """The exceptions whose own figures are sound enough for a finding, the furthest first."""
    values, centre = figures.readings.values, figures.readings.centre
    sound = [at for at in figures.exceptions if figures.verdict_on(at).differs]
    return sorted(sound, key=lambda at: -abs(values[at] - centre))


def _named(figures: AreaFigures, positions: list[int]) -> str:
    values, text = figures.readings.values, figures.measure.text
    names = [f"{figures.areas[at]} ({text(values[at])})" for at in positions]
    return with_and(names) if len(names) <= _MOST_NAMED else listed(names, _MOST_NAMED)


def verdict(figures: AreaFigures) -> str:
    spread, measure, year = figures.spread, figures.measure, figures.chosen.year
    areas = counted(len(figures.known), "area")
    if not figures.known:
        return f"No area has a figure for {measure.words} in {year}."
    has_counts = figures.chosen.dataset.has_people or figures.readings.whole.has_interval or spread
    if not has_counts and len(figures.known) > 1:
        values = figures.readings.values[figures.known]
        span = f"from {measure.text(values.min())} to {measure.text(values.max())}"
        return f"In {year}, {measure.words} ran {span} across {areas}."
    if spread is None:
        few = "one area" if len(figures.known) == 1 else areas
        return f"With only {few}, there is too little to tell a pattern in {measure.words} from chance."
    exceptions, rest = standing_out(figures), counted(figures.unexceptional, "area")
    if exceptions and not spread.verdict.differs:
        stand = plural(len(exceptions), "stands", "stand")
        others = f"The figure for the other {rest} together is {measure.with_unit(figures.readings.centre)}."
        return f"In {year}, only {_named(figures, exceptions)} {stand} out in {measure.words}. {others}"
    among = counted(figures.tested, "area") if spread.verdict.differs else rest
    return spread.verdict.sentence(f"In {year}, the differences in {measure.words} among {among}", True)


def remarks(figures: AreaFigures) -> str:
    """What the verdict leaves to be said: of the other areas, and of those on which it is silent."""
    if figures.spread is None:
        return ""
    exceptions, said = standing_out(figures), []
    if exceptions and figures.spread.verdict.differs:
        stand = plural(len(exceptions), "stands", "stand")
        said.append(f"{_named(figures, exceptions)} {stand} out even among such differences.")
    elif exceptions:
        said.append(figures.spread.verdict.sentence("the differences among the other areas", is_plural=True))
    if doubtful := [at for at in figures.exceptions if at not in exceptions]:
        why = (
            figures.verdict_on(doubtful[0]).reason
            if len(doubtful) == 1
            else "their figures are too uncertain"
        )
        said.append(f"We cannot tell for {_named(figures, doubtful)}, because {why}.")
    if untested := len(figures.areas) - figures.tested:
        have = plural(untested, "has", "have")
        said.append(f"{untested:,} of the {len(figures.areas):,} areas {have} no figure that can be tested.")
    return joined(*said)
