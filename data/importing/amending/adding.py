"""Adding a census, or more areas, to a stored dataset."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from data.files.grid import squash
from data.importing.amending.editing import TEXTS, Edit, apply_edit
from data.importing.counting.merging import Parts
from data.importing.previews import preview
from data.importing.reading.database import scratch_database
from data.importing.reading.work import PLACEHOLDER_YEAR
from data.importing.report import ImportReport
from data.importing.run import Progress, import_census
from data.importing.settings import ImportSettings
from data.library.amending import Amendment, amend_dataset
from data.library.dates import known_dates
from data.library.format import Manifest, read_manifest
from data.library.groups import column_of
from data.library.store import own_folder, work_folder
from data.mortality.sources import MortalitySources
from data.mortality.stored import is_about_mortality, set_mortality, stored_sources, years_by_basis
from estimators.errors import InputError

_SHARE_FOR_IMPORT = 0.9


def add_census(
    paths: Sequence[Path | str],
    settings: ImportSettings,
    library_folder: Path | str,
    progress: Progress | None = None,
    *,
    links: Path | None = None,
    rejected: Path | None = None,
    memory_limit: str | None = None,
) -> ImportReport:
    """Add files to the dataset `settings.name`, as if all had been imported together, and report on them."""
    library, name = Path(library_folder), settings.name
    tell = progress or (lambda share, step: None)
    settings.mortality.check()
    with amend_dataset(library, name) as amendment, work_folder(library) as workdir:
        before = amendment.manifest
        settings = _with_groups_of(before, settings, paths, workdir)
        report = import_census(
            paths,
            _for_the_part(settings),
            workdir,
            lambda share, step: tell(_SHARE_FOR_IMPORT * share, step),
            links=links,
            rejected=rejected,
            memory_limit=memory_limit,
        )
        _check_year(before, settings, report)
        tell(_SHARE_FOR_IMPORT, f"Adding to '{name}'")
        part = read_manifest(workdir / report.name)
        with scratch_database(workdir, memory_limit) as connection:
            parts = Parts(connection, [own_folder(library, name), workdir / report.name])
            doubts = _check_repeats(parts, name, list(map(int, report.years)))
            whole = parts.write(amendment.folder)
        kept = before.import_settings | {
            "groups": part.import_settings["groups"] | before.import_settings.get("groups", {})
        }
        dates = whole.census_dates
        if country := settings.country or kept.get("country"):
            dates = known_dates(whole.kind, {"country": country}, part.import_report) | before.census_dates
        amendment.manifest = replace(whole, name=name, import_settings=kept, census_dates=dates)
        warnings = _extend_mortality(amendment, settings.mortality, list(map(int, report.years)))
        texts: dict[str, Any] = {key: getattr(settings, key) or None for key in TEXTS}
        apply_edit(amendment, Edit(census_dates=settings.census_dates, **texts))
    tell(1, "Done")
    for year, counts in report.years.items():
        if q5 := amendment.manifest.mortality_details.get(year, {}).get("q5"):
            counts["q5"] = q5
    own = [warning for warning in report.warnings if not is_about_mortality(warning)]
    return replace(report, name=name, warnings=[*own, *doubts, *_differences(before, part), *warnings])


def _with_groups_of(
    dataset: Manifest, settings: ImportSettings, paths: Sequence[Path | str], workdir: Path
) -> ImportSettings:
    """The settings, with the dataset's own groups and classes wherever they do not say otherwise."""
    stored = dataset.import_settings
    groups = dict(settings.groups)
    if lacking := [name for name in dataset.groups if name not in groups]:
        tables = preview(paths, settings, workdir)
        headings = {squash(column) for table in tables for column in table["columns"]}
        likely = {found["name"]: found["column"] for t in tables for found in t["likely_groups"]}
        for name in lacking:
            columns = stored.get("groups", {}).get(name, [])
            columns = [columns] if isinstance(columns, str) else columns
            if columns and headings >= set(map(squash, columns)):
                groups[name] = columns
            elif name in likely:
                groups[name] = likely[name]
    by_husband = [name for name, group in dataset.groups.items() if group.taken_from == "husband"]
    labelled = ("place_type", "social_class", *map(column_of, groups))
    meanings = {field: texts for field, texts in stored.get("meanings", {}).items() if field in labelled}
    return replace(
        settings,
        groups=groups,
        husband_groups=tuple({*settings.husband_groups, *filter(groups.__contains__, by_husband)}),
        farmers_apart=settings.farmers_apart or bool(stored.get("farmers_apart")),
        meanings=settings.meanings
        | {field: texts | settings.meanings.get(field, {}) for field, texts in meanings.items()},
    )


