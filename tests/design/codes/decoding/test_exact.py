import numpy as np
import pytest

from design.codes.construction.lifting import lift
from design.codes.decoding.exact import decode_exactly
from design.codes.decoding.spec import DecoderSpec
from tests import known, plain


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
@pytest.mark.parametrize("scale", [2, 100, 3000])
@pytest.mark.parametrize("p", [2, 5])
def test_it_decides_as_plain_log_domain_sum_product(p, scale, schedule):
    matrix, generator, counts = lift(known.protograph("32"), p, 24), np.random.default_rng(p), set()
    for scores in generator.normal(size=(10, 24, p)) + 1.7 * np.eye(p)[0]:
        logs = scale * (scores - scores.max(axis=1, keepdims=True))
        word, *rest = decode_exactly(matrix, logs, DecoderSpec(schedule, 5))
        plain_word, *plain_rest = plain.decode_logs(matrix.to_dense(), logs, 5, schedule == "layered")
        assert (word.tolist(), rest) == (plain_word.tolist(), plain_rest)
        counts.add(rest[1])
    assert max(counts) > 2


def test_ties_do_not_favour_the_zero_word():
    assert decode_exactly(lift(known.protograph("32"), 2, 24), np.zeros((24, 2)), DecoderSpec(iterations=5))[0].any()
