"""One measure for several groups: as lines across the censuses, or as ranked dots at one."""

from collections.abc import Mapping, Sequence

from components import plots
from components.census_words import census_scale, everyone, heading, style_of
from components.charts import Chart, Dots, Lines, Scale, Series
from data.selection.resolving import Resolved
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure

ByGroup = Mapping[str, Mapping[int, Estimate]]  # By label, with "" for everyone, and then by census.
_MOST_BANDS, _MOST_COLOURED = 2, 4


def group_chart(
    chosen: Resolved, name: str, totals: ByGroup, measure: Measure, reach: Sequence[float] = ()
) -> Chart:
    """`name` is the grouping. Either way, its table has a row for each group and a column for each census."""
    years, title = list(totals[""]), heading(chosen, name)
    if len(years) == 1:
        points = {label or everyone(name): own[years[0]] for label, own in totals.items()}
        series = Series(measure.title, points, heading=str(years[0]), colours={everyone(name): plots.INK})
        return Dots([series], Scale(title), measure, table_format=".2f", reach=reach, is_ranked=True)

    latest = {
        label: own[years[-1]].value for label, own in totals.items() if label and own[years[-1]].is_known
    }
    ranked, groups = sorted(latest, key=latest.__getitem__), len(totals) - 1
    coloured = totals if groups <= _MOST_COLOURED else ranked[:1] + ranked[-1:]
    lines = [
        Series(
            label or everyone(name),
            own,
            style_of(chosen, name, label),
            "main" if not label else "usual" if label in coloured else "faint",
            shows_interval=groups <= _MOST_BANDS and bool(label or not groups),
            label=label or everyone(name),
        )
        for label, own in totals.items()
    ]
    return Lines(
        lines, census_scale(years), measure, "rows", title, ".2f", from_zero=False, reach=reach, height=340
    )
