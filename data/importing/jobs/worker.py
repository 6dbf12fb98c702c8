"""The process that previews or imports a draft. Its arguments are FOLDER TASK [replace]."""

import json
import logging
import os
import shutil
import sys
import threading
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from filelock import FileLock

from data.importing.jobs.drafts import Draft, Status
from data.importing.planning.layouts import LAYOUTS
from data.importing.previews import preview
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library.store import is_disk_full, work_folder
from data.library.zip import add_dataset, exported_name
from data.mortality.survival_table import check_mortality
from estimators.errors import InputError

_SECONDS_BETWEEN_UPDATES = 0.2


def _settings(draft: Draft) -> ImportSettings:
    return ImportSettings.from_json(json.dumps(draft.settings()))


def _adopt_saved_settings(draft: Draft) -> None:
    for path in draft.files("settings"):
        content = path.read_bytes()
        shutil.rmtree(path.parent)
        saved = ImportSettings.from_json(content)
        draft.write("settings", asdict(saved))
        named = [Path(file).name for file in (*saved.life_tables, *saved.lookups.values())]
        figure = "q5" if saved.q5 is not None else "infant_mortality" if saved.infant_mortality else "none"
        draft.write("choices", {"mortality": "life_table" if saved.life_tables else figure, "wanted": named})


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


def _preview(draft: Draft) -> None:
    _adopt_saved_settings(draft)
    files, settings = draft.files("census"), _settings(draft)
    if len(files) == 1 and (name := exported_name(files[0])):
        draft.write("preview", {"exported": name})
    elif files:
        layouts = {name: layout.title for name, layout in LAYOUTS.items()}
        try:
            with work_folder(draft.folder.parent) as workdir:
                tables = preview(files, settings, workdir)
        except InputError as error:
            # The last good preview stays, since its form is where the mistake can be undone.
            draft.write("preview", draft.read("preview") | {"problem": str(error)})
            raise
        for table in tables:
            _add_unrecognised(table["meanings"], draft.read("report"), settings)
        draft.write("preview", {"tables": tables, "layouts": layouts})
    # A long series takes longer to read than a preview, so each is checked once.
    if draft.read("checked").get("life_tables") != list(settings.life_tables):
        check_mortality([Path(path) for path in settings.life_tables])
        draft.write("checked", {"life_tables": settings.life_tables})


def _import(draft: Draft, replace: bool) -> None:
    library, files, settings = draft.folder.parent, draft.files("census"), _settings(draft)
    # A bad life table should not cost the user the upload.
    check_mortality([Path(path) for path in settings.life_tables], settings.q5, settings.infant_mortality)
    last_update = 0.0

    def progress(share: float, step: str) -> None:
        nonlocal last_update
        if time.monotonic() - last_update > _SECONDS_BETWEEN_UPDATES:
            last_update = time.monotonic()
            draft.set_status(Status("import", share, step))

    try:
        if draft.read("preview").get("exported"):
            report: dict[str, Any] = {"name": add_dataset(files[0], library, settings.name, replace)}
        else:
            report = import_census(
                files, settings, library, progress, replace=replace, rejected=draft.rejected_rows
            ).to_dict()
    finally:
        draft.delete_persons()
    draft.write("report", report)


def _stop_when_cancelled(draft: Draft) -> None:
    while draft.is_open:
        time.sleep(0.1)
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
        return Status(error=str(error))
    except Exception as error:
        if is_disk_full(error):
            return Status(error="The disk is full. The library is as it was: free some space and try again.")
        logging.exception("Could not %s an upload", task)
        return Status(
            error="This failed through a fault in Fertility Explorer. The server's log has the details."
        )


def main(folder: str, task: str, *flags: str) -> None:
    draft = Draft(Path(folder))
    if not draft.is_open:
        return
    if task == "import" and hasattr(os, "nice"):
        os.nice(10)
    threading.Thread(target=_stop_when_cancelled, args=(draft,), daemon=True).start()
    with FileLock(draft.folder / ".lock"):
        status = run(draft, task, "replace" in flags)
    draft.set_status(status)


if __name__ == "__main__":
    main(*sys.argv[1:])
