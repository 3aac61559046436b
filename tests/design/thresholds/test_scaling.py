"""The finite-length model against independently simulated error rates, which it was not fitted to."""

import numpy as np
import pytest

from design.channels.registry import as_channel
from design.thresholds.exit.ladder import ladder_of
from design.thresholds.scaling import Scaling, error_rate
from design.thresholds.stability import arrays
from tests.known import PAPER_IRA, protograph

GAUSSIAN = as_channel("gaussian")
LIMITS = {0.5: 4.838, 0.8: 10.389}


def model(base, length, at):
    code, law = protograph(base), GAUSSIAN.law(7, at)
    scaling = Scaling.of(GAUSSIAN.law(7, LIMITS[float(code.rate)]), float(code.rate), length)
    return error_rate(*arrays(code), ladder_of([law, law]), 0.0, scaling)


SIMULATED = [
    (PAPER_IRA, 960, 6.4, 4.8e-3),
    (PAPER_IRA, 960, 6.6, 5.7e-4),
    ("00031001/00131100/21200110/02030011", 960, 6.4, 7.6e-4),
    ("00031001/00131100/21200110/02030011", 4800, 5.78, 5.4e-4),
    ("22352", 2400, 11.35, 1.1e-2),
    ("5212121211/4121212111", 2400, 11.5, 4.4e-4),
]


@pytest.mark.slow
def test_it_is_off_by_the_factors_that_the_manual_gives():
    errors = np.log([model(base, length, at) / simulated for base, length, at, simulated in SIMULATED])
    assert np.exp(np.sqrt(np.mean(errors**2))) < 2.9
    assert np.exp(np.abs(errors).max()) < 5.5


@pytest.mark.slow
def test_it_falls_with_the_length_and_the_noise_and_is_1_below_the_threshold():
    assert 1 == model(PAPER_IRA, 960, 5.3) > model(PAPER_IRA, 960, 6.2) > model(PAPER_IRA, 960, 6.4)
    assert model(PAPER_IRA, 960, 6.2) > model(PAPER_IRA, 2000, 6.2)
