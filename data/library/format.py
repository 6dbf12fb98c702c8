"""The dataset format: Parquet cross-tabs beside a `datapackage.json`. See docs/dataset-format.md."""

import hashlib
import json
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import date
from pathlib import Path
from typing import Any, Literal

from data.library.groups import STANDARD_GROUPS, Group, check_own_names, column_of
from data.library.migrations import migrated
from estimators.errors import InputError

FORMAT_VERSION = 3
MANIFEST_NAME = "datapackage.json"
BIRTHS_SOURCE = "Registered births: "  # Starts the title of such a source.

# `married` means married with the spouse in the household.
STATUSES = ("single", "married", "spouse_absent", "widowed", "divorced", "unknown")
# Whether a wife's answers on her marriage hold together; the first fault found is recorded.
SAMPLES = ("kept", "duration_missing", "age_at_marriage_implausible", "children_inconsistent")
# Why a child has no mother in the cross-tab, unless `linked`.
LINKS = ("linked", "no_mother", "age_implausible", "step_or_adopted")
OLDEST_AGE = 110
OLDEST_CHILD = 14
BAND = 5  # Years. A column named `..._from` holds the first year of such a band.
# The children whose next sibling is sought: their ages, their mother's at their birth, and how far to look.
GAP_CHILD_AGES, GAP_BIRTH_AGES, LONGEST_GAP = range(5, 13), range(25, 40), 5


@dataclass(frozen=True)
class CrossTab:
    """One Parquet file. Rows with equal keys add up, except in `survival`, `shapes` and `area_measures`."""

    keys: dict[str, str]
    measures: dict[str, str]
    required: bool = False

    @property
    def columns(self) -> dict[str, str]:
        return self.keys | self.measures

    def with_groups(self, names: Iterable[str]) -> "CrossTab":
        """The table in a dataset that has these groups of its own. They go wherever all the others do."""
        if not self.keys.keys() >= STANDARD_GROUPS.keys():
            return self
        return replace(self, keys=_GROUP | {column_of(name): "VARCHAR" for name in names} | self.keys)


# NULL in a group column means unknown. A wife's class is her husband's, a man's is his own, and other
# women have none. A linked child's groups are its mother's; an unlinked child has its own place and no class.
_PLACE = {"year": "SMALLINT", "area": "VARCHAR", "place_type": "VARCHAR"}
_GROUP = _PLACE | {"social_class": "VARCHAR"}
# The sum of weights, and the sum of squared weights that the intervals need.
_COUNT = {"n": "DOUBLE", "n2": "DOUBLE"}
_TRUTH = {"births": "DOUBLE", "exposure": "DOUBLE"}

