"""The health route, and serving under a sub-path."""

from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIEnvironment

from dash import Dash
from flask import abort, redirect, request

from components.pages import PAGES
from components.shell.cache import PageCache
from data.library import Library


def install_health(app: Dash, library: Library, cache: PageCache) -> None:
    @app.server.get("/health")
    def health() -> tuple[dict[str, str], int]:
        try:
            library.catalogue()
        except OSError:
            return {"status": "library unreadable", "cache": cache.state()}, 503
        return {"status": "ok", "cache": cache.state()}, 200


def install_sub_path(app: Dash) -> None:
    """Routes are declared from "/". A proxy may pass the sub-path on or take it off."""
    sub_path: str = app.config.requests_pathname_prefix
    answer: Callable[[WSGIEnvironment, StartResponse], Iterable[bytes]] = app.server.wsgi_app

    def without_sub_path(environment: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environment.get("PATH_INFO", "")
        if path.startswith(sub_path):
            environment["PATH_INFO"] = "/" + path.removeprefix(sub_path)
        return answer(environment, start_response)

    app.server.wsgi_app = without_sub_path

    @app.server.before_request
    def keep_pages_side_by_side() -> Any:
        """Links between pages are relative, so they would lead astray from "/trends/" or "/fertility"."""
        if request.endpoint != "/<path:path>":
            return None
        route = request.path.rstrip("/")
        is_root = route not in PAGES and f"{route}/" == sub_path
        if is_root or (route in PAGES and route != request.path):
            query = quote(request.query_string, safe="%&=+,")
            return redirect(sub_path + ("" if is_root else route[1:]) + ("?" if query else "") + query)
        if "/" in request.path[1:]:
            abort(404, f"There is no such page. The dashboard is at {sub_path}")
        return None
