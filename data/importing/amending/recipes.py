"""Keeping how each census was read, and reading further files in the same way."""

import base64
import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from data.files.heading_match import squash
from data.files.paths import reachable
from data.importing.planning.layout import is_group
from data.importing.planning.parsing import SEALED, sealed
from data.importing.previews import preview
from data.importing.settings import ImportSettings
from data.library.format import Manifest, Recipe
from data.library.groups import OWN_PREFIX, column_of
from data.library.store import safe_file_name
from data.mortality.sources import MortalitySources
from data.mortality.stored import is_about_mortality
from estimators.core.wording import listed
from estimators.errors import InputError

_LARGEST_KEPT_FILE = 2_000_000
_DEFAULTS = ImportSettings()
# The settings that say how files are read. The others say something of the dataset.
READING = tuple(
    name for name in _DEFAULTS.for_manifest() if name not in (*vars(MortalitySources()), "census_dates")
)
# These say something of the dataset too, but ages that come from dates of birth hang on them.
DATING = ("country", "census_dates")
# These are true of one file, and not of the next.
_OF_ONE_FILE = ("year", "file_columns", "encoding", "decimal", "sheet")


def recipe_of(settings: ImportSettings, counted: Manifest) -> Recipe:
    """That of a fresh import."""
    record = {name: value for name, value in settings.for_manifest().items() if name in (*READING, *DATING)}
    if texts := settings.meanings.get("relationship"):
        record["meanings"] |= {"relationship": {sealed(text): texts[text] for text in texts}}
    given = {role: reachable(Path(path)) for role, path in own_files(settings).items()}
    files = {
        role: {"name": path.name, "content": base64.b64encode(path.read_bytes()).decode()}
        for role, path in given.items()
        if path.is_file() and path.stat().st_size <= _LARGEST_KEPT_FILE
    }
    warnings = [text for text in counted.import_report["warnings"] if not is_about_mortality(text)]
    notices = {text: said for text, said in counted.import_report["notices"].items() if text in warnings}
    report = counted.import_report | {"warnings": warnings, "notices": notices}
    return replace(counted.all_recipes[0], settings=record, files=files, report=report)


def own_files(settings: ImportSettings) -> dict[str, str]:
    return settings.lookups | ({"class_rules": settings.class_rules} if settings.class_rules else {})


def settings_of(recipe: Recipe, folder: Path) -> ImportSettings:
    """Its own files are written into `folder`. No path that a stored dataset names is ever read."""
    paths = {}
    for number, (role, file) in enumerate(recipe.files.items()):
        path = folder / f"recipe-{recipe.key}-{number}" / safe_file_name(file["name"])
        path.parent.mkdir(exist_ok=True)
        try:
            path.write_bytes(base64.b64decode(file["content"]))
        except ValueError:
            raise InputError(f"The dataset's copy of {path.name} is damaged. Import it again.") from None
        paths[role] = str(path)
    record = {name: value for name, value in recipe.settings.items() if name in READING}
    record |= {"class_rules": paths.pop("class_rules", None), "lookups": paths}
    return ImportSettings.from_json(json.dumps(record))


def lacking_files(recipe: Recipe, settings: ImportSettings) -> list[str]:
    """Those that the recipe used, and that are neither kept nor given."""
    used = recipe.settings.get("lookups", {}) | {"class_rules": recipe.settings.get("class_rules")}
    return [name for role, name in used.items() if name and role not in {*recipe.files, *own_files(settings)}]


def laid_over(kept: ImportSettings, given: ImportSettings) -> ImportSettings:
    """`given`, with the kept way of reading wherever it says nothing."""
    changes: dict[str, Any] = {}
    for name in READING:
        old, new = getattr(kept, name), getattr(given, name)
        if name in ("meanings", "file_columns"):
            changes[name] = {key: old.get(key, {}) | new.get(key, {}) for key in old | new}
        elif name == "husband_groups":
            changes[name] = tuple(dict.fromkeys((*old, *new)))
        elif isinstance(old, dict):
            changes[name] = old | new
        elif new == getattr(_DEFAULTS, name):
            changes[name] = old
    return replace(given, **changes)


