"""Successive halving: all entrants get a short test, and the best third go on to one that is three times as long."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import TypeVar

import optuna
from optuna.trial import FrozenTrial

Key = TypeVar("Key")

REDUCTION = 3


class BestThird(optuna.pruners.BasePruner):
    """Keeps a trial that is among the best third of its group, in all that the study has heard on its rung.

    Optuna's own pruner for halving decides on each trial as it reports, and so promotes the early ones regardless.
    """

    def __init__(self, group_of: Callable[[FrozenTrial], Hashable]) -> None:
        self._group_of = group_of

    def prune(self, study: optuna.Study, trial: FrozenTrial) -> bool:
        step, group = trial.last_step or 0, self._group_of(trial)
        peers = sorted(
            (each.intermediate_values[step], each.number)
            for each in study.get_trials(deepcopy=False)
            if step in each.intermediate_values and self._group_of(each) == group
        )
        return peers.index((trial.intermediate_values[step], trial.number)) >= math.ceil(len(peers) / REDUCTION)


def successive_halving(
    trials: Mapping[Key, optuna.Trial], rungs: range, scores: Callable[[int, list[Key]], dict[Key, float]]
) -> Iterator[tuple[Key, bool]]:
    """Yield each key when its trial ends, and whether it was pruned. `scores` may leave a key out, which drops it."""
    running = list(trials)
    for rung in rungs:
        scored = scores(rung, running)
        for key, score in scored.items():
            trials[key].report(score, REDUCTION**rung)
        running = [key for key in running if key in scored]
        pruned = [key for key in running if rung != rungs[-1] and trials[key].should_prune()]
        running = [key for key in running if key not in pruned]
        yield from ((key, True) for key in pruned)
    yield from ((key, False) for key in running)
