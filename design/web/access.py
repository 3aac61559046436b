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
    """`names` are the host names that the service answers to, beside loopback and its own address."""

    token: str | None = field(default=None, repr=False)
    names: frozenset[str] = frozenset()

    @classmethod
    def of(cls, host: str, token: str | None, allowed_hosts: Sequence[str] = ()) -> "Access":
        if token is not None and not re.fullmatch(r"[!-~]{1,512}", token):
            raise InputError("token must be 1 to 512 visible ASCII characters, with no spaces")
        for name in (host, *allowed_hosts):
            if token is None and not is_loopback(name):
                raise InputError(f"token must be given, by --token or $ZPDESIGN_TOKEN, for the host {name!r}")
        own = [] if is_loopback(host) else [host, socket.gethostname()]
        return cls(token, frozenset(host_name(name) or name.lower() for name in (*own, *allowed_hosts)))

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
