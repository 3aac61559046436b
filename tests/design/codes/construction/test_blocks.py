import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from design.codes.construction.blocks import block_table, in_order, light_first, with_block
from design.codes.construction.lifting import lift
from design.codes.sizes import Size
from search_spaces.protograph import Protograph

Z = 8
BASE = Protograph([[1, 1, 1, 1, 0, 0], [1, 1, 0, 1, 1, 0], [0, 1, 1, 0, 1, 0], [1, 0, 0, 0, 0, 1]], punctured=[0])
MATRIX = lift(BASE, 7, Size(5 * Z, 2 * Z, Z), "qc")


def blocks(matrix):
    return matrix.to_dense().reshape(4, Z, 6, Z).transpose(0, 2, 1, 3)


@given(st.permutations(range(4)))
def test_another_order_moves_whole_layers_and_nothing_else(order):
    ordered = in_order(MATRIX, order)
    assert np.array_equal(blocks(ordered), blocks(MATRIX)[order])
    assert ordered.circulant == Z and np.array_equal(ordered.information, MATRIX.information)
    assert np.array_equal(ordered.punctured, MATRIX.punctured)


@given(st.integers(0, 3), st.integers(0, 5), st.integers(0, Z - 1), st.integers(0, 6))
def test_a_block_is_replaced_by_one_circulant(layer, column, shift, label):
    expected = blocks(MATRIX).copy()
    expected[layer, column] = label * np.roll(np.eye(Z, dtype=int), shift, axis=1)
    changed = with_block(MATRIX, layer, column, shift, label)
    assert np.array_equal(blocks(changed), expected)
    assert np.array_equal(block_table(changed), expected.any(axis=(2, 3)))


def test_layers_with_few_punctured_columns_and_edges_come_first():
    assert light_first(MATRIX).tolist() == [2, 3, 0, 1]
