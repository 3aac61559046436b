"""The relays' equations and the users' powers, with the rank condition or, as in the paper, without it.

Equations are ranked by noise variance, which is the paper's rule. Each system that this picks on a grid of
beta is a candidate, and the best candidates then have their beta tuned for rate.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize_scalar

from design.channels.branches import LARGEST_DROP
from design.channels.relays.equation import Equation
from design.channels.relays.lattice import TIE
from design.channels.relays.minima import successive_minima
from design.channels.relays.ring import Ring, System
from design.channels.relays.transversal import full_rank_choice
from search_spaces.arrays import Floats, Integers

BETAS = 1 - np.sin(np.linspace(0, math.pi / 2, 400, endpoint=False))
"""From 1 down, in equal steps of the angle between the two amplitudes."""

_TUNING_GAIN = 0.06  # bits: a candidate further behind than this is not tuned
_MOST_TUNED = 3
_TILT = 1e-7  # so that where the rate is flat, at 0 or log2 p, the variance leads the search

Picked = tuple[tuple[tuple[int, int], ...], Integers]
"""The pairs (kind of relay, option) in use, and each relay's index into them, of shape (slots, users)."""

Rule = Callable[[Ring, int, Integers, Integers], Picked]


@dataclass(frozen=True)
class _Candidate:
    ring: Ring
    p: int
    snr_db: float
    vectors: tuple[tuple[int, tuple[int, ...]], ...]
    choices: Integers

    def at(self, beta: float) -> System:
        gains = self.ring.gains(beta).tolist()
        equations = tuple(Equation(tuple(gains[kind]), self.snr_db, a) for kind, a in self.vectors)
        return System(self.ring, self.p, float(beta), equations, self.choices)

    def tuned(self) -> System:
        """At its best beta, which lies where the variance is near its least. Further out the rate has ripples."""
        kinds, vectors = map(np.array, zip(*self.vectors, strict=True))
        gains, snr = self.ring.gains(BETAS)[:, kinds], 10 ** (self.snr_db / 10)
        mismatch = (vectors**2).sum(axis=1) + snr * (np.cross(vectors, gains) ** 2).sum(axis=2)
        worst = (mismatch / (1 + snr * (gains**2).sum(axis=2))).max(axis=1)
        near = np.flatnonzero(worst <= worst.min() * 4**LARGEST_DROP)
        bounds = BETAS[[min(near[-1] + 1, BETAS.size - 1), max(near[0] - 1, 0)]]
        found = minimize_scalar(lambda beta: -_merit(self.at(beta)), bounds=bounds, options={"xatol": 1e-7})
        return self.at(found.x)


def _merit(system: System) -> float:
    return system.rate - _TILT * math.log(max(equation.variance for equation in system.equations))


def _picked(layouts: Integers, options: Integers) -> Picked:
    used, choices = np.unique(3 * layouts + options, return_inverse=True)
    return tuple(divmod(code, 3) for code in used.tolist()), choices.reshape(layouts.shape).astype(np.int8)


@lru_cache(maxsize=1 << 13)
def _solved(users: int, alternating: bool, p: int, residues: bytes, ranks: bytes) -> Picked:
    layouts = Ring(0, users, alternating).layouts
    rows, levels = np.frombuffer(residues, np.int64).reshape(-1, 3, 3), np.frombuffer(ranks, np.int64).reshape(-1, 3)
    # Three options span all that a relay hears, its own user included, so a choice always exists.
    return _picked(layouts, np.array([full_rank_choice(layout, rows, levels, p) for layout in layouts]))


def _full_rank(ring: Ring, p: int, vectors: Integers, levels: Integers) -> Picked:
    return _solved(ring.users, ring.alternating, p, (vectors % p).tobytes(), levels.tobytes())


def _own_user(ring: Ring, p: int, vectors: Integers, levels: Integers) -> Picked:
    return _picked(ring.layouts, (vectors[:, :, 1] != 0).argmax(axis=1)[ring.layouts])


def _levels(variances: Floats) -> Integers:
    """For each beta, how many variances are clearly less than each one."""
    return (variances[:, None, None] < variances[..., None, None] * (1 - TIE)).sum(axis=(3, 4), dtype=np.int64)


def _candidates(ring: Ring, p: int, snr_db: float, rule: Rule) -> list[tuple[_Candidate, float]]:
    """The systems within reach of the least variance, each with its best beta on the grid."""
    betas = BETAS if ring.alternating else BETAS[:1]
    vectors, variances = successive_minima(ring.gains(betas), 10 ** (snr_db / 10))
    levels, floors = _levels(variances), variances[:, :, 0].max(axis=1)
    facts = np.hstack((vectors.reshape(len(betas), -1), levels.reshape(len(betas), -1)))
    starts = np.flatnonzero(np.r_[True, (facts[1:] != facts[:-1]).any(axis=1)])
    runs = zip(np.minimum.reduceat(floors, starts), starts, [*starts[1:], len(betas)], strict=True)
    found: dict[object, tuple[float, float, _Candidate]] = {}
    reach = math.inf
    for floor, start, end in sorted(runs):
        if floor > reach and start:
            continue
        used, choices = rule(ring, p, vectors[start], levels[start])
        kinds, options = zip(*used, strict=True)
        worst = variances[start:end, kinds, options].max(axis=1)
        key = tuple(zip(kinds, map(tuple, vectors[start, kinds, options].tolist()), strict=True))
        candidate, least = _Candidate(ring, p, snr_db, key, choices), float(worst.min())
        if least < found.get(key, (math.inf,))[0]:
            found[key] = (least, betas[start + worst.argmin()], candidate)
        if not start:
            equal_powers = candidate
        reach = min(reach, least * 4**LARGEST_DROP)
    close = [(candidate, beta) for least, beta, candidate in found.values() if least <= reach]
    return [(equal_powers, 1.0), *close] if ring.alternating else close


def _best(ring: Ring, p: int, snr_db: float, rule: Rule) -> System:
    pairs = [(candidate.at(beta), candidate) for candidate, beta in _candidates(ring, p, snr_db, rule)]
    if not ring.alternating:
        return pairs[0][0]
    systems = [system for system, _ in pairs]
    ranked = sorted(pairs[1:], key=lambda pair: -_merit(pair[0]))[:_MOST_TUNED]
    lead = max(system.rate for system in systems)
    systems += [candidate.tuned() for system, candidate in ranked if system.rate > lead - _TUNING_GAIN]
    return max(systems, key=lambda system: round(_merit(system), 12))


@lru_cache(maxsize=1 << 13)
def best_system(ring: Ring, p: int, snr_db: float) -> System:
    """The system of full rank over Z_p whose noisiest equation is the least noisy.

    >>> [(entry["a"], entry["relays"]) for entry in best_system(Ring(0.5, 10), 7, 15.0).summary()]
    [([1, 2, 1], 9), ([0, 1, 0], 1)]
    """
    return _best(ring, p, snr_db, _full_rank)


def paper_allocation(gamma: float, p: int, snr_db: float) -> System:
    """The paper's power allocation, which ignores the rank. Each relay must at least include its own user."""
    return _best(Ring(gamma, 4, alternating=True), p, snr_db, _own_user)
