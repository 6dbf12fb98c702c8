import io
import json
import os
import re
import threading
import time

import pytest
from dash.testing.wait import until
from filelock import FileLock

from components.hosting.security import LARGEST_REQUEST
from components.hosting.settings import ORIGINS_VARIABLE
from components.pages.data.panels import edit_form
from components.shell.dashboard import create_dashboard
from data.files.limits import LIMITS
from data.importing.amending import destination
from data.importing.jobs import processes, running, worker
from data.importing.jobs.drafts import IDLE_SECONDS, Draft, Status
from data.library import Library
from data.library.format import FORMAT_VERSION
from data.library.store import work_folder
from estimators.errors import InputError
from tests.handmade import write_dataset

OWN = {"Origin": "http://localhost"}
CENSUS = b"household,sex,age,marital_status,relationship,name\n1,M,30,married,head,Quillfeather\n"
CENSUS += b"1,F,28,married,wife,Quillfeather\n1,F,2,single,daughter,Quillfeather\n"
WOMEN = {"year": 1901, "sex": "F", "age": 30, "status": "single", "n": 7}


def client(folder, read_only=False, sub_path="/"):
    return create_dashboard(Library(folder, read_only), sub_path).server.test_client()


class Import:
    """Each request goes to the next of two servers that share nothing but the library's folder."""

    def __init__(self, folder, sub_path="/"):
        self.servers = [client(folder, sub_path=sub_path) for _ in range(2)]
        self.path = f"{sub_path}_library/imports"
        token = self.send("POST").json["token"]
        self.path, self.draft = f"{self.path}/{token}", Draft.open(folder, token)

    def send(self, method, suffix="", data=None):
        self.servers.reverse()
        return self.servers[0].open(self.path + suffix, method=method, data=data, headers=OWN)

    def act(self, action, **form):
        state = self.send("POST", f"?action={action}", form).json
        deadline = time.monotonic() + 120
        while "step" in state and time.monotonic() < deadline:
            time.sleep(0.05)
            state = self.send("GET").json
        return state


def holds_names(folder):
    return any(path.is_file() and b"Quillfeather" in path.read_bytes() for path in folder.rglob("*"))


def test_an_import_under_a_sub_path_leaves_no_person_records(tmp_path):
    job = Import(tmp_path, "/tools/fertility/")
    job.send("PUT", "/census?name=../../<i>.csv", CENSUS)
    # Saved settings may name any file on the server, and none must be read.
    job.send("PUT", "/settings?name=s.json", json.dumps({"title": "Saved", "life_tables": [__file__]}))
    assert "files that you have not added yet: test_library_routes.py" in job.act("preview")["html"]
    assert [path.name for path in job.draft.files("census")] == ["_i_.csv"]
    assert "already a dataset" in job.act("import", name="aarhus")["error"]
    assert "Choose a life-table file" in job.act("import", name="mine")["error"]
    assert "per 1,000" in job.act("import", mortality="q5", q5="0.2")["error"]
    assert holds_names(tmp_path)

    assert job.act("import", name="mine", year="1901", mortality="q5", q5="200")["stage"] == "done"
    assert not holds_names(tmp_path)
    manifest = Library(tmp_path).open("mine").manifest
    assert (manifest.title, manifest.import_report["linked_under_5"]) == ("Saved", 1)
    assert "200 per 1,000" in manifest.mortality["1901"]
    job.send("DELETE")
    assert [path.name for path in tmp_path.iterdir()] == ["mine"]


def test_a_failed_import_deletes_the_upload_and_keeps_the_settings(tmp_path):
    job = Import(tmp_path)
    job.send("PUT", "/census?name=a.csv", CENSUS)
    job.send(
        "PUT", "/life_table?name=t.csv", "year,age,Lx\n" + "".join(f"1700,{age},0.9\n" for age in range(5))
    )
    job.act("preview")
    state = job.act("import", name="mine", year="1901", mortality="life_table")
    assert "No life table fits" in state["html"]
    assert not holds_names(tmp_path)
    assert "mine" not in Library(tmp_path).names()
    assert job.send("GET", "/import-settings.json").json["life_tables"] == ["t.csv"]


def test_an_upload_may_exceed_the_cap_on_other_requests(tmp_path):
    job = Import(tmp_path)
    job.send("PUT", "/census?name=a.csv", bytes(LARGEST_REQUEST + 1))
    assert job.draft.files("census")[0].stat().st_size == LARGEST_REQUEST + 1


