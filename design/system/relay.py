"""The chain from several users to one relay.

With complex gains each user sends a codeword on each axis, and the relay decodes an equation from each. So frames 2t
and 2t + 1 are the real and the imaginary part of transmission t.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from design.channels.kinds.fading import Fading
from design.channels.kinds.qcof import Qcof
from design.channels.law import Law
from design.channels.relays.equation import ComplexEquation, Equation
from design.codes.decoding.decoder import Decoder
from design.system.chain import Codec
from design.system.incremental import in_rounds
from design.system.modem import Modem
from search_spaces.arrays import Integers

_MOST_LIKELIHOODS = 1 << 21  # in the laws of the frames that are decoded together


def axes_of(channel: Qcof | Fading) -> int:
    return 2 if isinstance(channel, Fading) or channel.is_complex else 1


def _complex(rows: NDArray[Any]) -> NDArray[Any]:
    real, imaginary = np.split(rows, 2)
    return real + 1j * imaginary


def _parts(row: NDArray[Any]) -> NDArray[Any]:
    return np.array([row.real, row.imag] if np.iscomplexobj(row) else [row])


@dataclass(frozen=True)
class Link:
    """The `codecs` are a nested code's members, from the shortest on, or just one.

    The tallies are the endings of `in_rounds`, and then a count of each noise value.
    """

    codecs: tuple[Codec, ...]
    channel: Qcof | Fading
    snr_db: float

    words_per_frame = 1

    @property
    def decoder(self) -> Decoder:
        return self.codecs[-1].decoder

    @property
    def modem(self) -> Modem:
        p = self.decoder.matrix.p
        return Modem(p, self.snr_db, self.channel.steps(p))

    def run(self, seed: int, frames: range) -> Integers:
        size = max(_MOST_LIKELIHOODS // (self.modem.steps * self.modem.p**2), 2) if self.channel.fades else len(frames)
        return np.vstack([self._run(seed, frames[first : first + size]) for first in range(0, len(frames), size)])

    def _equations(self, seed: int, numbers: Integers) -> tuple[list[Any], Law, Integers]:
        """For these transmissions; the law that the decoder assumes; and where each one's outputs begin in it."""
        p, channel = self.modem.p, self.channel
        if isinstance(channel, Qcof):
            return [channel.equation(p, self.snr_db)] * numbers.size, channel.law(p, self.snr_db), 0 * numbers
        fading = channel.frame_law(p, self.snr_db)
        equations = fading.equations(seed, numbers)
        return equations.each(), equations.laws(p, self.modem.steps), fading.levels * np.arange(numbers.size)

    def _transmit(self, equation: Equation, generator: np.random.Generator) -> tuple[Integers, Integers]:
        """A row for each axis: the combination of the users' codewords, and the relay's quantised signal."""
        h, a, modem, axes = np.array(equation.h), np.array(equation.a), self.modem, axes_of(self.channel)
        _, *sent = self.codecs[-1].transmit(axes * h.size, modem, generator)
        sent.append(generator.standard_normal((axes, sent[-1].shape[1])))
        words, dither, signals, (noise,) = map(_complex, sent) if isinstance(equation, ComplexEquation) else sent
        outputs = modem.quantise(_parts(equation.alpha * (h @ signals + noise) - a @ dither))
        return _parts(a @ words).astype(np.int64) % modem.p, outputs

    def _run(self, seed: int, frames: range) -> Integers:
        mother, axes, levels = self.codecs[-1], axes_of(self.channel), self.modem.steps * self.modem.p
        numbers = np.arange(frames[0] // axes, frames[-1] // axes + 1)
        equations, law, starts = self._equations(seed, numbers)
        generators = (np.random.default_rng([seed, number]) for number in numbers.tolist())
        rows = np.array(frames) - axes * numbers[0]
        wanted, received = (
            np.vstack(each)[rows] for each in zip(*map(self._transmit, equations, generators), strict=True)
        )
        outputs = received + starts[rows // axes, None]

        def attempt(member: int, some: Integers) -> Integers:
            codec, words = self.codecs[member], wanted[some]
            decoded = codec.decoder.decode(outputs[some][:, np.searchsorted(mother.sent, codec.sent)], law)
            if codec is not mother:
                words = codec.encode(words[:, mother.information])
            wrong = (decoded.words != codec.decoder.matrix.from_digits(words))[:, codec.decoder.judged].sum(axis=1)
            return np.column_stack((decoded.iterations, wrong, decoded.converged))

        noise = (received - self.modem.steps * wanted[:, mother.sent]) % levels
        tallies = [np.bincount(row, minlength=levels) for row in noise]
        return np.hstack((in_rounds(len(frames), len(self.codecs), attempt), tallies))
