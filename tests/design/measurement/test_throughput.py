import numpy as np
import pytest

from design.measurement.throughput import delivery

LENGTHS, BITS = (600, 720, 960), 1000


@pytest.mark.parametrize(
    "chances",
    [
        (0.3, 0.01, 0.4, 0.01, 0.2, 0.08),
        (0.995, 0, 0.004, 0, 0, 0.001),
        (0, 0, 0, 0, 0.01, 0.99),
        (0, 0, 0.99, 0, 0.01, 0),
    ],
)
@pytest.mark.parametrize("frames", [50, 1000])
def test_the_interval_covers_the_true_throughput(chances, frames):
    truth = BITS * sum(chances[::2]) / (np.repeat(LENGTHS, 2) @ chances)
    runs = [delivery(each, LENGTHS, BITS) for each in np.random.default_rng(0).multinomial(frames, chances, 1000)]
    assert np.mean([run["throughput_low"] <= truth <= run["throughput_high"] for run in runs]) > 0.93
    assert np.mean([run["throughput_high"] - run["throughput_low"] for run in runs]) < 2.5 / np.sqrt(frames)
