"""Answering a repeated query from memory for as long as the database has not changed."""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass

import anyio
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from search_spaces.errors import ZpdesignError

_NOT_QUERIES = re.compile(r"/static/|/login|/api/v1/(plots/|designs/.+/export)")
_MOST_BYTES = 32 << 20
_MOST_ENTRIES = 1000
_MOST_SECONDS = 2.0
"""A study whose process is killed changes its state without a commit."""


@dataclass(frozen=True)
class _Entry:
    mark: object
    began: float
    messages: list[Message]


class QueryCache:
    """`mark` gives a value that changes with every commit. Queries that miss take turns, two at a time."""

    def __init__(self, app: ASGIApp, mark: Callable[[], object], remote: bool) -> None:
        self._app, self._mark, self._remote = app, mark, remote
        self._entries: dict[tuple[bytes, bytes], _Entry] = {}
        self._bytes = 0
        self._turns = anyio.Semaphore(2)

    async def _now(self) -> object:
        try:
            return await anyio.to_thread.run_sync(self._mark) if self._remote else self._mark()
        except ZpdesignError:
            return object()  # it matches nothing, so the query itself meets the failure and reports it

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "GET" or _NOT_QUERIES.match(scope["path"]):
            return await self._app(scope, receive, send)
        key, arrived = (scope["raw_path"], scope["query_string"]), time.monotonic()
        mark, entry = await self._now(), self._entries.get(key)
        if entry is None or entry.mark != mark or arrived - entry.began > _MOST_SECONDS:
            async with self._turns:
                entry = self._entries.get(key)
                if entry is None or entry.began < arrived - (_MOST_SECONDS if entry.mark == mark else 0):
                    entry = await self._compute(key, scope, receive)
        for message in entry.messages:
            await send(message)
        return None

    async def _compute(self, key: tuple[bytes, bytes], scope: Scope, receive: Receive) -> _Entry:
        began = time.monotonic()
        entry = _Entry(await self._now(), began, [])

        async def keep(message: Message) -> None:
            entry.messages.append(message)

        await self._app(scope, receive, keep)
        if entry.messages[0]["status"] == 200:
            if self._bytes > _MOST_BYTES or len(self._entries) >= _MOST_ENTRIES:
                self._entries, self._bytes = {}, 0
            self._entries[key] = entry
            self._bytes += sum(len(message.get("body", b"")) for message in entry.messages)
        return entry
