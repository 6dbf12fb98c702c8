"""Opening a port, and working out the addresses at which people can reach it."""

import errno
import socket
from contextlib import suppress
from ipaddress import ip_address

from estimators.errors import InputError

USUAL_PORTS = range(8050, 8100)
_FIRST_OPEN_PORT = 1024
# Containers, virtual machines and tunnels, whose addresses nobody else in the room can reach.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vmware", "vbox", "virtualbox", "tun", "utun", "wg")


def listen(host: str, port: int | None) -> socket.socket:
    """With no `port`, take the first of the usual ones that is free."""
    hint = "Use 127.0.0.1 for this computer alone, or 0.0.0.0 for the whole room."
    try:
        found = socket.getaddrinfo(host.strip("[]"), 0, type=socket.SOCK_STREAM)
    except (socket.gaierror, UnicodeError):
        raise InputError(f"--host '{host}' is not an address or a known name. {hint}") from None
    family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    both_families = address[0] == "::" and socket.has_dualstack_ipv6()

    def bind(number: int) -> socket.socket:
        place = (address[0], number, *address[2:])
        return socket.create_server(place, family=family, dualstack_ipv6=both_families)

    is_reserved = False
    for number in USUAL_PORTS if port is None else [port]:
        try:
            return bind(number)
        except OSError as error:
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                raise InputError(f"This computer cannot listen on --host '{host}'. {hint}") from None
            is_reserved = error.errno == errno.EACCES
            if port is not None:
                refusal = "needs an administrator" if port < _FIRST_OPEN_PORT else "is reserved by the system"
                cause = refusal if is_reserved else "is in use"
                raise InputError(f"Port {port} {cause}. Give another, or leave out --port.") from None
    if is_reserved:  # Windows sets aside ports in hundreds, for Hyper-V and WSL.
        return bind(0)
    raise InputError(f"Ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are all in use. Give another with --port.")


def is_private(listener: socket.socket) -> bool:
    """True if only this computer can connect."""
    return ip_address(listener.getsockname()[0]).is_loopback


def own_url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return _url("127.0.0.1" if ip_address(host).is_unspecified else host, port)


def room_urls(listener: socket.socket) -> list[str]:
    """Read from this computer's own list of its network adapters, so that nothing is sent anywhere."""
    import psutil

    host, port = listener.getsockname()[:2]
    if not ip_address(host).is_unspecified:
        return [_url(host, port)]
    states = psutil.net_if_stats()
    adapters = {
        address.address: name.lower()
        for name, addresses in psutil.net_if_addrs().items()
        for address in addresses
        if address.family == socket.AF_INET and name in states and states[name].isup
    }
    usable = [
        text for text in adapters if not (ip_address(text).is_loopback or ip_address(text).is_link_local)
    ]
    physical = [text for text in usable if not adapters[text].startswith(_VIRTUAL)]
    return [_url(text, port) for text in physical or usable]


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def allow_open_files(count: int) -> None:
    """macOS starts a program with 256, and each student's browser holds up to six connections."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < count:
            resource.setrlimit(resource.RLIMIT_NOFILE, (count, hard))
