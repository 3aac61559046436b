import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from design.codes.decoding.min_sum import binary, frames
from design.runtime import cache
from design.runtime.stamps import CodeStamp
from design.search import repair

PROGRAM = """
from design.algebra.elimination import _reduce, row_reduce
from design.algebra.field import make_field
import numpy
print(row_reduce(numpy.array([[2, 4]]), make_field(5))[0].tolist(), len(_reduce.stats.cache_hits))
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


@pytest.mark.slow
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


@pytest.mark.parametrize(
    ("first", "file", "old", "new"),
    [
        ("design.scaled", "scaled.py", "FACTOR * x", "FACTOR * x + 21"),
        ("design.scaled", "factor.py", "2", "3"),
        ("design.factor", "factor.py", "2", "3"),
    ],
)
def test_an_upgrade_under_a_running_program_does_not_poison_the_cache(tmp_path, first, file, old, new):
    package = tmp_path / "design"
    shutil.copytree(Path(cache.__file__).parent, package / "runtime")
    (package / "__init__.py").touch()
    (package / "factor.py").write_text("FACTOR = 2")
    imports = "from design.factor import FACTOR\nfrom design.runtime.jit import kernel\n"
    (package / "scaled.py").write_text(imports + "@kernel\ndef scaled(x):\n    return FACTOR * x")
    upgrade = f"import {first}, pathlib; f = pathlib.Path('design/{file}'); "
    upgrade += f"f.write_text(f.read_text().replace({old!r}, {new!r})); "
    call = "from design.scaled import scaled; print(scaled(21))"
    options = {"cwd": tmp_path, "env": os.environ | {"ZPDESIGN_CACHE": str(tmp_path / "cache")}, "text": True}
    runs = [subprocess.check_output([sys.executable, "-B", "-c", run], **options) for run in (upgrade + call, call)]
    assert runs == ["42\n", "63\n"]


def test_every_process_gives_the_same_code_the_same_stamp():
    run = "import design.search.repair as m, design.runtime.stamps as s; "
    run += "print(s.CodeStamp(m.__name__, m.__file__).digest().hex())"
    theirs = subprocess.check_output([sys.executable, "-c", run], text=True)
    assert theirs.strip() == CodeStamp(repair.__name__, repair.__file__).digest().hex()


def test_a_stamp_covers_a_module_that_is_imported_from_its_package():
    assert binary.__name__ in CodeStamp(frames.__name__, frames.__file__)._sources
