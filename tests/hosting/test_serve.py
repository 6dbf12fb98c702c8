"""The `serve` command."""

import errno
import os
import re
import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, closing
from types import SimpleNamespace

import psutil
import pytest
import waitress
from typer.testing import CliRunner

from benchmarks.serving import Client, figures_in
from components.hosting import listening, site
from components.hosting.settings import HostSettings, variable
from data.library import Library
from estimators.errors import InputError
from fertility_explorer.cli import app
from tests.hosting.programs import PATIENCE, free_port, running, wait_for
from tests.paths import ROOT


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_it_opens_a_browser_holds_a_rooms_connections_and_stops_quietly(tmp_path):
    port, log, opened = free_port(), tmp_path / "serve.log", tmp_path / "opened"
    browser = tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\nprintf %s "$1" > "{opened}"\n')
    browser.chmod(0o755)
    # A shell that runs the tests in the background would have its children ignore Ctrl-C.
    options = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), "cwd": ROOT}
    command = [sys.executable, "app.py", "--port", port, "--library", tmp_path / "library"]
    address = f"http://127.0.0.1:{port}"
    listening.allow_open_files(1000)
    with running(command, port, log, env=os.environ | {"BROWSER": str(browser)}, **options) as server:
        assert wait_for(lambda: opened.exists() and opened.read_text()) == f"{address}/"
        with ExitStack() as stack:
            clients = [stack.enter_context(closing(Client(address))) for _ in range(60 * 6)]
            assert all(b'"ok"' in client.get("/health") for client in clients)
            assert "D" in figures_in(clients[-1].page("/"))["curves"]
            server.send_signal(signal.SIGINT)
            assert server.wait(PATIENCE) == 0
    assert log.read_text() == f"Fertility Explorer is at {address}/\nPress Ctrl-C to stop.\nStopped.\n"


def test_a_busy_port_gets_a_sentence():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        command = [
            sys.executable,
            "-c",
            "from fertility_explorer.cli import main; main()",
            "--port",
            str(port),
        ]
        result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode == 1
    assert result.stderr == f"Error: Port {port} is in use. Give another, or leave out --port.\n"


def test_with_no_port_it_takes_the_next_free_one(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        busy, free = taken.getsockname()[1], free_port()
        monkeypatch.setattr(listening, "USUAL_PORTS", [busy, free])
        with listening.listen("127.0.0.1", None) as listener:
            assert listener.getsockname()[1] == free
            with pytest.raises(InputError, match="are all in use"):
                listening.listen("127.0.0.1", None)


@pytest.mark.parametrize(
    ("function", "error", "sentence"),
    [
        ("getaddrinfo", socket.gaierror(), "is not an address or a known name"),
        ("create_server", OSError(errno.EADDRNOTAVAIL, ""), "cannot listen on --host"),
        ("create_server", OSError(errno.EACCES, ""), "Port 80 needs an administrator"),
    ],
)
def test_what_the_system_refuses_gets_a_sentence(monkeypatch, function, error, sentence):
    def refuse(*_, **__):
        raise error

    monkeypatch.setattr(socket, function, refuse)
    with pytest.raises(InputError, match=sentence):
        listening.listen("127.0.0.1", 80)


@pytest.fixture
def adapters(monkeypatch):
    """An invented computer's network adapters, by name."""
    found = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "Ethernet": "169.254.3.3", "unplugged": "10.0.0.9"}
    found["Wi-Fi"] = "192.168.1.23"

    def addresses():
        return {name: [SimpleNamespace(family=socket.AF_INET, address=text)] for name, text in found.items()}

    states = {name: SimpleNamespace(isup=name != "unplugged") for name in found}
    monkeypatch.setattr(psutil, "net_if_addrs", addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    return found


@pytest.fixture
def serve(monkeypatch, adapters):
    """Run the command with no socket behind it. Return what it printed, and whether changes are allowed."""
    created = []

    def unopened(place, **_):
        return closing(SimpleNamespace(getsockname=lambda: place, close=lambda: None))

    monkeypatch.setattr(socket, "create_server", unopened)
    monkeypatch.setattr(
        site, "create_site", lambda settings: created.append(settings) or SimpleNamespace(server=0)
    )
    monkeypatch.setattr(waitress, "create_server", lambda *_, **__: SimpleNamespace(run=lambda: None))

    def run(options, **settings):
        environment = {variable(name): value for name, value in settings.items()}
        result = CliRunner().invoke(
            app, f"serve --no-browser {options}", env=environment, catch_exceptions=False
        )
        return result.stderr, created[-1].allow_changes

    return run


@pytest.mark.parametrize(
    ("options", "settings", "allows_changes"),
    [
        ("", {}, True),
        ("--host localhost", {}, True),
        ("--read-only", {}, False),
        ("", {"sub_path": "/fertility/"}, False),
        ("--host 0.0.0.0", {}, False),
        ("--host 0.0.0.0 --allow-changes", {}, True),
        ("--host 0.0.0.0", {"allow_changes": "1"}, True),
        ("--read-only", {"allow_changes": "1"}, False),
    ],
)
def test_it_is_read_only_by_default_if_others_can_connect(serve, options, settings, allows_changes):
    printed, allowed = serve(options, **settings)
    assert allowed == allows_changes
    assert ("Read-only" in printed) == (not allowed)
    assert ("Anyone who can reach" in printed) == (allowed and "0.0.0.0" in options)


def test_the_room_is_given_the_address_that_it_can_reach(serve, adapters):
    printed, _ = serve("--host 0.0.0.0")
    assert re.findall(r"http\S+", printed) == ["http://127.0.0.1:8050/", "http://192.168.1.23:8050/"]
    del adapters["Wi-Fi"], adapters["docker0"]
    assert "on no network" in serve("--host 0.0.0.0")[0]


def test_the_first_request_starts_loading_the_bundled_datasets(tmp_path, monkeypatch):
    loaded = []
    monkeypatch.setattr(site, "page_json", lambda _, address: loaded.append(address.selection.dataset))
    client = site.create_site(HostSettings(library=str(tmp_path))).server.test_client()
    assert not loaded
    client.get("/")
    client.get("/")
    wait_for(lambda: "warming" not in [thread.name for thread in threading.enumerate()])
    assert loaded == Library(tmp_path).names()
