"""Serving the application on a socket."""

import contextlib
import gc
import socket
import sys
from collections.abc import Callable, Sequence
from typing import Any

import uvicorn

from design.web.access import Access
from design.web.app import service
from search_spaces.errors import InputError


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"port must be from 0 to 65535, not {port}")
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        reason = str(getattr(error, "strerror", None) or error).partition(" (")[0]
        raise InputError(f"host and port must be free on this machine, and {host}:{port} is not: {reason}") from None
    # Connections inherit this. Without it, each answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(
    host: str,
    port: int,
    announce: Callable[[str], None],
    token: str | None = None,
    allow_host: Sequence[str] = (),
    root_path: str = "",
    **options: Any,
) -> None:
    """Serve until interrupted. `announce` hears the address; the options are those of `service`."""
    access = Access.of(host, token, allow_host, root_path)
    with _listen(host, port) as listener, service(access=access, **options) as app:
        sys.setswitchinterval(0.001)  # so that a query's thread does not hold up the event loop
        gc.freeze()  # a full collection of the libraries' objects would stall every client
        announce(f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}{access.root}")
        config = uvicorn.Config(
            app, log_level="warning", server_header=False, ws="none", lifespan="off", timeout_graceful_shutdown=2
        )
        with contextlib.suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])