def _for_the_part(settings: ImportSettings) -> ImportSettings:
    """Mortality and the description are set on the whole."""
    unset: dict[str, Any] = dict.fromkeys(TEXTS, "")
    unset |= {"life_tables": (), "q5": None, "infant_mortality": None, "q5_by_year": {}}
    return replace(
        settings,
        name="the new files",
        country="",
        census_dates=(),
        census_mortality=False,
        **unset,
    )


def _check_year(dataset: Manifest, settings: ImportSettings, report: ImportReport) -> None:
    year = str(PLACEHOLDER_YEAR)
    is_guess = settings.year is None and any(f"stands as {year}" in text for text in report.warnings)
    if is_guess and year not in dataset.import_report.get("years", ()):
        raise InputError(
            f"The files give no census year, so nothing was added to '{dataset.name}'. Give --year."
        )


def _check_repeats(parts: Parts, name: str, years: list[int]) -> list[str]:
    """Refuse people who are there already, and warn where a few might be."""
    if repeats := parts.repeats(0, 1):
        raise InputError(
            f"These files hold people who are already in '{name}': {repeats}. They would count twice, so "
            "nothing was added. Leave them out, or import all the files together."
        )
    if place := parts.shared_place(parts.doubtful_years()):
        raise InputError(
            f"'{name}' already has people from {place}, and they could count twice, so nothing was added. "
            "If these are other people, import them under another name, and join the two with "
            "`fertility-explorer merge`."
        )
    if place := parts.shared_place(years):
        return [
            f"'{name}' already had people from {place}. No repeats were found, but a few repeated households "
            "would not be seen."
        ]
    return []


def _extend_mortality(amendment: Amendment, given: MortalitySources, years: list[int]) -> list[str]:
    """What is given serves the added years. Otherwise they take what the dataset was given."""
    manifest = amendment.manifest
    known, stored = years_by_basis(manifest), stored_sources(manifest)
    lacking = known.get("", set())
    if replace(given, q5_by_year={}):
        sources, renewed = replace(given, country=given.country or stored.country), lacking | set(years)
    else:
        sources = replace(stored, q5_by_year={**stored.q5_by_year, **given.q5_by_year})
        renewed = (lacking & set(years)) | set(given.q5_by_year)
    if sources.census_mortality:
        # More wives have answered, which changes their census and any that borrows from it.
        renewed |= known.get("census", set()) | known.get("borrowed", set())
    warnings = set_mortality(amendment, sources, renewed) if sources and renewed else []
    if bare := sorted(years_by_basis(amendment.manifest).get("", set()) & set(years)):
        warnings.append(
            f"The rates of {', '.join(map(str, bare))} leave out children who have died. Edit the dataset to "
            "give a life table or mortality figure."
        )
    return warnings


def _differences(dataset: Manifest, part: Manifest) -> list[str]:
    """What the dataset has that the new files lack, and the other way round."""
    warnings = [
        f"The new files have no column for {name}, so their people are in none of its groups "
        f"(--group {name}=COLUMN)."
        for name in dataset.groups
        if name not in part.groups
    ]
    warnings += [
        f"Only the new files have {name}: those already in the dataset are in none of its groups."
        for name in part.groups
        if name not in dataset.groups
    ]
    used = [
        {*s.get("lookups", {}).values(), s.get("class_rules")}
        for s in (dataset.import_settings, part.import_settings)
    ]
    if unused := sorted(filter(None, used[0] - used[1])):
        warnings.append(
            f"The dataset was made with {', '.join(unused)}, and the new files were read without."
        )
    return warnings