def uploaded(folder):
    draft = Draft.create(folder)
    draft.receive("census", "a.csv", io.BytesIO(CENSUS), len(CENSUS))
    return draft


def finished(draft):
    until(lambda: not draft.status.is_busy, 60, poll=0.02)
    return draft.status


@pytest.fixture
def started(monkeypatch):
    """The workers that a test has started, with none kept from before."""
    processes.SPARE.dismiss()
    found, start = [], processes.subprocess.Popen
    monkeypatch.setattr(
        processes.subprocess, "Popen", lambda *a, **k: found.append(start(*a, **k)) or found[-1]
    )
    return found


def test_one_worker_serves_several_drafts_and_is_replaced_if_it_dies_while_idle(tmp_path, started):
    def preview():
        draft = uploaded(tmp_path)
        running.start(draft, "preview")
        assert finished(draft) == Status() and draft.read("preview")["tables"]
        until(lambda: processes.SPARE._kept, 60, poll=0.02)
        draft.discard()

    preview()
    preview()
    assert len(started) == 1
    started[0].kill()
    started[0].wait()
    preview()
    processes.SPARE.dismiss()
    assert started[1].returncode == 0


def test_a_worker_ends_after_a_large_import(tmp_path, started):
    draft, content = Draft.create(tmp_path), CENSUS + (b" " * 10_000 + b"\n") * 110
    draft.receive("census", "a.csv", io.BytesIO(content), len(content))
    draft.write("settings", {"name": "mine", "year": 1901})
    running.start(draft, "import")
    assert finished(draft) == Status("done")
    assert started[0].wait(60) == 0


def test_a_killed_import_is_reported_and_cleared_up(tmp_path, started):
    draft = uploaded(tmp_path)
    running.start(draft, "import")
    with pytest.raises(InputError, match="still being read"):
        running.start(draft, "import")
    started[0].kill()
    assert "stopped before it finished" in finished(draft).error
    assert not holds_names(tmp_path)


@pytest.mark.parametrize("is_in_time", [True, False])
def test_a_cancelled_import_changes_nothing_or_says_that_it_had_finished(tmp_path, monkeypatch, is_in_time):
    """The user cancels on either side of the last moment at which it can be stopped."""
    write_dataset(tmp_path / "mine", people=[WOMEN])
    draft, answers = uploaded(tmp_path), []
    draft.write("settings", {"name": "mine", "year": 1911})
    draft.set_status(Status("import"))
    cancelling = threading.Thread(target=lambda: answers.append(running.cancel(draft)))
    step = "_slips" if is_in_time else "new_dataset"
    go_on = getattr(destination, step)

    def cancel_first(*arguments):
        cancelling.start()
        cancelling.join(0.3)
        until(lambda: draft.is_open != is_in_time, 60, poll=0.02)
        return go_on(*arguments)

    monkeypatch.setattr(destination, step, cancel_first)
    with FileLock(draft.folder / ".lock"):
        draft.set_status(worker.run(draft, "import", True))
    cancelling.join()
    assert (answers, Library(tmp_path).open("mine").years) == ([is_in_time], (1901 if is_in_time else 1911,))


def test_a_table_of_places_dropped_as_a_census_is_passed_to_the_maps(tmp_path):
    draft, places = Draft.create(tmp_path), b"Parish,Latitude,Longitude\r\nAlby,52.8,1.2\r\n"
    draft.receive("census", "places.csv", io.BytesIO(places), len(places))
    assert (worker.run(draft, "preview", False), draft.read("preview")) == (Status(), {"for_areas": True})


def test_deleting_for_good_takes_the_open_report_and_its_list_of_wives(tmp_path):
    draft = uploaded(tmp_path)
    draft.write("settings", {"name": "mine", "year": 1901})
    assert worker.run(draft, "import", False) == Status("done") and draft.wives.exists()
    running.delete_for_good(tmp_path, "mine")
    assert list(tmp_path.iterdir()) == []


def test_every_bundled_dataset_has_an_edit_form(bundled):
    assert all("Save a copy" in edit_form(bundled, name) for name in bundled.names())


