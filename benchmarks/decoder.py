"""Decoder speed on one core, beside plain NumPy and PyPI's `ldpc`; then two cores, and memory.

`--against "COMMAND"` also times another decoder: `COMMAND P N` must print its nanoseconds per edge and iteration.
"""

import argparse
import resource
import shlex
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_matrix

from design.channels.additive import AdditiveNoise
from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.channels.kinds.awgn import Awgn
from design.channels.kinds.gaussian import Gaussian
from design.codes.construction.lifting import lift
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.simulation import StopRule, simulate_point
from design.codes.decoding.spec import USUAL_DECODER, DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.runtime.parallel import Pool
from search_spaces.paper import PAPER_IRA
from search_spaces.protograph import Protograph
from tests import plain

REGULAR = Protograph([[3, 3]])


def nanoseconds(run: Callable[[], float]) -> float:
    """CPU time over the units of work that `run` returns: the best of three."""
    best = np.inf
    for _ in range(3):
        start = time.process_time()
        work = run()
        best = min(best, (time.process_time() - start) * 1e9 / work)
    return best


def hopeless_noise(p: int) -> np.ndarray:
    """No frame converges, so every lane works all the time."""
    return np.array([0.85, 0.15] if p == 2 else [0.5] + [0.5 / (p - 1)] * (p - 1))


def ours(matrix: ParityCheckMatrix, schedule: str) -> float:
    decoder = DecoderSpec(schedule, max(8, 2 * 10**7 // (matrix.length * matrix.p**2))).build(matrix)
    law = AdditiveNoise(hopeless_noise(matrix.p))
    return nanoseconds(lambda: decoder.decode_noise(law, 0, 0, 8)[:, 0].sum() * matrix.edges)


def plain_numpy(matrix: ParityCheckMatrix) -> float:
    pmf, dense = hopeless_noise(matrix.p), matrix.to_dense()
    channel = plain.likelihoods(np.random.default_rng(0).choice(matrix.p, matrix.length, p=pmf), pmf)
    return nanoseconds(lambda: plain.decode(dense, channel, 5)[2] * matrix.edges)


def ldpc_package(matrix: ParityCheckMatrix) -> float:
    from ldpc import BpDecoder

    decoder = BpDecoder(
        csr_matrix(matrix.to_sparse(), dtype=np.uint8), error_rate=0.15, max_iter=100, bp_method="product_sum"
    )
    syndrome = matrix.syndrome(np.random.default_rng(0).random(matrix.length) < 0.15).astype(np.uint8)

    def run() -> float:
        decoder.decode(syndrome)
        return decoder.iter * matrix.edges

    return nanoseconds(run)


def per_edge(against: str | None) -> None:
    print("ns per edge, iteration and frame, (3,6) code\n\n| p | n | Layered | Flooding | NumPy | ldpc | Other |")
    for p in (2, 3, 7, 17, 31, 251):
        for length in (1008, 10_000) if p < 31 else (1008,):
            matrix = lift(REGULAR, p, length, "random", "random")
            row = [ours(matrix, "layered"), ours(matrix, "flooding"), plain_numpy(matrix) if length < 2000 else None]
            row.append(ldpc_package(matrix) if p == 2 else None)
            command = [*shlex.split(against or ""), str(p), str(length)]
            row.append(min(float(subprocess.check_output(command)) for _ in range(3)) if against else None)
            print(f"| {p} | {length} |", " | ".join(f"{value:.3g}" if value else "" for value in row), "|", flush=True)


def throughput() -> None:
    matrix, law = lift(PAPER_IRA, 7, 10_000), Gaussian().law(7, 5.85)
    print("\nThe paper's IRA code, p = 7, n = 10,000, 1.0 dB from the limit")
    for schedule, jobs, frames in (("flooding", 1, 600), ("layered", 1, 4000), ("layered", 2, 8000)):
        start = time.monotonic()
        *_, counts = simulate_point(
            DecoderSpec(schedule).build(matrix), law, 0, 0, StopRule(frames, frames), Pool(jobs)
        )
        speed = counts.frames / (time.monotonic() - start)
        print(
            f"{schedule} on {jobs}: {speed:.0f} frames a second, "
            f"{counts.total_iterations / counts.frames:.1f} iterations, FER {counts.fer:.1e}"
        )


def soft_outputs() -> None:
    print("\nThe time of a frame on a hard channel over that on a soft one, at 3 and at 10 iterations")
    for p, channel in ((2, Awgn()), (7, Gaussian(14)), (7, Gaussian("inf")), (7, Awgn()), (17, Awgn())):
        matrix, ratios = lift(REGULAR, p, 1008, "random", "random"), []
        for iterations in (3, 10):
            decoder = DecoderSpec(iterations=iterations).build(matrix)
            hard, soft = (_frame_time(decoder, each) for each in (Gaussian(), channel))
            ratios.append(f"{hard / soft:.2f}")
        print(f"p = {p}, {channel.spec()}:", *ratios, flush=True)


def _frame_time(decoder: Decoder, channel: Channel) -> float:
    """Beyond capacity, so that every frame takes all its iterations."""
    p = decoder.matrix.p
    law = channel.law(p, limit(channel, p, code_bits(p, 0.45)))
    return nanoseconds(lambda: len(decoder.decode_noise(law, 0, 0, 8 * (2000 // p**2 + 8))))


def memory() -> None:
    decoder = USUAL_DECODER.build(lift(PAPER_IRA, 7, 100_000, "random"))
    Pool(2).map(decoder.decode_noise, [(Gaussian().law(7, 6.0), 0, first, 16) for first in (0, 16)])
    print(f"p = 7, n = 100,000 on two cores: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10} MB at the peak")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against")
    parser.add_argument("--memory", action="store_true", help="only the memory, which needs a process of its own")
    arguments = parser.parse_args()
    if arguments.memory:
        memory()
    else:
        subprocess.run([sys.executable, __file__, "--memory"], check=True)
        per_edge(arguments.against)
        throughput()
        soft_outputs()
