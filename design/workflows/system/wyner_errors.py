"""Error rates of the whole Wyner uplink at one point."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from design.codes.decoding.counts import ITERATIONS, OUTCOME, PASSED, Counts
from design.measurement.points import Point
from design.system.chain import Uplink
from design.workflows.matrices.transmission import ChainCounts
from search_spaces.arrays import Integers


@dataclass(frozen=True)
class UplinkPoint(Point):
    """A frame is one message from every user, and is wrong if any is. Symbols are those of the messages.

    `user_error_rate` is the share of wrong messages and `relay_error_rate` that of wrong combinations, each with
    its 95% interval. `user_errors` has a count for each user. `capacity` is the worst relay's.
    """

    gamma: float
    beta: float
    capacity: float
    equations: list[dict[str, Any]]
    user_errors: list[int]
    user_error_rate: float
    user_error_interval: list[float]
    relay_error_rate: float
    relay_error_interval: list[float]


class UplinkCounts(ChainCounts):
    """One wrong relay spoils many messages, so users and relays are counted like the symbols of a frame."""

    def __init__(self, label: str) -> None:
        super().__init__(label)
        self._parts = {"user": Counts(), "relay": Counts()}

    def add(self, outcomes: Integers) -> None:
        super().add(outcomes)
        tallies = outcomes[:, len(OUTCOME) :]
        for name, wrong in (("user", tallies[:, 1:].sum(axis=1)), ("relay", tallies[:, 0])):
            self._parts[name] += Counts.of(np.column_stack((outcomes[:, ITERATIONS], wrong, outcomes[:, PASSED])))

    def point(self, at: float, uplink: Uplink) -> UplinkPoint:
        system, users = uplink.system, uplink.system.ring.users
        figures = self.counts.rates(users * uplink.codec.information.size)
        for name, counts in self._parts.items():
            rates = counts.rates(users)
            figures[f"{name}_error_rate"] = rates["ser"]
            figures[f"{name}_error_interval"] = [rates["ser_low"], rates["ser_high"]]
        return UplinkPoint(
            at,
            **figures,
            gamma=system.ring.gamma,
            beta=system.beta,
            capacity=system.rate,
            equations=system.summary(),
            user_errors=self.tallies[1:].tolist(),
        )
