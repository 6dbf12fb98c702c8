"""Where men are few, more women stay unmarried, and the ratio overstates the rate."""

from components import plots
from components.pages.illegitimacy.places import fitted_line, point_labels
from components.pages.illegitimacy.sources import census_scope
from components.pages.trends.common import figure_of
from components.view import Column, Figure, Provenance, Rows
from data.analysis.illegitimacy.census import AGE_RANGES
from data.analysis.illegitimacy.sexes import marriage_chances
from data.selection.resolving import Resolved
from estimators.illegitimacy.measures import fit_line

_SEXES, _UNMARRIED = "Men per 100 women", "Unmarried women per 100 married"


def sex_ratio_figures(chosen: Resolved, picked: str) -> list[Figure]:
    """Nothing, for a census of too few places to show a relation."""
    ages = chosen.selection.women_aged
    points = marriage_chances(chosen, AGE_RANGES[ages])
    men, unmarried = ([point[axis] for point in points.values()] for axis in (0, 1))
    if not (line := fit_line(men, unmarried)):
        return []
    summary = (
        f"Across {len(points):,} places, ten fewer men per 100 women went with {abs(10 * line.slope):.0f} "
        f"{'more' if line.slope < 0 else 'fewer'} unmarried women per 100 married (correlation "
        f"{figure_of(line.correlation, '.2f')})."
    )
    hover = [f"{name}\n{_SEXES}: {x:.0f}\n{_UNMARRIED}: {y:.0f}" for name, (x, y) in points.items()]
    figure = Figure(
        id="sex-ratio",
        title="The balance of the sexes, and the women left unmarried",
        subtitle=f"{census_scope(chosen)}, ages {ages.replace('-', '–')}. {summary}",
        plot=plots.plot(
            [
                *fitted_line(line, men),
                plots.dots(men, unmarried, "Places", plots.tint(plots.BLUE, 0.7), 8, hover=hover),
            ],
            plots.axis(_SEXES),
            plots.axis(_UNMARRIED, range=plots.from_zero(unmarried)),
            annotations=point_labels(picked, points, line),
        ),
        summary=summary,
        rows=Rows(
            [Column("Place"), Column(_SEXES, ".0f"), Column(_UNMARRIED, ".0f")],
            [[name, *point] for name, point in points.items()],
        ),
        notes=["More unmarried women raise the ratio, even if each is no likelier to have a child."],
        sources=[Provenance.of(chosen.dataset)],
        height=340,
    )
    return [figure]
