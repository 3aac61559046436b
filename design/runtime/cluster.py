"""Tasks on a Dask cluster, through joblib. Workers need the package, but no shared disk and no database."""

import functools
import logging
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any, TypeVar

from design.version import __version__
from search_spaces.errors import InputError, ZpdesignError

Result = TypeVar("Result")

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60
_MOST_LOSSES = 5


def numbered(number: int, function: Callable[..., Result], arguments: tuple[Any, ...]) -> tuple[int, Result]:
    return number, function(*arguments)


def close_quietly(results: Any) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # joblib warns of the tasks it cancels
        results.close()


def _version() -> str:
    return __version__


def connect(scheduler: str) -> Any:
    """A Dask client, once a worker with this version of the program is there."""
    if not scheduler.startswith(("tcp://", "tls://")) or "@" in scheduler:
        raise InputError("scheduler must be an address such as tcp://host:8786, with no password in it")
    try:
        from distributed import Client
    except ImportError:
        raise InputError("scheduler needs Dask: install zpdesign with its [cluster] extra") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise ZpdesignError(f"no Dask scheduler answers at {scheduler}") from None
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        if others := set(client.run(_version).values()) - {__version__}:
            raise ImportError(others)
    except (TimeoutError, ImportError):
        client.close()
        raise ZpdesignError(
            f"the Dask scheduler at {scheduler} must have workers, all with zpdesign {__version__}"
        ) from None
    return client


def on_cluster(
    client: Any, function: Callable[..., Result], waiting: dict[int, tuple[Any, ...]]
) -> Iterator[tuple[int, Result]]:
    """Yield each task's number and result. Dask reruns a dead worker's tasks; what it gives up on is sent again."""
    import joblib
    from distributed import KilledWorker

    for _ in range(_MOST_LOSSES):
        # A partial travels inside its task. joblib would scatter plain arguments, which die with their worker.
        calls = [
            joblib.delayed(functools.partial(numbered, number, function, task))() for number, task in waiting.items()
        ]
        results = None
        try:
            with joblib.parallel_config("dask", client=client, wait_for_workers_timeout=0):
                results = joblib.Parallel(-1, return_as="generator_unordered", batch_size=1, pre_dispatch="all")(calls)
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
