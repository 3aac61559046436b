import itertools
from collections import defaultdict

import numpy as np
import pytest

from design.channels.registry import as_channel
from design.codes.construction.channel_labels import label_for_channel
from design.codes.construction.encoder import Encoder
from design.codes.construction.lifting import build
from tests.known import MANY_CYCLES, protograph

pytestmark = pytest.mark.slow

BASE = protograph(MANY_CYCLES)
OVERLAPS = as_channel("gaussian").law(7, 6.5).overlaps


def links(matrix):
    """For each check, its degree-2 columns: the column, its label here, its other check, and its label there."""
    dense, found = matrix.to_dense(), defaultdict(list)
    for column in np.flatnonzero(matrix.column_degrees == 2):
        for here, there in itertools.permutations(np.flatnonzero(dense[:, column])):
            found[here].append((column, int(dense[here, column]), there, int(dense[there, column])))
    return found


def union_bound(matrix, longest=14):
    """The Bhattacharyya bound of the codewords on cycles of degree-2 columns, by walking every such cycle."""
    joined = links(matrix)

    def walk(checks, values, owed, goal):
        if checks[-1] == checks[0]:
            return OVERLAPS[np.outer(range(1, 7), values) % 7].prod(axis=1).sum() * ((owed + goal) % 7 == 0)
        total = 0.0
        for _, label, check, other in joined[checks[-1]] if len(values) < longest else ():
            if check >= checks[0] and check not in checks[1:] and check != checks[-2]:
                value = -owed * pow(label, -1, 7) % 7
                total += walk([*checks, check], [*values, value], value * other, goal)
        return total

    return sum(walk([a, b], [1], far, near) for a in joined for _, near, b, far in joined[a] if b > a) / 2


def share_alike(matrix):
    pairs = [(a[1], b[1]) for each in links(matrix).values() for a, b in itertools.combinations(each, 2)]
    return np.mean([a in (b, 7 - b) for a, b in pairs])


@pytest.mark.parametrize(("construction", "gain"), [("peg", 30), ("qc", 3)])
def test_it_clears_the_dangerous_cycles_and_changes_nothing_but_labels(construction, gain):
    builder = build(BASE, 7, 720, construction, "optimised", 0)
    before = builder.finished()
    label_for_channel(builder, OVERLAPS)
    after = builder.finished()
    assert union_bound(after) < union_bound(before) / gain
    assert after.over(2).digest == before.over(2).digest
    assert np.array_equal(after.information, before.information)
    assert Encoder(after).dimension == Encoder(before).dimension


def test_the_labels_stay_as_good_as_uniform():
    """A third of a check's pairs of labels are equal but for the sign. With far fewer, the waterfall moves."""
    builder = build(BASE, 7, 1200, "peg", "optimised", 0)
    before = share_alike(builder.matrix())
    label_for_channel(builder, OVERLAPS)
    assert share_alike(builder.matrix()) == pytest.approx(before, abs=0.02)
