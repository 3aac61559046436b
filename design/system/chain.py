"""Frames through the whole chain: messages, encoder, modem, Gaussian channel, quantiser and decoder.

A frame's messages, dither and noise depend on the seed and the frame's number alone. `run` returns a row a
frame: the columns of `counts.OUTCOME`, and then tallies of the chain's own.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from design.algebra.digits import places
from design.channels.relays.ring import System
from design.codes.construction.encoder import Encoder
from design.codes.decoding.decoder import Decoder
from design.runtime.parallel import raise_if_stopped
from design.system.modem import Modem, Signal
from design.system.solver import RingSolver
from search_spaces.arrays import Integers


@dataclass(frozen=True)
class Codec:
    """The code that all users and relays share, as the code over Z_p that its digits form."""

    encoder: Encoder
    decoder: Decoder

    @cached_property
    def sent(self) -> Integers:
        return places(self.encoder.matrix.sent, self.encoder.matrix.digits)

    @cached_property
    def information(self) -> Integers:
        return places(self.encoder.information, self.encoder.matrix.digits)

    def encode(self, messages: Integers) -> Integers:
        matrix = self.encoder.matrix
        return matrix.to_digits(self.encoder.encode(matrix.from_digits(messages)))

    def transmit(
        self, users: int, modem: Modem, generator: np.random.Generator
    ) -> tuple[Integers, Integers, Signal, Signal]:
        """Random messages, their codewords, the dither and the signals, each with a row a user."""
        raise_if_stopped()
        messages = generator.integers(modem.p, size=(users, self.information.size))
        words = self.encode(messages)
        dither = modem.dither(generator, (users, self.sent.size))
        return messages, words, dither, modem.transmit(words[:, self.sent], dither)


def _around(rows: Integers, values: NDArray[Any]) -> NDArray[Any]:
    """For each relay, its three weights applied to the values of its left, own and right users."""
    left, own, right = rows.T[:, :, None]
    return left * np.roll(values, 1, axis=0) + own * values + right * np.roll(values, -1, axis=0)


@dataclass(frozen=True)
class Uplink:
    """A Wyner ring and its central processor. Frames take the time slots in turn.

    The iterations are the slowest relay's, and wrong symbols are counted in the users' messages. The tallies
    are the relays that forwarded a wrong combination, then 1 for each user whose message is wrong.
    """

    codec: Codec
    system: System

    @property
    def words_per_frame(self) -> int:
        return self.system.ring.users

    @property
    def decoder(self) -> Decoder:
        return self.codec.decoder

    @cached_property
    def _solvers(self) -> list[RingSolver]:
        return [RingSolver(self.system.rows(slot), self.system.p) for slot in range(len(self.system.choices))]

    def _receive(self, slot: int, generator: np.random.Generator) -> tuple[Integers, Integers]:
        """The users' messages, and the relays' quantised signals."""
        system, ring = self.system, self.system.ring
        modem = Modem(system.p, system.equations[0].snr_db, system.steps)
        messages, _, dither, signals = self.codec.transmit(ring.users, modem, generator)
        signals *= ring.amplitudes(system.beta)[ring.layouts[slot], 1, None]
        heard = signals + ring.gamma * (np.roll(signals, 1, axis=0) + np.roll(signals, -1, axis=0))
        heard += generator.standard_normal(heard.shape)
        heard *= np.array([equation.alpha for equation in system.equations])[system.choices[slot], None]
        return messages, modem.quantise(heard - _around(system.rows(slot), dither))

    def run(self, seed: int, frames: range) -> Integers:
        system, information = self.system, self.codec.information
        slots = [frame % len(system.choices) for frame in frames]
        generators = [np.random.default_rng([seed, frame]) for frame in frames]
        messages, received = map(np.array, zip(*map(self._receive, slots, generators), strict=True))
        choices, forwarded = system.choices[slots], np.zeros_like(messages)
        iterations, passed = np.zeros(choices.shape, np.int64), np.zeros(choices.shape, bool)
        for index in np.unique(choices):
            relays = choices == index
            decoded = self.codec.decoder.decode(received[relays], system.law(system.equations[index]))
            forwarded[relays] = self.decoder.matrix.to_digits(decoded.words)[:, information]
            iterations[relays], passed[relays] = decoded.iterations, decoded.converged
        outcomes = []
        for k, slot in enumerate(slots):
            wrong = (self._solvers[slot].solve(forwarded[k]) != messages[k]).sum(axis=1)
            misled = (forwarded[k] != _around(system.rows(slot), messages[k]) % system.p).any(axis=1)
            outcomes.append([iterations[k].max(), wrong.sum(), passed[k].all(), misled.sum(), *(wrong > 0)])
        return np.array(outcomes, np.int64)
