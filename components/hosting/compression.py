"""Compressed responses, and how long a browser may keep them."""

import gzip
import threading

from dash import Dash
from dash.fingerprint import check_fingerprint
from flask import Response, request
from flask_compress import Compress

_FOR_A_YEAR = "public, max-age=31536000, immutable"
# Dash serves only the scripts that it has registered, so this is bounded.
_compressed: dict[str, bytes] = {}
_compressing = threading.Lock()


def _compress_once(name: str, response: Response) -> None:
    with _compressing:
        if name not in _compressed:
            _compressed[name] = gzip.compress(response.get_data(), compresslevel=6)
    response.set_data(_compressed[name])
    response.content_encoding = "gzip"


def install_compression(app: Dash) -> None:
    # Over plain http, which is what a classroom has, browsers accept nothing newer than gzip.
    app.server.config.update(COMPRESS_ALGORITHM="gzip", COMPRESS_ALGORITHM_STREAMING="gzip", COMPRESS_LEVEL=1)
    Compress(app.server)

    # Flask runs this before the hook of flask-compress, which leaves alone what is compressed already.
    @app.server.after_request
    def prepare(response: Response) -> Response:
        if response.status_code != 200:
            return response
        if request.path.startswith("/_dash-component-suites/"):
            name, has_version = check_fingerprint(request.path)
            if request.accept_encodings["gzip"]:
                _compress_once(name, response)
            if has_version:
                response.headers["Cache-Control"] = _FOR_A_YEAR
        elif request.path.startswith("/assets/"):
            # Compressed as a stream it would have no length, and waitress would close the connection.
            response.direct_passthrough = False
            response.make_sequence()
            if "m" in request.args:  # The time at which the file was modified.
                response.headers["Cache-Control"] = _FOR_A_YEAR
        response.headers.setdefault("Cache-Control", "no-cache")
        return response
