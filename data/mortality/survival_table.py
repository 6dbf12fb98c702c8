"""Giving a dataset its `survival` table, from life tables or from one figure of child mortality."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import duckdb
import numpy as np

from data.files.paths import literal_path
from data.library.format import CROSS_TABS
from data.mortality.life_table_files import EVERYONE, Group, LifeTables, Series, read_life_tables
from estimators.errors import InputError
from estimators.mortality import life_tables as model
from estimators.mortality.life_tables import CHILD_AGES, MOST_YEARS_BACK, Floats

YOUNGEST_WOMAN = 15
# Marital fertility looks back five years. A series that covers those is used, and stretched for the rest.
_YEARS_NEEDED = 5
_FURTHEST_YEARS = 10
Row = tuple[int, str | None, str | None, str, int, int, float]


def check_mortality(
    life_tables: Sequence[Path], q5: float | None = None, infant_mortality: float | None = None
) -> None:
    """Refuse unusable input now, and not at the end of a long import."""
    _sources(life_tables)
    _model_source(q5, infant_mortality)


def write_survival(
    folder: Path,
    years: Iterable[int],
    life_tables: Sequence[Path],
    q5: float | None = None,
    infant_mortality: float | None = None,
    warn: Callable[[str], None] = lambda message: None,
) -> dict[str, str]:
    """Write survival.parquet, and say for each census year where its figures came from.

    Each year and group takes the first of `life_tables` that covers it, or else the nearest within ten
    years, or else the model. Group labels take the spelling of the people.parquet in `folder`.
    """
    sources, fallback = _sources(life_tables), _model_source(q5, infant_mortality)
    warnings = [warning for source in sources for warning in source.warnings]
    groups = _match_groups(folder, sources, warnings)
    rows: list[Row] = []
    descriptions, uncovered = {}, []
    for year in sorted(years):
        chosen = {group: source for group in groups if (source := _choose(sources, group, year))}
        if fallback:
            chosen.setdefault(EVERYONE, fallback)
        used: dict[str, None] = {}
        for group, source in chosen.items():
            children, women, basis = _survival(source, group, year, warnings)
            rows.extend(_rows(year, groups.get(group, group), children, women))
            used[source.title + basis] = None
        if used:
            descriptions[str(year)] = "; ".join(used)
        elif sources:
            uncovered.append(str(year))
    if uncovered:
        lack = f"No life table fits the census of {', '.join(uncovered)}"
        if not rows:
            raise InputError(
                f"{lack}. Give one within {_FURTHEST_YEARS} years of it whose groups are the census's own, a "
                "table with no year, or a figure for under-five mortality."
            )
        warnings.append(f"{lack}, so its rates are not adjusted for mortality.")
    if fallback and not any(fallback.title in text for text in descriptions.values()):
        warnings.append(
            "The figure for child mortality was not used, since the life tables cover every year."
        )
    for warning in dict.fromkeys(warnings):
        warn(warning)
    if rows:
        _write(folder / "survival.parquet", rows)
    return descriptions


@lru_cache(maxsize=8)
def _read_once(path: Path, _stamp: tuple[int, int, int]) -> LifeTables:
    return read_life_tables(path)


def _sources(paths: Sequence[Path]) -> list[LifeTables]:
    """One source for each file, except that a file for females joins its fellow for both sexes."""
    files = []
    for path in dict.fromkeys(map(Path, paths)):
        if not path.is_file():
            raise InputError(f"There is no life table at {path}. Check its name and folder.")
        status = path.stat()
        files.append(_read_once(path, (status.st_ino, status.st_mtime_ns, status.st_size)))
    sources = [source for source in files if source.both]
    for extra in (source for source in files if not source.both):
        lacking = [at for at, source in enumerate(sources) if not source.female]
        fellows = [at for at in lacking if sources[at].title == extra.title]
        if fellows or (len(files) == 2 and lacking and not extra.title.startswith("Human Mortality")):
            at = (fellows or lacking)[0]
            sources[at] = replace(
                sources[at], female=extra.female, warnings=sources[at].warnings + extra.warnings
            )
        else:
            note = f"{extra.title} is for females only, so it serves for boys too, whose mortality is higher."
            sources.append(replace(extra, both=extra.female, warnings=[*extra.warnings, note]))
    for source in sources:
        _check_young_ages(source)
    return sources


def _check_young_ages(source: LifeTables) -> None:
    for group, series in source.both.items():
        for year, table in series.items():
            if missing := np.flatnonzero(np.isnan(table[:5])).tolist():
                which = ", ".join(str(part) for part in (year, *group) if part is not None)
                raise InputError(
                    f"{source.title}{f' ({which})' if which else ''} gives no Lx at age {missing[0]}. "
                    "Every life table needs each of the ages 0 to 4."
                )


def _model_source(q5: float | None, infant_mortality: float | None) -> LifeTables | None:
    lowest, highest = model.LOWEST_Q5, model.HIGHEST_Q5
    given = []
    if q5 is not None:
        _check_share("Under-five mortality", q5, lowest, highest)
        given.append(f"under-five mortality of {1000 * q5:g}")
    if infant_mortality is not None:
        most = round(float(model.infant_mortality_given(highest)), 2) - 0.01 if q5 is None else q5
        _check_share("Infant mortality", infant_mortality, lowest, most)
        given.append(f"infant mortality of {1000 * infant_mortality:g}")
        q5 = q5 or model.q5_given(infant_mortality)
    if q5 is None:
        return None
    tables: dict[Group, Series] = {EVERYONE: {None: model.model_life_table(q5, infant_mortality)}}
    return LifeTables(f"Log-quadratic model, from {' and '.join(given)} per 1,000", tables, tables)


def _check_share(name: str, share: float, lowest: float, highest: float) -> None:
    if not lowest <= share <= highest:
        raise InputError(
            f"{name} must be between {lowest:g} and {highest:g}, and is {share:g}. "
            "Give it as a share of births: 150 per 1,000 is 0.15."
        )


def _match_groups(folder: Path, sources: list[LifeTables], warnings: list[str]) -> dict[Group, Group]:
    """Each group of the life tables that is in the census, and the census's spelling of it."""
    groups = list(dict.fromkeys(group for source in sources for group in source.both))
    people = folder / "people.parquet"
    if groups in ([], [EVERYONE]) or not people.exists():
        return {group: group for group in groups}
    with duckdb.connect() as connection:
        sql = "SELECT DISTINCT place_type, social_class FROM read_parquet(?) ORDER BY ALL"
        present = connection.execute(sql, [literal_path(people)]).fetchall()
    places, classes = ({_fold(row[at]): row[at] for row in present} | {None: None} for at in (0, 1))
    matched: dict[Group, Group] = {}
    for place, social_class in groups:
        for label, known, kind in ((place, places, "place type"), (social_class, classes, "social class")):
            if _fold(label) not in known:
                listed = ", ".join(list(filter(None, known.values()))[:12]) or "none"
                warnings.append(
                    f"The life table for the {kind} '{label}' was not used. The census has: {listed}."
                )
        if _fold(place) in places and _fold(social_class) in classes:
            spelt = (places[_fold(place)], classes[_fold(social_class)])
            if spelt not in matched.values():
                matched[place, social_class] = spelt
    if matched and EVERYONE not in matched:
        warnings.append(
            "There is no life table for everyone, so groups without their own borrow from the rest."
        )
    return matched


