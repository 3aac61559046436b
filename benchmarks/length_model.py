"""The finite-length model against simulation, on designs that it was not fitted to. Takes about three minutes.

In each setting, several designs are bred as a study for that length breeds them. They are lifted without repair, and
estimated on one channel. `--refit` also prints the constants that would fit these designs best.
"""

import argparse
import itertools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.stats import spearmanr

from design.channels.branches import code_bits, parameter_for
from design.channels.law import Law
from design.channels.registry import as_channel
from design.codes.construction.lifting import lift
from design.codes.decoding.spec import USUAL_DECODER
from design.codes.rare.estimation import find_targets
from design.codes.rare.splitting import Batch
from design.codes.rare.tally import Tally
from design.measurement.axis import GapAxis
from design.runtime.parallel import Pool
from design.search.trial import Tier, TrialTask, run_trial
from design.search.tuning import usual_iterations
from design.thresholds.exit.ladder import ladder_of
from design.thresholds.scaling import Fit, Scaling, error_rate
from design.thresholds.stability import arrays
from search_spaces.arrays import Floats
from search_spaces.families import find_family
from search_spaces.limits import Limits
from search_spaces.protograph import Protograph
from search_spaces.space import Cell, sizes

SETTINGS = [
    (2, "qsc", "1/2", 2000),
    (2, "qsc", "3/4", 1200),
    (3, "qcof", "1/2", 1000),
    (3, "gaussian", "2/3", 1500),
    (5, "qsc", "3/5", 1000),
    (5, "gaussian", "1/4", 800),
    (7, "qcof", "1/2", 1000),
    (7, "qcof", "4/5", 1500),
    (7, "gaussian", "2/3", 3000),
    (17, "qcof", "1/2", 600),
]
MOST_DEGREES = (4, 5, 6, 8, 10, 14, 24, 24)


class Sample(NamedTuple):
    setting: int
    protograph: Protograph
    law: Law
    limit: Law
    length: int
    threshold_gap: float
    fer: float


def simulate(number: int, seed: int) -> list[Sample]:
    p, kind, rate, length = SETTINGS[number]
    channel, family, bits = as_channel(kind), find_family("ira"), code_bits(p, Fraction(rate))
    checks = itertools.cycle(sizes(family, Fraction(rate), None, None, small=True)[:3])
    bred, tier = {}, Tier(iterations=round(usual_iterations(p, float(Fraction(rate)), length)))
    for index, (degree, rows) in enumerate(zip(MOST_DEGREES, checks, strict=False)):
        template = family.template(rows, family.columns(rows, Fraction(rate)) or 0)
        cell = Cell(p, Fraction(rate), "ira", template, Limits(max_column_degree=degree))
        if found := run_trial(TrialTask(cell, channel, tier, None, 1, 0.2, None, (), seed + index)):
            bred[found.protograph] = found
    threshold = float(np.median([found.threshold.gap_bits for found in bred.values()]))
    gap = GapAxis(channel, p, bits, length).gap_for(5e-5, threshold)
    law, limit = (channel.law(p, parameter_for(channel, p, level)) for level in (bits + gap, bits))
    samples = []
    for protograph, found in bred.items():
        decoder, tally = USUAL_DECODER.build(lift(protograph, p, length)), Tally()
        targets = find_targets(decoder, law, seed, 0.2)
        while tally.effective_errors < 12 and tally.batches < 5:
            tally += Batch(decoder, targets, tally.batches, 300).tally()
        samples.append(Sample(number, protograph, law, limit, length, found.threshold.gap_bits or 0, tally.fer))
    return samples


def predicted(samples: list[Sample], fit: Fit) -> Floats:
    """The model's natural logarithm of each error rate."""
    rates = [
        error_rate(
            *arrays(each.protograph),
            ladder_of([each.law, each.law]),
            0.0,
            Scaling.of(each.limit, float(each.protograph.rate), each.length, fit),
        )
        for each in samples
    ]
    return np.log(np.maximum(rates, 1e-30))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--refit", action="store_true")
    options = parser.parse_args()
    groups = Pool().map(simulate, [(number, 100 * options.seed) for number in range(len(SETTINGS))])
    samples = [sample for group in groups for sample in group if sample.fer]
    truth, model = np.log([each.fer for each in samples]), predicted(samples, Fit())
    members = [np.flatnonzero([each.setting == number for each in samples]) for number in range(len(SETTINGS))]
    errors = model - truth
    within = np.concatenate([errors[each] - errors[each].mean() for each in members])
    print(f"{len(samples)} designs; the model is off by a factor of {math.exp(np.sqrt(np.mean(errors**2))):.1f} (rms),")
    print(f"and by {math.exp(within.std()):.1f} once each setting's mean error is removed")
    for name, scores in (("model", model), ("threshold", np.array([each.threshold_gap for each in samples]))):
        agreement = np.mean([spearmanr(scores[each], truth[each]).statistic for each in members])
        regret = np.mean([truth[each][scores[each].argmin()] - truth[each].min() for each in members])
        print(
            f"{name}: rank correlation {agreement:.2f}; its choice loses {math.exp(regret):.1f} times the best's frames"
        )
    if options.refit:
        fitted = least_squares(
            lambda values: predicted(samples, Fit(*values)) - truth, Fit(), loss="soft_l1", diff_step=1e-3
        )
        print(Fit(*fitted.x.round(2).tolist()))


if __name__ == "__main__":
    main()
