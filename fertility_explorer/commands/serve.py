"""The `serve` command."""

import logging
import os
import socket
import sys
import threading
import webbrowser
from dataclasses import replace
from typing import Annotated

import typer

from components.hosting import listening
from components.hosting.settings import HostSettings
from fertility_explorer.commands.options import LibraryOption, warn

# Windows can watch no more than 512 sockets at once.
MOST_CONNECTIONS = 500
THREADS = 4


def serve(
    host: Annotated[
        str, typer.Option(help="The address to listen on. 0.0.0.0 lets in everyone on your network.")
    ] = "127.0.0.1",
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="The port; by default the first free one from 8050.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
    read_only: Annotated[
        bool | None,
        typer.Option(
            "--read-only/--allow-changes",
            help="Whether visitors may add and delete datasets. Read-only if other computers can connect.",
        ),
    ] = None,
    library: LibraryOption = None,
) -> None:
    """Open the dashboard."""
    settings = HostSettings.from_environment()
    with listening.listen(host, port) as listener:
        if read_only is None:
            # A sub-path means a proxy, through which other computers can connect.
            is_private = listening.is_private(listener) and settings.sub_path == "/"
            read_only = not (is_private or settings.allow_changes)
        settings = replace(settings, library=str(library or settings.library), allow_changes=not read_only)
        _run(listener, settings, browser)


def _run(listener: socket.socket, settings: HostSettings, browser: bool) -> None:
    import waitress

    from components.hosting.security import LARGEST_REQUEST
    from components.hosting.site import create_site

    # A short queue is what a full room looks like, and no cause for a warning.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    listening.allow_open_files(2 * MOST_CONNECTIONS)
    # waitress receives a whole request before the app can refuse it.
    limits = {} if settings.allow_changes else {"max_request_body_size": LARGEST_REQUEST}
    other_threads = set(threading.enumerate())
    server = waitress.create_server(
        create_site(settings).server,
        sockets=[listener],
        threads=THREADS,
        connection_limit=MOST_CONNECTIONS,
        asyncore_use_poll=True,
        ident=None,
        **limits,
    )
    workers = set(threading.enumerate()) - other_threads
    url = listening.own_url(listener) + settings.sub_path
    warn(
        "\n".join([f"Fertility Explorer is at {url}", *_advice(listener, settings), "Press Ctrl-C to stop."])
    )
    if browser and _has_desktop():
        # Some browsers do not return until they are closed.
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.run()
    # A thread that is still closing its DuckDB cursor as Python ends would abort the process.
    for thread in workers:
        thread.join(timeout=1)
    warn("Stopped.")


def _advice(listener: socket.socket, settings: HostSettings) -> list[str]:
    access = "Read-only: visitors can look and download, but cannot add or delete datasets."
    if listening.is_private(listener):
        return [] if settings.allow_changes else [access]
    if settings.allow_changes:
        access = "Anyone who can reach this computer can add and delete your datasets."
    urls = [url + settings.sub_path for url in listening.room_urls(listener)]
    if not urls:
        return ["This computer is on no network. Connect it to the room's, and start again.", access]
    heading = "Give the room this address:" if len(urls) == 1 else "Give the room the address on its network:"
    return [heading, "", *(f"    {url}" for url in urls), "", access]


def _has_desktop() -> bool:
    """Without one, Python would start a text browser in the server's own terminal."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