def find_recipe(dataset: Manifest, key: str, paths: Sequence[Path] = (), year: int | None = None) -> Recipe:
    """By its key, or else by the names of its files and its year."""
    found = [recipe for recipe in dataset.all_recipes if key in ("", recipe.key)]
    if not found or "people" not in dataset.tables:
        raise InputError(f"'{dataset.name}' does not hold that census now, so it cannot be counted again.")
    names = tuple(path.name for path in paths)
    found = [one for one in found if any(name.startswith(names) for name in one.file_names)] or found
    found = [one for one in found if year in one.years] or found
    if len(found) > 1:
        choices = "; ".join(f"{listed(one.file_names, 3)} ({listed(one.years)})" for one in found)
        raise InputError(
            f"Which is to be counted again? Give its year, or files of the same names: {choices}."
        )
    return found[0]


def following(
    dataset: Manifest, given: ImportSettings, paths: Sequence[Path], workdir: Path
) -> tuple[ImportSettings, Recipe]:
    """The settings for files that join a dataset, and the recipe that they follow: the one most like them."""
    tables = _first_rows(dataset, given, paths, workdir)
    headings = {squash(column) for table in tables for column in table["columns"]}

    def fits(columns: str | Sequence[str]) -> bool:
        return headings >= set(map(squash, filter(None, [columns] if isinstance(columns, str) else columns)))

    def is_alike(recipe: Recipe) -> bool:
        layouts = {file.get("layout") for file in recipe.report.get("files", ())}
        has_columns = all(map(fits, recipe.columns.values()))
        return has_columns or any(table["layout"] in layouts for table in tables)

    recipe = max(reversed(dataset.all_recipes), key=lambda one: (is_alike(one), given.year in one.years))
    kept, read = settings_of(recipe, workdir), recipe.columns
    groups = {found["name"]: found["column"] for table in tables for found in table["likely_groups"]}
    meanings: dict[str, dict[str, str]] = {}
    for one in (*dataset.all_recipes, recipe):
        groups |= {name: columns for name, columns in one.settings.get("groups", {}).items() if fits(columns)}
        for field, texts in one.settings.get("meanings", {}).items():
            # A code means something else in another kind of file. A label does not.
            if is_group(field) or (one is recipe and is_alike(recipe)):
                meanings[field] = meanings.get(field, {}) | texts
    groups = {name: columns for name, columns in groups.items() if name in dataset.groups} | given.groups

    def applies(field: str) -> bool:
        return not field.startswith(OWN_PREFIX) or field in map(column_of, groups)

    if not is_alike(recipe):
        kept = ImportSettings(class_rules=kept.class_rules, farmers_apart=kept.farmers_apart)
    chosen = {f: c for own in kept.file_columns.values() for f, c in own.items() if not is_group(f) and c}
    kept = replace(
        kept,
        **{name: getattr(_DEFAULTS, name) for name in _OF_ONE_FILE},
        columns={field: columns for field, columns in (chosen | kept.columns).items() if fits(columns)},
        groups=groups,
        husband_groups=tuple(
            n for n, g in dataset.groups.items() if g.taken_from == "husband" and n in groups
        ),
        meanings={field: texts for field, texts in meanings.items() if applies(field)},
        lookups={f: path for f, path in kept.lookups.items() if applies(f) and fits(read.get(f, ()))},
    )
    return laid_over(kept, given), recipe


def _first_rows(
    dataset: Manifest, given: ImportSettings, paths: Sequence[Path], workdir: Path
) -> list[dict[str, Any]]:
    """Headings that nothing knows may be found only by the columns that the user named before."""
    try:
        return preview(paths, given, workdir)
    except InputError as error:
        columns = {f: c for one in dataset.all_recipes for f, c in one.settings.get("columns", {}).items()}
        try:
            return preview(paths, replace(given, columns=columns | given.columns), workdir)
        except InputError:
            raise error from None


def carried_over(given: ImportSettings, used: ImportSettings) -> str:
    """A sentence on what was taken from the recipe and could change the answer; "" if nothing was."""
    taken = []
    if used.age_shift and given.age_shift is None:
        taken.append(f"every age shifted by {used.age_shift:+d}")
    for field, texts in used.meanings.items():
        new = {text: texts[text] for text in texts if text not in given.meanings.get(field, ())}
        if new and not is_group(field):
            shown = [f"'{text}' as {new[text] or 'missing'}" for text in new if not text.startswith(SEALED)]
            taken.append(
                f"your meanings for {field.replace('_', ' ')}" + (f" ({listed(shown, 3)})" if shown else "")
            )
    taken += [Path(path).name for role, path in own_files(used).items() if role not in own_files(given)]
    return f"The new files were read as the earlier ones were, with {listed(taken)}." if taken else ""
