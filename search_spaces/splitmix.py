"""SplitMix64 for compiled code. The state is an array of one uint64, so threads share nothing."""

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

State = NDArray[np.uint64]

STEP = np.uint64(0x9E3779B97F4A7C15)


def new_state(seed: int) -> State:
    return np.array([seed], np.uint64)


@register_jitable
def scramble(counter: np.uint64) -> np.uint64:
    """64 random bits for a counter that moves in multiples of `STEP`."""
    counter = (counter ^ (counter >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    counter = (counter ^ (counter >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return counter ^ (counter >> np.uint64(31))


@register_jitable(forceinline=True)
def uniform(state: State) -> float:
    """A number in [0, 1)."""
    state[0] += STEP
    return np.int64(scramble(state[0]) >> np.uint64(11)) * 2.0**-53


@register_jitable(forceinline=True)
def below(state: State, count: int) -> int:
    """An integer in [0, count)."""
    return int(uniform(state) * count)
