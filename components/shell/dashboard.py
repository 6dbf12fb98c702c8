"""The Dash app. One callback turns the URL into the page; everything else only changes the URL."""

import logging
from pathlib import Path
from typing import Any

import orjson
import plotly
from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from dash.fingerprint import build_fingerprint

from components.hosting.compression import install_compression
from components.hosting.media_types import install_media_types
from components.hosting.routes import install_health, install_sub_path
from components.hosting.security import ReticentDash, install_security
from components.pages import PAGES
from components.pages.lessons.guide import guide
from components.publishing.routes import install_publishing
from components.sharing.routes import install_downloads
from components.shell.address import Address
from components.shell.cache import PageCache
from components.shell.frame import render_page
from components.shell.grids import install_grids
from components.shell.markup import render
from components.view import Text, View
from data.library import Library
from data.library.dataset import QueryTimeoutError
from data.selection import SETTINGS

ASSETS_FOLDER = Path(__file__).parents[2] / "assets"
# Dash's own address for it has no version, so a browser would ask for it again on every page.
_PLOTLY = build_fingerprint("_dash-component-suites/plotly/package_data/plotly.min.js", plotly.__version__, 0)
_log = logging.getLogger(__name__)


def page_json(library: Library, address: Address) -> bytes:
    return _as_json(address, *guide(library, address, address.view(library)))


def _as_json(address: Address, view: View, banner: str = "") -> bytes:
    def plain_data(item: Any) -> Any:
        return item.to_plotly_json() if hasattr(item, "to_plotly_json") else item.tolist()

    parts = render_page(address.page, view, banner, address.selection)
    return orjson.dumps(parts, default=plain_data, option=orjson.OPT_SERIALIZE_NUMPY)


def _problem_json(address: Address, title: str, advice: str) -> bytes:
    problem = Text(id="problem", title=title, notes=[advice], width=12)
    return _as_json(address, View(selection=address.selection, blocks=[problem]))


def create_dashboard(library: Library, sub_path: str = "/", redis_url: str = "") -> Dash:
    app = ReticentDash(
        __name__,
        requests_pathname_prefix=sub_path,
        routes_pathname_prefix="/",
        title="Fertility Explorer",
        update_title="",
        assets_folder=str(ASSETS_FOLDER),
        index_string=render(
            "index.html",
            settings=list(SETTINGS.values()),
            is_read_only=library.read_only,
            plotly=sub_path + _PLOTLY,
        ),
        suppress_callback_exceptions=True,
    )
    loading = html.P("Loading…", className="loading", role="status")
    app.layout = html.Div(
        [dcc.Location(id="url", refresh=False), dcc.Store(id="state"), html.Div(loading, id="page")]
    )
    cache = PageCache(app.server, library, redis_url)

    @app.callback(Output("page", "children"), Output("state", "data"), Input("url", "href"))
    def show(url: str | None) -> Any:
        address = Address.parse(url or "/")
        try:
            content = cache.fetch(address, page_json)
        except QueryTimeoutError:
            advice = "The server is busy, or the selection is too large for it. Reload the page, or go back."
            content = _problem_json(address, "This view took too long", advice)
        except Exception:
            _log.exception("Could not draw %s", address.page.route)
            apology = (
                "The fault is in Fertility Explorer, not in what you did. The server's log has the details."
            )
            content = _problem_json(address, "Something went wrong", apology)
        return orjson.loads(content)

    app.clientside_callback(ClientsideFunction("explorer", "pageDrawn"), Input("state", "data"))
    install_grids(app, {name: reader for page in PAGES.values() for name, reader in page.uploads.items()})
    install_downloads(app, library)
    install_publishing(app, library)
    for page in PAGES.values():
        if page.install:
            page.install(app, library)
    install_health(app, library, cache)
    install_sub_path(app)
    install_compression(app)
    install_media_types(app)
    install_security(app)
    return app