CROSS_TABS = {
    # Everyone of known age. `sex` is F, M or NULL. `servant` is true for unmarried female servants only.
    "people": CrossTab(
        _GROUP | {"sex": "VARCHAR", "age": "TINYINT", "status": "VARCHAR", "servant": "BOOLEAN"},
        _COUNT,
        required=True,
    ),
    # The `married` women of `people` again. `gap_sum` is the weighted sum of husband's age less wife's,
    # over the `gap_n` wives whose husband's age is known.
    "wives": CrossTab(
        _GROUP | {"age": "TINYINT", "years_married": "TINYINT", "sample": "VARCHAR"},
        _COUNT | {"gap_sum": "DOUBLE", "gap_n": "DOUBLE"},
        required=True,
    ),
    # Everyone aged 0-14. The mother's columns are NULL unless `link` is `linked`, and `mother_sample`
    # is NULL unless she is `married`.
    "children": CrossTab(
        _GROUP
        | {"child_age": "TINYINT", "link": "VARCHAR", "mother_age": "TINYINT"}
        | {"mother_status": "VARCHAR", "mother_sample": "VARCHAR"},
        _COUNT,
        required=True,
    ),
    # Linked children under five who are older than their mother's years married, where those are plausible.
    "children_before_marriage": CrossTab(_GROUP | {"child_age": "TINYINT", "mother_age": "TINYINT"}, _COUNT),
    # Kept wives who gave their children ever born. `marriage_age` is age less years married.
    "families": CrossTab(
        _GROUP | {"marriage_age": "TINYINT", "years_married": "TINYINT", "children_born": "TINYINT"}, _COUNT
    ),
    # Kept wives under 45, married under 15 years, who gave their children both born and living.
    "child_survival": CrossTab(_GROUP | {"children_born": "TINYINT", "children_living": "TINYINT"}, _COUNT),
    # The linked children of those wives.
    "child_survival_ages": CrossTab(_GROUP | {"child_age": "TINYINT"}, _COUNT),
    # The wives of `families` again. `children_dead` is NULL for those who did not say.
    "child_deaths": CrossTab(
        _GROUP
        | dict.fromkeys(
            ("marriage_age_from", "years_married_from", "children_born", "children_dead"), "TINYINT"
        ),
        _COUNT,
    ),
    # The children of `married` mothers again, at `GAP_CHILD_AGES` and `GAP_BIRTH_AGES`. `gap` is the years to
    # the next younger sibling at home; NULL if over `LONGEST_GAP`, and 0 for all but one of the same age.
    # Like `child_deaths`, it is whole only where it adds up to the table that it repeats: a part of the
    # dataset may be from an earlier version, or from a table of counts.
    "sibling_gaps": CrossTab(
        _GROUP | dict.fromkeys(("birth_age_from", "child_age", "gap"), "TINYINT"), _COUNT
    ),
    # How many households have each hash of their members' sexes and ages, so that none is added twice.
    "household_marks": CrossTab(
        {"year": "SMALLINT", "size": "TINYINT", "mark": "INTEGER"}, {"households": "INTEGER"}
    ),
    # For each census `year`; NULL in a group column means any. `child`: the share of births alive at census
    # `age` 0-14, with `years_back` 0. `woman`: the chance that a woman of census `age` 15-65 survived the
    # last `years_back` (0-15) years.
    "survival": CrossTab(
        {"year": "SMALLINT", "place_type": "VARCHAR", "social_class": "VARCHAR"}
        | {"kind": "VARCHAR", "age": "TINYINT", "years_back": "TINYINT"},
        {"probability": "DOUBLE"},
    ),
    # Here `year` is the calendar year of birth.
    "registered_births": CrossTab(_PLACE, {"legitimate": "DOUBLE", "illegitimate": "DOUBLE"}),
    # Simulated truth: births in marriage and years lived married, at each `age`, in the five years
    # before the census.
    "true_marital": CrossTab(_GROUP | {"age": "TINYINT"}, _TRUTH),
    # Simulated truth: all births and all women's years, for each year before the census (0 is the last).
    "true_overall": CrossTab(_PLACE | {"years_back": "TINYINT", "age": "TINYINT"}, _TRUTH),
    # The map. `name` is as in the map's file, `area` is NULL if it has no pair, and a NULL `year` is any.
    "shapes": CrossTab(
        {"year": "SMALLINT", "name": "VARCHAR", "area": "VARCHAR"}, {"label": "VARCHAR", "wkt": "VARCHAR"}
    ),
    # Figures that someone else computed. A dataset may hold these in place of people.
    "area_measures": CrossTab(
        _PLACE | dict.fromkeys(("code", "district", "county", "measure"), "VARCHAR"), {"value": "DOUBLE"}
    ),
    # Beside each figure that was computed here: its 95% interval, and the events `expected` at the rates of
    # all areas, which say how far chance moves it. In both tables, a NULL `area` is the areas together.
    "area_estimates": CrossTab(
        _PLACE | {"measure": "VARCHAR"},
        dict.fromkeys(("lower", "upper", "expected"), "DOUBLE")
        | dict.fromkeys(("note", "flag", "period"), "VARCHAR"),
    ),
}
# These come from census files. Nothing changes them but counting again, or moving or removing a census.
COUNTED = [name for name, table in CROSS_TABS.items() if table.measures.keys() & {"n", "households"}]
# Every other is a number: Frictionless reads a column of integers as floats if it has a NULL.
_FIELD_TYPES = {"VARCHAR": "string", "BOOLEAN": "boolean"}


@dataclass(frozen=True)
class Source:
    title: str
    publisher: str = ""
    licence: str = ""
    url: str = ""


