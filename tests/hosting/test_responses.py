"""Headers, compression, limits and sub-paths, without a network."""

import gzip
import re
import sys
from dataclasses import fields, replace

import pytest

from benchmarks.serving import CALLBACK_HEADERS, page_request
from components.hosting import compression
from components.hosting.security import CALLBACK_ROUTE, LARGEST_REQUEST
from components.hosting.settings import ORIGINS_VARIABLE, HostSettings, variable
from components.hosting.site import create_site
from components.pages import PAGES
from components.shell.address import LONGEST_URL
from components.shell.dashboard import create_dashboard
from data.library import LIBRARY_VARIABLE, Library
from data.library.dataset import Dataset, QueryTimeoutError
from estimators.errors import InputError
from tests.hosting.censuses import URL, ask, rate_on, write_village
from tests.hosting.programs import MANUAL

GZIP = {"Accept-Encoding": "gzip, deflate"}
PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"
ENDLESS = "SELECT sum(hash(n)) FROM range(2_000_000_000) numbers(n)"


@pytest.fixture
def client(bundled):
    return create_dashboard(bundled).server.test_client()


@pytest.mark.parametrize("path", ["/", "/trends", "/health", "/assets/base.css", "/assets/absent.css"])
def test_every_response_has_the_security_headers(client, path):
    headers = client.get(path).headers
    policy = dict(part.split(" ", 1) for part in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'self'"
    assert re.fullmatch(r"'self'( 'sha256-\S+')+", policy["script-src"])
    assert policy["frame-ancestors"] == "'none'"
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert "Set-Cookie" not in headers


def test_dashs_optional_services_stay_off_whatever_the_environment_says(bundled, monkeypatch):
    for name, value in {
        "DASH_MCP_ENABLED": "true",
        "DASH_SHARED_STORAGE": "local",
        "DASH_UI": "true",
    }.items():
        monkeypatch.setenv(name, value)
    app = create_dashboard(bundled)
    client = app.server.test_client()
    index = client.get("/").text
    assert "://" not in index
    assert sys.version.split()[0] not in index
    assert '"ui":false' in index
    assert not app.shared_storage_enabled
    assert client.post("/_mcp", json={}).status_code == 405
    assert client.get("/_reload-hash").status_code == 404


def test_plotly_is_compressed_once_whatever_version_is_asked_for(client, monkeypatch):
    monkeypatch.setattr(compression, "_compressed", {})
    plain, calls, compress = client.get(PLOTLY).data, [], gzip.compress
    monkeypatch.setattr(compression.gzip, "compress", lambda *a, **k: calls.append(1) or compress(*a, **k))
    for path in (PLOTLY, PLOTLY, PLOTLY.replace("plotly.min", "plotly.v1m2.min")):
        response = client.get(path, headers=GZIP)
        assert gzip.decompress(response.data) == plain
        assert len(response.data) < len(plain) / 3
        assert "Accept-Encoding" in response.vary
    assert len(calls) == 1


def test_scripts_are_kept_for_a_year_and_pages_are_not(client):
    index = client.get("/")
    assert index.cache_control.no_cache
    linked = re.findall(r'(?:src|href|data-plotly)="(/[^"]+)"', index.text)
    assert any("/assets/" in path for path in linked) and any("/plotly/" in path for path in linked)
    assert not any("polyfill" in path or "dash_table" in path for path in linked)
    for path in linked:
        response = client.get(path, headers=GZIP)
        assert response.cache_control.max_age == 365 * 24 * 3600, path
        assert response.content_length == len(response.data)
        assert response.content_encoding == "gzip" or len(response.data) < 500
    page = client.post(CALLBACK_ROUTE, data=page_request("/"), headers=CALLBACK_HEADERS)
    assert len(page.data) < len(gzip.decompress(page.data)) / 3


@pytest.mark.parametrize(
    ("body", "headers", "status"),
    [
        (lambda: page_request("/?" + "a" * LARGEST_REQUEST), {}, 413),
        (lambda: gzip.compress(page_request("/")), {"Content-Encoding": "gzip"}, 415),
        (lambda: b"{", {}, 400),
        (lambda: b"[]", {}, 400),
        (lambda: b'{"output": "from-an-older-release.children"}', {}, 400),
    ],
)
def test_a_bad_request_is_refused_without_a_traceback(client, caplog, body, headers, status):
    response = client.post(CALLBACK_ROUTE, data=body(), headers=CALLBACK_HEADERS | headers)
    assert (response.status_code, response.mimetype, caplog.text) == (status, "text/plain", "")


def test_an_overlong_link_opens_the_page_on_its_defaults(bundled):
    page = ask(create_dashboard(bundled), "/cohorts?" + "a&" * LONGEST_URL).decode()
    assert "The link is too long" in page
    assert PAGES["/cohorts"].question in page


def test_a_slow_query_is_cut_off_but_preparing_a_dataset_is_not(tmp_path):
    write_village(tmp_path, 100)
    dataset = Dataset(tmp_path / "village", query_seconds=0.001)

    def slow_count(dataset):
        dataset.derived(lambda inner: inner.query("SELECT 1").fetchall())
        return dataset.query("SELECT count(*) FROM range(20_000_000) numbers(n) WHERE n % 2 = 0").fetchall()

    assert dataset.derived(slow_count) == [(10_000_000,)]
    with pytest.raises(QueryTimeoutError):
        dataset.query(ENDLESS).fetchall()


def test_a_page_that_took_too_long_says_so_and_is_not_remembered(tmp_path, monkeypatch):
    rate, app = write_village(tmp_path, 100), create_dashboard(Library(tmp_path, query_seconds=1))
    with monkeypatch.context() as patch:
        endless = replace(
            PAGES["/"], view=lambda library, _: library.open("village").query(ENDLESS).fetchall()
        )
        patch.setitem(PAGES, "/", endless)
        assert b"This view took too long" in ask(app)
        download = app.server.test_client().post("/download", data={"url": URL, "format": "report"})
        assert download.status_code == 503
    assert rate_on(ask(app)) == rate


def test_health_fails_when_the_library_cannot_be_read(client, monkeypatch):
    def refuse(_):
        raise PermissionError

    assert client.get("/health").json == {"status": "ok", "cache": "memory"}
    monkeypatch.setattr(Library, "catalogue", refuse)
    assert client.get("/health").status_code == 503


def test_a_proxy_may_pass_the_sub_path_on_or_take_it_off(bundled):
    client = create_dashboard(bundled, "/history/fertility/").server.test_client()
    for start in ("/history/fertility", ""):
        linked = re.findall(r'(?:src|href)="(/[^"]+)"', client.get(f"{start}/trends").text)
        assert linked
        assert all(path.startswith("/history/fertility/") for path in linked)
        assert client.get(f"{start}/health").json["status"] == "ok"
        assert client.get(f"{start}/trends/?year=1801").location == "/history/fertility/trends?year=1801"
        assert client.get(f"{start}/old/trends").status_code == 404
    assert client.get("/history/fertility").location == "/history/fertility/"


@pytest.mark.parametrize("text", ["fertility", "/fertility", " /fertility/ "])
def test_a_sub_path_needs_no_particular_slashes(text):
    assert HostSettings.from_environment({variable("sub_path"): text}) == HostSettings(sub_path="/fertility/")


@pytest.mark.parametrize(
    ("setting", "text"),
    [
        ("sub_path", "https://history.example.edu/fertility/"),
        ("sub_path", "/a/../b"),
        ("sub_path", "/history/data/"),
        ("redis_url", "user:secret@127.0.0.1"),
        ("redis_url", "redis://127.0.0.1:secret"),
        ("allow_changes", "perhaps"),
    ],
)
def test_a_bad_setting_is_named_and_no_password_is_repeated(setting, text):
    with pytest.raises(InputError, match=variable(setting)) as raised:
        create_site(HostSettings.from_environment({variable(setting): text}))
    assert "secret" not in str(raised.value)


def test_the_manual_lists_exactly_the_settings():
    declared = {variable(field.name) for field in fields(HostSettings)} | {ORIGINS_VARIABLE}
    assert set(re.findall(r"^\| `(FERTILITY_\w+)`", MANUAL, re.MULTILINE)) == declared
    assert LIBRARY_VARIABLE in declared
