"""Which of several life tables fits a census, and the survival that it gives."""

import numpy as np

from data.mortality.life_table_files import EVERYONE, Group, LifeTables, Series
from estimators.core.arrays import Floats
from estimators.mortality import life_tables as model
from estimators.mortality.life_tables import CHILD_AGES, MOST_YEARS_BACK

YOUNGEST_WOMAN = 15
FURTHEST_YEARS = 10
# Marital fertility looks back five years. A series that covers those is used, and stretched for the rest.
_YEARS_NEEDED = 5


def _distance(series: Series, year: int) -> float:
    """0 if the series covers a census, and more the further it is from doing so."""
    years = {known for known in series if known is not None}
    if years >= set(range(year - _YEARS_NEEDED, year)) or (year in years and year - 1 not in years):
        return 0
    nearest = min((abs(year - known) for known in years), default=np.inf)
    # A table for any year gives way to one for the census's own.
    return min(nearest + 0.25, 0.5 if None in series else np.inf)


def nearest_source(sources: list[LifeTables], group: Group, year: int) -> LifeTables | None:
    distances = [_distance(source.both.get(group, {}), year) for source in sources]
    return sources[int(np.argmin(distances))] if min(distances) < FURTHEST_YEARS + 1 else None


def is_of_another_time(source: LifeTables, group: Group, year: int) -> bool:
    return _distance(source.both[group], year) >= 2


def survival_from(
    source: LifeTables, group: Group, year: int, warnings: list[str]
) -> tuple[Floats, Floats, str]:
    children, women, basis = _follow(source.both[group], year)
    for female in (source.female.get(group, {}), source.female.get(EVERYONE, {})):
        if _distance(female, year) < FURTHEST_YEARS + 1:
            return children, _follow(female, year)[1], basis
    if np.isfinite(women[YOUNGEST_WOMAN + 1 :, 1]).any():
        warnings.append(
            f"{source.title} has no table for females, so women's survival is that of both sexes."
        )
    return children, women, basis


def _follow(series: Series, year: int) -> tuple[Floats, Floats, str]:
    """Children's and women's survival to a census, and words to follow the source's title."""
    years = sorted(known for known in series if known is not None)

    def nearest(wanted: int) -> int:
        return min(years, key=lambda known: abs(known - wanted))

    if None in series and _distance(series, year) == 0.5:
        return series[None][:CHILD_AGES], model.survival_in_table(series[None]), ""
    closest = nearest(year)
    if closest - 1 not in series or closest > year:
        table = series[closest]
        return table[:CHILD_AGES], model.survival_in_table(table), f", table for {closest}"
    used = [nearest(year - back) for back in range(MOST_YEARS_BACK + 1)]
    children, women = model.survival_along_diagonals(np.array([series[known] for known in used]))
    stretched = "" if used[-1] == year - MOST_YEARS_BACK else f" (earlier years as {used[-1]})"
    return children, women, f", cohorts followed through {used[-1]}–{used[0]}{stretched}"
