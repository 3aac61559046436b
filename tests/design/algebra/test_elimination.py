import numpy as np
import pytest

from design.algebra.elimination import row_reduce
from design.algebra.field import make_field


@pytest.mark.parametrize("p", [2, 251])
def test_a_large_matrix_reduces_to_the_echelon_form_that_it_was_mixed_from(p):
    generator = np.random.default_rng(p)
    leading = np.sort(generator.choice(1200, 700, replace=False))
    echelon = generator.integers(p, size=(700, 1200)) * (np.arange(1200) > leading[:, None])
    echelon[:, leading] = np.eye(700)
    mixing = generator.integers(p, size=(1100, 700)) * (generator.random((1100, 700)) < 0.05)
    reduced, found = row_reduce((mixing.astype(float) @ echelon).astype(int), make_field(p))
    assert found.tolist() == leading.tolist()
    assert (reduced == np.pad(echelon, ((0, 400), (0, 0)))).all()
