import shlex
import subprocess
import sys
from pathlib import Path

import pytest

CASES = {
    "optimize --p 8": "p must be a prime from 2 to 251, not 8",
    "optimize --rate 3/2": "3/2",
    "optimize --h 0,0,0": "h must have a non-zero gain",
    "optimize --jobs 0": "jobs must",
    "optimize missing.toml": "missing.toml",
    "add '1 2 3; 1 2'": "row 2",
    "add '-4 2'": "-4",
    "add '4 2' --p 257": "257",
    "add '4 2' --puncture 0": "puncture",
    "add '4 2' --pmf 0.5,0.3,0.2 --p 7": "p must be 3",
    "add '4 2' --pmf 0.5,0.3,0.1": "not sum to 0.9",
    "add '4 2' --method guess": "exit or de",
    "add missing.csv": "no file 'missing.csv'",
    "capacity --at 1e9": "at must be from",
    "capacity --channel qsc --at 1.5": "at must be from",
    "capacity --at 20-25": "20:25",
    "capacity --at 5%": "must be in dB",
    "capacity --channel qsc --at 0.1dB": "not in dB",
    "capacity --channel bsc --p 7 --at 0.1": "p must be 2",
    "optimize --channel bsc --p 7": "p must be 2",
    "optimize --at 20-25": "one number",
    "optimize --rate 2/3-1/2": "2/3,1/2",
    "optimize --length 4.800": "ambiguous",
    "optimize --p 251 --length 1000000": "decoder fit",
    "optimize --transpose": "start must be given",
    "recommend --at 25 --margin 1bit": "margin must be in dB",
    "wyner --gamma 0.5-0.2": "0.5:0.2",
    "add '3 3' --name low-floor-p7-r12": "in the catalogue",
    "list --channel colour": "channel must",
    "list --method guess": "method must",
    "list --length 100 --target-fer 2": "target_fer must",
    "show feedface": "feedface",
    "export feedface": "feedface",
    "simulate feedface --at 25": "feedface",
    "list --sort colour": "colour",
    "list --db typo.db": "typo.db",
    "plot exit '4 2' -o chart.bmp": "bmp",
}
ON_A_DESIGN = {
    "export mine --length 1000000000000": "1,000,000",
    "export mine --format pchk": "binary",
    "export mine --labels none": "labels must",
    "export mine -o zpdesign.db --format alist": "--force",
    "export mine -o H.xlsx": "output must end in",
    "export mine --transpose": "transpose must be left out",
    "export mine --matrix feed": "matrix must be the id",
    "export mine --length 100000 -o H.csv": "use format mtx",
    "simulate mine --at 30-34": "30:34",
    "annotate mine --name low-floor-p7-r12": "in the catalogue",
    "db dump -o backup.db": "a dump is JSON",
    "delete mine --at 5": "no such simulated point",
    "delete low-floor-p7-r12 --yes": "catalogue alone",
    "simulate mine --at 5 --iterations 0": "iterations must",
    "simulate mine --at 5 --max-frames 0": "max-frames must",
    "simulate mine --at 5 --length 3": "length must",
    "simulate mine --at 500": "at must",
    "simulate mine --at 5 --p 5": "p must be 7",
    "simulate mine --at 5 --seed -1": "seed must",
}


@pytest.mark.parametrize("command", CASES)
def test_one_line_exit_2_and_no_database(zpdesign, command):
    assert CASES[command] in zpdesign.refuses(*shlex.split(command))
    assert not list(Path().iterdir())


@pytest.mark.slow
def test_an_existing_database_is_left_as_it_was(zpdesign):
    zpdesign("add", "4 2", "--channel", "gaussian", "--name", "mine")
    before = Path("zpdesign.db").read_bytes()
    for command, cause in (CASES | ON_A_DESIGN).items():
        assert cause in zpdesign.refuses(*shlex.split(command))
        assert Path("zpdesign.db").read_bytes() == before, command


@pytest.mark.parametrize("arguments", [["--help"], ["list"], ["list", "--catalogue"], ["studies"]])
def test_quick_commands_import_no_heavy_library(arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "design", *arguments], capture_output=True, text=True, check=True
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "numba", "optuna", "matplotlib", "alembic", "fastapi"}
