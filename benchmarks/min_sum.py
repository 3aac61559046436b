"""The frames a second of min-sum with 10 layered iterations, noise included, on one core and on two.

Give the file of 5G's base graph 2 to time its (1024, 512) code at 2.5 dB. Otherwise a catalogue code stands in for it.
"""

import argparse
import time

import design
from design.channels.registry import as_channel
from design.codes.decoding.min_sum.rule import MinSum
from design.codes.decoding.simulation import StopRule, simulate_point
from design.codes.decoding.spec import DecoderSpec
from design.runtime.parallel import Pool

RULES = {
    "6-bit min-sum": MinSum.of(message_bits=6),
    "6-bit min-sum with a scale": MinSum.of(scale=0.75, message_bits=6),
    "10-bit min-sum": MinSum.of(message_bits=10),
    "min-sum in floats": MinSum.of(),
    "sum-product": None,
}
SECONDS = 3


def frames_a_second(matrix: design.ParityCheckMatrix, channel: str, at: float, rule: MinSum | None, jobs: int) -> float:
    decoder, law = DecoderSpec(iterations=10, min_sum=rule).build(matrix), as_channel(channel).law(matrix.p, at)
    decoder.decode_noise(law, 0, 0, 1000)
    began = time.monotonic()
    *_, counts = simulate_point(decoder, law, 0, 0, StopRule(10**9, 10**9, SECONDS), Pool(jobs))
    return counts.frames / (time.monotonic() - began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("base_graph", nargs="?")
    table, binary = parser.parse_args().base_graph, design.parity_check_matrix("best-binary-576")
    if table:
        binary = design.read_matrix(table, circulant=64, puncture="blocks:1,2", k=512, length=1024)
    cases = ((binary, "awgn", 2.5), (design.parity_check_matrix("length-1000-p7-r12"), "gaussian", 7.0))
    print("| Decoder | p = 2, one core | Two cores | p = 7, one core | Two cores |")
    for name, rule in RULES.items():
        speeds = (frames_a_second(*case, rule, jobs) for case in cases for jobs in (1, 2))
        print("|", name, "|", " | ".join(f"{each:,.0f}" for each in speeds), "|", flush=True)


if __name__ == "__main__":
    main()
