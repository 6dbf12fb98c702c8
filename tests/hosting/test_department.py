"""The manual's gunicorn command behind the manual's nginx block, with Redis."""

import csv
import re
from contextlib import closing, contextmanager
from types import SimpleNamespace

import psutil
import pytest
import redis
import requests

import fertility_explorer
from benchmarks.serving import WORKER_OPTIONS, Client
from components.hosting.settings import ORIGINS_VARIABLE, variable
from components.pages import PAGES
from tests.hosting.censuses import URL, rate_on, write_village
from tests.hosting.programs import MANUAL, free_port, gunicorn, nginx, page, redis_server, wait_for
from tests.paths import CHECKS


@pytest.fixture(scope="module")
def department(tmp_path_factory):
    folder, (port, app_port, redis_port) = (
        tmp_path_factory.mktemp("department"),
        [free_port() for _ in range(3)],
    )
    origin, redis_url = f"http://127.0.0.1:{port}", f"redis://127.0.0.1:{redis_port}/0"
    variables = {variable("redis_url"): redis_url, variable("allow_changes"): "1", ORIGINS_VARIABLE: origin}
    with (
        redis_server(folder, redis_port),
        gunicorn(folder, app_port, **variables) as master,
        nginx(folder, port, app_port),
    ):
        wait_for(lambda: len(master.children()) == 3)
        site = f"{origin}/fertility"
        yield SimpleNamespace(site=site, folder=folder, workers=master.children(), redis_url=redis_url)
        assert not re.search("Traceback|ERROR|CRITICAL", (folder / "gunicorn.log").read_text())


@contextmanager
def only(worker, workers):
    """Pause the others, so that this one must answer."""
    others = [other for other in workers if other != worker]
    for other in others:
        other.suspend()
    try:
        wait_for(lambda: all(other.status() == psutil.STATUS_STOPPED for other in others))
        yield
    finally:
        for other in others:
            other.resume()


def test_the_large_class_is_measured_on_the_manuals_command():
    assert f" {WORKER_OPTIONS} --bind" in MANUAL


def test_any_worker_answers_any_request_and_sees_a_replaced_dataset(department):
    site, workers = department.site, department.workers
    with only(workers[0], workers), closing(Client(site)) as client:
        scripts = re.findall(r'src="/fertility(/[^"]+)"', client.get("/").decode())
        contents = [client.get(script) for script in scripts]
    assert contents
    for children in (100, 150):
        rate = write_village(department.folder / "library", children)
        for worker in workers:
            with only(worker, workers), closing(Client(site)) as client:
                assert rate_on(client.page(URL)) == rate
                assert [client.get(script) for script in scripts] == contents
    with redis.from_url(department.redis_url) as shared:
        assert shared.dbsize() > 0


def test_every_page_and_download_works_under_the_sub_path(department, visitor):
    visitor.site = department.site
    visitor.open("?year=1801")
    visitor.choose("place_type", "Town")
    assert visitor.driver.current_url == f"{department.site}/?year=1801&place_type=Town"
    expected = fertility_explorer.estimate("aarhus", year=1801, place_type="Town", variant="D")
    rates = expected.loc[expected["age_group"] >= "20", "value"].tolist()
    assert visitor.traces("curves")["D"]["y"] == pytest.approx(rates)

    def download(kind):
        return visitor.download(f"[data-block=curves][data-download={kind}]", f"curves.{kind}").read_bytes()

    rows = list(csv.reader(download("csv").decode("utf-8-sig").splitlines()))
    assert [float(row[2]) for row in rows if row[:1] == ["D"]] == pytest.approx(rates)
    assert download("png").startswith(b"\x89PNG")
    assert download("xlsx").startswith(b"PK")
    assert b"Town, 1801" in download("svg")
    assert b"Town, 1801" in visitor.download("#save-report", "fertility-report.html").read_bytes()

    for route, other in list(PAGES.items())[1:]:
        visitor.press(other.name, "header nav a")
        assert visitor.driver.current_url.startswith(f"{department.site}{route}?")
        assert visitor.text("h1") == other.question
    visitor.driver.refresh()
    visitor.settle()
    assert visitor.text("h1") == other.question
    asked = re.findall(r'"[A-Z]+ (\S+)', (department.folder / "access.log").read_text())
    assert [path for path in asked if not path.startswith("/fertility")] == []


def test_a_census_is_imported_through_the_proxy(department, visitor):
    def idle():
        visitor.wait_until(lambda: visitor.element("census-import").get_attribute("aria-busy") == "false")
        assert visitor.text("#import-error") == ""

    visitor.site = department.site
    visitor.open("/data")
    visitor.element("#census-files").send_keys(str(CHECKS / "census.csv"))
    idle()
    visitor.element("#import-year").send_keys("1911")
    name = visitor.element("#import-name").get_attribute("value")
    visitor.element("#mortality-none").click()
    visitor.element("#start-import").click()
    idle()
    assert visitor.download(f"[data-name='{name}'] a[download]", f"{name}.zip").read_bytes().startswith(b"PK")
    visitor.press("Open the result")
    expected = fertility_explorer.estimate(name, library=department.folder / "library", variant="D")
    rates = expected.loc[expected["age_group"] >= "20", "value"].tolist()
    assert visitor.traces("curves")["D"]["y"] == pytest.approx(rates)


def test_it_is_read_only_by_default_and_can_be_preloaded(tmp_path):
    port, rate = free_port(), write_village(tmp_path / "library", 100)
    origin = f"http://127.0.0.1:{port}"
    with gunicorn(tmp_path, port, GUNICORN_CMD_ARGS="--preload"), requests.Session() as session:
        session.trust_env = False
        refusal = session.delete(f"{origin}/fertility/_library/datasets/village", headers={"Origin": origin})
        assert (refusal.status_code, refusal.json()) == (
            403,
            {"error": "This server's library is read-only."},
        )
        assert rate_on(page(f"{origin}/fertility", URL)) == rate
