"""Turning a workflow into a public function."""

import functools
import inspect
from collections.abc import Callable, Iterator
from typing import Any

from design.python.documenting import full_docstring, full_signature
from design.python.notebook import usual_progress
from design.text.showing import Result
from design.workflows.designs.references import origin_of, remember


def _results_in(value: Any) -> Iterator[Result]:
    if isinstance(value, Result):
        yield value
        value = list(vars(value).values())
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            if isinstance(item, Result | list | dict):
                yield from _results_in(item)


def _database_of(arguments: list[Any]) -> Any:
    """That of the first result among the arguments that came from one."""
    for argument in arguments:
        for item in argument if isinstance(argument, list | tuple) else [argument]:
            if isinstance(item, Result) and (db := origin_of(item).db):
                return db
    return None


def published(workflow: Callable[..., Any]) -> Callable[..., Any]:
    """Results remember their database, so a function that works on one needs no `db`.

    A function that makes new designs from a `base` or a `start` keeps to the default, as it did in release 1.0.
    """
    parameters = inspect.signature(workflow).parameters
    inherits = "db" in parameters and parameters.keys().isdisjoint(("base", "start"))

    @functools.wraps(workflow)
    def function(*arguments: Any, **keywords: Any) -> Any:
        if inherits and keywords.get("db") is None:
            keywords["db"] = _database_of([*arguments, *keywords.values()])
        with usual_progress() as progress:
            if "progress" in parameters:
                keywords.setdefault("progress", progress)
            value = workflow(*arguments, **keywords)
        for result in _results_in(value) if keywords.get("db") else ():
            remember(result, db=keywords["db"])
        return value

    function.__module__ = "design"  # where pickle finds it
    function.__signature__ = full_signature(workflow)  # type: ignore[attr-defined]
    function.__doc__ = full_docstring(workflow)
    return function
