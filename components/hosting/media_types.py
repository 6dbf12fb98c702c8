"""The types of what is served.

Python asks Windows's registry for them, where other programs often leave ".js" as text/plain. Under `nosniff`
a browser would then run no script.
"""

from pathlib import PurePosixPath

from dash import Dash
from flask import Response, request
from werkzeug.http import parse_options_header

MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".geojson": "application/geo+json",
    ".html": "text/html",
    ".ico": "image/x-icon",
    ".js": "text/javascript",
    ".json": "application/json",
    ".map": "application/json",
    ".md": "text/markdown",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
    ".woff2": "font/woff2",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


def install_media_types(app: Dash) -> None:
    """Call it after `install_compression`, so that it runs first: only known types are compressed."""

    @app.server.after_request
    def set_type(response: Response) -> Response:
        name = parse_options_header(response.headers.get("Content-Disposition"))[1].get("filename", "")
        if request.path.startswith("/_dash-component-suites/"):
            name = request.path
        if name and response.status_code in (200, 206):
            response.mimetype = MEDIA_TYPES.get(
                PurePosixPath(name).suffix.lower(), "application/octet-stream"
            )
        return response
