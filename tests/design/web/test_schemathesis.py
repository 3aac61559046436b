import subprocess
import sys
from pathlib import Path

import pytest

from design.workflows.designs.evaluate import add
from design.workflows.matrices.simulate import simulate

pytestmark = pytest.mark.slow

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_no_generated_request_gets_a_server_error(start_server):
    design = add("4 2", p=7, channel="gaussian", db="served.db", jobs=1).id
    simulate(design, 6, length=60, max_frames=10, db="served.db", jobs=1)
    Path("schemathesis.toml").write_text(f'[parameters]\n"path.design" = "{design}"\n')
    server = start_server("--no-workers")
    options = ["--checks", CHECKS, "--seed", "1", "--max-examples", "25", "--phases", "coverage,fuzzing"]
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json", *options]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert server.get("/jobs?state=queued"), "some generated requests must be sound"
