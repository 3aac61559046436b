"""Where a database is: a file or a server, with a name that is safe to show."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from search_spaces.errors import InputError

_CONNECT_SECONDS = "10"
_MISTYPED_URL = re.compile(r"://|^postgres(ql)?(\+\w+)?(:|//)|^sqlite:|:(?![/\\]).*@|:/.*:.*@|password\s*=", re.I)
_SERVER_URL = re.compile(r"postgres(ql)?(\+\w+)?://([^@/?]*@)?[^@/?=&;\s]*(/[^@?=&;:]*)?(\?[^@]*)?", re.I)
# The value is not quoted, since there is no telling which part of it is a password.
_MALFORMED = (
    "database must be a path, sqlite:///PATH or postgresql://USER:PASSWORD@HOST:PORT/NAME, "
    "with any of @ / ? & in the password percent-encoded"
)


@dataclass(frozen=True)
class Location:
    """A file has a `path`, a server has a `url`, and memory has neither."""

    display_name: str
    path: Path | None = None
    url: URL | None = field(default=None, repr=False)
    secrets: tuple[str, ...] = field(default=(), repr=False)


def parse_location(location: str | Path) -> Location:
    """Read a path, an SQLite URL or a PostgreSQL URL.

    >>> parse_location("postgresql://ada:secret@localhost/codes?sslpassword=other").display_name
    'postgresql://ada@localhost/codes'
    """
    text = str(location)
    if _SERVER_URL.fullmatch(text):
        return _server(text)
    if match := re.fullmatch(r"sqlite(?:\+pysqlite)?:///([^?]*)", text, re.I):
        text = match[1]
    if _MISTYPED_URL.search(text):
        raise InputError(_MALFORMED)
    if text in ("", ":memory:") or "\0" in text:
        raise InputError(f"database must name a file or a server, not {text!r}")
    resolved = Path(os.path.realpath(os.path.expanduser(text)))  # noqa: PTH111 (Path's raises on "~typo")
    return Location(text if text.isprintable() else ascii(text), path=resolved)


def _server(text: str) -> Location:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InputError(_MALFORMED) from None
    if not text.isprintable():
        raise InputError(_MALFORMED)
    secrets = [url.password or ""]
    for option, values in url.normalized_query.items():
        if "password" in option.lower():
            secrets += values
    shown = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
    url = url.set(drivername="postgresql+psycopg", query={"connect_timeout": _CONNECT_SECONDS, **url.query})
    return Location(shown.render_as_string(), url=url, secrets=tuple(filter(None, secrets)))
