from pathlib import Path

import pytest

from design.workflows.study import warm_up


def test_the_other_process_runs_once_for_a_cache_and_ends_with_the_study(monkeypatch):
    started, start = [], warm_up._start
    monkeypatch.setattr(warm_up, "_start", lambda arguments: started.append(start(arguments)) or started[-1])
    Path("file").touch()
    for folder in ("cache", "cache", "file/unwritable"):
        monkeypatch.setenv("ZPDESIGN_CACHE", folder)
        with warm_up.warming_up(7, 1, with_rungs=False):
            pass
    assert [process.poll() is not None for process in started] == [True]


@pytest.mark.slow
def test_it_fills_the_cache(monkeypatch):
    monkeypatch.setenv("ZPDESIGN_CACHE", "cache")
    assert warm_up._start(["2", "1", "rungs"]).wait() == 0
    assert len(list(Path("cache/kernels").iterdir())) > 15
