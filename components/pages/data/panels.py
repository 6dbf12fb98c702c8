"""The page's pieces of HTML. The templates escape every string."""

import logging
import re
from typing import Any
from urllib.parse import quote

from jinja2 import TemplateError
from markupsafe import Markup

from components.pages.data.form import shown_columns, shown_meaning, shown_table
from components.shell.markup import render
from components.view import Link
from data.files.limits import LIMITS, size_text
from data.importing.jobs.drafts import IDLE_SECONDS, LOOKUPS, ROLES, Draft, Status
from data.library import Entry, Library
from data.library.format import STATUSES, changed_files
from data.library.store import name_from
from data.selection import Selection

_FLAG_MEANINGS = ("yes", "no")
_MEANINGS = {
    "sex": ("F", "M"),
    "marital_status": tuple(status for status in STATUSES if status != "unknown"),
    "occupation": ("servant", "no"),
} | dict.fromkeys(("step", "servant", "simulated"), _FLAG_MEANINGS)
_MAIN_FIELDS = ("household", "sex", "age", "marital_status", "relationship", *LOOKUPS)
_YEAR = re.compile(r"(?<!\d)(1[5-9]|20)\d\d(?!\d)")
# The importer's messages name its options on the command line; here the form stands in for them.
_FLAGS = {
    r" \(--[^)]*\)": "",
    r"--year\b": "the census year",
    r" with --age-shift -1": ", and say so under 'How the file is read'",
    r": --map '.*'\.$": ".",
}
_log = logging.getLogger(__name__)


def for_page(message: str) -> str:
    for pattern, words in _FLAGS.items():
        message = re.sub(pattern, words, message)
    return message


def _label(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _render(template: str, **context: Any) -> Markup:
    helpers = {"size": size_text, "label": _label, "for_page": for_page, "limits": LIMITS}
    return Markup(render(f"data/{template}.html", **helpers, **context))


def _open_link(name: str) -> str:
    return Link("", "/", Selection(dataset=name)).href


def upload_area(library: Library) -> Markup:
    return _render("upload", read_only=library.read_only)


def limits_list() -> Markup:
    return _render("limits", idle_minutes=IDLE_SECONDS // 60)


def dataset_list(library: Library) -> Markup:
    """The user's own datasets come first."""
    entries = sorted(library.catalogue(), key=lambda entry: entry.is_bundled)
    return Markup().join(_dataset(entry, library) for entry in entries)


def _dataset(entry: Entry, library: Library) -> Markup:
    context = {
        "can_delete": not (library.read_only or entry.is_bundled),
        "open_link": _open_link(entry.name),
        "address": quote(entry.name, safe="", errors="replace"),
    }
    try:
        return _render("dataset", entry=entry, problem=entry.problem or _damage(entry, library), **context)
    except (TemplateError, TypeError, ValueError, AttributeError, ArithmeticError):
        # A dataset from elsewhere may hold anything as its import report.
        _log.warning("The description of %r cannot be shown", entry.name)
        bare = Entry(entry.name, entry.is_bundled, None)
        return _render(
            "dataset", entry=bare, problem="Its description is damaged. Import it again.", **context
        )


def _damage(entry: Entry, library: Library) -> str:
    if entry.is_bundled or not entry.manifest:
        return ""
    changed = changed_files(library.folder_of(entry.name), entry.manifest)
    return (
        f"It is damaged: {', '.join(changed)} is missing or has changed. Import it again." if changed else ""
    )


def draft_panel(draft: Draft, status: Status, library: Library) -> Markup:
    files = {role: draft.files(role) for role in ROLES}
    address = f"./_library/imports/{draft.token}"
    if status.stage == "done":
        report = draft.read("report")
        return _render("done", report=report, address=address, open_link=_open_link(report["name"]))
    settings, preview, choices, table = (
        *map(draft.read, ("settings", "preview", "choices")),
        shown_table(draft),
    )
    first_name = files["census"][0].name if files["census"] else ""
    uploaded = {path.name for paths in files.values() for path in paths}
    return _render(
        "form",
        address=address,
        error=status.error,
        files=files,
        settings=settings,
        preview=preview,
        table=table,
        fields=_fields(table, settings) if table else [],
        mortality=choices.get("mortality", "none"),
        wanted=[name for name in choices.get("wanted", ()) if name not in uploaded],
        name=settings.get("name") or preview.get("exported") or name_from(first_name),
        used_names=library.names(),
        **_year(preview.get("tables", []), settings),
    )


def _year(tables: list[dict[str, Any]], settings: dict[str, Any]) -> dict[str, Any]:
    """Whether to ask for the year, and what to offer. Several files may each carry theirs in their names."""
    lacking = [t["name"] for t in tables if not t["year"] and not t["fields"].get("year", {}).get("columns")]
    named = [int(found[0]) if (found := _YEAR.search(name)) else None for name in lacking]
    years = sorted({year for year in named if year})
    return {
        "needs_year": bool(lacking) and not (len(years) > 1 and all(named)),
        "year": settings.get("year") or next(iter(years), ""),
        "years_in_names": years,
    }


def _fields(table: dict[str, Any], settings: dict[str, Any]) -> list[dict[str, Any]]:
    fields = []
    for name, field in table["fields"].items():
        columns = shown_columns(table, settings, name)
        meanings = [
            entry | {"index": index, "shown": shown_meaning(entry, settings, name)}
            for index, entry in enumerate(table["meanings"].get(name, ()))
        ]
        fields.append(
            {
                "name": name,
                "description": field["description"],
                "columns": columns,
                "is_main": bool(columns) or name in _MAIN_FIELDS or name in settings.get("columns", {}),
                "takes_several": name in ("household", *LOOKUPS),
                "takes_lookup": name in LOOKUPS,
                "meanings": meanings,
                "refused": sum(bool(entry["refusal"]) for entry in meanings),
                "options": _MEANINGS.get(name, ()),
            }
        )
    return fields
