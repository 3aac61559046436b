import numpy as np
import pytest

from design.system.baselines import compress_and_forward, decode_and_forward, joint_decoding, upper_bound


@pytest.mark.parametrize("gamma", [0, 0.3, 0.5, 0.8, 1])
def test_joint_decoding_is_the_log_determinant_of_a_long_ring(gamma):
    gains = np.eye(301) + gamma * (np.roll(np.eye(301), 1, 0) + np.roll(np.eye(301), -1, 0))
    logarithm = np.linalg.slogdet(np.eye(301) + 30 * gains @ gains.T)[1]
    assert joint_decoding(gamma, 30) == pytest.approx(logarithm / np.log(4) / 301, abs=1e-6)


def test_without_interference_the_rates_have_closed_forms():
    assert decode_and_forward(0, 15, 9) == upper_bound(0, 15, 9) == pytest.approx(2)
    assert compress_and_forward(0, 15, 2) == pytest.approx(np.log2(16 / (1 + 15 / 4**2)) / 2)


@pytest.mark.parametrize("snr", [1e-6, 1, 30, 1e10])
@pytest.mark.parametrize("gamma", [0, 0.5, 0.7, 1])
def test_all_lie_below_the_bound_which_a_large_backhaul_attains(gamma, snr):
    for backhaul in (0.01, 2, 64):
        for scheme in (decode_and_forward, compress_and_forward):
            assert 0 < scheme(gamma, snr, backhaul) <= upper_bound(gamma, snr, backhaul) + 1e-9
    assert compress_and_forward(gamma, snr, 64) == pytest.approx(joint_decoding(gamma, snr), rel=1e-6)
