"""The process that previews and imports drafts. Each line of its input is [folder, task, replace] in JSON."""

import json
import logging
import os
import re
import sys
import threading
import time
import zipfile
from contextlib import suppress
from dataclasses import asdict
from dataclasses import replace as changed
from pathlib import Path
from typing import Any

from filelock import FileLock

from data.files.heading_match import squash
from data.files.limits import MB
from data.geography.places import HEADINGS as COORDINATES
from data.geography.published import is_figures
from data.importing.amending.destination import Destination, import_files, settings_for
from data.importing.amending.editing import TEXTS
from data.importing.jobs.drafts import Draft, Status
from data.importing.jobs.processes import READY
from data.importing.jobs.recounting import aim_at
from data.importing.jobs.whole_columns import check_whole_columns
from data.importing.planning.layouts import LAYOUTS
from data.importing.previews import as_record, preview
from data.importing.run import Progress
from data.importing.settings import ImportSettings
from data.library.store import is_disk_full, remove_folder, work_folder
from data.library.zip import add_dataset, exported_name
from data.mortality.sources import MortalitySources
from estimators.errors import InputError, InputWarning, Question, Remedy

_SECONDS_BETWEEN_UPDATES = 0.2
_LARGE_BYTES = MB
_MOST_COLUMNS_OF_PLACES = 5


def _adopt_saved_settings(draft: Draft) -> None:
    for path in draft.files("settings"):
        content = path.read_bytes()
        remove_folder(path.parent)
        saved = ImportSettings.from_json(content)
        draft.write("settings", asdict(saved))
        files = (*saved.life_tables, *saved.lookups.values(), saved.class_rules)
        # The first that was given, in the order in which they are used.
        given = {
            "census": saved.census_mortality,
            "life_table": saved.life_tables,
            "q5": saved.q5 or saved.q5_by_year,
            "infant_mortality": saved.infant_mortality,
            "country": saved.country,
        }
        mortality = next(filter(given.get, given), "")
        wanted = [Path(file).name for file in files if file]
        choices = draft.read("choices")
        # Settings that are saved for their columns must not replace a stored census's mortality unseen.
        draft.write(
            "choices", choices | {"wanted": wanted} | ({} if draft.recount else {"mortality": mortality})
        )


def _add_unrecognised(
    meanings: dict[str, list[dict[str, Any]]], report: dict[str, Any], settings: ImportSettings
) -> None:
    """A preview sees only the first rows. On a second try, offer the words that the first met further on."""
    for field in meanings.keys() & report.get("unrecognised", {}).keys():
        listed = {entry["text"] for entry in meanings[field]}
        corrected = settings.meanings.get(field, {})
        meanings[field] += [
            {
                "text": text,
                "count": count,
                "meaning": None,
                "refusal": "" if text in corrected else "not understood",
            }
            for text, count in report["unrecognised"][field].items()
            if text not in listed
        ]
        meanings[field].sort(key=lambda entry: not entry["refusal"])


