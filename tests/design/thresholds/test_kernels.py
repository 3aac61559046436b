import numpy as np
import pytest

from design.channels.additive import AdditiveNoise
from design.channels.kinds.gaussian import Gaussian
from design.thresholds.density_evolution.evolution import Evolution
from design.thresholds.exit.ladder import ladder_of
from design.thresholds.exit.recursion import LOADS, NUS, SHAPES, trace
from design.thresholds.exit.tables import exit_tables
from design.thresholds.stability import arrays
from tests import known, plain

AR4JA = known.protograph("00102/11013/12021", [4])


def test_density_evolution_follows_the_plain_version_on_asymmetric_noise_with_zeros():
    pmf = np.array([0.8, 0.15, 0, 0, 0, 0.01, 0.04])
    _, history = Evolution(AR4JA, 7, 16_000, 0).run(AdditiveNoise(pmf), 5)
    expected = plain.evolve(AR4JA.base, AR4JA.punctured, pmf, 16_000, 5, np.random.default_rng(0))
    assert (expected[-1] < expected[0] - 0.02).all()
    assert history == pytest.approx(expected, abs=0.015)


def test_the_exit_recursion_follows_the_plain_version():
    law, (base, sent) = Gaussian().law(7, 7.0), arrays(AR4JA)
    history = np.zeros((12, np.count_nonzero(base)))
    trace(base, sent, ladder_of([law, law]), 12, 0.0, history)
    expected = plain.exit_messages(base, sent, *exit_tables(law), (NUS, LOADS, SHAPES), 12)
    assert history == pytest.approx(expected, rel=0.01, abs=1e-3)
