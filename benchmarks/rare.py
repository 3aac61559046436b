"""Rare-event estimates against plain simulation. Takes about ten minutes on two cores; an argument sets their number.

Each code is measured both ways where errors can still be counted, and then estimated near 1e-6. The gain there is
the time that counting would need for the same precision, at its measured speed, over the time of the estimate,
which includes its search for traps.
"""

import sys
import time

from design.channels.registry import as_channel
from design.codes.construction.lifting import lift
from design.codes.decoding.simulation import StopRule, simulate_point
from design.codes.decoding.spec import USUAL_DECODER
from design.codes.rare.estimation import estimate_point
from design.formats.reading import parse_text
from design.formats.request import Reading
from design.runtime.parallel import Pool
from design.runtime.seeds import derive_seed

ERRORS = 100
CASES = [  # base matrix, p, channel, length, a parameter for both methods, and one near 1e-6
    ("10111100/01110110/11010011/00121001", 7, "gaussian", 960, 6.65, 7.1),
    ("00131001/02011100/20210110/00030011", 7, "gaussian", 960, 6.55, 8.3),
    ("6120113211/5302320011", 7, "gaussian", 1200, 11.9, 13.5),
    ("32", 2, "qsc", 500, 0.03, 0.015),
    ("33", 2, "erasure", 504, 0.325, 0.3),
    ("42", 2, "awgn", 1000, 2.3, 2.65),
    ("42", 3, "gaussian", 1000, 10.6, 11.0),
    ("3332", 3, "qsc", 600, 0.012, 0.0065),
    ("32", 5, "qcof", 600, 26.0, 27.4),
    ("32", 17, "awgn", 240, 16.6, 17.3),
]


def _interval(rates: dict[str, float]) -> str:
    return f"{rates['fer']:.1e} ({rates['fer_low']:.1e} to {rates['fer_high']:.1e})"


def measure(base: str, p: int, kind: str, length: int, both: float, deep: float, pool: Pool) -> str:
    protograph = parse_text(base, Reading(purpose="threshold")).protograph
    assert protograph
    decoder, channel, rule = USUAL_DECODER.build(lift(protograph, p, length)), as_channel(kind), StopRule(10**7, ERRORS)
    seed = derive_seed(base, p, kind)
    *_, counts = simulate_point(decoder, channel.law(p, both), seed, 0, rule, pool)
    *_, tally = estimate_point(decoder, channel.law(p, both), seed, 0, rule, pool)
    start = time.process_time()
    *_, sample = simulate_point(decoder, channel.law(p, deep), seed, 0, StopRule(10_000), pool)
    counted = time.process_time()
    *_, far = estimate_point(decoder, channel.law(p, deep), seed, 0, StopRule(10**6, 30), pool)
    gain = (counted - start) / sample.frames * far.effective_errors / far.fer / (time.process_time() - counted)
    rates = [each.rates(length) for each in (counts, tally, far)]
    cells = [f"`{base}`, p = {p}, n = {length}", f"`{kind}` {both:g}", _interval(rates[0]), _interval(rates[1])]
    cells += [f"{deep:g}", f"{far.fer:.1e}" + ("" if far.is_trusted else ", not trusted")]
    return " | ".join(["", *cells, f"{rates[2]['undetected_share']:.0%}", f"{gain:.0f}", ""]).strip()


if __name__ == "__main__":
    jobs = int(sys.argv[1]) if sys.argv[1:] else None
    print("| Code | At | Counted | Estimated | Deeper | Estimated | Undetected | Gain |")
    for case in CASES:
        print(measure(*case, Pool(jobs)), flush=True)
