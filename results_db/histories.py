"""An Optuna study as plain data: its directions, its attributes, and its trials in order.

A parameter is kept as Optuna stores it, so a categorical one is the index of its choice.
"""

from __future__ import annotations

import json
import math
from typing import Any

from results_db.values import fingerprint, listed, mapping, real, refusal, text, timestamp, whole, with_keys

History = dict[str, Any]

_MAX_KEY = 512
_MAX_STEP = 2**31 - 1
_STATES = ("WAITING", "RUNNING", "COMPLETE", "PRUNED", "FAIL")
_ATTRIBUTES = ("user_attrs", "system_attrs")
_RESULT = ("state", "values", "params", "distributions", "user_attrs")
_TRIAL_KEYS = (*_RESULT, "system_attrs", "started", "completed", "intermediate_values")


def results(history: History | None) -> set[str]:
    """A fingerprint of each trial that has a result. A study further along has a superset of them."""
    return {
        fingerprint(number, [trial[part] for part in _RESULT])
        for number, trial in enumerate(history["trials"] if history else [])
        if trial["state"] in ("COMPLETE", "PRUNED")
    }


def is_blank(history: History) -> bool:
    return not any(history[part] for part in ("trials", *_ATTRIBUTES))


def checked_history(value: object) -> History:
    """Refuse whatever Optuna could not read back."""
    history = with_keys("optuna", value, ("directions", "trials", *_ATTRIBUTES))
    directions = listed("directions", history["directions"])
    if not directions or any(direction not in ("MINIMIZE", "MAXIMIZE") for direction in directions):
        raise refusal("directions", "list MINIMIZE or MAXIMIZE for each objective", directions)
    _check_keys(history, *_ATTRIBUTES)
    for trial in listed("trials", history["trials"]):
        _check_trial(with_keys("trial", trial, _TRIAL_KEYS), len(directions))
    return history


def _check_keys(owner: dict[str, Any], *parts: str) -> None:
    for part in parts:
        for key in mapping(part, owner[part]):
            text(f"a key of {part}", key, _MAX_KEY)


def _check_trial(trial: dict[str, Any], objectives: int) -> None:
    if trial["state"] not in _STATES:
        raise refusal("trial state", f"be one of {', '.join(_STATES)}", trial["state"])
    for moment in ("started", "completed"):
        if trial[moment] is not None:
            trial[moment] = timestamp(moment, trial[moment])
    trial["values"] = [real("trial value", value) for value in listed("trial values", trial["values"])]
    if len(trial["values"]) != objectives and (trial["values"] or trial["state"] == "COMPLETE"):
        raise refusal("trial values", f"number {objectives}, one for each direction", trial["values"])
    steps: set[int] = set()
    for report in listed("intermediate_values", trial["intermediate_values"]):
        if len(listed("intermediate value", report)) != 2 or whole("step", report[0], 0, _MAX_STEP) in steps:
            raise refusal("intermediate value", "be a new step and a number", report)
        steps.add(report[0])
        if not (isinstance(report[1], float) and math.isnan(report[1])):
            report[1] = real("intermediate value", report[1])
    _check_keys(trial, "params", *_ATTRIBUTES)
    with_keys("distributions", trial["distributions"], trial["params"])
    for name, value in trial["params"].items():
        trial["params"][name] = real(f"parameter {name!r}", value)
        _check_parameter(name, value, trial["distributions"][name])


def _check_parameter(name: str, value: float, distribution: object) -> None:
    from optuna.distributions import json_to_distribution

    written = json.dumps(mapping("distribution", distribution))
    try:
        json_to_distribution(written).to_external_repr(value)
    except (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError):
        raise refusal(f"parameter {name!r}", "fit an Optuna distribution", (value, distribution)) from None
