"""The names under which the server answers.

Another site can point a name of its own at this machine, and its pages may then read whatever answers to
that name. The browser still sends the name in `Host`, so refusing foreign names shuts them out.
"""

import ipaddress
import os
import re
import socket
from collections.abc import Sequence

import flask

VARIABLE = "PHYLOLAYERS_HOSTS"
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::\d*)?")
_REFUSAL = (
    "phylolayers does not answer to this host name. Open the address that it printed, or add the name to "
    f"{VARIABLE} where it is started.\n"
)


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return False


def guard_hosts(server: flask.Flask, loopback_name: str | None) -> None:
    """Refuse foreign names, if the server listens on loopback under that name or has been given names."""
    given = os.environ.get(VARIABLE, "").replace(",", " ").split()
    if loopback_name is None and not given:
        return
    machine = socket.gethostname()
    short = machine.partition(".")[0]
    own = [".localhost", machine, short, f"{short}.local", loopback_name or ""]
    names = [_name(name.rpartition("://")[2].partition("/")[0]) or name.lower() for name in [*own, *given]]

    @server.before_request
    def check() -> flask.Response | None:
        if _is_among(_name(flask.request.headers.get("Host", "")), names):
            return None
        return flask.Response(_REFUSAL, 400, mimetype="text/plain")


def _name(host: str) -> str:
    """Return a host without its port, or nothing if it is malformed."""
    found = _HOST.fullmatch(host.lower())
    return found[1] or found[2] if found else ""


def _is_among(name: str, names: Sequence[str]) -> bool:
    """A name that starts with a dot stands for a domain and all in it."""
    domains = tuple(known for known in names if known.startswith("."))
    return bool(name) and (is_loopback(name) or name in names or f".{name}".endswith(domains))
