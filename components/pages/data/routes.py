"""The routes behind the page. They serve its script alone, and are no public interface."""

import io
import json
import sys
from pathlib import Path
from typing import Any

from dash import Dash
from flask import Blueprint, Response, abort, request, send_file

from components.pages.areas.attach import add_map_routes
from components.pages.data.editing import save_edit
from components.pages.data.form import check_ready, save_form
from components.pages.data.origin import refusal
from components.pages.data.panels import dataset_list, draft_panel, edit_form
from data.files.limits import LIMITS
from data.importing.jobs import running
from data.importing.jobs.drafts import Draft, ExpiredError, Status
from data.importing.jobs.recounting import aim_again, aim_at
from data.library import Library
from data.library.store import delete_dataset, delete_earlier_versions, go_back
from data.library.zip import export_dataset
from estimators.errors import InputError

_LARGEST_FORM = 8_000_000
_MOST_FIELDS = 10_000
Answer = dict[str, Any]


def install_routes(app: Dash, library: Library) -> None:
    routes = Blueprint("library", __name__, url_prefix="/_library")

    @routes.before_request
    def guard() -> tuple[Answer, int] | None:
        if request.method in ("GET", "HEAD"):
            return None
        reason = "This server's library is read-only." if library.read_only else refusal(request)
        return ({"error": reason}, 403) if reason else None

    @routes.after_request
    def keep_private(response: Response) -> Response:
        response.headers["Cache-Control"] = "no-store"
        return response

    @routes.errorhandler(InputError)
    def explain(error: InputError) -> tuple[Answer, int]:
        return {"error": error.message}, 410 if isinstance(error, ExpiredError) else 400

    _add_dataset_routes(routes, library)
    _add_import_routes(routes, library)
    add_map_routes(routes, library)
    app.server.register_blueprint(routes)
    if not library.read_only:
        running.sweep(library.folder)
        for draft in Draft.all(library.folder):
            running.expire_when_idle(draft)


def _add_dataset_routes(routes: Blueprint, library: Library) -> None:
    @routes.get("/datasets")
    def list_datasets() -> Answer:
        return {"html": dataset_list(library)}

    @routes.get("/datasets/<name>")
    def download_dataset(name: str) -> Response:
        content = io.BytesIO()
        export_dataset(library.open(name), content)
        content.seek(0)
        return send_file(content, "application/zip", as_attachment=True, download_name=f"{name}.zip")

    @routes.get("/datasets/<name>/edit")
    def show_edit_form(name: str) -> Answer:
        return {"html": edit_form(library, name)}

    @routes.post("/datasets/<name>/edit")
    def edit(name: str) -> Answer:
        request.max_content_length, request.max_form_parts = 2 * LIMITS.table_bytes, _MOST_FIELDS
        save_edit(library, name, request.form, request.files.getlist("life_table"))
        return {"html": dataset_list(library)}

    @routes.delete("/datasets/<name>")
    def delete(name: str) -> Answer:
        (running.delete_for_good if "for_good" in request.args else delete_dataset)(library.folder, name)
        return {"html": dataset_list(library)}

    @routes.post("/datasets/<name>/versions/<key>")
    def bring_back(name: str, key: str) -> Answer:
        go_back(library.folder, name, key)
        return {"html": dataset_list(library)}

    @routes.delete("/datasets/<name>/versions")
    def delete_versions(name: str) -> Answer:
        delete_earlier_versions(library.folder, name)
        return {"html": dataset_list(library)}


def _add_import_routes(routes: Blueprint, library: Library) -> None:
    def opened(token: str) -> Draft:
        if library.read_only:
            abort(404)
        return Draft.open(library.folder, token)

    def state(draft: Draft) -> Answer:
        status = running.current_status(draft)
        if status.is_busy:
            return {"stage": status.stage, "share": status.share, "step": status.step}
        return {"stage": status.stage, "html": draft_panel(draft, status, library)}

    @routes.post("/imports")
    def create() -> Answer:
        running.sweep(library.folder)
        draft = Draft.create(library.folder)
        running.expire_when_idle(draft)
        if name := request.args.get("recount"):
            aim_at(draft, name, request.args.get("recipe", ""))
        return {"token": draft.token}

    @routes.get("/imports/<token>")
    def show(token: str) -> Answer:
        return state(opened(token))

    @routes.put("/imports/<token>/<role>")
    def upload(token: str, role: str) -> Answer:
        # Lift the app's own cap. The draft checks the size before it reads anything, and explains a refusal.
        request.max_content_length = sys.maxsize
        draft = opened(token)
        running.check_idle(draft)
        name = request.args.get("name", "")
        return {"name": draft.receive(role, name, request.stream, request.content_length or 0)}

    @routes.post("/imports/<token>")
    def act(token: str) -> Answer:
        """Save the form, and then preview, import or do nothing more."""
        request.max_content_length = request.max_form_memory_size = _LARGEST_FORM
        draft, action = opened(token), request.args.get("action")
        if action == "import" and draft.status.stage in ("import", "done"):
            return state(draft)  # The button was pressed twice.
        running.check_idle(draft)
        if draft.status.stage == "done" and draft.recount:
            aim_again(draft)
        save_form(draft, request.form)
        if action == "preview":
            running.start(draft, "preview")
        elif action == "import":
            check_ready(draft, library, replace="replace" in request.form)
            running.start(draft, "import", replace="replace" in request.form)
        else:
            draft.set_status(Status(draft.status.stage))
        return state(draft)

    @routes.delete("/imports/<token>")
    def discard(token: str) -> Answer:
        """The state of an import that it was too late to cancel, or else nothing."""
        draft = opened(token)
        if "cancel" not in request.args:
            draft.discard()
        elif not running.cancel(draft):
            return state(draft)
        running.sweep(library.folder)
        return {}

    @routes.get("/imports/<token>/rejected-rows.csv")
    def rejected_rows(token: str) -> Response:
        return _list_download(opened(token).rejected_rows, "rejected-rows.csv")

    @routes.get("/imports/<token>/wives.csv")
    def wives(token: str) -> Response:
        return _list_download(opened(token).wives, "wives.csv")

    @routes.get("/imports/<token>/import-settings.json")
    def settings(token: str) -> Response:
        record = opened(token).settings()
        record["life_tables"] = [Path(path).name for path in record["life_tables"]]
        record["lookups"] = {name: Path(path).name for name, path in record["lookups"].items()}
        record["class_rules"] = record["class_rules"] and Path(record["class_rules"]).name
        content = io.BytesIO(json.dumps(record, indent=1, ensure_ascii=False).encode() + b"\n")
        return send_file(
            content, "application/json", as_attachment=True, download_name="import-settings.json"
        )


def _list_download(path: Path, name: str) -> Response:
    if not path.exists():
        abort(404)
    return send_file(path.resolve(), "text/csv", as_attachment=True, download_name=name)
