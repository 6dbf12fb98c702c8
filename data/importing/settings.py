"""Everything that a user decides about an import."""

import json
import os
import re
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Literal

from data.library.dates import dates_by_year, known_dates
from data.library.format import Manifest, Source
from data.library.groups import Group, check_own_names, column_of, group_name, title_of
from data.mortality.countries import find_country
from data.mortality.sources import MortalitySources
from estimators.errors import InputError


@dataclass(frozen=True)
class ImportSettings:
    """The layout's guesses hold wherever a setting is left alone. See docs/importing.md."""

    name: str
    year: int | None = None  # For files without a year of their own.
    layout: str = "auto"
    # Field to its column, or to several that identify a household or name a group together. "" for none.
    columns: dict[str, str | list[str]] = field(default_factory=dict)
    # The same for one file or table, by its name. These win.
    file_columns: dict[str, dict[str, str | list[str]]] = field(default_factory=dict)
    groups: dict[str, str | list[str]] = field(default_factory=dict)  # The dataset's own, each to its column.
    husband_groups: tuple[str, ...] = ()  # Those of them in which a couple takes the husband's value.
    # Field to {text in the file: the same in the plain format}. "" for missing.
    meanings: dict[str, dict[str, str]] = field(default_factory=dict)
    lookups: dict[str, str] = field(default_factory=dict)  # Area, place type or class to its look-up file.
    class_rules: str | None = None  # A file of rules from occupations to classes, tried before ours.
    farmers_apart: bool = False
    ignore_pointers: bool = False
    age_shift: int | None = None
    language: str | None = None  # Of the relationships.
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None

    life_tables: tuple[str, ...] = ()
    q5: float | None = None
    infant_mortality: float | None = None
    q5_by_year: dict[str, float] = field(default_factory=dict)
    country: str = ""
    census_mortality: bool = False
    census_dates: tuple[str, ...] = ()

    title: str = ""
    author: str = ""
    kind: Literal["census", "simulated", "published"] = "census"
    description: str = ""
    credit: str = ""
    sources: tuple[Source, ...] = ()
    licence: str = ""
    citation: str = ""
    notes: tuple[str, ...] = ()
    group_order: dict[str, list[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "groups", {group_name(name): self.groups[name] for name in self.groups})
        object.__setattr__(self, "husband_groups", tuple(map(group_name, self.husband_groups)))
        check_own_names(list(self.groups))
        object.__setattr__(self, "meanings", self.by_field(self.meanings))
        object.__setattr__(self, "lookups", self.by_field(self.lookups))
        object.__setattr__(self, "file_columns", {k: self.by_field(v) for k, v in self.file_columns.items()})
        if unknown := [name for name in self.husband_groups if name not in self.groups]:
            raise InputError(
                f"There is no group '{unknown[0]}' to take from the husband. Give its column too."
            )
        if unknown := [year for year in self.q5_by_year if not re.fullmatch("[0-9]{4}", year)]:
            raise InputError(f"'{unknown[0][:20]}' is not a census year. Give a figure as in 1901=0.18.")
        dates_by_year(self.census_dates)
        object.__setattr__(self, "country", self.country and find_country(self.country))

    def by_field(self, chosen: dict[str, Any]) -> dict[str, Any]:
        """A user may name an own group where its field is meant."""
        own = {key: group_name(key) for key in chosen if group_name(key) in self.groups}
        return {column_of(own[key]) if key in own else key: value for key, value in chosen.items()}

    @property
    def own_groups(self) -> dict[str, Group]:
        return {
            name: Group(title_of(name), "husband" if name in self.husband_groups else "wife")
            for name in self.groups
        }

    @property
    def group_columns(self) -> dict[str, str | list[str]]:
        """The file's columns for each own group, by its field, which is its column in the cross-tabs."""
        return {column_of(name): columns for name, columns in self.groups.items()}

    @property
    def mortality(self) -> MortalitySources:
        return MortalitySources(
            tuple(map(Path, self.life_tables)),
            self.q5,
            self.infant_mortality,
            {int(year): share for year, share in self.q5_by_year.items()},
            self.country,
            self.census_mortality,
        )

    def applied_to(self, manifest: Manifest) -> Manifest:
        """The description of a fresh import, with its groups, author and dates."""
        dates = known_dates(manifest.kind, asdict(self), manifest.import_report)
        dates |= dates_by_year(self.census_dates, manifest.import_report["years"])
        return replace(manifest, groups=self.own_groups, author=self.author, census_dates=dates)

    def to_json(self, folder: Path | None = None) -> str:
        """Files are given relative to `folder`, where the text will be saved, or else by name alone."""
        return json.dumps(asdict(self._with_relative_files(folder)), indent=1, ensure_ascii=False) + "\n"

    def for_manifest(self) -> dict[str, Any]:
        """What the dataset keeps: no folder, and no relationship text, which can name a person."""
        meanings = {name: texts for name, texts in self.meanings.items() if name != "relationship"}
        record = asdict(replace(self._with_relative_files(None), meanings=meanings))
        described = ("name", "title", "kind", "description", "credit", "sources", "licence", "citation")
        return {
            key: record[key] for key in record if key not in (*described, "author", "notes", "group_order")
        }

    def _with_relative_files(self, folder: Path | None) -> "ImportSettings":
        def shorten(path: str) -> str:
            same_drive = folder and Path(path).resolve().drive == folder.resolve().drive
            return Path(os.path.relpath(path, folder)).as_posix() if same_drive else Path(path).name

        return replace(
            self,
            life_tables=tuple(shorten(path) for path in self.life_tables),
            lookups={name: shorten(path) for name, path in self.lookups.items()},
            class_rules=self.class_rules and shorten(self.class_rules),
        )

    @classmethod
    def from_json(cls, text: str | bytes, folder: Path = Path()) -> "ImportSettings":
        """Read saved settings, whose files are looked for from `folder`."""
        try:
            record = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"The settings are not JSON ({error}). Save them again.") from error
        if not isinstance(record, dict):
            raise InputError("The settings must be a JSON object. Save them again.")
        for key, value in record.items():
            if key not in _SHAPES:
                raise InputError(f"'{key}' is not an import setting. They are: {', '.join(_SHAPES)}.")
            if not _fits(value, _SHAPES[key]):
                raise InputError(
                    f"The setting '{key}' cannot be {json.dumps(value)[:80]}. Correct or remove it."
                )
        settings = cls(record.pop("name", ""), **record)
        return replace(
            settings,
            life_tables=tuple(str(folder / path) for path in settings.life_tables),
            lookups={name: str(folder / path) for name, path in settings.lookups.items()},
            sources=tuple(Source(**source) for source in record.get("sources", ())),
            class_rules=settings.class_rules and str(folder / settings.class_rules),
            census_dates=tuple(settings.census_dates),
            notes=tuple(settings.notes),
        )


