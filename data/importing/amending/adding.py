"""Putting fresh counts into a stored dataset: beside its own, or in place of some of them."""

import shutil
from dataclasses import replace
from pathlib import Path

from data.importing.amending.censuses import keep_counts, move_years, with_recipes
from data.importing.amending.recipes import READING, find_recipe
from data.importing.counting.merging import Parts
from data.importing.reading.database import scratch_database
from data.importing.settings import ImportSettings
from data.library.amending import Amendment
from data.library.dates import known_dates
from data.library.format import COUNTED, Manifest, write_manifest
from data.library.labels import stored_years
from data.mortality.sources import MortalitySources
from data.mortality.stored import renew_mortality, set_mortality, stored_sources, years_by_basis
from estimators.errors import InputError


def add_counts(
    dataset: Amendment, new: Amendment, given: ImportSettings, memory_limit: str | None, may_overlap: bool
) -> list[str]:
    """As if all had been imported together. Return any warnings.

    `may_overlap` lets them share a place even where repeated households could not be seen.
    """
    before, (recipe,) = dataset.manifest, new.manifest.recipes
    # The same file may be there already, under a year that was corrected.
    while any(recipe.key == other.key for other in before.all_recipes):
        recipe = replace(recipe, key=f"{recipe.key}+")
    new.manifest = replace(new.manifest, recipes=(recipe,))
    whole, doubts = _join(_copy(dataset, new), new, dataset.folder, memory_limit, may_overlap)
    kept = before.import_settings | {
        "groups": recipe.settings["groups"] | before.import_settings.get("groups", {})
    }
    dates = whole.census_dates
    if country := given.country or kept.get("country"):
        dates = known_dates(whole.kind, {"country": country}, recipe.report) | before.census_dates
    whole = replace(whole, name=before.name, import_settings=kept, census_dates=dates)
    dataset.manifest = with_recipes(whole, whole.recipes)
    warnings = _extend_mortality(dataset, given.mortality, recipe.years)
    return [*doubts, *_differences(before, new.manifest), *warnings]


def replace_counts(
    dataset: Amendment, new: Amendment, given: ImportSettings, memory_limit: str | None
) -> list[str]:
    """In place of those of the same recipe. Whatever the user has said of the dataset stays."""
    (recipe,), warnings = new.manifest.recipes, []
    old, years = find_recipe(dataset.manifest, recipe.key), stored_years(dataset.folder)
    others = [other for other in dataset.manifest.all_recipes if other.key != recipe.key]
    is_alone = not any(year in other.years for other in others for year in old.years)
    if is_alone and len(old.years) == len(recipe.years) == 1 and recipe.years[0] not in years:
        warnings = move_years(dataset, {old.years[0]: recipe.years[0]})
    before, years = dataset.manifest, stored_years(dataset.folder)
    if others:
        rest = _copy(dataset, new)
        keep_counts(rest, others, {}, {})
        whole, _ = _join(rest, new, dataset.folder, memory_limit, may_overlap=True)
    else:
        whole = replace(new.manifest, relabelled=before.relabelled)
        for name in COUNTED:
            (dataset.folder / f"{name}.parquet").unlink(missing_ok=True)
            if (path := new.folder / f"{name}.parquet").exists():
                shutil.copyfile(path, dataset.folder / path.name)
    groups = {
        name: replace(group, title=before.groups.get(name, group).title)
        for name, group in whole.groups.items()
    }
    counted = replace(
        before,
        groups=groups,
        group_order=before.group_order | whole.group_order,
        relabelled=whole.relabelled,
        census_dates=whole.census_dates | before.census_dates,
        import_settings=before.import_settings
        | ({} if others else {key: recipe.settings[key] for key in READING}),
    )
    dataset.manifest = with_recipes(
        counted, [recipe if one.key == recipe.key else one for one in before.all_recipes]
    )
    if gone := set(years) - set(stored_years(dataset.folder)):
        warnings += move_years(dataset, dict.fromkeys(gone))
    renewed = recipe.years if given.mortality else [year for year in recipe.years if year not in years]
    if renewed:
        return warnings + _extend_mortality(dataset, given.mortality, renewed)
    return warnings + renew_mortality(dataset, {})


def _copy(dataset: Amendment, new: Amendment) -> Amendment:
    folder = new.folder.parent.parent / "before" / dataset.folder.name
    return Amendment(shutil.copytree(dataset.folder, folder), dataset.manifest)


def _join(
    old: Amendment, new: Amendment, target: Path, memory_limit: str | None, may_overlap: bool
) -> tuple[Manifest, list[str]]:
    for part in (old, new):
        write_manifest(part.folder, part.manifest)
    with scratch_database(old.folder.parent.parent, memory_limit) as connection:
        parts = Parts(connection, [old.folder, new.folder])
        doubts = _check_repeats(parts, old.manifest.name, new.manifest.recipes[0].years, may_overlap)
        return parts.write(target), doubts


def _check_repeats(parts: Parts, name: str, years: list[int], may_overlap: bool) -> list[str]:
    """Refuse people who are there already, and warn where a few might be."""
    if repeats := parts.repeats(0, 1):
        raise InputError(
            f"These files hold people who are already in '{name}': {repeats}. They would count twice, so "
            "nothing was added. Leave them out, or import all the files together."
        )
    if place := parts.shared_place(parts.doubtful_years()):
        if may_overlap:
            return []
        raise InputError(
            f"'{name}' already has people from {place}, and they could count twice, so nothing was added. "
            "If these are other people, add them on the Data page, or import them under another name and "
            "join the two with `fertility-explorer merge`."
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
        f"The new files have no column for {name}, so their people are in none of its groups."
        for name in dataset.groups
        if name not in part.groups
    ]
    warnings += [
        f"Only the new files have {name}: those already in the dataset are in none of its groups."
        for name in part.groups
        if name not in dataset.groups
    ]
    return warnings
