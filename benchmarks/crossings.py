"""How often the 95% interval of a study's crossing holds the truth, which long counts give.

Twenty matrices of 100 to 1,000 symbols are drawn at random, and none is left out. They are not repaired, so many have a
floor near the target. Each is traced with five seeds, as a study at its default effort would.
"""

import math
import statistics
from collections import Counter

import numpy as np

from design.channels.registry import as_channel
from design.codes.construction.lifting import lift
from design.codes.decoding.simulation import StopRule
from design.codes.decoding.spec import USUAL_DECODER
from design.measurement.axis import quantile
from design.measurement.simulator import Simulator
from design.measurement.tracing import Budget, Tracer
from design.runtime.parallel import Pool
from design.thresholds.threshold import find_threshold
from search_spaces.paper import PAPER_IRA
from search_spaces.protograph import Protograph

TARGET, MATRICES, SEEDS, TRUE_ERRORS = 1e-4, 20, 5, 150
BASES = (
    PAPER_IRA,
    Protograph([[3, 3]]),
    Protograph([[3, 2]]),
    Protograph([[2, 2, 3, 5, 2]]),
    Protograph(
        [[0, 0, 1, 3, 1, 0, 0, 1], [0, 2, 0, 1, 1, 1, 0, 0], [2, 0, 2, 1, 0, 1, 1, 0], [0, 0, 0, 3, 0, 0, 1, 1]]
    ),
)
CHANNELS = ((2, "awgn"), (2, "qsc"), (3, "gaussian"), (3, "erasure"), (5, "qsc"), (7, "qcof"), (7, "gaussian"))


def counted_gap(simulator: Simulator, gap: float) -> tuple[float, float]:
    """The true crossing, and the share of undetected errors there. Counts step towards it until one is close."""
    axis = simulator.axis
    noisier = simulator.complete(axis.parameter(gap - axis.deviation / 2), StopRule(10**8, TRUE_ERRORS))
    while True:
        point = simulator.complete(axis.parameter(gap), StopRule(10**8, TRUE_ERRORS))
        slope = (quantile(point.fer) - quantile(noisier.fer)) / (gap - axis.gap(noisier.at))
        gap += (quantile(TARGET) - quantile(point.fer)) / slope
        if 2 / 3 < point.fer / TARGET < 3 / 2:
            return gap, point.undetected_errors / point.frame_errors


def main() -> None:
    generator, pool, totals = np.random.default_rng(0), Pool(), Counter[str]()
    print("| Base matrix | p | Channel | Length | Counted crossing | Undetected | Intervals |")
    for number in range(MATRICES):
        base, (p, kind) = BASES[generator.integers(len(BASES))], CHANNELS[generator.integers(len(CHANNELS))]
        length, construction = round(10 ** generator.uniform(2, 3)), str(generator.choice(["peg", "qc"]))
        decoder, channel = USUAL_DECODER.build(lift(base, p, length, construction, seed=number)), as_channel(kind)
        truth, *others = (Simulator(decoder=decoder, channel=channel, seed=k, pool=pool) for k in range(1 + SEEDS))
        guess = truth.axis.gap_for(TARGET, find_threshold(base, p, channel).gap_bits or 0)
        crossings = [Tracer(each, Budget.usual(p, length, 1), TARGET, guess).settle() for each in others]
        gap, undetected = counted_gap(truth, statistics.median(each.gap or guess for each in crossings))
        outcomes = Counter(
            "missed"
            if not each.low <= gap <= each.high
            else "covered"
            if math.isfinite(each.high - each.low)
            else "none"
            for each in crossings
        )
        totals += outcomes + Counter({"left open": sum(not each.is_settled for each in crossings)})
        facts = (base, p, kind, decoder.matrix.length, f"{truth.axis.parameter(gap):.4g}", f"{undetected:.0%}")
        print("|", " | ".join(map(str, (*facts, dict(outcomes)))), "|", flush=True)
    print(f"Of {MATRICES * SEEDS} crossings: {dict(totals)}")


if __name__ == "__main__":
    main()
