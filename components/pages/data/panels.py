"""The page's pieces of HTML. The templates escape every string."""

import logging
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import TemplateError
from markupsafe import Markup

from components.pages.data.editing import edit_context
from components.pages.data.form import shown_columns, shown_meaning, shown_table
from components.pages.data.mortality import country_context
from components.shell.markup import render
from components.view import Link
from data.files.limits import LIMITS, size_text
from data.geography.stored import MAP_SOURCE
from data.importing.amending.standing import standing_warnings
from data.importing.jobs.drafts import IDLE_SECONDS, LOOKUPS, Draft, Status
from data.importing.planning.layout import FIELDS
from data.importing.planning.occupations import occupation_rules
from data.library import Entry, Library
from data.library.format import BIRTHS_SOURCE, STATUSES, changed_files
from data.library.groups import MOST_GROUPS, MOST_VALUES, OWN_PREFIX, column_of, title_of
from data.library.store import name_from
from data.library.versions import Version, deleted_datasets, earlier_versions
from data.selection import Selection
from estimators.core.wording import counted, listed, with_and

_FLAG_MEANINGS = ("yes", "no")
_MEANINGS = {
    "sex": ("F", "M"),
    "marital_status": tuple(status for status in STATUSES if status != "unknown"),
    "occupation": ("servant", "no"),
} | dict.fromkeys(("step", "servant", "simulated"), _FLAG_MEANINGS)
_MAIN_FIELDS = ("household", "sex", "age", "marital_status", "relationship", "occupation", *LOOKUPS)
_MOST_USUAL_CLASSES = 3
_YEAR = re.compile(r"(?<!\d)(1[5-9]|20)\d\d(?!\d)")
_NUMBERED = re.compile(r" \(\d+\)")
_log = logging.getLogger(__name__)


def _control(remedy: dict[str, Any]) -> str:
    """The id of the form's control for a remedy whose value the user must give, or "" if it has none."""
    field = remedy["key"].partition(":")[0]
    if field and field not in (*FIELDS, "FIELD") and not field.startswith(OWN_PREFIX):
        field = column_of(field)
    if remedy["option"] in ("map", "group"):
        return "sample" if field == "FIELD" else f"column-{field}-0"
    others = {"meaning": f"meanings-{field}", "lookup": f"{field}-files"}
    return (others | {"year": "import-year", "sheet": "import-sheet"}).get(remedy["option"], "")


def _label(name: str) -> str:
    return title_of(name.removeprefix(OWN_PREFIX))


def _render(template: str, **context: Any) -> Markup:
    helpers: dict[str, Any] = {"size": size_text, "label": _label, "control": _control, "limits": LIMITS}
    helpers |= {"listed": listed, "with_and": with_and, "counted": counted}
    return Markup(render(f"data/{template}.html", **helpers, **context))


def upload_area(library: Library) -> Markup:
    return _render("upload", read_only=library.read_only)


def limits_list() -> Markup:
    return _render(
        "limits", idle_minutes=IDLE_SECONDS // 60, most_groups=MOST_GROUPS, most_values=MOST_VALUES
    )


def dataset_list(library: Library) -> Markup:
    """The user's own datasets come first."""
    entries = sorted(library.catalogue(), key=lambda entry: entry.is_bundled)
    if library.read_only:
        return Markup().join(_dataset(entry, library, []) for entry in entries)
    versions = earlier_versions(library.folder)
    cards = [
        _dataset(entry, library, [one for one in versions if one.name == entry.name and not entry.is_bundled])
        for entry in entries
    ]
    return Markup().join([_render("deleted", deleted=deleted_datasets(library.folder)), *cards])


def _dataset(entry: Entry, library: Library, versions: list[Version]) -> Markup:
    has_people = not (entry.manifest and "area_measures" in entry.manifest.tables)
    context = {
        "can_change": not library.read_only,
        "has_people": has_people,
        "versions": versions,
        "attached": (MAP_SOURCE, BIRTHS_SOURCE),
        "open_link": Link("", "/" if has_people else "/areas", Selection(dataset=entry.name)).href,
        "address": quote(entry.name, safe="", errors="replace"),
    }
    try:
        warnings = standing_warnings(entry.manifest) if entry.manifest else []
        problem = entry.problem or _damage(entry, library)
        return _render("dataset", entry=entry, problem=problem, warnings=map(asdict, warnings), **context)
    except (TemplateError, TypeError, ValueError, AttributeError, ArithmeticError, LookupError):
        # A dataset from elsewhere may hold anything as its import report.
        _log.warning("The description of %r cannot be shown", entry.name)
        bare = Entry(entry.name, entry.is_bundled, None)
        return _render(
            "dataset", entry=bare, problem="Its description is damaged. Import it again.", **context
        )


def edit_form(library: Library, name: str) -> Markup:
    return _render("edit", address=quote(name, safe=""), **edit_context(library.open(name)))


def _damage(entry: Entry, library: Library) -> str:
    if entry.is_bundled or not entry.manifest:
        return ""
    changed = changed_files(library.folder_of(entry.name), entry.manifest)
    return (
        f"It is damaged: {', '.join(changed)} is missing or has changed. Import it again." if changed else ""
    )


