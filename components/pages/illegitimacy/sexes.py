"""Where men are few, more women stay unmarried, and the ratio overstates the rate."""

from components import plots
from components.charts import Scale, Scatter, Series
from components.pages.illegitimacy.sources import census_scope
from components.view import Block, Provenance
from data.analysis.illegitimacy.from_dataset import AGE_RANGES
from data.analysis.illegitimacy.sexes import marriage_chances
from data.selection.resolving import Resolved
from estimators.core.measures import Measure
from estimators.core.verdict import cannot_tell
from estimators.core.wording import joined, number_text
from estimators.illegitimacy.measures import fit_line


def sex_ratio_figures(chosen: Resolved, picked: str) -> list[Block]:
    """Nothing, for a census of too few places to show a relation."""
    ages = chosen.selection.women_aged
    points = marriage_chances(chosen, AGE_RANGES[ages])
    men, unmarried = ([point[axis] for point in points.values()] for axis in (0, 1))
    if not (line := fit_line(men, unmarried)):
        return []
    summary = (
        f"Across {len(points):,} places, ten fewer men per 100 women went with {abs(10 * line.slope):.0f} "
        f"{'more' if line.slope < 0 else 'fewer'} unmarried women per 100 married (correlation "
        f"{number_text(line.correlation, '.2f')})."
    )
    verdict = cannot_tell("both figures count the same women").sentence("the link")
    chart = Scatter(
        [Series.of("Places", points, unmarried, plots.Style(plots.tint(plots.BLUE, 0.7)))],
        Scale("Place"),
        Measure("Unmarried women per 100 married", ".0f"),
        height=340,
        across=Measure("Men per 100 women", ".0f"),
        positions=dict(zip(points, men, strict=True)),
        trend=(line.intercept, line.slope),
        picked=picked,
    )
    figure = chart.figure(
        id="sex-ratio",
        title="The balance of the sexes, and the women left unmarried",
        subtitle=f"{census_scope(chosen)}, ages {ages.replace('-', '–')}. {summary} {verdict}",
        summary=joined(summary, verdict),
        notes=["More unmarried women raise the ratio, even if each is no likelier to have a child."],
        sources=[Provenance.of(chosen.dataset)],
    )
    return [figure]