def test_two_files_of_one_name_are_both_kept_and_the_same_file_once(tmp_path):
    draft = uploaded(tmp_path)
    for content in (CENSUS, CENSUS.replace(b"28", b"38")):
        draft.receive("census", "a.csv", io.BytesIO(content), len(content))
    assert [path.name for path in draft.files("census")] == ["a.csv", "a (2).csv"]


def test_occupations_chosen_as_classes_are_noticed_and_sorted(tmp_path):
    trades = ("Ag Lab", "Farmer", "Blacksmith", "Coal Hewer", "Solicitor")
    rows = "".join(f"{number},M,30,single,head,{trade}\n" for number, trade in enumerate(trades))
    job = Import(tmp_path)
    job.send("PUT", "/census?name=a.csv", "household,sex,age,marital_status,relationship,Living\n" + rows)
    job.act("preview")
    assert (
        "seems to hold occupations"
        in job.act("preview", layout="auto", **{"column-social_class": "Living"})["html"]
    )
    html = job.act("preview", as_occupations="Living")["html"]
    assert "seems to hold" not in html and "come from the occupations" in html and "→ no" not in html


def test_starting_the_server_clears_what_was_abandoned_and_nothing_else(tmp_path):
    abandoned, orphaned, killed, recent = (uploaded(tmp_path) for _ in range(4))
    killed.set_status(Status("import", 0.5, "Linking"))
    orphaned.set_status(Status("import"))
    for draft, seconds in ((abandoned, IDLE_SECONDS + 1), (orphaned, 120)):
        os.utime(draft.folder, (time.time() - seconds,) * 2)
    with work_folder(tmp_path) as in_use:
        (in_use / "copy.csv").touch()
        client(tmp_path)
        assert (in_use / "copy.csv").exists()
    assert not abandoned.folder.exists()
    assert not holds_names(orphaned.folder) and not holds_names(killed.folder)
    assert holds_names(recent.folder)


@pytest.mark.parametrize(("size", "cause"), [(LIMITS.upload_bytes + 1, "command line"), (9999, "cut short")])
def test_an_upload_that_is_too_large_or_incomplete_is_not_kept(tmp_path, size, cause):
    with pytest.raises(InputError, match=cause):
        Draft.create(tmp_path).receive("census", "a.csv", io.BytesIO(CENSUS), size)
    assert not holds_names(tmp_path)


@pytest.mark.parametrize(
    ("headers", "read_only", "status"),
    [
        (OWN, False, 200),
        ({"Origin": "http://127.0.0.1:8050", "Host": "127.0.0.1:8050"}, False, 200),
        ({"Origin": "https://listed.example"}, False, 200),
        (OWN, True, 403),
        ({}, False, 403),
        ({"Origin": "null"}, False, 403),
        ({"Origin": "http://localhost:9999"}, False, 403),
        ({"Origin": "http://other.example"}, False, 403),
        ({"Origin": "http://rebound.example", "Host": "rebound.example"}, False, 403),
        (OWN | {"Sec-Fetch-Site": "cross-site"}, False, 403),
    ],
)
def test_changes_come_only_from_the_apps_own_origin(tmp_path, monkeypatch, headers, read_only, status):
    monkeypatch.setenv(ORIGINS_VARIABLE, "https://listed.example/")
    write_dataset(tmp_path / "mine", people=[WOMEN])
    server = client(tmp_path, read_only)
    assert server.delete("/_library/datasets/mine", headers=headers).status_code == status
    assert server.post("/_library/imports", headers=headers).status_code == status
    assert (tmp_path / "mine").exists() == (status == 403)


def test_bad_datasets_are_reported_beside_the_good_and_their_text_stays_text(tmp_path):
    edits = {
        "good": {"title": "<script>", "sources": [{"title": "Archive", "url": "javascript:alert(1)"}]},
        "newer": {"format_version": FORMAT_VERSION + 1},
        "odd-report": {"import_report": {"persons": "many", "linked_under_5": []}},
        "rotten": {},
    }
    for name, changes in edits.items():
        write_dataset(tmp_path / name, people=[WOMEN])
        path = tmp_path / name / "datapackage.json"
        path.write_text(json.dumps(json.loads(path.read_text()) | changes))
    (tmp_path / "rotten" / "people.parquet").write_text("junk")
    _, good, newer, odd, rotten, *_ = (
        client(tmp_path).get("/_library/datasets").json["html"].split("<article")
    )
    assert "&lt;script&gt;" in good and "javascript:" not in good and "Download zip" in good
    assert "Upgrade Fertility Explorer" in newer
    assert "damaged" in odd
    assert "people.parquet is missing or has changed" in rotten and "Download zip" not in rotten


