"""The form that changes a stored dataset."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from werkzeug.datastructures import FileStorage

from components.pages.data.mortality import Form, check_given, country_context, mortality_from
from data.importing.amending.editing import Edit, edit_dataset, why_no_answers
from data.importing.jobs.drafts import safe_name
from data.importing.settings import ImportSettings
from data.library import BUNDLED_FOLDER, Library
from data.library.dataset import Dataset
from data.library.format import MANIFEST_NAME, file_checksum
from data.library.labels import stored_labels
from data.library.spellings import suggest_merges
from data.library.store import work_folder
from data.mortality.sources import MortalitySources
from data.mortality.stored import years_by_basis
from estimators.errors import InputError

_TEXTS = ("title", "author", "licence", "citation", "description")
_MOST_LABELS_SHOWN = 400


def edit_context(dataset: Dataset) -> dict[str, Any]:
    about = dataset.manifest
    return {
        "dataset": dataset,
        "about": about,
        "version": _version(dataset),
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
    """Any warnings are stored with the dataset's others, and its card shows them."""
    dataset = library.open(name)
    about = dataset.manifest
    if form.get("version") != _version(dataset):
        raise InputError(f"'{name}' has changed since this form was opened. Close it, and edit again.")
    labels, compared = {}, {}
    for group in dataset.groups:
        stored, shown = form.getlist(f"stored-{group}"), form.getlist(f"shown-{group}")
        if stored:
            labels[group] = dict(zip(stored, shown, strict=False))
            compared[group] = [labels[group].get(label, "") for label in form.getlist(f"compared-{group}")]
    with work_folder(library.folder) as folder:
        texts: dict[str, Any] = {key: form.get(key) for key in _TEXTS}
        edit = Edit(
            **texts,
            source=None if form.get("source", about.credit) == about.credit else form["source"],
            census_dates=list(filter(None, form.getlist("census_date"))),
            mortality=_mortality(form, life_tables, folder),
            labels=labels,
            compared=compared,
            group_titles={
                group: form[f"title-{group}"] for group in about.groups if f"title-{group}" in form
            },
        )
        edit_dataset(library.folder, name, edit, form.get("save_as", "").strip() or None)


def _version(dataset: Dataset) -> str:
    """The form sends every field, so one that is out of date would undo another change."""
    return file_checksum(dataset.folder / MANIFEST_NAME)


def _mortality(form: Form, uploads: list[FileStorage], folder: Path) -> MortalitySources | None:
    choice = form.get("mortality", "keep")
    if choice == "keep":
        return None
    files = {folder / safe_name(upload.filename): upload for upload in uploads if upload.filename}
    for path, upload in files.items():
        upload.save(path)
    settings = mortality_from(form) | {"life_tables": list(map(str, files)) if choice == "life_table" else []}
    check_given(choice, settings)
    if settings["q5_by_year"]:
        settings["country"] = ""  # A year that is left blank keeps what it has.
    return ImportSettings.from_json(json.dumps(settings)).mortality
