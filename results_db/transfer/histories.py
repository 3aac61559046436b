"""An Optuna study as plain data: its directions, its attributes, and its trials in order.

A parameter is kept as Optuna stores it, so a categorical one is the index of its choice.
"""

from typing import Any

from results_db.values import fingerprint

History = dict[str, Any]

_RESULT = ("state", "values", "params", "distributions", "user_attrs")


def results(history: History | None) -> set[str]:
    """A fingerprint of each trial that has a result. A study further along has a superset of them."""
    return {
        fingerprint(number, [trial[part] for part in _RESULT])
        for number, trial in enumerate(history["trials"] if history else [])
        if trial["state"] in ("COMPLETE", "PRUNED")
    }


def is_blank(history: History) -> bool:
    return not any(history[part] for part in ("trials", "user_attrs", "system_attrs"))