_NONE = type(None)
# A tuple gives alternatives, a list or dict the shape of its items, and a set the values allowed.
_SHAPES: dict[str, Any] = {setting.name: str for setting in fields(ImportSettings)} | {
    "year": (int, _NONE),
    "columns": {str: (str, [str])},
    "meanings": {str: {str: str}},
    "file_columns": {str: {str: (str, [str])}},
    "groups": {str: (str, [str])},
    "husband_groups": [str],
    "lookups": {str: str},
    "class_rules": (str, _NONE),
    "farmers_apart": bool,
    "q5_by_year": {str: (float, int)},
    "census_mortality": bool,
    "census_dates": [str],
    "ignore_pointers": bool,
    "age_shift": (int, _NONE),
    "language": (str, _NONE),
    "encoding": (str, _NONE),
    "decimal": ({".", ","}, _NONE),
    "sheet": (str, _NONE),
    "life_tables": [str],
    "q5": (float, int, _NONE),
    "infant_mortality": (float, int, _NONE),
    "kind": {"census", "simulated", "published"},
    "sources": [Source],
    "notes": [str],
    "group_order": {str: [str]},
}


def _fits(value: object, shape: Any) -> bool:
    if isinstance(shape, tuple):
        return any(_fits(value, option) for option in shape)
    if isinstance(shape, list):
        return isinstance(value, list) and all(_fits(item, shape[0]) for item in value)
    if isinstance(shape, dict):
        return isinstance(value, dict) and all(_fits(item, shape[str]) for item in value.values())
    if isinstance(shape, set):
        return isinstance(value, str) and value in shape
    if shape is Source:
        known = {part.name for part in fields(Source)}
        return isinstance(value, dict) and _fits(value, {str: str}) and {"title"} <= value.keys() <= known
    return type(value) is shape
