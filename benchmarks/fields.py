"""Codes over GF(p^m): the decoder's speed, and thresholds beside long simulations.

`--against "COMMAND"` also times another decoder: `COMMAND P M N` must print its nanoseconds per edge and iteration.
"""

import argparse
import math
import shlex
import subprocess

from decoder import nanoseconds

from design.channels.additive import AdditiveNoise
from design.channels.branches import parameter_for
from design.channels.registry import as_channel
from design.codes.construction.lifting import lift
from design.codes.decoding.counts import ITERATIONS, WRONG_SYMBOLS
from design.codes.decoding.spec import DecoderSpec
from design.runtime.parallel import Pool
from design.thresholds.threshold import find_threshold
from search_spaces.protograph import Protograph

COLUMNS, LONG_COLUMNS, FRAMES = 96, 12_000, 16
CASES = (
    ("awgn", 2, 4, [[2, 1, 1, 1], [1, 1, 1, 1]]),
    ("awgn", 2, 6, [[2, 2]]),
    ("gaussian", 7, 2, [[2, 2]]),
    ("gaussian", 3, 3, [[3, 2]]),
    ("qsc", 4, 1, [[3, 3]]),
    ("erasure", 2, 3, [[2, 2, 2]]),
)


def ours(p: int, digits: int, frames: int) -> float:
    """No frame converges, so every lane works all the time."""
    matrix = lift(Protograph([[2, 2]], digits=digits), p, COLUMNS * digits, "random", "random")
    decoder, law = DecoderSpec("layered", 50).build(matrix), AdditiveNoise([0.6] + [0.4 / (p - 1)] * (p - 1))
    return nanoseconds(lambda: decoder.decode_noise(law, 0, 0, frames)[:, ITERATIONS].sum() * matrix.edges)


def speed(against: str | None) -> None:
    print("ns per edge, iteration and frame, (2,4) code\n\n| q | 16 frames | 256 frames | Other |")
    for p, digits in ((2, 4), (3, 3), (7, 2), (2, 6), (2, 8)):
        command = [*shlex.split(against or ""), str(p), str(digits), str(COLUMNS)]
        row = [ours(p, digits, 16), ours(p, digits, 256)]
        row += [min(float(subprocess.check_output(command)) for _ in range(3))] if against else []
        print(f"| {p**digits} |", " | ".join(f"{value:.3g}" for value in row), "|", flush=True)


def thresholds() -> None:
    """A frame counts as lost with a hundredth of its symbols wrong, since a threshold says nothing of the floor."""
    print(f"\nGaps in bits, and the lost frames of {FRAMES} with {LONG_COLUMNS:,} columns\n")
    print("| Channel | p | q | Base | Density evolution | EXIT alone | 0.012 log2(p) bit worse | As much better |")
    with Pool(2) as pool:
        for name, p, digits, base in CASES:
            protograph, channel = Protograph(base, digits=digits), as_channel(name)
            exact = find_threshold(protograph, p, channel, "de", pool=pool)
            model = find_threshold(protograph, p, channel, check=False)
            matrix = lift(protograph, p, LONG_COLUMNS * digits, "random", "random")
            decoder, lost = DecoderSpec("layered", 200).build(matrix), []
            for step in (-0.012, 0.012):
                at = parameter_for(channel, p, exact.capacity_at_threshold + step * math.log2(p))
                wrong = decoder.decode_noise(channel.law(p, at), 0, 0, FRAMES)[:, WRONG_SYMBOLS]
                lost.append((wrong > LONG_COLUMNS / 100).sum())
            gaps = f"{exact.gap_bits:.4f} +- {exact.uncertainty_bits:.4f} | {model.gap_bits:.4f}"
            print(f"| {name} | {p} | {p**digits} | {protograph} | {gaps} | {lost[0]} | {lost[1]} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against")
    speed(parser.parse_args().against)
    thresholds()
