import numpy as np
import pytest

from design.channels.registry import as_channel
from design.codes.construction.lifting import lift
from design.codes.decoding.spec import USUAL_DECODER
from design.codes.rare.traps import find_targets, open_checks
from tests.known import MANY_CYCLES, protograph

RISKY = protograph(MANY_CYCLES)


@pytest.mark.slow
def test_noise_is_aimed_at_the_light_words_of_a_long_code():
    """Its near-words have a hundred times their bound, but cause few of its errors."""
    matrix = lift(RISKY, 7, 4800, seed=1)
    targets = find_targets(USUAL_DECODER.build(matrix), as_channel("gaussian").law(7, 5.9), 0, 0.5)
    is_word = open_checks(matrix, targets.words) == 0
    assert targets.overlaps[is_word].sum() > 1e-4
    assert targets.dangers[is_word].sum() > targets.dangers.sum() / 2


def test_erasures_have_the_same_traps_in_every_field():
    matrix, channel = lift(RISKY, 7, 120), as_channel("erasure")
    ours, binary = (find_targets(USUAL_DECODER.build(matrix.over(p)), channel.law(p, 0.2), 0, 0.05) for p in (7, 2))
    assert ours.law.p == 7 and ours.words.nnz
    assert np.array_equal(ours.words.toarray(), binary.words.toarray())
