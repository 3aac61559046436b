import numpy as np
import pytest

from design.algebra.elimination import row_reduce
from design.algebra.field import make_field
from design.system.solver import RingSolver, SingularSystemError


def combine(rows, messages):
    return sum(rows[:, [k]] * np.roll(messages, 1 - k, axis=0) for k in range(3))


@pytest.mark.parametrize("p", [2, 3, 7, 251])
@pytest.mark.parametrize("users", [2, 3, 4, 9])
def test_any_band_is_solved_or_refused_by_its_true_rank(p, users):
    generator = np.random.default_rng([p, users])
    for _ in range(15):
        rows = generator.integers(-p, p, (users, 3)) * (generator.random((users, 3)) < 0.8)
        solver, messages = RingSolver(rows, p), generator.integers(p, size=(users, 5))
        assert solver.rank == row_reduce(combine(rows, np.eye(users, dtype=int)), make_field(p))[1].size
        if solver.rank == users:
            assert np.array_equal(solver.solve(combine(rows, messages) % p), messages)
        else:
            with pytest.raises(SingularSystemError, match=f"rank {users} over Z_{p}, not {solver.rank}"):
                solver.solve(combine(rows, messages) % p)


@pytest.mark.parametrize(("a", "users", "rank"), [((1, 2, 1), 10, 9), ((1, 2, 1), 11, 11), ((1, 1, 1), 9, 7)])
def test_the_papers_band_is_not_always_of_full_rank(a, users, rank):
    assert RingSolver([a] * users, 7).rank == rank


@pytest.mark.parametrize("users", [10, 100, 1000])
def test_the_work_for_a_symbol_does_not_grow_with_the_ring(users):
    rows = np.random.default_rng(users).integers(1, 251, (users, 3))
    solver, messages = RingSolver(rows, 251), np.arange(2 * users).reshape(users, 2) % 251
    assert np.array_equal(solver.solve(combine(rows, messages) % 251), messages)
    assert solver.operations <= 7 * users
