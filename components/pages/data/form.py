"""From the submitted form to import settings. A column or a meaning is kept only if the user changed it."""

import json
from dataclasses import asdict
from typing import Any

from pydantic import TypeAdapter, ValidationError

from components.pages.data.mortality import Form, check_given, mortality_from, number_in
from data.importing.jobs.drafts import Draft
from data.importing.settings import ImportSettings
from data.library import Library
from data.library.groups import OWN_PREFIX, check_own_names, column_of, group_name, is_own_name
from data.library.store import check_name, is_safe_name, name_from, own_folder
from estimators.errors import InputError, Remedy

_TEXTS = ("name", "title", "author", "credit", "licence", "citation", "description")
_OPTIONAL_TEXTS = ("language", "encoding", "decimal", "sheet")


def shown_table(draft: Draft) -> dict[str, Any] | None:
    """The table that the user picked, or else the first that needs attention."""
    tables = draft.read("preview").get("tables", [])
    picked = [table for table in tables if table["name"] == draft.read("choices").get("table")]
    return next(iter(picked or [table for table in tables if table["problem"]] or tables), None)


def shown_columns(table: dict[str, Any], settings: dict[str, Any], field: str) -> list[str]:
    """What the user chose, even if reading it failed, so that the mistake can be undone."""
    read = table["fields"][field]["columns"]
    shared = settings.get("columns", {}).get(field, read)
    chosen = settings.get("file_columns", {}).get(table["name"], {}).get(field, shared)
    columns = list(dict.fromkeys(filter(None, [chosen] if isinstance(chosen, str) else chosen)))
    # A choice for every file passes over those that lack its column.
    return read if read and not set(columns) <= set(table["columns"]) else columns


def shown_meaning(entry: dict[str, Any], settings: dict[str, Any], field: str) -> str:
    """Empty if the text is not understood."""
    meaning = settings.get("meanings", {}).get(field, {}).get(entry["text"], entry["meaning"])
    return "" if meaning is None else meaning or "missing"


def save_form(draft: Draft, form: Form) -> None:
    settings, choices, table = draft.read("settings"), draft.read("choices"), shown_table(draft)
    tables = draft.read("preview").get("tables", [])
    if table and "layout" in form:
        _note_meanings(table, form, settings)
        _note_columns(table, tables, form, settings)
        _note_groups(tables, form, settings)
        settings["farmers_apart"] = "farmers_apart" in form
    _note_classes(form, settings)
    layout = settings.get("layout", "auto")
    if "reset" in form or form.get("layout", layout) != layout:
        settings |= {"columns": {}, "file_columns": {}, "meanings": {}}
    settings |= {name: form[name].strip() for name in (*_TEXTS, "layout") if name in form}
    settings |= {name: form[name].strip() or None for name in _OPTIONAL_TEXTS if name in form}
    settings |= {name: _whole_number(form, name) for name in ("year", "age_shift") if name in form}
    if form.get("name", "").strip() and not is_safe_name(settings["name"]):
        # A dataset's name must suit a folder and a link. What the user typed becomes its title.
        settings["title"] = settings.get("title") or settings["name"]
        settings["name"] = _unused_name(name_from(settings["name"]), Library(draft.folder.parent))
    if "links" in form:
        settings["ignore_pointers"] = form["links"] == "relationship"
    if form.get("mortality", "keep") != "keep":
        settings |= mortality_from(form)
    choices |= {"mortality": form["mortality"]} if "mortality" in form else {}
    if form.get("add_to", choices.get("add_to", "")) != choices.get("add_to", "") and (
        choices.get("mortality") in ("census", "keep", "none")
    ):
        del choices["mortality"]  # Each destination has its own default.
    if "as_occupations" in form:
        columns = settings.setdefault("columns", {})
        columns |= {"occupation": [form["as_occupations"]]}
        for chosen in (columns, *settings.get("file_columns", {}).values()):
            chosen.pop("social_class", None)
    if "remove" in form:
        draft.remove_file(form["remove"])
        if not draft.files("census"):
            draft.delete_persons()
            settings |= {} if draft.recount else {"name": "", "year": None}
    if table and form.get("table", table["name"]) != table["name"]:
        choices["table"] = form["table"]
    if "remedy" in form:
        remedy = _remedy(form["remedy"])
        if remedy.option == "accept":
            choices["accepted"] = [*choices.get("accepted", ()), *remedy.values]
        else:
            settings = asdict(ImportSettings.from_json(json.dumps(settings)).with_remedy(remedy))
    draft.write("settings", settings)
    draft.write("choices", choices | {"add_to": form.get("add_to", choices.get("add_to", ""))})


