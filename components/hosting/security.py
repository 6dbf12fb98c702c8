"""What a browser is told to allow, and which requests are refused unread."""

import re
from typing import Any

from dash import Dash
from flask import Response, abort, request
from werkzeug.exceptions import HTTPException

from data.library.dataset import QueryTimeoutError

# Room for any link or table that a page sends. A route can set a limit of its own.
LARGEST_REQUEST = 30_000_000
CALLBACK_ROUTE = "/_dash-update-component"

_POLICY = {
    "default-src": "'self'",
    # Plotly and the Dash components write their styles into the page.
    "style-src": "'self' 'unsafe-inline'",
    # A figure becomes a PNG by way of an image of its SVG.
    "img-src": "'self' data: blob:",
    "font-src": "'self' data:",
    "object-src": "'none'",
    "base-uri": "'none'",
    "form-action": "'self'",
    "frame-ancestors": "'none'",
}
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
}
# The polyfills are for Internet Explorer, and put slower functions in place of a modern browser's.
_UNUSED = re.compile(r'<script src="[^"]*/dash/(deps/polyfill@|dash_table/)[^"]*"></script>')


class ReticentDash(Dash):
    """Dash without its debugging tools or unused scripts, and with its optional services off.

    They are named here so that a DASH_ variable meant for another app cannot turn them on.
    """

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, enable_mcp=False, shared_storage=None, compress=False, **options)

    def _config(self) -> dict[str, Any]:
        config = super()._config()
        for name in ("python_version", "dash_version_url", "hot_reload"):
            config.pop(name, None)
        return config | {"ui": False, "disable_version_check": True}

    def interpolate_index(self, *parts: Any, **named: Any) -> str:
        return super().interpolate_index(*parts, **named | {"scripts": _UNUSED.sub("", named["scripts"])})

    def serve_reload_hash(self) -> None:
        abort(404)


def install_security(app: Dash) -> None:
    """Call it after every callback is declared, since the policy names each inline script."""
    policy = _POLICY | {"script-src": " ".join(["'self'", *app.csp_hashes()])}
    headers = _HEADERS | {"Content-Security-Policy": "; ".join(map(" ".join, policy.items()))}
    app.server.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST

    @app.server.before_request
    def check_callback() -> None:
        if request.path != CALLBACK_ROUTE or request.method != "POST":
            return
        # Dash would unpack a compressed body to well past the limit. Our pages send none.
        if request.content_encoding:
            abort(415, "A compressed request is not accepted.")
        body = request.get_json()
        output = body.get("output") if isinstance(body, dict) else None
        if not isinstance(output, str) or "callback" not in app.callback_map.get(output, ()):
            abort(400, "The server does not know this request. Reload the page.")

    @app.server.errorhandler(HTTPException)
    def in_plain_words(error: HTTPException) -> Any:
        response: Any = error.get_response()
        if error.response is None:
            response.data, response.mimetype = error.description or error.name, "text/plain"
        return response

    @app.server.errorhandler(QueryTimeoutError)
    def took_too_long(_: Exception) -> Response:
        return Response(
            "This took too long. Try again when the server is less busy.", 503, mimetype="text/plain"
        )

    @app.server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(headers)
        return response
