"""Real servers for the tests, each on a free loopback port and stopped afterwards."""

import os
import re
import shutil
import socket
import sys
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from benchmarks.serving import Client
from tests.paths import ROOT

MANUAL = (ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
SEARCH_PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"], "/usr/sbin"])
PATIENCE = 90


def program(name):
    if found := shutil.which(name, path=SEARCH_PATH):
        return found
    give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    return give_up(f"{name} is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found


def page(address, url):
    with closing(Client(address)) as client:
        return client.page(url)


def snippet(language, replacements):
    """A block of the manual as it stands, but for its port and folder."""
    (text,) = re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)
    for old, new in replacements.items():
        assert old in text
        text = text.replace(old, str(new))
    return text


@contextmanager
def running(command, port, log, **options):
    def is_listening():
        assert process.poll() is None, log.read_text()
        with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
            return True

    with log.open("w") as output:
        process = psutil.Popen(list(map(str, command)), stdout=output, stderr=output, **options)
    try:
        wait_for(is_listening)
        yield process
    finally:
        if process.poll() is None:
            family = [process, *process.children(recursive=True)]
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    member.resume()
            process.terminate()
            for survivor in psutil.wait_procs(family, timeout=10)[1]:
                survivor.kill()


@contextmanager
def redis_server(folder, port):
    options = ["--port", port, "--bind", "127.0.0.1", "--save", "", "--dir", folder]
    with running([program("redis-server"), *options], port, folder / "redis.log") as process:
        yield process


@contextmanager
def gunicorn(folder, port, **variables):
    """As the manual says, on the library `folder / "library"`."""
    program("gunicorn")
    script = snippet("sh", {"8050": port, "/srv/fertility/library": folder / "library"})
    environment = os.environ | {"PATH": SEARCH_PATH, "HOME": str(folder), "XDG_RUNTIME_DIR": str(folder)}
    log = folder / "gunicorn.log"
    with running(["sh", "-c", script], port, log, cwd=ROOT, env=environment | variables) as process:
        yield process


@contextmanager
def nginx(folder, port, app_port):
    """With the manual's `location` block."""
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(
        f"""
        daemon off; master_process off; pid nginx.pid; error_log stderr;
        events {{}}
        http {{
            access_log {folder / "access.log"};
            {" ".join(f"{kind}_temp_path {folder / kind};" for kind in kinds)}
            server {{
                listen 127.0.0.1:{port};
                {snippet("nginx", {"8050": app_port})}
            }}
        }}
        """
    )
    command = [program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
    with running(command, port, folder / "nginx.log") as process:
        yield process