def _unused_name(name: str, library: Library) -> str:
    taken = {used.casefold() for used in library.names()}
    numbered = (f"{name[:55]}-{number}" for number in range(2, len(taken) + 3))
    return next(one for one in (name, *numbered) if one not in taken)


def _remedy(chosen: str) -> Remedy:
    try:
        return TypeAdapter(Remedy).validate_json(chosen)
    except ValidationError:
        raise InputError("That choice is not understood. Reload the page, and make it again.") from None


def _note_meanings(table: dict[str, Any], form: Form, settings: dict[str, Any]) -> None:
    for field, entries in table["meanings"].items():
        for index, entry in enumerate(entries):
            given = form.get(f"meaning-{field}-{index}")
            if given is None or given.strip() == shown_meaning(entry, settings, field):
                continue
            meanings = settings.setdefault("meanings", {}).setdefault(field, {})
            meanings.pop(entry["text"], None)
            if given.strip():
                meanings[entry["text"]] = "" if given.strip().lower() == "missing" else given.strip()


def _note_columns(
    table: dict[str, Any], tables: list[dict[str, Any]], form: Form, settings: dict[str, Any]
) -> None:
    """A correction holds for every table with the same headings."""
    alike = [other["name"] for other in tables if other["columns"] == table["columns"]]
    for field in table["fields"]:
        columns = list(dict.fromkeys(filter(None, form.getlist(f"column-{field}"))))
        if f"column-{field}" not in form or columns == shown_columns(table, settings, field):
            continue
        by_table = settings.setdefault("file_columns", {})
        if len(alike) < len(tables):
            for name in alike:
                by_table.setdefault(name, {})[field] = columns
            continue
        for chosen in by_table.values():
            chosen.pop(field, None)
        settings.get("meanings", {}).pop(field, None)
        if not field.startswith(OWN_PREFIX):
            settings.setdefault("columns", {})[field] = columns
        elif columns:
            settings["groups"][field.removeprefix(OWN_PREFIX)] = columns
        else:
            _remove_group(field.removeprefix(OWN_PREFIX), settings)


def _note_groups(tables: list[dict[str, Any]], form: Form, settings: dict[str, Any]) -> None:
    groups = settings.setdefault("groups", {})
    settings["husband_groups"] = [name for name in groups if form.get(f"whose-{name}") == "husband"]
    likely = {
        table["name"]: found["column"]
        for table in tables
        for found in table["likely_groups"]
        if found["name"] == form.get("likely_group")
    }
    if likely:
        name, column = form["likely_group"], next(iter(likely.values()))
        for table, other in likely.items():
            if other != column:
                settings.setdefault("file_columns", {}).setdefault(table, {})[column_of(name)] = [other]
        groups[name] = [column]
    if column := form.get("new_group"):
        groups[_name_for(column, groups)] = [column]
    _remove_group(form.get("remove_group", ""), settings)
    check_own_names(list(groups))


def _name_for(column: str, taken: dict[str, Any]) -> str:
    """A group is named after its column, as far as it may be."""
    name = group_name(group_name(column)[:24])
    return (
        name if is_own_name(name) and name not in taken else group_name(f"{name} group {len(taken) + 1}")[:30]
    )


def _remove_group(name: str, settings: dict[str, Any]) -> None:
    if settings["groups"].pop(name, None) is None:
        return
    settings["husband_groups"] = [other for other in settings.get("husband_groups", ()) if other != name]
    for by_field in (settings.get("meanings", {}), *settings.get("file_columns", {}).values()):
        by_field.pop(column_of(name), None)


def _note_classes(form: Form, settings: dict[str, Any]) -> None:
    """The occupations that the user has assigned in the report."""
    for text, label in zip(form.getlist("occupation"), form.getlist("assigned"), strict=False):
        if label:
            settings.setdefault("meanings", {}).setdefault("social_class", {})[text] = label


def _whole_number(form: Form, name: str) -> int | None:
    number = number_in(form[name], name.replace("_", " ").capitalize())
    return None if number is None else round(number)


def check_ready(draft: Draft, library: Library, replace: bool) -> None:
    """Refuse an import that is bound to fail, while the user still has the upload."""
    settings, preview, choices = draft.settings(), draft.read("preview"), draft.read("choices")
    if not draft.files("census") or not preview:
        raise InputError("There is no census to import. Drop its file here first.")
    if choices.get("add_to") and "tables" in preview:
        own_folder(library.folder, choices["add_to"])
    else:
        check_name(library.folder, settings.get("name", ""), replace)
    for part in (preview, *preview.get("tables", ())):
        if part.get("problem"):
            raise InputError(part["problem"]["message"])
    if not 1000 <= (settings.get("year") or 1000) <= 2099:
        raise InputError("Give the census year in full, such as 1911.")
    if "tables" in preview:
        check_given(choices.get("mortality", ""), settings)