def draft_panel(draft: Draft, status: Status, library: Library) -> Markup:
    files = {role: draft.files(role) for role in draft.roles}
    address = f"./_library/imports/{draft.token}"
    settings, preview, choices = map(draft.read, ("settings", "preview", "choices"))
    if status.stage == "done":
        return _done_panel(draft, address)
    table, tables = shown_table(draft), preview.get("tables", [])
    first_name = files["census"][0].name if files["census"] else ""
    uploaded = {path.name for paths in files.values() for path in paths}
    year = _year(tables, settings)
    years = _years(tables, year["years_in_names"], year["year"] if year["needs_year"] else None)
    has_answers = any(map(_has_answers, tables))
    add_to = choices.get("add_to", "")
    growable = {
        entry.name: entry.manifest
        for entry in library.catalogue()
        if entry.manifest and not entry.is_bundled and "area_measures" not in entry.manifest.tables
    }
    # More areas of a census take the mortality that it has.
    is_settled = add_to in growable and any(str(year) in growable[add_to].mortality for year in years)
    usual = "census" if has_answers and not is_settled and not draft.recount else "keep" if add_to else ""
    return _render(
        "form",
        address=address,
        error=status.error and asdict(status) | {"message": status.error, "is_grave": True},
        files=files,
        settings=settings,
        preview=preview,
        table=table,
        fields=_fields(table, settings) if table else [],
        likely_groups={
            found["name"]: found["column"]
            for one in reversed(tables)
            for found in one["likely_groups"]
            if found["name"] not in settings.get("groups", ())
        },
        has_room_for_groups=len(settings.get("groups", ())) < MOST_GROUPS,
        mortality=choices.get("mortality") or usual,
        recount=choices.get("recount", {}),
        is_recount=bool(draft.recount),
        namesakes=[
            path.name for path in files["census"] if _NUMBERED.sub("", path.name) in uploaded - {path.name}
        ],
        occupations_as_classes=table and _occupations_as_classes(table),
        no_answers="" if has_answers else "It needs years married, and children born and living (or dead).",
        years=years,
        wanted=[name for name in choices.get("wanted", ()) if name not in uploaded],
        name=settings.get("name") or preview.get("exported") or name_from(first_name),
        used_names=library.names(),
        add_to=add_to,
        growable=growable,
        **year,
        **country_context(settings.get("country", ""), years),
    )


def _occupations_as_classes(table: dict[str, Any]) -> str:
    """The column that is read as classes, if it holds occupations, each of which would become a class."""
    columns = table["fields"].get("social_class", {}).get("columns", ())
    texts = [e["text"] for e in table["meanings"].get("social_class", ()) if e["meaning"] == e["text"] != ""]
    trades = sum(bool(occupation_rules().class_of(text)) for text in texts)
    return (
        columns[0]
        if len(columns) == 1 and len(texts) > _MOST_USUAL_CLASSES and 2 * trades > len(texts)
        else ""
    )


def _done_panel(draft: Draft, address: str) -> Markup:
    report, settings = draft.read("report"), draft.settings()
    action = report.get("action", "new")
    latest = max(report["years"]) if action in ("add", "recount") else None
    classes: list[str] = []
    if report.get("unclassed_occupations"):
        rules = settings["class_rules"] and Path(settings["class_rules"])
        classes = occupation_rules(rules, settings.get("farmers_apart", False)).classes
    return _render(
        "done",
        report=report,
        address=address,
        open_link=Link("", "/", Selection(dataset=report["name"], year=latest)).href,
        action=action,
        specimens=draft.take("specimens").get("households", []),
        has_groups=any(
            name.startswith(OWN_PREFIX) for file in report.get("files", ()) for name in file["columns"]
        ),
        classes=classes,
    )


def _has_answers(table: dict[str, Any]) -> bool:
    """Whether the first rows hold what the census's own mortality needs."""
    given = {name for name, entries in table["meanings"].items() if any(e["meaning"] for e in entries)}
    return {"years_married", "children_born"} <= given and bool(given & {"children_living", "children_dead"})


def _years(tables: list[dict[str, Any]], in_names: list[int], given: int | None) -> list[int]:
    """The census years that can be seen so far."""
    found = {table["year"] for table in tables} | ({given} if given else set(in_names))
    found |= {entry["meaning"] for table in tables for entry in table["meanings"].get("year", ())}
    return sorted({int(year) for year in found if year})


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
        is_own = name.startswith(OWN_PREFIX)
        if is_own and name.removeprefix(OWN_PREFIX) not in settings.get("groups", ()):
            continue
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
                "group": name.removeprefix(OWN_PREFIX) if is_own else "",
                "takes_several": is_own or name in ("household", "age", "birth_date", *LOOKUPS),
                "takes_lookup": is_own or name in LOOKUPS,
                "meanings": meanings,
                "refused": sum(bool(entry["refusal"]) for entry in meanings),
                "options": _MEANINGS.get(name, ()),
            }
        )
    return fields
