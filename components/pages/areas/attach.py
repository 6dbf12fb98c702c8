"""The Data page's panel for maps and published figures.

The browser keeps the file and sends it with each step, so the server holds nothing between them.
"""

import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from flask import Blueprint, request
from markupsafe import Markup

from components.shell.markup import render
from components.view import Link
from data.files.limits import MB, size_text
from data.geography.stored import LARGEST_MAP
from data.library import Library
from data.library.store import name_from
from data.selection import SETTINGS, Selection
from estimators.errors import InputError

_MOST_PAIRS_SHOWN = 300
_MOST_FIELDS = 10_000
_GRIDS = {
    "": "As the file says",
    "EPSG:27700": "British National Grid",
    "EPSG:29903": "Irish Grid",
    "EPSG:2157": "Irish Transverse Mercator",
    "EPSG:25832": "Danish and Norwegian (UTM 32)",
    "EPSG:4326": "Latitude and longitude",
}


def map_panel(library: Library) -> Markup:
    """Empty for a read-only library."""
    if library.read_only:
        return Markup()
    return Markup(render("areas/attach.html", largest=LARGEST_MAP, largest_text=size_text(LARGEST_MAP)))


def add_map_routes(routes: Blueprint, library: Library) -> None:
    """`routes` must guard against other sites and a read-only library, and explain an InputError."""

    @routes.post("/maps")
    def maps() -> dict[str, Any]:
        request.max_content_length, request.max_form_parts = LARGEST_MAP + MB, _MOST_FIELDS
        with _uploaded() as (path, file):
            if request.form.get("action") == "import":
                return _import_figures(library, path, file)
            return _preview_or_attach(library, path, file)


@contextmanager
def _uploaded() -> Iterator[tuple[Path, str]]:
    """Several files, such as the parts of a shapefile, are read as one zip."""
    uploads = request.files.getlist("file")
    if not uploads:
        raise InputError("Choose a file first.")
    names = [re.split(r"[/\\]", upload.filename or "map")[-1][:120] for upload in uploads]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "upload"
        if len(uploads) == 1:
            uploads[0].save(path)
        else:
            with zipfile.ZipFile(path, "w") as archive:
                for name, upload in dict(zip(names, uploads, strict=True)).items():
                    archive.writestr(name, upload.read())
        yield path, names[0] if len(uploads) == 1 else "files"


def _done(summary: str, dataset: str, notes: tuple[str, ...]) -> dict[str, Any]:
    link = Link("See the areas", "/areas", Selection(dataset=dataset))
    return {"html": render("areas/done.html", summary=summary, link=link, notes=notes), "isDone": True}


def _year(field: str) -> int | None:
    return SETTINGS["year"].read(request.form.get(field))


def _import_figures(library: Library, path: Path, file: str) -> dict[str, Any]:
    from data.geography.published import import_figures

    name, year = request.form.get("name", "").strip(), _year("figures_year")
    made = import_figures({file: path}, name, library.folder, year)
    return _done(made.summary, made.dataset, made.notes)


def _preview_or_attach(library: Library, path: Path, file: str) -> dict[str, Any]:
    from data.geography.attaching import best_dataset, store_map
    from data.geography.matching import MapOptions, match_map, read_layers
    from data.geography.published import is_figures

    form, has_figures = request.form, is_figures(path, file)
    context: dict[str, Any] = {
        "file": file,
        "has_figures": has_figures,
        "name": name_from(file),
        "datasets": [],
    }
    try:
        layers = read_layers(path, file)
    except InputError:
        if not has_figures:
            raise
        return {"html": render("areas/match.html", **context)}

    pairs = dict(zip(form.getlist("area"), map(str.strip, form.getlist("place")), strict=False))
    options = MapOptions(
        form.get("names", ""),
        form.get("other_crs", "").strip() or form.get("crs", ""),
        _year("year"),
        pairs,
        form.get("credit", "").strip(),
        dict(zip(form.getlist("earlier_area"), map(str.strip, form.getlist("earlier_place")), strict=False)),
    )
    name = form.get("dataset") or best_dataset(library, layers)
    dataset, match, problem = library.open(name), None, ""
    try:
        match = match_map(dataset, layers, options)
    except InputError as error:
        # Once the form is drawn it is left as the user filled it, with the problem beside it.
        if form.get("dataset"):
            raise
        problem = error.message
    if match and form.get("action") == "attach":
        attached = store_map(library, name, match, options)
        return _done(f"{match.summary} The map is in '{attached.dataset}'.", attached.dataset, match.notes)
    context |= {
        "datasets": [entry for entry in library.catalogue() if entry.manifest],
        "dataset": dataset,
        "match": match,
        "problem": problem,
        "options": options,
        "most": _MOST_PAIRS_SHOWN,
        "grids": _GRIDS,
    }
    return {"html": render("areas/match.html", **context)}
