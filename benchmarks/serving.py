"""Starting the real server on loopback, and asking it for pages as a browser does."""

import gzip
import http.client
import re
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

ROOT = Path(__file__).parent.parent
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
def served() -> Iterator[Server]:
    """`python app.py` on a free port, with only the bundled datasets."""
    with tempfile.TemporaryDirectory() as library:
        command = [sys.executable, "app.py", "--port", "0", "--no-browser", "--library", library]
        with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True) as process:
            assert process.stderr
            try:
                line = process.stderr.readline()
                if not (found := re.search(r"http://127\.0\.0\.1:\d+", line)):
                    raise RuntimeError(f"The server did not start: {line}")
                threading.Thread(target=_pass_on_errors, args=(process.stderr,), daemon=True).start()
                yield Server(found[0], process)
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
    """One connection, kept open. Any answer but 200 raises OSError."""

    def __init__(self, address: str) -> None:
        parts = urlsplit(address)
        self._sub_path = parts.path
        self._connection = http.client.HTTPConnection(parts.netloc, timeout=30)

    def _ask(self, method: str, path: str, body: bytes | None = None) -> bytes:
        self._connection.request(method, self._sub_path + path, body, CALLBACK_HEADERS)
        response = self._connection.getresponse()
        content = response.read()
        if response.status != 200:
            raise OSError(f"{path} gave {response.status}")
        return gzip.decompress(content) if response.getheader("Content-Encoding") else content

    def get(self, path: str) -> bytes:
        return self._ask("GET", path)

    def page(self, url: str) -> bytes:
        return self._ask("POST", "/_dash-update-component", page_request(url))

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