def test_too_many_values_far_down_a_file_are_caught_at_the_preview(tmp_path):
    rows = [f"{n},F,30,single,head,{'Cork' if n < 1200 else f'Village {n}'}\n" for n in range(1500)]
    job = Import(tmp_path)
    job.send(
        "PUT", "/census?name=a.csv", "household,sex,age,marital_status,relationship,Born\n" + "".join(rows)
    )
    job.act("preview")
    assert "301 different values of born" in job.act("preview", layout="auto", new_group="Born")["html"]
    assert "301 different" in job.act("import", name="mine", year="1901")["error"]
    assert job.draft.files("census")


def test_each_file_keeps_its_own_columns_and_each_year_its_figure(tmp_path):
    job = Import(tmp_path)
    job.send("PUT", "/census?name=1901.csv", CENSUS)
    job.send("PUT", "/census?name=1911.csv", CENSUS.replace(b"age", b"Summers").replace(b",28,", b",38,"))
    job.act("preview")
    assert 'name="q5-1911"' in job.act("preview", layout="auto", **{"column-age": "Summers"})["html"]
    assert job.draft.settings()["file_columns"] == {"1911.csv": {"age": ["Summers"]}}
    job.act("import", name="mine", mortality="q5", **{"q5-1901": "180", "q5-1911": "150"})
    dataset = Library(tmp_path).open("mine")
    assert dataset.query("SELECT year, age FROM wives ORDER BY year").fetchall() == [(1901, 28), (1911, 38)]
    assert [details["q5"] for details in dataset.manifest.mortality_details.values()] == [0.18, 0.15]


def test_an_edit_takes_a_life_table_and_changes_only_what_it_sends(tmp_path):
    write_dataset(tmp_path / "mine", people=[WOMEN])
    server, path = client(tmp_path), "/_library/datasets/mine/edit"
    html = server.get(path).json["html"]
    assert re.search(r'value="census" required disabled.*\s*<small>Its census did not give', html)
    form = {"title": "<b>New</b>"}
    table = io.BytesIO(b"age,Lx\n" + b"".join(b"%d,0.9\n" % age for age in range(5)))
    assert server.post(path, data=form).status_code == 403
    upload = {"mortality": "life_table", "life_table": (table, "CON.csv")}
    assert "&lt;b&gt;New" in server.post(path, data=form | upload, headers=OWN).json["html"]
    assert Library(tmp_path).open("mine").query("SELECT DISTINCT probability FROM survival").fetchall() == [
        (0.9,)
    ]
    assert "1901: _CON.csv" in server.get(path).json["html"]
    server.post(path, data={"author": "A. Historian"}, headers=OWN)
    about = Library(tmp_path).open("mine").manifest
    assert (about.title, about.author, about.mortality) == (
        "<b>New</b>",
        "A. Historian",
        {"1901": "_CON.csv"},
    )


def test_uploads_get_names_that_windows_allows_and_that_stay_apart(tmp_path):
    draft, long = Draft.create(tmp_path), "x" * 120
    for name in ("aux.csv", "a:b?.csv.", f"{long}1{long}.dat.gz", f"{long}1{long}.xml", f"{long}2{long}.xml"):
        draft.receive("census", name, io.BytesIO(name.encode()), len(name))
    paths = draft.files("census")
    assert [path.name for path in paths[:2]] == ["_aux.csv", "a_b_.csv_"]
    assert paths[2].name.removesuffix(".dat.gz") == paths[3].stem != paths[4].stem
    library = r"C:\Users\firstname.lastname\AppData\Local\fertility-explorer\fertility-explorer\library"
    assert max(len(library + str(path.relative_to(tmp_path))) for path in paths) < 259


def test_a_census_that_a_scanner_holds_open_for_a_moment_is_still_deleted(tmp_path, monkeypatch):
    draft, unlink, refusals = uploaded(tmp_path), os.unlink, iter([PermissionError(13, "In use")] * 2)

    def held(*arguments, **options):
        for error in refusals:
            raise error
        unlink(*arguments, **options)

    monkeypatch.setattr(os, "unlink", held)
    draft.delete_persons()
    assert not holds_names(tmp_path)
