import json
import os
import runpy
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PROGRAM = """
import json, zpdesign as design
result = design.optimize(checks=4, trials=2, effort=0.1, finalists=1, precision=0.02, length=400)
design.export(result.best, "h.alist")
print(json.dumps([design.__file__, result.best.threshold, len(design.list_designs(catalogue=True))]))
"""


@pytest.mark.slow
def test_the_wheel_runs_the_main_job_and_writes_nothing_into_its_own_folder(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT], check=True, capture_output=True
    )
    installed = tmp_path / "installed"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    assert (installed / "zpdesign" / "py.typed").exists()
    before = set(installed.rglob("*"))
    environment = os.environ | {"PYTHONPATH": str(installed)}
    done = subprocess.run([sys.executable, "-B", "-c", PROGRAM], env=environment, check=True, capture_output=True)
    source, threshold, catalogue = json.loads(done.stdout)
    assert Path(source).is_relative_to(installed)
    assert threshold < 25.2
    assert catalogue > 40
    assert Path("h.alist").read_text().startswith("400 200 7\n")
    assert set(installed.rglob("*")) == before


@pytest.mark.parametrize("script", sorted((ROOT / "benchmarks").glob("*.py")), ids=lambda script: script.stem)
def test_the_benchmarks_find_what_they_import(script, monkeypatch):
    monkeypatch.syspath_prepend(script.parent)  # as Python does for a script
    assert runpy.run_path(str(script))["__doc__"]
