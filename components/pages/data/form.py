"""From the submitted form to import settings. A column or a meaning is kept only if the user changed it."""

from typing import Any

from werkzeug.datastructures import MultiDict

from data.files.numbers import NumberError, parse_number
from data.importing.jobs.drafts import Draft
from data.library import Library
from data.library.store import check_name
from estimators.errors import InputError

Form = MultiDict[str, str]
MORTALITY_FIGURES = {"q5": "Under-five mortality", "infant_mortality": "Infant mortality"}
_TEXTS = ("name", "title", "credit", "licence", "citation", "description")
_OPTIONAL_TEXTS = ("language", "encoding", "decimal", "sheet")


def shown_table(draft: Draft) -> dict[str, Any] | None:
    """The table that the user picked, or else the first that needs attention."""
    tables = draft.read("preview").get("tables", [])
    picked = [table for table in tables if table["name"] == draft.read("choices").get("table")]
    return next(iter(picked or [table for table in tables if table["problem"]] or tables), None)


def shown_columns(table: dict[str, Any], settings: dict[str, Any], field: str) -> list[str]:
    chosen = settings.get("columns", {}).get(field, table["fields"][field]["columns"])
    return list(dict.fromkeys(filter(None, [chosen] if isinstance(chosen, str) else chosen)))


def shown_meaning(entry: dict[str, Any], settings: dict[str, Any], field: str) -> str:
    """Empty if the text is not understood."""
    meaning = settings.get("meanings", {}).get(field, {}).get(entry["text"], entry["meaning"])
    return "" if meaning is None else meaning or "missing"


def save_form(draft: Draft, form: Form) -> None:
    settings, choices, table = draft.read("settings"), draft.read("choices"), shown_table(draft)
    if table and "layout" in form:
        _note_corrections(table, form, settings)
    layout = settings.get("layout", "auto")
    if "reset" in form or form.get("layout", layout) != layout:
        settings |= {"columns": {}, "meanings": {}}
    settings |= {name: form[name].strip() for name in (*_TEXTS, "layout") if name in form}
    settings |= {name: form[name].strip() or None for name in _OPTIONAL_TEXTS if name in form}
    settings |= {name: _whole_number(form, name) for name in ("year", "age_shift") if name in form}
    if "links" in form:
        settings["ignore_pointers"] = form["links"] == "relationship"
    if "mortality" in form:
        for name, label in MORTALITY_FIGURES.items():
            settings[name] = _share(form.get(name, ""), label) if form["mortality"] == name else None
    if "remove" in form:
        draft.remove_file(form["remove"])
        if not draft.files("census"):
            draft.delete_persons()
            settings |= {"name": "", "year": None}
    if table and form.get("table", table["name"]) != table["name"]:
        choices["table"] = form["table"]
    draft.write("settings", settings)
    draft.write("choices", choices | {"mortality": form.get("mortality", choices.get("mortality", "none"))})


def _note_corrections(table: dict[str, Any], form: Form, settings: dict[str, Any]) -> None:
    for field, entries in table["meanings"].items():
        for index, entry in enumerate(entries):
            given = form.get(f"meaning-{field}-{index}")
            if given is None or given.strip() == shown_meaning(entry, settings, field):
                continue
            meanings = settings.setdefault("meanings", {}).setdefault(field, {})
            meanings.pop(entry["text"], None)
            if given.strip():
                meanings[entry["text"]] = "" if given.strip().lower() == "missing" else given.strip()
    for field in table["fields"]:
        columns = list(dict.fromkeys(filter(None, form.getlist(f"column-{field}"))))
        if f"column-{field}" in form and columns != shown_columns(table, settings, field):
            settings.setdefault("columns", {})[field] = columns
            settings.get("meanings", {}).pop(field, None)


def _number(text: str, label: str) -> float | None:
    try:
        return parse_number(text)
    except NumberError as error:
        raise InputError(f"{label}: '{text[:40]}' {error}.") from None


def _whole_number(form: Form, name: str) -> int | None:
    number = _number(form[name], name.replace("_", " ").capitalize())
    return None if number is None else round(number)


def _share(text: str, label: str) -> float | None:
    per_thousand = _number(text, label)
    if per_thousand is not None and not 1 <= per_thousand <= 700:
        raise InputError(
            f"{label} is given per 1,000 births, from 1 to 700. Write {text} that way: 15% is 150."
        )
    return None if per_thousand is None else round(per_thousand / 1000, 9)


def check_ready(draft: Draft, library: Library, replace: bool) -> None:
    """Refuse an import that is bound to fail, while the user still has the upload."""
    settings, preview = draft.settings(), draft.read("preview")
    if not draft.files("census") or not preview:
        raise InputError("There is no census to import. Drop its file here first.")
    check_name(library.folder, settings.get("name", ""), replace)
    for part in (preview, *preview.get("tables", ())):
        if part.get("problem"):
            raise InputError(part["problem"])
    if not 1000 <= (settings.get("year") or 1000) <= 2099:
        raise InputError("Give the census year in full, such as 1911.")
    mortality = draft.read("choices").get("mortality")
    if mortality == "life_table" and not settings["life_tables"] and "tables" in preview:
        raise InputError("Choose a life-table file, or another way to allow for children who died.")
    if mortality in MORTALITY_FIGURES and settings.get(mortality) is None:
        raise InputError(f"Give the figure for {MORTALITY_FIGURES[mortality].lower()}, per 1,000 births.")
