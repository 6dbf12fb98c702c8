"""Where a user says that a dataset's mortality comes from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from data.files.paths import reachable
from data.mortality.countries import find_country
from data.mortality.life_table_files import EVERYONE, Group, LifeTables, Series, read_life_tables
from estimators.errors import InputError
from estimators.mortality import life_tables as model


@dataclass(frozen=True)
class MortalitySources:
    """Each census takes the first that it can of: its own answers, a life table, a figure, the country's."""

    life_tables: Sequence[Path] = ()
    q5: float | None = None
    infant_mortality: float | None = None
    q5_by_year: Mapping[int, float] = field(default_factory=dict)
    country: str = ""
    census_mortality: bool = False

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def check(self) -> None:
        """Refuse unusable input now, and not at the end of a long import."""
        self.tables()
        for year in (None, *self.q5_by_year):
            self.figure(year)
        if self.country:
            find_country(self.country)

    def tables(self) -> list[LifeTables]:
        return _sources(self.life_tables)

    def figure(self, year: int | None) -> LifeTables | None:
        """The model table of the figure typed for a year."""
        if year is not None and year in self.q5_by_year:
            return _model_source(self.q5_by_year[year], None)
        return _model_source(self.q5, self.infant_mortality)

    def q5_in(self, year: int) -> float | None:
        from_infants = model.q5_given(self.infant_mortality) if self.infant_mortality else None
        return self.q5_by_year.get(year) or self.q5 or from_infants


def model_tables(title: str, q5: float, infant_mortality: float | None = None) -> LifeTables:
    tables: dict[Group, Series] = {EVERYONE: {None: model.model_life_table(q5, infant_mortality)}}
    return LifeTables(f"Log-quadratic model, from {title}", tables, tables)


@lru_cache(maxsize=8)
def _read_once(path: Path, _stamp: tuple[int, int, int]) -> LifeTables:
    return read_life_tables(path)


def _sources(paths: Sequence[Path]) -> list[LifeTables]:
    """One source for each file, except that a file for females joins its fellow for both sexes."""
    files = []
    for path in dict.fromkeys(reachable(Path(path)) for path in paths):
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
    return model_tables(f"{' and '.join(given)} per 1,000", q5, infant_mortality)


def _check_share(name: str, share: float, lowest: float, highest: float) -> None:
    if not lowest <= share <= highest:
        raise InputError(
            f"{name} must be between {lowest:g} and {highest:g}, and is {share:g}. "
            "Give it as a share of births: 150 per 1,000 is 0.15."
        )