@dataclass(frozen=True)
class Recipe:
    """How the files of one import were read, and what was found in them."""

    key: str  # Marks its rows, in a dataset that has several recipes.
    settings: dict[str, Any] = field(default_factory=dict)
    # The user's class rules and look-up tables, by setting or field: a `name`, and `content` in base 64.
    files: dict[str, dict[str, str]] = field(default_factory=dict)
    moved: dict[str, int | None] = field(default_factory=dict)  # A year as read to its year now, or None.
    report: dict[str, Any] = field(default_factory=dict)
    cautions: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def years(self) -> list[int]:
        return sorted(map(int, self.report.get("years", ())))

    @property
    def columns(self) -> dict[str, list[str]]:
        """Those that each field was read from."""
        files = self.report.get("files", ())
        return {field: read for file in files for field, read in file.get("columns", {}).items()}

    @property
    def given_year(self) -> int | None:
        """The year now, if all the files are of it and their rows do not state it."""
        is_one_census = len(self.years) == 1 and None not in self.moved.values()
        return self.years[0] if is_one_census and "year" not in self.columns else None

    @property
    def file_names(self) -> list[str]:
        return [file["name"] for file in self.report.get("files", ()) if "name" in file]


@dataclass(frozen=True)
class Manifest:
    """What `datapackage.json` says of a dataset."""

    name: str
    title: str
    kind: Literal["census", "simulated", "published", "computed"] = "census"
    description: str = ""
    author: str = ""  # Who made the dataset.
    credit: str = ""  # One short line, printed under every figure.
    sources: tuple[Source, ...] = ()
    licence: str = ""
    citation: str = ""
    mortality: dict[str, str] = field(default_factory=dict)  # Census year to where its survival comes from.
    mortality_details: dict[str, dict[str, Any]] = field(default_factory=dict)  # Its basis, q5 and caution.
    census_dates: dict[str, str] = field(default_factory=dict)  # Census year to its day, where known.
    cautions: dict[str, list[str]] = field(default_factory=dict)  # Census year to what its import found.
    notes: tuple[str, ...] = ()  # Limits that a reader of the results should know.
    groups: dict[str, Group] = field(default_factory=dict)  # The dataset's own, by name.
    # The next three are by group. The files keep the labels as imported, so a merge can be undone.
    group_order: dict[str, list[str]] = field(default_factory=dict)  # Stored labels, in order.
    relabelled: dict[str, dict[str, str]] = field(default_factory=dict)  # Stored to shown; "" is unknown.
    compared: dict[str, list[str]] = field(default_factory=dict)  # Shown labels, in place of the largest.
    map_pairs: dict[str, dict[str, str]] = field(default_factory=dict)  # By map file: stored area to place.
    recipes: tuple[Recipe, ...] = ()
    import_settings: dict[str, Any] = field(default_factory=dict)
    import_report: dict[str, Any] = field(default_factory=dict)
    resources: tuple[dict[str, str], ...] = ()  # Name, path and checksum of each file; set on writing.

    @property
    def tables(self) -> list[str]:
        """The names of those that are stored."""
        return [name for name in CROSS_TABS if any(resource["name"] == name for resource in self.resources)]

    def cross_tab(self, name: str) -> CrossTab:
        return CROSS_TABS[name].with_groups(self.groups)

    def stored_table(self, name: str) -> CrossTab:
        """The file keeps each recipe's counts apart, so that they can be counted again alone."""
        table = self.cross_tab(name)
        if len(self.recipes) < 2 or name not in COUNTED:
            return table
        return replace(table, keys=table.keys | {"recipe": "VARCHAR"})

    @property
    def all_recipes(self) -> tuple[Recipe, ...]:
        """A dataset that kept none has what it says of its import, as one."""
        people = "".join(
            resource["hash"][-12:] for resource in self.resources if resource["name"] == "people"
        )
        found = Recipe(people, self.import_settings, {}, {}, self.import_report, self.cautions, [*self.notes])
        return self.recipes or (found,)


def file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()


def changed_files(folder: Path, manifest: Manifest) -> list[str]:
    """The tables that are missing or fail their checksums. This is quicker than opening the dataset."""
    checksums = {resource["name"]: resource["hash"] for resource in manifest.resources}
    changed = []
    for name, table in CROSS_TABS.items():
        if name in checksums or (table.required and "area_measures" not in checksums):
            try:
                is_sound = file_checksum(folder / f"{name}.parquet") == checksums.get(name)
            except OSError:
                is_sound = False
            if not is_sound:
                changed.append(f"{name}.parquet")
    return changed


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """Describe the tables that are in `folder`, as a Frictionless data package. Call it last."""
    paths = [folder / f"{name}.parquet" for name in CROSS_TABS]
    record = {"format_version": FORMAT_VERSION} | asdict(manifest)
    # Frictionless allows fewer names than the library does.
    if (plain := re.sub(r"[^a-z0-9._-]", "-", manifest.name.lower())) != manifest.name:
        record |= {"name": plain, "dataset_name": manifest.name}
    if manifest.licence:
        licence_name = "-".join(re.findall(r"[A-Za-z0-9.]+", manifest.licence))[:60] or "other"
        record["licenses"] = [{"name": licence_name, "title": manifest.licence}]
    if manifest.author:
        record["contributors"] = [{"title": manifest.author, "role": "author"}]
    record["resources"] = [_resource(path, manifest) for path in paths if path.exists()]
    text = json.dumps(record, indent=1, ensure_ascii=False)
    (folder / MANIFEST_NAME).write_text(text + "\n", encoding="utf-8", newline="\n")


