"""CPU time of the coefficient search, fading, the choice of equations and the central processor's solver."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from design import parity_check_matrix
from design.channels.kinds.fading import Fading
from design.channels.relays.equation import best_equations
from design.channels.relays.outage import sample
from design.channels.relays.ring import Ring
from design.channels.relays.selection import best_system
from design.codes.decoding.counts import WRONG_SYMBOLS
from design.codes.decoding.spec import USUAL_DECODER
from design.system.solver import RingSolver

DRAWS = 500
FRAMES = 4000
SYMBOLS = 2400


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def coefficient_search(generator: np.random.Generator) -> None:
    print(f"Coefficient search, {DRAWS} draws of Gaussian gains")
    for users, snr_db in ((3, 40.0), (16, 40.0), (24, 40.0), (16, 100.0)):
        draws = generator.standard_normal((DRAWS, users)).tolist()
        times = [seconds(partial(best_equations, tuple(h), snr_db)) for h in draws]
        print(
            f"  {users} users at {snr_db:g} dB: median {np.median(times) * 1e3:.1f} ms, worst {max(times) * 1e3:.1f} ms"
        )


def fading() -> None:
    print("Rayleigh fading, three users, p = 7, rate 1/2, length 1,000")
    channel, decoder = Fading("rayleigh", 3), USUAL_DECODER.build(parity_check_matrix("length-1000-p7-r12"))
    law = channel.frame_law(7, 32.0)
    decoder.decode_noise(law, 0, 0, 1000)
    print(f"  10,000 draws of the outage: {seconds(partial(sample, channel, 7, 32.0)):.2f} s")
    start, lost = time.process_time(), decoder.decode_noise(law, 1, 0, FRAMES)[:, WRONG_SYMBOLS] > 0
    print(f"  {FRAMES / (time.process_time() - start):,.0f} frames a second at an error rate of {lost.mean():.2f}")


def choice_of_equations() -> None:
    print("Best system of full rank, gamma 0.6, p = 7: mean over 10 to 30 dB")
    best_system(Ring(0.6, 4), 7, 0.0)
    for users in (10, 11, 100, 1000, 1001):
        equal, allocated = (
            np.mean([seconds(partial(best_system, ring, 7, at)) for at in np.linspace(10, 30, 41).tolist()])
            for ring in (Ring(0.6, users), Ring(0.6, users, alternating=True))
        )
        print(f"  {users} users: {equal * 1e3:.2f} ms, with power allocation {allocated * 1e3:.1f} ms")


def solver(generator: np.random.Generator) -> None:
    print(f"Solver, gamma 0.6, 15 dB, p = 7, {SYMBOLS} symbols a user")
    for users in (10, 100, 1000):
        ring = RingSolver(best_system(Ring(0.6, users), 7, 15.0).rows(), 7)
        combinations = generator.integers(7, size=(users, SYMBOLS))
        typical = np.median([seconds(partial(ring.solve, combinations)) for _ in range(21)])
        print(
            f"  {users} users: {ring.operations / users:.2f} multiplications "
            f"and {typical / combinations.size * 1e9:.1f} ns a symbol"
        )


if __name__ == "__main__":
    coefficient_search(np.random.default_rng(0))
    fading()
    choice_of_equations()
    solver(np.random.default_rng(0))
