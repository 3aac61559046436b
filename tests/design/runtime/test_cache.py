import subprocess
import sys

from design.runtime import cache

PROGRAM = """
from design.algebra.elimination import _reduce, row_reduce
import numpy
print(row_reduce(numpy.array([[2, 4]]), 5)[0].tolist(), len(_reduce.stats.cache_hits))
"""


def test_a_damaged_or_unwritable_cache_is_only_a_miss(tmp_path, monkeypatch):
    monkeypatch.setenv("ZPDESIGN_CACHE", str(tmp_path))
    cache.save("tables", b"key", b"numbers")
    assert cache.load("tables", b"key") == b"numbers"
    (entry,) = (tmp_path / "tables").iterdir()
    entry.write_bytes(entry.read_bytes()[:-1] + b"?")
    assert cache.load("tables", b"key") is None
    monkeypatch.setenv("ZPDESIGN_CACHE", str(entry))
    cache.save("tables", b"key", b"numbers")
    assert cache.load("tables", b"key") is None


def test_a_damaged_kernel_is_compiled_again(tmp_path, monkeypatch):
    def run():
        return subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, check=True).stdout

    monkeypatch.setenv("ZPDESIGN_CACHE", str(tmp_path))
    assert run() == "[[1, 2]] 0\n"
    (entry,) = (tmp_path / "kernels").iterdir()
    entry.write_bytes(entry.read_bytes()[:100])
    assert [run(), run()] == ["[[1, 2]] 0\n", "[[1, 2]] 1\n"]


def test_a_kernel_whose_file_has_moved_is_compiled_again(tmp_path, monkeypatch):
    monkeypatch.setenv("ZPDESIGN_CACHE", str(tmp_path / "cache"))
    source = "from design.runtime.jit import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
    for name in ("before", "after"):
        (tmp_path / f"{name}.py").write_text(source)
        run = f"import {name}; print({name}.twice(21))"
        assert subprocess.check_output([sys.executable, "-B", "-c", run], text=True) == "42\n"
        (tmp_path / f"{name}.py").unlink()
