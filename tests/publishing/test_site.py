"""What a site holds, where it may be written, and the button that makes one."""

import io
import re
import time
import zipfile

import pandas as pd
import pytest
from typer.testing import CliRunner

import fertility_explorer as fe
from components.publishing import folder, website
from components.publishing.plan import SitePlan
from components.shell.dashboard import create_dashboard
from data.library import Library
from estimators.errors import InputError
from fertility_explorer.cli import app
from tests.publishing.sites import FORMULA, Published, is_number

OWN_PAGE = {"Origin": "http://localhost"}


def is_same(text, cell):
    return (
        float(text) == cell
        if is_number(text) and not isinstance(cell, str)
        else text.lstrip("'") == str(cell)
    )


def stray_rows(rows, live):
    """Published rows whose labels and numbers no row of the dashboard's table has, in the same columns.

    What is withheld is blank, and can change the remarks that follow a row's numbers.
    """
    header, body = [name.lstrip("'") for name in rows[0]], rows[1:]
    expected, strays = live.to_dict("records"), []
    for row in body:
        numbers = [at for at, text in enumerate(row) if is_number(text)]
        cells = {header[at]: row[at] for at in (*range(min(numbers, default=0)), *numbers) if row[at]}
        if cells and not any(
            all(is_same(text, one[name]) for name, text in cells.items()) for one in expected
        ):
            strays.append(cells)
    return strays


def test_the_comparison_sees_cells_that_are_swapped():
    live, header = (
        pd.DataFrame({"Area": ["A", "B"], "Low": [1.0, 2.0], "High": [3.0, 4.0]}),
        ["Area", "Low", "High"],
    )
    assert not stray_rows([header, ["B", "2.0", ""], ["A", "1", "3.0"]], live)
    assert stray_rows([header, ["A", "3.0", "1.0"]], live)
    assert stray_rows([header, ["A", "2.0", "4.0"]], live)


def test_the_downloads_hold_the_dashboards_numbers(library, published):
    """Of every third view."""
    compared, strays = 0, []
    for route, *settings in list(published.views)[::3]:
        if route == "/lessons" or any(pair.startswith("lesson=") for pair in settings):
            continue
        # With a compared group withheld, the working may be another group's.
        if "Not shown" in repr(published.whole(published.views[route, *settings])["downloads"].get("totals")):
            continue
        query = "&".join(pair.replace("&", "%26").replace("+", "%2B") for pair in settings)
        live = fe.tables(f"{route}?dataset=parish&{query}", library=library.folder)
        for name, rows in published.tables((route, *settings)).items():
            # The spread names the highest and the lowest of the areas that are shown.
            if name != "spread":
                if name == "curve":  # Where the rest of a group is withheld, another series takes its place.
                    rows = [row for row in rows if row[0] in ("Series", *live[name]["Series"])]
                strays += [(route, query, name, row) for row in stray_rows(rows, live[name])]
                compared += 1
    assert strays == []
    assert compared > 50


def test_every_download_says_what_it_is_though_its_numbers_are_shared(published):
    for key in list(published.views)[::5]:
        for numbers, *endings in published.whole(published.views[key])["downloads"].values():
            about = "".join(endings)
            assert numbers.endswith("\n\n") and about.startswith("Title,"), key


def test_the_common_choices_combine(published):
    for key in [
        ("/", "focus=C", "place_type=Town", "social_class=Merchants", "year=1901"),
        ("/", "age=32", "compare=place_type"),
        ("/", "age=32", "compare=place_type", "group=Town"),
        ("/", "compare=year", "where=religion=Church"),
        ("/", "area=Ash", "year=1901"),
        ("/areas", "raw=1"),
    ]:
        assert key in published.views


def test_no_view_is_drawn_twice_and_parts_are_shared(published):
    drawn = [view for views in published.chunks["index"]["views"].values() for view in views]
    assert len(drawn) == len(published.views)
    parts = [repr(part) for name, chunk in published.chunks.items() if name != "index" for part in chunk]
    assert len(set(parts)) == len(parts) < published.text.count('"$part"')


def test_a_label_is_never_a_formula_in_a_download(published):
    cells = {cell for row in published.tables(("/areas",))["area-table"] for cell in row}
    assert f"'{FORMULA}" in cells and FORMULA not in cells


def test_the_size_is_foreseen(published):
    expected = published.foreseen
    megabytes = sum(path.stat().st_size for path in published.folder.rglob("*.*")) / 1e6
    assert expected.views == pytest.approx(len(published.views), rel=0.4)
    assert expected.megabytes == pytest.approx(megabytes, rel=0.4)


def test_areas_and_groups_can_be_left_out(library, few_views, monkeypatch):
    monkeypatch.setattr(SitePlan, "_supports", lambda *_: False)
    plan = SitePlan(library, "parish", 10, ["Areas", "social class", "religion"])
    chosen = [(drawn.page.route, drawn.selection.to_query()) for drawn in plan.walk()]
    assert not re.search("/areas|[&']area=|social_class|religion", repr(chosen))
    assert "place_type=Town" in repr(chosen)
    with pytest.raises(InputError, match="no group 'colour'"):
        SitePlan(library, "parish", 10, ["colour"])


