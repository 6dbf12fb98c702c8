"""The `serve` command."""

import webbrowser
from typing import Annotated

import typer

from data.library import Library
from fertility_explorer.commands.options import LibraryOption, warn


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on.")] = 8050,
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
    read_only: Annotated[bool, typer.Option("--read-only", help="Refuse changes to the library.")] = False,
    library: LibraryOption = None,
) -> None:
    """Open the dashboard."""
    import waitress

    from components.shell.dashboard import create_dashboard

    app = create_dashboard(Library(library, read_only or host != "127.0.0.1"))
    server = waitress.create_server(app.server, host=host, port=port)
    warn(f"Fertility Explorer is at http://{host}:{port}/")
    if browser:
        webbrowser.open(f"http://{host}:{port}/")
    server.run()
