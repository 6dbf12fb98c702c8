"""Starting the real server on loopback, and asking it for pages as a browser does."""

import gzip
import http.client
import os
import re
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any
from urllib.parse import urlsplit

import orjson

from data.library import LIBRARY_VARIABLE

ROOT = Path(__file__).parent.parent
WORKER_OPTIONS = "--threads 4 --worker-connections 4 --keep-alive 0"
CALLBACK_HEADERS = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}


@dataclass(frozen=True)
class Server:
    address: str  # With no slash at the end.
    process: subprocess.Popen[str]


def _pass_on_errors(log: IO[str]) -> None:
    """A server whose log nobody reads stops once the pipe is full."""
    with suppress(ValueError):  # The pipe was closed.
        sys.stderr.writelines(line for line in log if not line.startswith("Press Ctrl-C"))


@contextmanager
def served(checkout: Path = ROOT) -> Iterator[Server]:
    """`python app.py` on a free port, with only the bundled datasets."""
    with tempfile.TemporaryDirectory() as library:
        command = [sys.executable, "app.py", "--port", "0", "--no-browser", "--library", library]
        with subprocess.Popen(command, cwd=checkout, stderr=subprocess.PIPE, text=True) as process:
            assert process.stderr
            try:
                line = process.stderr.readline()
                if not (found := re.search(r"http://127\.0\.0\.1:\d+", line)):
                    raise RuntimeError(f"The server did not start: {line}")
                threading.Thread(target=_pass_on_errors, args=(process.stderr,), daemon=True).start()
                yield Server(found[0], process)
            finally:
                process.terminate()


@contextmanager
def served_by_workers(workers: int) -> Iterator[Server]:
    """gunicorn as docs/hosting.md runs it, on a free port, with only the bundled datasets."""
    with tempfile.TemporaryDirectory() as library, socket.create_server(("127.0.0.1", 0)) as listener:
        options = f"--workers {workers} {WORKER_OPTIONS} --bind fd://{listener.fileno()} --log-level warning"
        with subprocess.Popen(
            [sys.executable, "-m", "gunicorn", *options.split(), "app:server"],
            cwd=ROOT,
            env=os.environ | {LIBRARY_VARIABLE: library},
            pass_fds=[listener.fileno()],
            text=True,
        ) as process:
            try:
                yield Server(f"http://127.0.0.1:{listener.getsockname()[1]}", process)
            finally:
                process.terminate()


def page_request(url: str) -> bytes:
    """What the browser posts when its address changes."""
    return orjson.dumps(
        {
            "output": "..page.children...state.data..",
            "outputs": [{"id": "page", "property": "children"}, {"id": "state", "property": "data"}],
            "inputs": [{"id": "url", "property": "href", "value": url}],
            "changedPropIds": ["url.href"],
        }
    )


class Client:
    """One connection, kept open unless it stands for a proxy's. Any answer but 200 raises OSError."""

    def __init__(self, address: str, is_proxied: bool = False) -> None:
        parts = urlsplit(address)
        self._sub_path = parts.path
        self._headers = CALLBACK_HEADERS | ({"Connection": "close"} if is_proxied else {})
        self._connection = http.client.HTTPConnection(parts.netloc, timeout=30)

    def _ask(self, method: str, path: str, body: bytes | None = None) -> http.client.HTTPResponse:
        self._connection.request(method, self._sub_path + path, body, self._headers)
        response = self._connection.getresponse()
        if response.status != 200:
            response.read()
            raise OSError(f"{path} gave {response.status}")
        return response

    def get(self, path: str) -> bytes:
        response = self._ask("GET", path)
        return gzip.decompress(response.read()) if response.getheader("Content-Encoding") else response.read()

    def compressed_page(self, url: str) -> bytes:
        return self._ask("POST", "/_dash-update-component", page_request(url)).read()

    def page(self, url: str) -> bytes:
        return gzip.decompress(self.compressed_page(url))

    def close(self) -> None:
        self._connection.close()


def figures_in(page: bytes) -> dict[str, dict[str, Any]]:
    """The named traces of each figure on a page."""

    def graphs(node: Any) -> Iterator[dict[str, Any]]:
        if isinstance(node, list):
            for child in node:
                yield from graphs(child)
        elif isinstance(node, dict):
            props = node["props"]
            yield from [props] if props.get("plot") else graphs(props.get("children"))

    return {
        graph["id"].removeprefix("block-"): {
            trace["name"]: trace for trace in graph["plot"]["data"] if trace.get("name")
        }
        for graph in graphs(orjson.loads(page)["response"]["page"]["children"])
    }
