"""`zpdesign serve`"""

import sys
from typing import Annotated

from typer import Option

from design.cli import options as flag

_SHORT_TOKEN = 16


def command(
    host: Annotated[str, Option(help="The address to listen on. Any but loopback needs a token.")] = "127.0.0.1",
    port: Annotated[int, Option(help="0 takes a free one.")] = 8000,
    token: Annotated[
        str | None, Option(envvar="ZPDESIGN_TOKEN", help="The secret that users must give. Default: $ZPDESIGN_TOKEN.")
    ] = None,
    allow_host: Annotated[
        list[str] | None, Option(metavar="NAME", help="Another name under which users reach the service. Repeatable.")
    ] = None,
    root_path: Annotated[str, Option(metavar="/PATH", help="The path under which a proxy offers the service.")] = "",
    workers: Annotated[bool, Option(help="Run the queued jobs, or leave them to another server.")] = True,
    jobs: flag.Jobs = None,
    scheduler: flag.Scheduler = None,
    db: flag.Db = None,
) -> None:
    """The web pages and the HTTP API."""
    arguments = flag.passed_on(locals(), allow_host=allow_host or ())
    from design.web.server import serve

    def announce(address: str) -> None:
        print(f"Serving on {address} (Ctrl-C stops it; unfinished work resumes at the next start)", flush=True)
        if token and len(token) < _SHORT_TOKEN:
            print(f"note: a token of under {_SHORT_TOKEN} characters may be guessed", file=sys.stderr)

    serve(announce=announce, **arguments)
