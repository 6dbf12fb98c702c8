"""The route behind every download but the images, which the browser draws."""

import io

from dash import Dash
from flask import Response, abort, request, send_file

from components.sharing.report import report_html
from components.sharing.tables import table_csv, table_xlsx, tabular_blocks
from components.shell.address import Address
from data.library import Library
from estimators.errors import InputError

_WRITERS = {"csv": table_csv, "xlsx": table_xlsx}
_LARGEST_FORM = 8_000_000


def install_downloads(app: Dash, library: Library) -> None:
    @app.server.post(app.config.routes_pathname_prefix + "download")
    def download() -> Response:
        request.max_content_length = request.max_form_memory_size = _LARGEST_FORM
        form = request.form
        address, kind = Address.parse(form.get("url", "/")), form.get("format", "")
        try:
            # A page falls back on another dataset in plain sight. A file would do so unseen.
            view = address.faithful_view(library)
        except InputError as error:
            abort(404, f"{error} Reload the page.")
        block = tabular_blocks(view).get(form.get("block", ""))
        if kind == "report":
            text = report_html(address.page, view, form.get("author", ""), form.get("title", ""))
            content, name = text.encode(), "fertility-report.html"
        elif block and kind in _WRITERS:
            content, name = _WRITERS[kind](address.page, view, block), f"{block.id}.{kind}"
        else:
            abort(404, "This view has no such table. Reload the page.")
        return send_file(io.BytesIO(content), as_attachment=True, download_name=name)
