"""Changing what a dataset says of itself, its labels and its mortality, without the census files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from data.geography.stored import MAP_SOURCE
from data.importing.amending.censuses import Moves, change_years
from data.library.amending import Amendment, amend_dataset
from data.library.dates import dates_by_year
from data.library.format import BIRTHS_SOURCE, Manifest, Source
from data.library.groups import STANDARD_GROUPS, group_name
from data.library.labels import (
    check_area_figures,
    check_life_tables,
    find_label,
    stored_labels,
    stored_years,
)
from data.mortality.sources import MortalitySources
from data.mortality.stored import set_mortality, stored_sources
from estimators.errors import InputError

TEXTS = ("title", "author", "credit", "licence", "citation", "description")
_LONGEST_TEXT, _LONGEST_LABEL = 5000, 200


@dataclass(frozen=True)
class Edit:
    """What is None or empty is left as it is."""

    title: str | None = None
    author: str | None = None
    source: str | None = None
    credit: str | None = None
    licence: str | None = None
    citation: str | None = None
    description: str | None = None
    years: Moves = field(
        default_factory=dict
    )  # These are changed first, so the rest speaks of the new years.
    census_dates: Sequence[str] = ()
    # Figures by year alone change only those years. Anything else serves every year, and nothing removes it.
    mortality: MortalitySources | None = None
    # The next three are by group. Labels given one name are merged, and "" makes a label unknown.
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    compared: Mapping[str, Sequence[str]] = field(default_factory=dict)
    group_titles: Mapping[str, str] = field(default_factory=dict)


def edit_dataset(library_folder: Path, name: str, edit: Edit, save_as: str | None = None) -> list[str]:
    """Change a dataset, or a copy of it named `save_as`, whole or not at all. Return any warnings."""
    if edit.mortality:
        edit.mortality.check()
    with amend_dataset(library_folder, name, save_as) as amendment:
        return apply_edit(amendment, edit)


def apply_edit(amendment: Amendment, edit: Edit) -> list[str]:
    warnings = change_years(amendment, edit.years) if edit.years else []
    _describe(amendment, edit)
    for given, labels in edit.labels.items():
        _relabel(amendment, _group(amendment, given), labels)
    for given, wanted in edit.compared.items():
        _choose_compared(amendment, _group(amendment, given), wanted)
    for given, title in edit.group_titles.items():
        name, groups = _group(amendment, given), amendment.manifest.groups
        if name not in groups or not title.strip():
            raise InputError(
                f"'{name}' cannot be given that title. Only a dataset's own groups can, in words."
            )
        renamed = {name: replace(groups[name], title=_tidy(title))}
        amendment.manifest = replace(amendment.manifest, groups=groups | renamed)
    if edit.mortality is not None:
        # What a moved census lacked may be given in the same edit.
        warnings = _change_mortality(amendment, edit.mortality)
    if edit.labels or edit.mortality:
        check_life_tables(amendment.folder, amendment.manifest)
        check_area_figures(amendment.folder, amendment.manifest)
    return warnings


def _describe(amendment: Amendment, edit: Edit) -> None:
    manifest = amendment.manifest
    texts: dict[str, Any] = {key: text.strip() for key in TEXTS if (text := getattr(edit, key)) is not None}
    if any(len(text) > _LONGEST_TEXT for text in (*texts.values(), edit.source or "")):
        raise InputError(f"A title, source or other text can have {_LONGEST_TEXT:,} characters. Shorten it.")
    if edit.source is not None:
        # Only the first can be the census's own: a dataset may have had none before a map was attached.
        attached = (MAP_SOURCE, BIRTHS_SOURCE)
        others = [one for at, one in enumerate(manifest.sources) if at or one.title.startswith(attached)]
        source = edit.source.strip()
        texts = {"credit": source, "sources": (*([Source(source)] if source else []), *others)} | texts
    if texts.get("title") == "":
        texts["title"] = manifest.name
    dates = dict(manifest.census_dates)
    if edit.census_dates:
        dates |= dates_by_year(edit.census_dates, list(map(str, stored_years(amendment.folder))))
    amendment.manifest = replace(manifest, census_dates=dict(sorted(dates.items())), **texts)


def _group(amendment: Amendment, given: str) -> str:
    names = STANDARD_GROUPS | amendment.manifest.groups
    if group_name(given) not in names:
        raise InputError(
            f"'{amendment.manifest.name}' has no group '{given[:60]}'; it has {', '.join(names)}."
        )
    return group_name(given)


def _tidy(label: str) -> str:
    if len(label) > _LONGEST_LABEL:
        raise InputError(f"'{label[:40]}…' is too long for a label. Use up to {_LONGEST_LABEL} characters.")
    return " ".join(label.split())


def _relabel(amendment: Amendment, name: str, labels: Mapping[str, str]) -> None:
    """A label as it is shown takes with it all that were merged into it. One as imported goes alone."""
    manifest = amendment.manifest
    before = {label.stored: label.shown for label in stored_labels(amendment.folder, manifest, name)}
    found = {find_label(old, before, name): _tidy(new) for old, new in labels.items()}
    after = {stored: found.get(stored, found.get(shown, shown)) for stored, shown in before.items()}
    # "catholic" and "Catholic" are one label, as they are in an import.
    spellings = {label.casefold(): label for label in (*reversed(after.values()), *found.values())}
    after = {stored: spellings[shown.casefold()] for stored, shown in after.items()}
    compared = [after[stored] for stored in before if before[stored] in manifest.compared.get(name, ())]
    amendment.manifest = replace(
        manifest,
        relabelled=_with(manifest.relabelled, name, {old: new for old, new in after.items() if old != new}),
        compared=_with(manifest.compared, name, list(dict.fromkeys(filter(None, compared)))),
    )


def _choose_compared(amendment: Amendment, name: str, wanted: Sequence[str]) -> None:
    manifest = amendment.manifest
    shown = {label.stored: label.shown for label in stored_labels(amendment.folder, manifest, name)}
    found = [find_label(text, shown, name) for text in wanted if text]
    labels = dict.fromkeys(label if label in shown.values() else shown[label] for label in found)
    amendment.manifest = replace(
        manifest, compared=_with(manifest.compared, name, list(filter(None, labels)))
    )


def _with(by_group: dict[str, Any], name: str, value: Any) -> dict[str, Any]:
    return {group: kept for group, kept in (by_group | {name: value}).items() if kept}


def _change_mortality(amendment: Amendment, given: MortalitySources) -> list[str]:
    manifest, years = amendment.manifest, stored_years(amendment.folder)
    if "area_measures" in manifest.tables:
        raise InputError(f"'{manifest.name}' holds published figures, which take no mortality.")
    if given.census_mortality and "child_survival" not in manifest.tables:
        raise InputError(f"'{manifest.name}' cannot give its own child mortality. {why_no_answers(manifest)}")
    if unknown := sorted(given.q5_by_year.keys() - set(years)):
        raise InputError(
            f"'{manifest.name}' has no census of {unknown[0]}; it has {', '.join(map(str, years))}."
        )
    if not given.q5_by_year or replace(given, q5_by_year={}):
        return set_mortality(amendment, given, years)
    stored, settings = stored_sources(manifest), manifest.import_settings
    warnings = set_mortality(amendment, given, list(given.q5_by_year))
    figures = {str(year): share for year, share in {**stored.q5_by_year, **given.q5_by_year}.items()}
    amendment.manifest = replace(amendment.manifest, import_settings=settings | {"q5_by_year": figures})
    return warnings


def why_no_answers(manifest: Manifest) -> str:
    """Why a dataset has no table of children born and living."""
    if "families" in manifest.tables and "census_mortality" not in manifest.import_settings:
        return "It was stored by an earlier release, which did not keep the children living. Import it again."
    return "Its census did not give years married, children born, and children living or dead."
