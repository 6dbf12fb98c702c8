"""The route behind every download but the images, which the browser draws."""

import io

from dash import Dash
from flask import Response, request, send_file

from components.sharing.report import report_html
from components.sharing.tables import table_csv, table_xlsx, tabular_blocks
from components.shell.address import Address
from data.library import Library

_WRITERS = {"csv": table_csv, "xlsx": table_xlsx}
_LARGEST_FORM = 8_000_000


def install_downloads(app: Dash, library: Library) -> None:
    @app.server.post(app.config.routes_pathname_prefix + "download")
    def download() -> Response:
        request.max_content_length = request.max_form_memory_size = _LARGEST_FORM
        address, kind = Address.parse(request.form.get("url", "/")), request.form.get("format", "")
        view = address.view(library)
        block = tabular_blocks(view).get(request.form.get("block", ""))
        if kind == "report":
            content, name = report_html(address.page, view).encode(), "fertility-report.html"
        elif block and kind in _WRITERS:
            content, name = _WRITERS[kind](address.page, view, block), f"{block.id}.{kind}"
        else:
            return Response("This view has no such table. Reload the page.", 404, mimetype="text/plain")
        return send_file(io.BytesIO(content), as_attachment=True, download_name=name)
