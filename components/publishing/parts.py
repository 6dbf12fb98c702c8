"""The data of a site: each distinct part once, packed beside its like, in scripts that a page can load.

A page that was opened from a folder may not fetch a file, but it may run a script.
"""

import base64
import hashlib
import zlib
from collections.abc import Callable
from typing import Any

import orjson

_CHUNK_BYTES = 150_000  # Unpacked at one go.
_FILE_BYTES = 500_000  # Few files, since a web host's upload form may take only a hundred.


def _plain_data(item: Any) -> Any:
    return item.to_plotly_json() if hasattr(item, "to_plotly_json") else item.tolist()


def as_json(content: object) -> bytes:
    return orjson.dumps(content, default=_plain_data, option=orjson.OPT_SERIALIZE_NUMPY)


def _packed(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content)).decode()


class Parts:
    def __init__(self, write: Callable[[str, bytes], object]) -> None:
        """`write` is given each file's name and content."""
        self._write = write
        self._known: dict[bytes, dict[str, str]] = {}
        self._open: dict[str, tuple[int, list[bytes]]] = {}  # By kind: a chunk's number, and its parts.
        self._unwritten: dict[str, str] = {}
        self._files: list[str] = []  # By chunk.
        self.unpacked_bytes = 0

    def add(self, kind: str, content: object) -> dict[str, str]:
        """A reference that stands for the content. Parts of one `kind` should be much alike."""
        text = as_json(content)
        digest = hashlib.blake2b(text, digest_size=16).digest()
        if digest not in self._known:
            if kind not in self._open:
                self._open[kind] = (len(self._files), [])
                self._files.append("")
            number, parts = self._open[kind]
            self._known[digest] = {"$part": f"{number}.{len(parts)}"}
            parts.append(text)
            self.unpacked_bytes += len(text)
            if sum(map(len, parts)) > _CHUNK_BYTES:
                self._close(kind)
        return self._known[digest]

    def _close(self, kind: str) -> None:
        number, parts = self._open.pop(kind)
        self._unwritten[str(number)] = _packed(b"[" + b",".join(parts) + b"]")
        if sum(map(len, self._unwritten.values())) > _FILE_BYTES:
            self._flush()

    def _flush(self) -> None:
        name = self._script(self._unwritten)
        for number in self._unwritten:
            self._files[int(number)] = name
        self._unwritten = {}

    def _script(self, chunks: dict[str, str]) -> str:
        content = b"Object.assign(window.publishedChunks ??= {}, " + orjson.dumps(chunks) + b");\n"
        # Named by its content, so that no browser mixes an old site's files with a new one's.
        name = f"data-{hashlib.blake2b(content, digest_size=6).hexdigest()}.js"
        self._write(name, content)
        return name

    def finish(self, index: dict[str, Any]) -> str:
        """Write what is left, and return the name of the script that holds `index` and the list of files."""
        for kind in list(self._open):
            self._close(kind)
        self._flush()
        return self._script({"index": _packed(as_json(index | {"files": self._files}))})