def test_a_site_has_the_lessons_that_its_dataset_supports(bundled, library):
    anywhere = {"ratio-or-rate", "boom-of-1947"}
    on_aarhus = {"counting-children", "exposure", "small-numbers", "stop-or-space"}
    assert set(SitePlan(bundled, "aarhus", 10, ()).lessons) == anywhere | on_aarhus
    assert "small-numbers" not in SitePlan(bundled, "aarhus", 10, ["area"]).lessons
    steps = {
        "whole": "/?dataset=parish\n\n{{ totals | F | TMFR25 }}",
        "tiny": "/?dataset=parish&area=Tinyville\n\n{{ totals | F | TMFR25 }}",
        "other": "/?dataset=private",
        "no-census": "/cohorts",
    }
    for name, step in steps.items():
        (library.folder / f"{name}.md").write_text(f"## A step\n\n{step}")
    try:
        assert set(SitePlan(library, "parish", 10, ()).lessons) == anywhere | {"whole"}
    finally:
        for name in steps:
            (library.folder / f"{name}.md").unlink()


def contents(path):
    return {
        file.relative_to(path).as_posix(): file.read_bytes() for file in path.rglob("*") if file.is_file()
    }


@pytest.mark.parametrize("name", ["thesis.docx", "index.html", "site-files/index.html", ".git/HEAD"])
def test_a_folder_that_it_did_not_make_is_left_alone(library, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="did not make"):
        fe.publish("parish", tmp_path, library=library.folder)
    with pytest.raises(InputError, match="is a file"):
        fe.publish("parish", tmp_path / name, library=library.folder)
    assert contents(tmp_path) == {name: b"mine"}


def test_publishing_again_removes_all_the_old_data_and_keeps_what_was_added(library, tmp_path, one_page):
    fe.publish("private", tmp_path, library=library.folder)
    (tmp_path / "CNAME").write_text("example.org")
    fe.publish("parish", tmp_path, library=library.folder)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["CNAME", "index.html", "site-files"]
    assert len(list(tmp_path.glob("*/data-*"))) == 2 and "Not for publication" not in Published(tmp_path).text


def test_a_failure_leaves_the_earlier_site_or_nothing(library, tmp_path, one_page, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fe.publish("parish", tmp_path / "new", library=library.folder, progress=interrupt)
    assert not (tmp_path / "new").exists()

    fe.publish("private", tmp_path, library=library.folder)
    before, rename = contents(tmp_path), folder.rename

    def as_on_windows(source, target):
        if target.name == "index.html":
            raise PermissionError(13, "It is open in another program")
        rename(source, target)

    monkeypatch.setattr(folder, "rename", as_on_windows)
    with pytest.raises(InputError, match="open in another program"):
        fe.publish("parish", tmp_path, library=library.folder)
    assert contents(tmp_path) == before


def test_the_command_tells_the_size_first(library, tmp_path, one_page, monkeypatch):
    monkeypatch.setattr(website, "LARGE_MEGABYTES", 1)
    command = ["publish", "parish", "--out", str(tmp_path / "site"), "--library", str(library.folder)]
    told = CliRunner().invoke(app, [*command, "--dry-run"])
    assert "Expect about" in told.stderr and "--leave-out" in told.stderr and not contents(tmp_path)
    made = CliRunner().invoke(app, [*command, "--smallest-group", "25"])
    assert made.exit_code == 0 and not made.stdout and "fewer than 25 wives" in made.stderr
    assert b"fewer than 25 wives" in contents(tmp_path)["site/index.html"]


def test_the_button_gives_the_same_site_as_a_zip(library, tmp_path, one_page):
    client = create_dashboard(library).server.test_client()
    assert "Expect about" in client.get("/publish?dataset=parish").text
    form = {"dataset": "parish", "smallest_group": "12"}
    address = client.post("/publish", data=form, headers=OWN_PAGE).location.removeprefix(".")
    deadline = time.monotonic() + 60
    while "<progress" in client.get(address).text and time.monotonic() < deadline:
        time.sleep(0.05)
    with client.get(f"{address}&zip") as response:
        archive = zipfile.ZipFile(io.BytesIO(response.data))
    fe.publish("parish", tmp_path, smallest_group=12, library=library.folder)
    assert {
        item.filename: archive.read(item) for item in archive.infolist() if not item.is_dir()
    } == contents(tmp_path)


def test_the_button_refuses_what_it_should(library):
    client = create_dashboard(library).server.test_client()
    assert client.post("/publish", data={"dataset": "parish"}).status_code == 403
    assert client.get("/publish?job=../../parish").status_code == 404
    for query, advice in [
        ("dataset=<b>", "no dataset named &#39;&lt;b&gt;"),
        ("smallest_group=-1", "whole number"),
    ]:
        response = client.get(f"/publish?{query}")
        assert response.status_code == 400 and advice in response.text
    public = create_dashboard(Library(library.folder, read_only=True)).server.test_client()
    assert public.get("/publish?dataset=parish").status_code == 403
