"""Changing the mortality of some of a stored dataset's censuses, and keeping that of the rest."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import duckdb

from data.files.paths import literal_path
from data.library.amending import Amendment
from data.library.dates import known_dates
from data.library.format import CROSS_TABS, Manifest
from data.library.writing import write_cross_tab
from data.mortality.sources import MortalitySources
from data.mortality.survival_table import write_mortality
from estimators.errors import InputError

_ABOUT_MORTALITY = re.compile("mortality|life table|children who have died|women's survival", re.IGNORECASE)
_DATED_TABLE = re.compile("table for [0-9]|cohorts followed")


def is_about_mortality(warning: str) -> bool:
    return bool(_ABOUT_MORTALITY.search(warning)) and "no census year" not in warning


def stored_sources(manifest: Manifest) -> MortalitySources:
    """What the dataset was last given, but for life tables, of which it keeps only the names."""
    settings = manifest.import_settings
    return MortalitySources(
        q5=settings.get("q5"),
        infant_mortality=settings.get("infant_mortality"),
        q5_by_year={int(year): share for year, share in settings.get("q5_by_year", {}).items()},
        country=settings.get("country", ""),
        census_mortality=settings.get("census_mortality", False),
    )


def years_by_basis(manifest: Manifest) -> dict[str, set[int]]:
    """The censuses by the basis of their mortality: "" is none, and "borrowed" is another time or place."""
    years: dict[str, set[int]] = {}
    for year in manifest.import_report.get("years", manifest.mortality):
        details = manifest.mortality_details.get(
            year, {"basis": "table" if year in manifest.mortality else ""}
        )
        is_borrowed = details["basis"] in ("figure", "country") and details.get("caution")
        years.setdefault("borrowed" if is_borrowed else details["basis"], set()).add(int(year))
    return years


def set_mortality(amendment: Amendment, sources: MortalitySources, years: Collection[int]) -> list[str]:
    """Give `years` their survival from `sources`, or none if those are empty. Return any warnings."""
    path, warnings = amendment.folder / "survival.parquet", list[str]()
    table = CROSS_TABS["survival"]
    with duckdb.connect() as connection:
        connection.execute(f"CREATE TABLE kept ({', '.join(map(' '.join, table.columns.items()))})")
        keep = "INSERT INTO kept FROM read_parquet(?) WHERE NOT list_contains(?::INTEGER[], year)"
        if path.exists():
            connection.execute(keep, [literal_path(path), list(years)])
        # A figure for a census that is left as it is has not gone unused.
        others = set(map(int, amendment.manifest.mortality)) - set(years)
        figures = {year: share for year, share in sources.q5_by_year.items() if year not in others}
        written = write_mortality(
            amendment.folder, years, replace(sources, q5_by_year=figures), warnings.append
        )
        if path.exists():
            connection.execute(keep, [literal_path(path), []])
        if connection.execute("FROM kept LIMIT 1").fetchall():
            write_cross_tab(connection, table, "FROM kept", path)

    manifest, renewed = amendment.manifest, set(map(str, years))

    def by_year(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
        return dict(sorted(({year: old[year] for year in old.keys() - renewed} | new).items()))

    details = by_year(manifest.mortality_details, {year: found.details for year, found in written.items()})
    settings = manifest.import_settings | _as_settings(sources)
    dates = manifest.census_dates
    if sources.country:
        # A date that was guessed from the layout gives way to the country's. One that was typed stays.
        guessed = known_dates(manifest.kind, manifest.import_settings, manifest.import_report)
        typed = {year: day for year, day in dates.items() if day != guessed.get(year)}
        dates = by_year(dates, known_dates(manifest.kind, settings, manifest.import_report) | typed)
    amendment.manifest = replace(
        manifest,
        mortality=by_year(manifest.mortality, {year: found.description for year, found in written.items()}),
        mortality_details=details,
        import_settings=settings,
        import_report=_report(manifest.import_report, renewed, details, warnings),
        census_dates=dates,
    )
    return warnings


def renew_mortality(amendment: Amendment, moved: Mapping[int, int]) -> list[str]:
    """Work out again whatever hangs on a census's answers or its year. `moved` is by the new year."""
    before = amendment.manifest
    country, known = stored_sources(before).country, years_by_basis(before)
    answered = known.get("census", set())
    basis = {int(year): details["basis"] for year, details in before.mortality_details.items()}
    borrowers = {year for year in known.get("borrowed", ()) if basis[year] == "figure"}
    national = {
        year for year in moved if basis.get(year) == "country" or (country and year in known.get("", ()))
    }
    warnings = []
    for years, has_answers in ((answered | borrowers, bool(answered)), (national, False)):
        if years:
            with suppress(InputError):  # Nothing can serve them now, which is said below.
                set_mortality(amendment, MortalitySources(), years)
                warnings += set_mortality(
                    amendment, MortalitySources(country=country, census_mortality=has_answers), years
                )
    if lost := sorted(before.mortality.keys() - amendment.manifest.mortality.keys()):
        warnings.append(
            f"The rates of {', '.join(lost)} now leave out children who have died. Give a figure."
        )
    details = dict(amendment.manifest.mortality_details)
    for new, old in moved.items():
        if _DATED_TABLE.search(before.mortality.get(str(new), "")):
            caution = f"The life table of {new} was chosen when the census was dated {old}. Give it again."
            details[str(new)] = {"basis": "table", "q5": None, "caution": caution}
            warnings.append(caution)
    report = amendment.manifest.import_report
    if warnings:
        report = report | {"warnings": list(dict.fromkeys([*report.get("warnings", ()), *warnings]))}
    amendment.manifest = replace(
        amendment.manifest,
        import_settings=before.import_settings,
        census_dates=before.census_dates,
        mortality_details=details,
        import_report=report,
    )
    return warnings


def _as_settings(sources: MortalitySources) -> dict[str, Any]:
    return asdict(sources) | {
        "life_tables": [Path(path).name for path in sources.life_tables],
        "q5_by_year": {str(year): share for year, share in sources.q5_by_year.items()},
    }


def _report(
    report: dict[str, Any], renewed: set[str], details: dict[str, Any], warnings: list[str]
) -> dict[str, Any]:
    """The import report without what it said of the mortality that has been replaced."""
    if "years" not in report:
        return report
    years = {
        year: {key: counts[key] for key in counts if key != "q5"}
        | ({"q5": q5} if (q5 := details.get(year, {}).get("q5")) else {})
        for year, counts in report["years"].items()
    }
    kept = [
        warning
        for warning in report.get("warnings", ())
        if not is_about_mortality(warning) or any(year in warning for year in years.keys() - renewed)
    ]
    return report | {"years": years, "warnings": list(dict.fromkeys(kept + warnings))}
