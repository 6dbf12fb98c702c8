"""Everything that a user decides about an import."""

import json
import os
import re
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, Literal

from data.library.dates import dates_by_year, known_dates
from data.library.format import Manifest, Source
from data.library.groups import Group, check_own_names, column_of, group_name, title_of
from data.mortality.countries import find_country
from data.mortality.sources import MortalitySources
from estimators.errors import InputError, Remedy


@dataclass(frozen=True)
class Flag:
    """How a setting is given on the command line."""

    name: str
    metavar: str
    help: str


def _setting(default: Any, flag: str, metavar: str, text: str) -> Any:
    metadata = {"flag": Flag(flag, metavar, text)}
    if default is dict:
        return field(default_factory=dict, metadata=metadata)
    return field(default=default, metadata=metadata)


@dataclass(frozen=True)
class ImportSettings:
    """Each setting is declared here alone. The layout's guesses hold wherever one is left as it is."""

    __pydantic_config__: ClassVar = {"extra": "forbid", "strict": True}

    name: str = _setting("", "name", "NAME", "The new dataset's name.")
    year: int | None = _setting(None, "year", "Y", "The census year, for files that give none.")
    layout: str = _setting(
        "auto",
        "layout",
        "LAYOUT",
        "auto, plain, aarhus, icem, ipums, dhs, danish, transcription, crosstab or published.",
    )
    # Field to its column, or to several that identify a household or name a group together. "" for none.
    columns: dict[str, str | list[str]] = _setting(
        dict,
        "map",
        "FIELD=COLUMN",
        "Read a field from a column. FIELD= leaves it out; FILE:FIELD= is for one file.",
    )
    # The same for one file or table, by its name. These win.
    file_columns: dict[str, dict[str, str | list[str]]] = field(default_factory=dict)
    groups: dict[str, str | list[str]] = _setting(
        dict, "group", "GROUP=COLUMN", "A group to compare by. A couple takes the wife's."
    )
    husband_groups: tuple[str, ...] = _setting(  # The names of some of `groups`.
        (), "husband-group", "GROUP=COLUMN", "The same, but a couple takes the husband's."
    )
    # Field to {text in the file: the same in the plain format}. "" for missing.
    meanings: dict[str, dict[str, str]] = _setting(
        dict, "meaning", "FIELD:TEXT=VALUE", "What a text or code means, as in sex:1=M."
    )
    lookups: dict[str, str] = _setting(
        dict, "lookup", "FIELD=FILE", "A look-up table for area, place_type, social_class or a group."
    )
    class_rules: str | None = _setting(
        None, "class-rules", "FILE", "Your own rules from occupations to classes."
    )
    farmers_apart: bool = _setting(False, "farmers-apart", "", "Make farmers a class.")
    ignore_pointers: bool = _setting(
        False, "ignore-pointers", "", "Link by relationship, though the file has pointers."
    )
    age_shift: int | None = _setting(None, "age-shift", "N", "Add to every age: -1 if a newborn is 1.")
    language: str | None = _setting(None, "language", "NAME", "Of the relationships: english or danish.")
    encoding: str | None = _setting(None, "encoding", "NAME", "Of text files, such as cp1252.")
    decimal: Literal[".", ","] | None = _setting(None, "decimal", "MARK", "The decimal mark: . or ,")
    sheet: str | None = _setting(None, "sheet", "NAME", "Read only this sheet of a workbook.")

    life_tables: tuple[str, ...] = _setting((), "life-table", "FILE", "A life table; give any number.")
    q5: float | None = _setting(
        None, "q5", "Q", "The share who die before age five: 0.2, or by year, 1901=0.18."
    )
    infant_mortality: float | None = _setting(
        None, "infant-mortality", "Q", "The share who die before age one, such as 0.13."
    )
    q5_by_year: dict[str, float] = field(default_factory=dict)
    country: str = _setting("", "country", "C", "Take each census's child mortality from a country.")
    census_mortality: bool = _setting(
        False, "census-mortality", "", "Take child mortality from children born and living."
    )
    census_dates: tuple[str, ...] = _setting(
        (), "census-date", "DATE", "The day of a census, such as 1911-04-02."
    )

    title: str = _setting("", "title", "TEXT", "The title that pages show.")
    author: str = _setting("", "author", "TEXT", "Who made the dataset.")
    kind: Literal["census", "simulated", "published"] = "census"
    description: str = ""
    credit: str = _setting("", "credit", "TEXT", "The line under every figure, if it is not the source.")
    sources: tuple[Source, ...] = _setting((), "source", "TEXT", "Where the census is from.")
    licence: str = _setting("", "licence", "TEXT", "The terms on which the data may be used.")
    citation: str = _setting("", "citation", "TEXT", "How to cite the data.")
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
        from pydantic import ValidationError

        try:
            settings = _validator().validate_json(text)
        except ValidationError as error:
            raise InputError(_in_words(error.errors()[0])) from None
        return replace(
            settings,
            life_tables=tuple(str(folder / path) for path in settings.life_tables),
            lookups={name: str(folder / path) for name, path in settings.lookups.items()},
            class_rules=settings.class_rules and str(folder / settings.class_rules),
        )

    def with_remedy(self, remedy: Remedy) -> "ImportSettings":
        """As if the remedy's flag had been given."""
        name = next((name for name, flag in FLAGS.items() if flag.name == remedy.option), remedy.option)
        record = asdict(self)
        if name in ("columns", "groups"):
            record[name][remedy.key] = list(remedy.values)
            for columns in record["file_columns"].values():
                columns.pop(remedy.key, None)
        elif name == "meanings":
            field_name, _, text = remedy.key.partition(":")
            record[name].setdefault(field_name, {})[text] = "".join(remedy.values)
        else:
            value = "".join(remedy.values)
            record[name] = int(value) if re.fullmatch("-?[0-9]{1,4}", value) else value or True
        return self.from_json(json.dumps(record))


FLAGS: dict[str, Flag] = {one.name: one.metadata["flag"] for one in fields(ImportSettings) if one.metadata}


@cache
def _validator() -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(ImportSettings)


def _in_words(fault: Any) -> str:
    if isinstance(cause := fault.get("ctx", {}).get("error"), InputError):
        return str(cause)
    if fault["type"] == "json_invalid":
        return f"The settings are not JSON ({cause}). Save them again."
    if not fault["loc"]:
        return "The settings must be a JSON object. Save them again."
    name, known = fault["loc"][0], [one.name for one in fields(ImportSettings)]
    if name not in known:
        return f"'{name}' is not an import setting. They are: {', '.join(known)}."
    return f"The setting '{name}' cannot be {json.dumps(fault['input'])[:80]}. Correct or remove it."
