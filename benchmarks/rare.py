"""Rare-event estimates against plain simulation. Takes about fifteen minutes on two cores.

Each code is measured both ways where errors can still be counted, and then estimated near 1e-6. The gain there is
the time that counting would need for the same precision, at its measured speed, over the time of the estimate.
"""

import time

from design.channels.registry import as_channel
from design.codes.construction.lifting import lift
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.simulation import StopRule, simulate_point
from design.codes.rare.estimation import estimate_point
from design.formats.reading import parse_text
from design.formats.request import Reading
from design.runtime.parallel import Pool

ERRORS = 50
CASES = [  # base matrix, p, channel, length, a parameter for both methods, and one near 1e-6
    ("10111100/01110110/11010011/00121001", 7, "gaussian", 960, 6.7, 7.1),
    ("00131001/02011100/20210110/00030011", 7, "gaussian", 960, 6.6, 7.9),
    ("00031001/00131100/21200110/02030011", 7, "gaussian", 960, 6.55, 7.0),
    ("6120113211/5302320011", 7, "gaussian", 1200, 11.9, 13.2),
    ("33", 2, "qsc", 1008, 0.052, 0.044),
    ("32", 2, "qsc", 500, 0.022, 0.01),
    ("42", 3, "gaussian", 1000, 10.6, 11.0),
    ("3332", 3, "qsc", 600, 0.012, 0.005),
    ("32", 5, "qcof", 600, 30.0, 34.0),
    ("222", 17, "gaussian", 300, 8.0, 9.0),
]


def _interval(rates: dict[str, float]) -> str:
    return f"{rates['fer']:.1e} ({rates['fer_low']:.1e} to {rates['fer_high']:.1e})"


def measure(base: str, p: int, kind: str, length: int, both: float, deep: float, pool: Pool) -> str:
    protograph = parse_text(base, Reading(purpose="threshold")).protograph
    assert protograph
    decoder, channel, rule = Decoder(lift(protograph, p, length)), as_channel(kind), StopRule(10**6, ERRORS)
    *_, counts = simulate_point(decoder, channel.law(p, both), 1, 0, rule, pool)
    *_, tally = estimate_point(decoder, channel.law(p, both), 2, 0, rule, pool)
    start = time.process_time()
    *_, sample = simulate_point(decoder, channel.law(p, deep), 3, 0, StopRule(10_000), pool)
    counted = time.process_time()
    *_, far = estimate_point(decoder, channel.law(p, deep), 4, 0, StopRule(250_000, 30), pool)
    gain = (counted - start) / sample.frames * far.effective_errors / far.fer / (time.process_time() - counted)
    rates = [each.rates(length) for each in (counts, tally, far)]
    cells = [f"`{base}`, p = {p}, n = {length}", f"`{kind}` {both:g}", _interval(rates[0]), _interval(rates[1])]
    cells += [f"{deep:g}", f"{far.fer:.1e}" + ("" if far.is_trusted else ", not trusted")]
    return " | ".join(["", *cells, f"{rates[2]['undetected_share']:.0%}", f"{gain:.0f}", ""]).strip()


if __name__ == "__main__":
    print("| Code | At | Counted | Estimated | Deeper | Estimated | Undetected | Gain |")
    for case in CASES:
        print(measure(*case, Pool()), flush=True)