def _resource(path: Path, manifest: Manifest) -> dict[str, Any]:
    columns = manifest.stored_table(path.stem).columns
    described = [{"name": name, "type": _FIELD_TYPES.get(kind, "number")} for name, kind in columns.items()]
    return {
        "name": path.stem,
        "path": path.name,
        "format": "parquet",
        "hash": file_checksum(path),
        "schema": {"fields": described},
    }


def read_manifest(folder: Path) -> Manifest:
    """Read a dataset's description, refusing one that is damaged or from a later release."""
    try:
        record = json.loads((folder / MANIFEST_NAME).read_text(encoding="utf-8"))
        version = record["format_version"]
        if version > FORMAT_VERSION:
            raise InputError(
                f"The dataset '{folder.name}' has format version {version}, and this release reads up to "
                f"{FORMAT_VERSION}. Upgrade Fertility Explorer to open it."
            )
        return _manifest_from(migrated(record))
    except InputError:
        raise
    except (OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise InputError(
            f"The dataset '{folder.name}' is damaged: its {MANIFEST_NAME} cannot be read "
            f"({type(error).__name__}). Import it again."
        ) from error


def _manifest_from(record: dict[str, Any]) -> Manifest:
    known = {f.name: record[f.name] for f in fields(Manifest) if f.name in record}
    known["name"] = record.get("dataset_name", record["name"])
    known["sources"] = tuple(Source(**source) for source in known.get("sources", ()))
    known["groups"] = {name: Group(**group) for name, group in known.get("groups", {}).items()}
    known["recipes"] = tuple(Recipe(**recipe) for recipe in known.get("recipes", ()))
    known["notes"] = tuple(str(note) for note in known.get("notes", ()))
    known["resources"] = tuple(
        {"name": r["name"], "path": r["path"], "hash": r["hash"]} for r in record["resources"]
    )
    manifest = Manifest(**known)
    _check_types(manifest)
    return manifest


def _check_types(manifest: Manifest) -> None:
    """A dataset may come from anyone, and its groups' names and recipes' keys go into SQL."""
    check_own_names(list(manifest.groups))
    texts = [manifest.title, manifest.description, manifest.credit, manifest.licence, manifest.citation]
    texts += [manifest.author, *(group.title for group in manifest.groups.values())]
    texts += [*manifest.mortality.values(), *(t for s in manifest.sources for t in asdict(s).values())]
    texts += [details.get("caution", "") for details in manifest.mortality_details.values()]
    for lists in (manifest.group_order, manifest.compared, manifest.cautions):
        texts += [text for listed in lists.values() for text in listed]
    texts += [label for labels in manifest.relabelled.values() for label in labels.values()]
    texts += [place for pairs in manifest.map_pairs.values() for place in pairs.values()]
    for recipe in manifest.recipes:
        texts += [*recipe.settings.keys(), *recipe.moved.keys(), *recipe.notes, *recipe.file_names]
        texts += [file[part] for file in recipe.files.values() for part in ("name", "content")]
        texts += [*map(str, recipe.years), *(text for listed in recipe.cautions.values() for text in listed)]
    texts += [*manifest.import_settings.keys(), *manifest.import_report.keys()]
    texts += [str(date.fromisoformat(day)) for day in manifest.census_dates.values()]
    if (
        manifest.kind not in ("census", "simulated", "published", "computed")
        or not all(re.fullmatch(r"[0-9a-f+]*", recipe.key) for recipe in manifest.recipes)
        or not all(isinstance(text, str) for text in texts)
        or any(group.taken_from not in ("wife", "husband") for group in manifest.groups.values())
    ):
        raise ValueError("a field has the wrong type")