def _fold(label: str | None) -> str | None:
    return " ".join(label.casefold().split()) if label else None


def _distance(series: Series, year: int) -> float:
    """0 if the series covers a census, and more the further it is from doing so."""
    years = {known for known in series if known is not None}
    if years >= set(range(year - _YEARS_NEEDED, year)) or (year in years and year - 1 not in years):
        return 0
    nearest = min((abs(year - known) for known in years), default=np.inf)
    # A table for any year gives way to one for the census's own.
    return min(nearest + 0.25, 0.5 if None in series else np.inf)


def _choose(sources: list[LifeTables], group: Group, year: int) -> LifeTables | None:
    distances = [_distance(source.both.get(group, {}), year) for source in sources]
    return sources[int(np.argmin(distances))] if min(distances) < _FURTHEST_YEARS + 1 else None


def _survival(source: LifeTables, group: Group, year: int, warnings: list[str]) -> tuple[Floats, Floats, str]:
    children, women, basis = _follow(source.both[group], year)
    if _distance(source.both[group], year) >= 2:
        warnings.append(
            f"No life table covers the census of {year}. The nearest was used: {source.title}{basis}."
        )
    for female in (source.female.get(group, {}), source.female.get(EVERYONE, {})):
        if _distance(female, year) < _FURTHEST_YEARS + 1:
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


def _rows(year: int, group: Group, children: Floats, women: Floats) -> Iterator[Row]:
    for age in np.flatnonzero(np.isfinite(children)).tolist():
        yield (year, *group, "child", age, 0, float(children[age]))
    if np.isfinite(women[YOUNGEST_WOMAN:, 1]).any():
        for age, back in np.argwhere(np.isfinite(women)).tolist():
            if age >= YOUNGEST_WOMAN:
                yield (year, *group, "woman", age, back, float(women[age, back]))


def _write(path: Path, rows: list[Row]) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    types = {"SMALLINT": pa.int16(), "TINYINT": pa.int8(), "VARCHAR": pa.string(), "DOUBLE": pa.float64()}
    schema = pa.schema([(name, types[kind]) for name, kind in CROSS_TABS["survival"].columns.items()])
    pq.write_table(
        pa.table(list(map(list, zip(*rows, strict=True))), schema=schema), path, compression="zstd"
    )
