import subprocess
import sys

PROGRAM = """
import gc, numba, numpy
from design.runtime.jit import kernel, subroutine

@subroutine
def total(count):
    return numpy.arange(count).sum()

@numba.njit
def doubled(count):
    return 2 * total(count)

@kernel
def ours(count):
    return total(count) + doubled(count)

@numba.njit
def theirs(count):
    return total(count) + numpy.arange(count).sum()

print(ours(5), doubled(5), theirs(5), gc.isenabled())
"""


def test_a_users_own_functions_still_run_beside_our_kernels(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    assert subprocess.check_output([sys.executable, tmp_path / "program.py"], text=True) == "30 20 20 True\n"
