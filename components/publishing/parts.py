"""The data of a site: each distinct part once, packed beside its like, in scripts that a page can load.

A page that was opened from a folder may not fetch a file, but it may run a script.
"""

import base64
import hashlib
import re
import zlib
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import orjson

Reference = dict[str, str]  # It stands for a part, in another part or in the index.
# No text can pass for one, since JSON escapes its quotation marks.
_REFERENCE = re.compile(rb'\{"\$part":"([0-9a-f]{32})"\}')
_CHUNK_BYTES = 150_000  # Unpacked at one go.
_FILE_BYTES = 500_000  # Few files, since a web host's upload form may take only a hundred.


def _plain_data(item: Any) -> Any:
    return item.to_plotly_json() if hasattr(item, "to_plotly_json") else item.tolist()


def as_json(content: object) -> bytes:
    return orjson.dumps(content, default=_plain_data, option=orjson.OPT_SERIALIZE_NUMPY)


def named_by_content(name: str, content: bytes) -> str:
    """So that neither a browser nor a folder mixes an old site's files with a new one's."""
    return name.replace(".", f"-{hashlib.blake2b(content, digest_size=6).hexdigest()}.")


def _packed(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content, level=5)).decode()


class Part(NamedTuple):
    kind: str  # Parts of one kind should be much alike, since they are packed together.
    digest: str
    text: bytes


class NewParts:
    """Names each part by its content, so that several processes give it the same name."""

    def __init__(self) -> None:
        self._seen: set[str] = set()
        self._new: list[Part] = []

    def add(self, kind: str, content: object) -> Reference:
        text = as_json(content)
        digest = hashlib.blake2b(text, digest_size=16).hexdigest()
        if digest not in self._seen:
            self._seen.add(digest)
            self._new.append(Part(kind, digest, text))
        return {"$part": digest}

    def take(self) -> list[Part]:
        """Those that were added since the last call. Each follows any that it refers to."""
        new, self._new = self._new, []
        return new


class SiteParts:
    """Packs parts into files, where a reference is a chunk's number and a place in that chunk."""

    def __init__(self, write: Callable[[str, bytes], object]) -> None:
        """`write` is given each file's name and content."""
        self._write = write
        self._places: dict[bytes, bytes] = {}  # By digest.
        self._open: dict[str, tuple[int, list[bytes]]] = {}  # By kind: a chunk's number, and its parts.
        self._open_bytes: Counter[str] = Counter()
        self._unwritten: dict[str, str] = {}
        self._files: list[str] = []  # By chunk.
        self.unpacked_bytes = 0

    def _with_places(self, text: bytes) -> bytes:
        return _REFERENCE.sub(lambda found: b'{"$part":"%s"}' % self._places[found[1]], text)

    def add(self, part: Part) -> None:
        if part.digest.encode() in self._places:
            return
        if part.kind not in self._open:
            self._open[part.kind] = (len(self._files), [])
            self._files.append("")
        number, texts = self._open[part.kind]
        self._places[part.digest.encode()] = b"%d.%d" % (number, len(texts))
        texts.append(self._with_places(part.text))
        self.unpacked_bytes += len(texts[-1])
        self._open_bytes[part.kind] += len(texts[-1])
        if self._open_bytes[part.kind] > _CHUNK_BYTES:
            self._close(part.kind)

    def _close(self, kind: str) -> None:
        number, parts = self._open.pop(kind)
        del self._open_bytes[kind]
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
        name = named_by_content("data.js", content)
        self._write(name, content)
        return name

    def finish(self, index: dict[str, Any]) -> str:
        """Write what is left, and return the name of the script that holds `index` and the list of files."""
        for kind in list(self._open):
            self._close(kind)
        self._flush()
        return self._script({"index": _packed(self._with_places(as_json(index | {"files": self._files})))})
