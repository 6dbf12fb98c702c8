"""The form that changes a stored dataset."""

import json
import re
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from werkzeug.datastructures import FileStorage

from components.pages.data.mortality import Form, check_given, country_context, mortality_from, number_in
from data.importing.amending.editing import Edit, edit_dataset, why_no_answers
from data.importing.settings import ImportSettings
from data.library import BUNDLED_FOLDER, Library
from data.library.dataset import Dataset
from data.library.labels import stored_labels
from data.library.spellings import suggest_merges
from data.library.store import locked, safe_file_name, work_folder
from data.mortality.sources import MortalitySources
from data.mortality.stored import years_by_basis

_TEXTS = ("title", "author", "licence", "citation", "description")
_MOST_LABELS_SHOWN = 400


def edit_context(dataset: Dataset) -> dict[str, Any]:
    about = dataset.manifest
    return {
        "dataset": dataset,
        "about": about,
        "is_bundled": dataset.folder.parent == BUNDLED_FOLDER,
        "groups": [
            group
            for name in (*about.groups, "social_class", "place_type", "area")
            if (group := _group(dataset, name))
        ],
        "no_answers": "" if "child_survival" in dataset.tables else why_no_answers(about),
        "figures": {
            str(year): about.mortality_details[str(year)].get("q5")
            for year in years_by_basis(about).get("figure", ())
        },
        **country_context(about.import_settings.get("country", ""), ()),
    }


def _group(dataset: Dataset, name: str) -> dict[str, Any] | None:
    labels = stored_labels(dataset.folder, dataset.manifest, name)
    if not labels:
        return None
    shown = labels[:_MOST_LABELS_SHOWN]
    return asdict(dataset.groups[name]) | {
        "name": name,
        "labels": shown,
        "left_out": len(labels) - len(shown),
        "compared": dataset.manifest.compared.get(name, ()),
        # The names of neighbouring places are often alike.
        "suggestions": {} if name == "area" else suggest_merges(shown),
    }


def save_edit(library: Library, name: str, form: Form, life_tables: list[FileStorage]) -> None:
    """The form sends only what the user changed, so one that is out of date undoes nothing else.

    Any warnings are stored with the dataset's others, and its card shows them.
    """
    with work_folder(library.folder) as folder, locked(library.folder):
        dataset = library.open(name)
        labels, compared = {}, {}
        for group in dataset.groups:
            changed = dict(zip(form.getlist(f"stored-{group}"), form.getlist(f"shown-{group}"), strict=False))
            if changed or f"compared-{group}" in form:
                shown = {
                    one.stored: one.shown for one in stored_labels(dataset.folder, dataset.manifest, group)
                }
                labels[group] = shown | changed
            if f"compared-{group}" in form:
                compared[group] = [labels[group].get(one, "") for one in form.getlist(f"compared-{group}")]
        years, mortality = _years(form), _mortality(form, life_tables, folder)
        if mortality:
            figures = {new: q5 for old, q5 in mortality.q5_by_year.items() if (new := years.get(old, old))}
            mortality = replace(mortality, q5_by_year=figures)
        texts: dict[str, Any] = {key: form.get(key) for key in (*_TEXTS, "source")}
        edit = Edit(
            **texts,
            years=years,
            census_dates=list(filter(None, form.getlist("census_date"))),
            mortality=mortality,
            labels=labels,
            compared=compared,
            group_titles={g: form[f"title-{g}"] for g in dataset.manifest.groups if f"title-{g}" in form},
        )
        edit_dataset(library.folder, name, edit, form.get("save_as", "").strip() or None)


def _years(form: Form) -> dict[int, int | None]:
    years: dict[int, int | None] = {}
    for field, text in form.items():
        if found := re.fullmatch(r"(year|remove)-([0-9]{1,4})", field):
            is_removed = f"remove-{found[2]}" in form
            years[int(found[2])] = None if is_removed else round(number_in(text, "The year") or 0)
    return years


def _mortality(form: Form, uploads: list[FileStorage], folder: Path) -> MortalitySources | None:
    choice = form.get("mortality", "keep")
    if choice == "keep":
        return None
    files = {folder / safe_file_name(upload.filename): upload for upload in uploads if upload.filename}
    for path, upload in files.items():
        upload.save(path)
    settings = mortality_from(form) | {"life_tables": list(map(str, files)) if choice == "life_table" else []}
    check_given(choice, settings)
    if settings["q5_by_year"]:
        settings["country"] = ""  # A year that is left blank keeps what it has.
    return ImportSettings.from_json(json.dumps(settings)).mortality
