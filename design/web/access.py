"""Who may use the service, and under which host names."""

import hmac
import ipaddress
import re
import socket
from collections.abc import Sequence
from dataclasses import dataclass, field

from fastapi import Request

from search_spaces.errors import InputError

COOKIE = "zpdesign"
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")
_ROOT = re.compile(r"(?:/[\w~-][\w.~-]*)*", re.ASCII)
_OWN_FOLDERS = (
    "api",
    "compare",
    "delete",
    "designs",
    "docs",
    "evaluate",
    "jobs",
    "login",
    "logout",
    "recommend",
    "static",
    "studies",
    "study",
)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def host_name(header: str) -> str | None:
    """A Host header without its port.

    >>> host_name("Codes.example:8000"), host_name("[::1]"), host_name("localhost@other")
    ('codes.example', '::1', None)
    """
    match = _HOST.fullmatch(header.lower())
    return match and (match[1] or match[2])


def _same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())


@dataclass(frozen=True)
class Access:
    """`names` are the host names that the service answers to, beside loopback and its own address.

    `root` is the path under which a proxy offers it, such as "/codes".
    """

    token: str | None = field(default=None, repr=False)
    names: frozenset[str] = frozenset()
    root: str = ""

    @classmethod
    def of(cls, host: str, token: str | None, allowed_hosts: Sequence[str] = (), root: str = "") -> "Access":
        if token is not None and not re.fullmatch(r"[!-~]{1,512}", token):
            raise InputError("token must be 1 to 512 visible ASCII characters, with no spaces")
        for name in (host, *allowed_hosts):
            if token is None and not is_loopback(name):
                raise InputError(f"token must be given, by --token or $ZPDESIGN_TOKEN, for the host {name!r}")
        root = f"/{root.strip('/')}".rstrip("/")
        if not _ROOT.fullmatch(root) or root[1:].partition("/")[0] in _OWN_FOLDERS:
            raise InputError(
                f"root-path must be a path such as /codes that the service itself does not use, not {root!r}"
            )
        own = [] if is_loopback(host) else [host, socket.gethostname()]
        return cls(token, frozenset(host_name(name) or name.lower() for name in (*own, *allowed_hosts)), root)

    @property
    def cookie(self) -> str:
        """What a browser keeps in place of the token."""
        return hmac.new((self.token or "").encode(), b"browser", "sha256").hexdigest()

    def is_token(self, given: str) -> bool:
        return self.token is None or _same(given.strip(), self.token)

    def admits(self, request: Request) -> bool:
        scheme, _, given = request.headers.get("authorization", "").partition(" ")
        if self.token is None or scheme.lower() == "bearer":
            return self.is_token(given)
        return _same(request.cookies.get(COOKIE, ""), self.cookie)

    def answers_to(self, request: Request) -> bool:
        name, address = host_name(request.headers.get("host", "")), request.scope.get("server") or [None]
        return name is not None and (is_loopback(name) or name in self.names or name == address[0])

    def is_own_origin(self, request: Request) -> bool:
        """Whether `Origin` is this service, as far as `Host` can tell behind a proxy that drops the port."""
        origin, host = request.headers["origin"].lower().partition("://")[2], request.headers["host"].lower()
        port = (request.scope.get("server") or (None, 80))[1]
        is_port_dropped = not re.search(r":\d+$", host) and (port != 80 or host_name(host) in self.names)
        return origin == host or (is_port_dropped and host_name(origin) == host_name(host))
