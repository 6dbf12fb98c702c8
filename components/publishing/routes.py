"""The page behind "Publish as a website": the size, then a progress bar, then a zip. It needs no script."""

import json
import logging
import re
import secrets
import shutil
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dash import Dash
from flask import Blueprint, abort, redirect, request, send_file

from components.pages.data.origin import refusal
from components.shell.markup import render
from data.analysis.withholding import SMALLEST_CELL, SMALLEST_GROUP
from data.files.outputs import replacing
from data.library import Library
from data.selection.settings.population import DEFAULT_DATASET
from estimators.errors import InputError

if TYPE_CHECKING:
    from components.publishing.plan import SitePlan

_KEPT_SECONDS = 24 * 3600
_SILENT_SECONDS = 300
_log = logging.getLogger(__name__)


class _Job:
    """Its state is in files, since the next request may reach another worker."""

    def __init__(self, library: Library, token: str) -> None:
        self.token = token
        self.folder = library.folder / ".publishing" / token
        self.zip = self.folder / "site.zip"
        self._status = self.folder / "status.json"

    def tell(self, **status: object) -> None:
        with replacing(self._status) as draft:
            draft.write_text(json.dumps(status), encoding="utf-8")

    def status(self) -> dict[str, Any]:
        if not (re.fullmatch("[0-9a-f]{16}", self.token) and self._status.is_file()):
            abort(404, "This website is no longer here. Publish it again from the Data page.")
        status: dict[str, Any] = json.loads(self._status.read_text(encoding="utf-8"))
        if "share" in status and time.time() - self._status.stat().st_mtime > _SILENT_SECONDS:
            return {"name": status["name"], "problem": "The work stopped before it was finished."}
        return status

    def start(self, plan: "SitePlan") -> None:
        for earlier in self.folder.parent.glob("*"):
            with suppress(OSError):
                if time.time() - earlier.stat().st_mtime > _KEPT_SECONDS:
                    shutil.rmtree(earlier)
        self.folder.mkdir(parents=True)
        self.tell(name=plan.dataset.name, share=0)
        threading.Thread(target=self._run, args=(plan,), name="publishing", daemon=True).start()

    def _run(self, plan: "SitePlan") -> None:
        from components.publishing.website import measure, write_site

        name, told = plan.dataset.name, time.monotonic()

        def progress(share: float) -> None:
            nonlocal told
            if time.monotonic() - told > 1:
                told = time.monotonic()
                self.tell(name=name, share=share)

        try:
            with tempfile.TemporaryDirectory() as site:
                size = write_site(plan, Path(site), measure(plan), progress)
                shutil.make_archive(str(self.zip.with_suffix("")), "zip", site)
            self.tell(name=name, size=str(size))
        except InputError as error:
            self.tell(name=name, problem=str(error))
        except Exception:
            _log.exception("Could not publish %s", name)
            self.tell(name=name, problem="Something went wrong. The server's log has the details.")


def _plan(library: Library, name: str) -> "SitePlan":
    from components.publishing.plan import SitePlan

    text = request.values.get("smallest_group", str(SMALLEST_GROUP)).strip()
    if not re.fullmatch("[0-9]{1,9}", text):
        raise InputError(f"The smallest group must be a whole number of wives, not '{text[:20]}'.")
    return SitePlan(library, name, int(text), request.values.getlist("leave_out"))


def _form(library: Library, name: str) -> tuple[str, int]:
    from components.publishing.website import measure

    dataset = library.open(name)
    try:
        plan = _plan(library, name)
        status: dict[str, Any] = {"expected": measure(plan), "lessons": len(plan.lessons)}
    except InputError as error:
        status = {"problem": str(error)}
    page = render(
        "publishing/form.html",
        dataset=dataset,
        groups={
            group: dataset.group_title(group) for group in dataset.groups if len(dataset.labels(group)) > 1
        },
        left_out=request.values.getlist("leave_out"),
        smallest_group=request.values.get("smallest_group", SMALLEST_GROUP),
        smallest_cell=SMALLEST_CELL,
        **status,
    )
    return page, 400 if "problem" in status else 200


def install_publishing(app: Dash, library: Library) -> None:
    routes = Blueprint("publishing", __name__)

    @routes.before_request
    def guard() -> None:
        if library.read_only:
            abort(403, "This server is read-only. Publish from Fertility Explorer on your own computer.")
        if request.method == "POST" and (reason := refusal(request)):
            abort(403, reason)

    @routes.errorhandler(InputError)
    def explain(error: InputError) -> tuple[str, int]:
        return render("publishing/progress.html", problem=str(error)), 400

    @routes.get("/publish")
    def show() -> Any:
        if "job" not in request.args:
            return _form(library, request.args.get("dataset", DEFAULT_DATASET))
        job = _Job(library, request.args["job"])
        status = job.status()
        if "zip" in request.args and "size" in status:
            return send_file(
                job.zip.absolute(), as_attachment=True, download_name=f"{status['name']}-website.zip"
            )
        return render("publishing/progress.html", job=job.token, **status)

    @routes.post("/publish")
    def start() -> Any:
        job = _Job(library, secrets.token_hex(8))
        job.start(_plan(library, request.form.get("dataset", "")))
        return redirect(f"./publish?job={job.token}", 303)

    app.server.register_blueprint(routes)
