"""Compiling a study's later kernels in another process, while the study compiles its first ones.

numba compiles one kernel at a time in a process. The two meet only in the disk cache, so a study never waits for this.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numba

from design.channels.grouped import grouped
from design.channels.kinds.erasure import Erasure
from design.channels.kinds.symmetric import Symmetric
from design.codes.analysis.report import report
from design.codes.analysis.words.enumeration import likeliest_words
from design.codes.construction.lifting import lift
from design.codes.decoding.decoder import LONG_RUN
from design.codes.decoding.spec import USUAL_DECODER
from design.codes.sizes import Size
from design.runtime import cache
from design.runtime.stamps import CodeStamp
from design.search.entrants import Contest, Entrant, advanced
from design.search.tuning import TUNING
from design.thresholds.density_evolution.evolution import Evolution
from design.thresholds.exit.trajectory import trajectory
from design.thresholds.stability import Stability
from search_spaces.paper import PAPER_IRA

_LENGTH = 96
_STAMP = CodeStamp(__name__, __file__)


@contextmanager
def warming_up(p: int, digits: int, with_rungs: bool) -> Iterator[None]:
    """Run the other process for as long as this lasts, unless it has been run before with this cache."""
    arguments = [str(p), str(digits), *["rungs"] * with_rungs]
    key = repr((arguments, numba.__version__, numba.config.CPU_NAME, sys.version)).encode() + _STAMP.digest()
    process = None
    if cache.load("warm", key) is None:
        cache.save("warm", key, b"")
        with suppress(OSError):
            process = _start(arguments) if cache.load("warm", key) is not None else None
    try:
        yield
    finally:
        if process:
            process.kill()
            process.wait()


def _start(arguments: list[str]) -> subprocess.Popen[bytes]:
    """It runs in the package's own folder, so that it imports this very code."""
    quiet, here = subprocess.DEVNULL, Path(__file__).parents[3]
    environment = os.environ | {"ZPDESIGN_CACHE": str(cache.cache_folder().absolute())}
    command = [sys.executable, "-m", __name__, *arguments]
    return subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, cwd=here, env=environment)


def _steps(p: int, digits: int, with_rungs: bool) -> Iterator[Callable[[], object]]:
    """Tiny cases of each kernel, in the order in which a study needs them."""
    code, length = replace(PAPER_IRA, digits=digits), _LENGTH * digits
    entrant = Entrant(protograph=code, p=p, size=Size(length, length // 2, min_girth=6), threshold_gap=0.1, seed=0)
    law, tuning = Symmetric().law(p, 0.05), TUNING.scaled(0.01, 1)
    symbols = grouped(law, digits)
    contest = Contest(
        channel=Symmetric(),
        decoder=USUAL_DECODER,
        target=1e-3,
        construction="peg",
        is_repaired=True,
        tuning=tuning,
        floor_frames=1,
        seed=0,
    )
    yield lambda: Stability(code)
    yield lambda: trajectory(code, Erasure().law(p, 0.1))
    if not with_rungs:
        yield lambda: Evolution(code, p, 64, 0).run(symbols, 1)
    yield lambda: USUAL_DECODER.build(lift(code, p, length)).decode_noise(law, 0, 0, 1)
    if with_rungs:  # the study itself begins a rung with the labels
        yield lambda: likeliest_words(lift(code, p, length), symbols.overlaps, 0.01)
        yield lambda: advanced(contest, entrant, 1)
        yield lambda: Evolution(code, p, 64, 0).run(symbols, 1)
    yield lambda: report(lift(code, p, length))
    yield lambda: USUAL_DECODER.build(lift(code, p, length)).decode_noise(law, 0, 0, LONG_RUN)


if __name__ == "__main__":
    parent = os.getppid()
    for step in _steps(int(sys.argv[1]), int(sys.argv[2]), "rungs" in sys.argv):
        if os.getppid() == parent:
            step()
