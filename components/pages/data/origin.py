"""Whether a request to change the library comes from the app's own pages."""

import ipaddress
import os
from urllib.parse import urlsplit

from flask import Request

from components.hosting.settings import ORIGINS_VARIABLE


def refusal(request: Request) -> str:
    """Why the request may not change the library, or "" if it may."""
    origin = request.headers.get("Origin", "").lower()
    listed = os.environ.get(ORIGINS_VARIABLE, "").lower().replace(",", " ").split()
    if request.headers.get("Sec-Fetch-Site", "same-origin") == "same-origin":
        if origin in [address.rstrip("/") for address in listed]:
            return ""
        if origin == f"{request.scheme}://{request.host}".lower() and _cannot_be_rebound(request.host):
            return ""
    return (
        "The library can be changed only from this app's own pages. If the app has a host name of its own, "
        f"whoever runs it must list that address in {ORIGINS_VARIABLE}."
    )


def _cannot_be_rebound(host: str) -> bool:
    """Any site can point its own name at this machine, and Origin and Host would then agree."""
    try:
        name = urlsplit(f"//{host}").hostname or ""
        return name == "localhost" or bool(ipaddress.ip_address(name))
    except ValueError:
        return False
