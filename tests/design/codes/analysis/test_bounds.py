import numpy as np
import pytest
from scipy.stats import binom, norm

from design.channels.additive import AdditiveNoise
from design.channels.transitions import Erasures, Transitions
from design.codes.analysis.bounds import normal_error_rate


def converse(p, erased, length, dimension):
    """Theorem 38 of Polyanskiy, Poor and Verdu (2010), for p symbols."""
    lost = np.arange(length - dimension + 1, length + 1)
    return binom.pmf(lost, length, erased) @ (1 - float(p) ** (length - dimension - lost))


@pytest.mark.parametrize("p", [2, 7])
@pytest.mark.parametrize(("length", "erased"), [(128, 0.35), (128, 0.2), (2000, 0.47)])
def test_erasures_have_the_exact_converse_however_they_are_written(p, length, erased):
    kept = np.eye(p) * (1 - erased) / 2
    table = np.hstack((kept, np.full((p, 2), erased / 2), kept[::-1]))
    for law in (Erasures(p, erased), Transitions(table)):
        ours = normal_error_rate(law, length, np.log2(p) / 2)
        assert ours == pytest.approx(converse(p, erased, length, length // 2), rel=1e-6)


def test_the_converse_has_its_known_value():
    assert normal_error_rate(Erasures(2, 0.35), 128, 0.5) == pytest.approx(1.2e-4, rel=0.05)


def test_with_no_noise_no_frame_need_be_lost():
    for law in (Erasures(3, 0), AdditiveNoise([1, 0, 0]), Transitions(np.eye(3))):
        assert normal_error_rate(law, 64, np.log2(3)) == 0


def test_only_a_channel_with_unequal_likelihoods_has_the_logarithmic_term():
    thirds = [0.2] * 3 + [0.0, 0.0]
    noises = [[0.2, 0, 0, 0, 0], [0.1, 0.1, 0, 0, 0], thirds]
    singular = AdditiveNoise(np.array(noises).T.ravel(), steps=3)
    for law, term in ((singular, 0), (AdditiveNoise([0.9, 0.1]), 4)):
        expected = norm.sf((256 * 0.1 + term) / np.sqrt(256 * law.dispersion))
        assert normal_error_rate(law, 256, law.capacity - 0.1) == pytest.approx(expected)
