"""Serving the page on this machine, with waitress."""

import errno
import logging
import socket
import threading
import webbrowser
from collections.abc import Sequence
from pathlib import Path

import waitress

from .._messages.notes import InputError
from .._system import limits
from .application import create_app
from .hosts import is_loopback

_USUAL_PORTS = range(8050, 8100)
# Waitress would pass large uploads and answers through files, and drop them unseen where the disk is full.
_NO_DISK = {"inbuf_overflow": limits.FILE_BYTES + 1, "outbuf_overflow": 4 * limits.FILE_BYTES}


def serve(paths: Sequence[Path], host: str, port: int | None, browser: bool) -> None:
    """Serve until Ctrl-C. With no port given, take the first of the usual ones that is free."""
    with _listener(host, _USUAL_PORTS if port is None else [port]) as listener:
        app = create_app(paths, host if is_loopback(listener.getsockname()[0]) else None)
        # A page sends many requests at once as it loads, which is no cause for a warning.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        server = waitress.create_server(app.server, sockets=[listener], threads=12, **_NO_DISK)
        name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
        url = f"http://{name}:{listener.getsockname()[1]}{app.config.routes_pathname_prefix}"
        print(f"phylolayers is at {url} (Ctrl-C ends it)", flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        server.run()


def _listener(host: str, ports: Sequence[int]) -> socket.socket:
    for port in ports:
        try:
            return socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            )
        except (OSError, OverflowError) as error:
            if getattr(error, "errno", None) != errno.EADDRINUSE:
                raise InputError(f"Cannot listen on {host}, port {port}: {error}.") from None
    raise InputError(f"Port {ports[0]} is in use. Choose another with --port.")