def _is_for_areas(path: Path) -> bool:
    """Whether a file holds a map or published figures, which another part of the page takes."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            if any(
                name.lower().endswith((".shp", ".gpkg", ".geojson", ".kml")) for name in archive.namelist()
            ):
                return True
    with path.open("rb") as file:
        headings = re.split("[,;\t]", file.readline(1000).decode("utf-8-sig", "replace"))
    # A census may give coordinates too, but not in so few columns.
    coordinates = set(map(squash, headings)) & set(map(squash, COORDINATES))
    return (len(coordinates) == 2 and len(headings) <= _MOST_COLUMNS_OF_PLACES) or is_figures(path)


def _preview(draft: Draft) -> None:
    _adopt_saved_settings(draft)
    files, settings = draft.files("census"), draft.import_settings()
    if len(files) == 1 and (name := exported_name(files[0])):
        draft.write("preview", {"exported": name})
    elif files and all(map(_is_for_areas, files)):
        draft.delete_persons()
        draft.write("preview", {"for_areas": True})
    elif files:
        layouts = {name: layout.title for name, layout in LAYOUTS.items()}
        try:
            with work_folder(draft.folder.parent) as workdir:
                to, used = _destination(draft, settings, replace=False), settings
                if to.action == "add":
                    used, _ = settings_for(files, settings, draft.folder.parent, to, workdir)
                tables = preview(files, used, workdir)
                if not any(table["problem"] for table in tables):
                    tables[0]["problem"] = check_whole_columns(draft, used, tables, workdir)
        except InputError as error:
            # The last good preview stays, since its form is where the mistake can be undone.
            draft.write("preview", draft.read("preview") | {"problem": as_record(error)})
            raise
        for table in tables:
            _add_unrecognised(table["meanings"], draft.read("report"), settings)
        draft.write("preview", {"tables": tables, "layouts": layouts})
    # A long series takes longer to read than a preview, so each is checked once.
    if draft.read("checked").get("life_tables") != list(settings.life_tables):
        MortalitySources(settings.mortality.life_tables).check()
        draft.write("checked", {"life_tables": settings.life_tables})


def _uploads(draft: Draft) -> list[list[str | int]]:
    return [[path.name, path.stat().st_size] for path in draft.files("census")]


def _destination(draft: Draft, settings: ImportSettings, replace: bool) -> Destination:
    if recount := draft.recount:
        is_same = draft.read("report").get("uploads") == _uploads(draft)
        return Destination(recount["dataset"], "recount", recount["recipe"], is_same)
    if add_to := draft.read("choices").get("add_to"):
        return Destination(add_to, "add")
    return Destination(settings.name, "replace" if replace else "new")


def _import_census(
    draft: Draft, settings: ImportSettings, progress: Progress, replace: bool
) -> dict[str, Any]:
    to, choices = _destination(draft, settings, replace), draft.read("choices")
    if to.is_stored:
        # The form holds what was said at the first import, which may have been edited since.
        unsaid = [*TEXTS, "sources", "census_dates"]
        unsaid += vars(MortalitySources()) if choices.get("mortality", "keep") == "keep" else ()
        # So does a year that the user has left as it was shown.
        unsaid += ["year"] if draft.recount and draft.recount["year"] == settings.year else []
        settings = changed(settings, **{key: getattr(ImportSettings(), key) for key in unsaid})

    def ask(slip: InputWarning) -> None:
        if slip.message not in choices.get("accepted", ()):
            go_on = Remedy("That is as it should be: go on", "accept", values=(slip.message,))
            raise Question(slip.message, *slip.remedies, go_on)

    report = import_files(
        draft.files("census"),
        settings,
        draft.folder.parent,
        to,
        progress,
        ask,
        rejected=draft.rejected_rows,
        wives_out=draft.wives,
    )
    record = asdict(report)
    draft.write("specimens", {"households": record.pop("specimens", [])})
    with suppress(InputError):  # The import is done, even if the dataset has already been deleted.
        aim_at(draft, to.name, record.get("recipe", ""))
    return record | {"name": to.name, "action": to.action, "uploads": _uploads(draft)}


def _import(draft: Draft, replace: bool) -> None:
    library, files, settings = draft.folder.parent, draft.files("census"), draft.import_settings()
    # A bad life table should not cost the user the upload.
    settings.mortality.check()
    last_update = 0.0

    def progress(share: float, step: str) -> None:
        nonlocal last_update
        if share == 1:
            with draft.deciding():
                if not draft.is_open:
                    raise InputError("It was cancelled.")
                draft.saving_marker.touch()
        if time.monotonic() - last_update > _SECONDS_BETWEEN_UPDATES:
            last_update = time.monotonic()
            draft.set_status(Status("import", share, step))

    try:
        if draft.read("preview").get("exported"):
            progress(1, "Saving")
            report: dict[str, Any] = {"name": add_dataset(files[0], library, settings.name, replace)}
        else:
            report = _import_census(draft, settings, progress, replace)
    finally:
        # A question can be answered without another upload.
        if not isinstance(sys.exception(), Question):
            draft.delete_persons()
    draft.write("report", report)


def _stop_when_cancelled(draft: Draft, finished: threading.Event) -> None:
    while not finished.wait(0.1):
        if not draft.is_open:
            # The library survives a kill, so there is no need for a gentler way.
            os._exit(1)


def run(draft: Draft, task: str, replace: bool) -> Status:
    try:
        if task == "import":
            _import(draft, replace)
            return Status("done")
        _preview(draft)
        return Status()
    except InputError as error:
        remedies = list(map(asdict, error.remedies))
        return Status(error=error.message, remedies=remedies, is_question=isinstance(error, Question))
    except Exception as error:
        if is_disk_full(error):
            return Status(error="The disk is full. The library is as it was: free some space and try again.")
        logging.exception("Could not %s an upload", task)
        return Status(
            error="This failed through a fault in Fertility Explorer. The server's log has the details."
        )


def _perform(draft: Draft, task: str, replace: bool) -> None:
    finished = threading.Event()
    watcher = threading.Thread(target=_stop_when_cancelled, args=(draft, finished), daemon=True)
    watcher.start()
    with FileLock(draft.folder / ".lock"):
        # From here, a draft that is busy and not held is one whose worker was killed.
        draft.set_status(Status(draft.status.stage, step="Opening the files"))
        status = run(draft, task, replace)
        finished.set()
        watcher.join()
        with suppress(FileNotFoundError):  # It was cancelled at the last moment.
            draft.set_status(status)


def main() -> None:
    for line in sys.stdin.buffer:
        folder, task, replace = json.loads(line)
        draft = Draft(Path(folder))
        is_long = task == "import" and sum(p.stat().st_size for p in draft.files("census")) > _LARGE_BYTES
        if is_long and hasattr(os, "nice"):
            os.nice(10)
        if draft.is_open:
            _perform(draft, task, replace)
        if is_long:  # Only ending gives back the memory, and the priority.
            return
        sys.stdout.buffer.write(READY)
        sys.stdout.flush()


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:  # Ctrl+C in the server's window reaches this process too.
        sys.exit(1)
