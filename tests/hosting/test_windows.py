"""Serving under conditions that Windows brings, simulated."""

import errno
import mimetypes
import re
import socket

import pytest

from components.hosting import listening
from components.hosting.media_types import MEDIA_TYPES
from components.shell.dashboard import ASSETS_FOLDER, create_dashboard
from estimators.errors import InputError


def test_types_do_not_come_from_the_registry(bundled, monkeypatch):
    client = create_dashboard(bundled).server.test_client()
    mimetypes.init()
    for ending in MEDIA_TYPES:
        monkeypatch.setitem(mimetypes.types_map, ending, "text/plain")
    assert mimetypes.guess_type("page.js")[0] == "text/plain"

    linked = re.findall(r'(?:src|href)="(/[^"]+)"', client.get("/").text)
    assert len(linked) > 17
    for path in [*linked, "/_dash-component-suites/plotly/package_data/plotly.min.js"]:
        assert client.get(path).mimetype == ("text/css" if ".css" in path else "text/javascript"), path
    for kind, wanted in {"csv": "text/csv", "report": "text/html", "xlsx": "spreadsheetml.sheet"}.items():
        download = client.post("/download", data={"url": "/", "block": "curves", "format": kind})
        assert download.mimetype.endswith(wanted)
    assert {path.suffix for path in ASSETS_FOLDER.rglob("*.*")} <= MEDIA_TYPES.keys()


def test_it_finds_a_port_when_the_usual_ones_are_reserved(monkeypatch):
    create = socket.create_server

    def reserving(place, **options):
        if place[1] in listening.USUAL_PORTS:
            raise OSError(errno.EACCES, "forbidden by its access permissions")
        return create(place, **options)

    monkeypatch.setattr(socket, "create_server", reserving)
    with listening.listen("127.0.0.1", None) as listener:
        assert listener.getsockname()[1] not in listening.USUAL_PORTS
    with pytest.raises(InputError, match="Port 8050 is reserved"):
        listening.listen("127.0.0.1", 8050)
