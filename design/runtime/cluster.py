"""Tasks on a Dask cluster, through joblib. Workers need the package, but no shared disk and no database."""

import contextlib
import functools
import logging
import threading
import time
import warnings
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import CancelledError
from typing import Any, NamedTuple, TypeVar

from design.version import __version__
from search_spaces.errors import InputError, ZpdesignError

Result = TypeVar("Result")
Note = Callable[[str], None]
"""Tells the user something. It may be called from any thread."""

_CONNECT_SECONDS = 10
_POLL_SECONDS = 1
_MOST_LOSSES = 5
_MOST_KEPT = 16

_kept: dict[Hashable, Any] = {}
"""On a worker, the common values that it was last sent, oldest first."""


class Common(NamedTuple):
    """A large first argument of many tasks. A worker keeps it under `key`, so it travels only where it is missing."""

    key: Hashable
    value: Any


class _Missing:
    """A worker's answer when it does not have a task's common value."""


def _with_common(function: Callable[..., Result], key: Hashable, sent: Any, *arguments: Any) -> Result | _Missing:
    if sent is not None:
        _kept[key] = sent
        for old in list(_kept)[:-_MOST_KEPT]:
            _kept.pop(old, None)
    value = _kept.get(key, sent)
    return _Missing() if value is None else function(value, *arguments)


def numbered(number: int, function: Callable[..., Result], arguments: tuple[Any, ...]) -> tuple[int, Result]:
    return number, function(*arguments)


def close_quietly(results: Any) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # joblib warns of the tasks it cancels
        results.close()


def _version() -> str:
    return __version__


def _check_tls_settings() -> None:
    from distributed.security import Security

    try:
        context = Security().get_connection_args("client")["ssl_context"]
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler needs TLS certificates that can be read, and Dask's cannot: {error}") from None
    if context is None:
        raise InputError(
            "scheduler needs Dask's TLS settings for a tls:// address: set DASK_DISTRIBUTED__COMM__TLS__CA_FILE, "
            "DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT and DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY"
        )


def connect(scheduler: str) -> Any:
    """A Dask client. The workers that are there must have this version of the program."""
    if not scheduler.startswith(("tcp://", "tls://")) or "@" in scheduler:
        raise InputError("scheduler must be an address such as tcp://host:8786, with no password in it")
    try:
        from distributed import Client
    except ImportError:
        raise InputError("scheduler needs Dask: install zpdesign with its [cluster] extra") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    is_secure = scheduler.startswith("tls://")
    if is_secure:
        _check_tls_settings()
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        doubt = ", or it and our certificates do not match" if is_secure else ""
        raise ZpdesignError(f"no Dask scheduler answers at {scheduler}{doubt}") from None
    try:
        _check_versions(client)
    except ZpdesignError:
        client.close()
        raise
    return client


def _check_versions(client: Any) -> None:
    try:
        is_same = set(client.run(_version).values()) <= {__version__}
    except ImportError:
        is_same = False
    if not is_same:
        raise ZpdesignError(
            f"the workers of the Dask scheduler at {client.scheduler.address} must all have zpdesign {__version__}"
        )


def _waiting_note(client: Any) -> str:
    return f"waiting for a worker: the Dask scheduler at {client.scheduler.address} has none"


def _wait_for_worker(client: Any, note: Note) -> None:
    if client.nthreads():
        return
    note(_waiting_note(client))
    while not client.nthreads():
        time.sleep(_POLL_SECONDS)
    _check_versions(client)


@contextlib.contextmanager
def _watching_workers(client: Any, note: Note) -> Iterator[None]:
    """Say so whenever the last worker leaves. Dask keeps the tasks until another comes."""
    ended = threading.Event()

    def watch() -> None:
        had_any = True
        with contextlib.suppress(Exception):  # the tasks report a lost scheduler
            while not ended.wait(_POLL_SECONDS):
                has_any = bool(client.nthreads())
                if had_any and not has_any:
                    note(_waiting_note(client))
                had_any = has_any

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


def _backend(client: Any) -> Any:
    """joblib's own refuses a cluster with no worker, and computes here if the cluster has just one thread."""
    from joblib._dask import DaskDistributedBackend

    class AlwaysRemote(DaskDistributedBackend):
        def effective_n_jobs(self, n_jobs: int) -> int:
            return 2

    return AlwaysRemote(client=client)


def on_cluster(
    client: Any, function: Callable[..., Result], waiting: dict[int, tuple[Any, ...]], common: Common | None, note: Note
) -> Iterator[tuple[int, Result]]:
    """Yield each task's number and result. Tasks go without their common value, and again with it if need be."""
    if common is None:
        yield from _submit(client, function, waiting, note)
        return
    for sent in (None, common.value):
        tasks, waiting = waiting, {}
        with_common = functools.partial(_with_common, function, common.key, sent)
        for number, result in _submit(client, with_common, dict(tasks), note):
            if isinstance(result, _Missing):
                waiting[number] = tasks[number]
            else:
                yield number, result
        if not waiting:
            return


def _submit(
    client: Any, function: Callable[..., Result], waiting: dict[int, tuple[Any, ...]], note: Note
) -> Iterator[tuple[int, Result]]:
    """Dask reruns a dead worker's tasks; what it gives up on is sent again."""
    import joblib
    from distributed import KilledWorker

    for _ in range(_MOST_LOSSES):
        # A partial travels inside its task. joblib would scatter plain arguments, which die with their worker.
        calls = [
            joblib.delayed(functools.partial(numbered, number, function, task))() for number, task in waiting.items()
        ]
        results = None
        try:
            _wait_for_worker(client, note)
            with joblib.parallel_config(_backend(client)):
                results = joblib.Parallel(-1, return_as="generator_unordered", batch_size=1, pre_dispatch="all")(calls)
            with _watching_workers(client, note):
                for number, result in results:
                    del waiting[number]
                    yield number, result
            return
        except (KilledWorker, CancelledError, OSError):
            if client.status != "running":
                break
        finally:
            if results is not None:
                close_quietly(results)
    raise ZpdesignError("the Dask cluster is lost, or its workers keep dying; what was finished is stored")
